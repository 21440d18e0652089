"""What the payoffs of a game must satisfy, whatever file they came from."""

from collections.abc import Callable

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.errors import InputError

MAX_PAYOFF = 1e100  # methods square payoffs and add up many of them
ROUNDING = 1e-12

Locate = Callable[[int], str]  # from an index to the place that an error names


def require_two_players(count: int, place: str | None = None) -> None:
    if count != 2:
        players = "1 player" if count == 1 else f"{count} players"
        raise InputError(f"not a two-player game: it has {players}", None, place)


def check_payoffs(payoffs: Array, locate: Locate) -> None:
    """`locate` is given an index into the flattened array."""
    if payoffs.min(initial=0) >= -MAX_PAYOFF and payoffs.max(initial=0) <= MAX_PAYOFF:
        return
    index = int(np.argmin(np.abs(payoffs) <= MAX_PAYOFF))
    payoff = payoffs.flat[index]
    reason = f"is beyond the limit of {MAX_PAYOFF:g}"
    if not np.isfinite(payoff):
        reason = "is not a finite number: NaN and infinity are refused"
    raise InputError(f"the payoff {payoff:g} {reason}", None, locate(index))


def constant_sum(totals: Array, magnitudes: Array, locate: Locate) -> float:
    """What both players get together at every outcome, up to rounding.

    `magnitudes` holds, for each total, the absolute values that went into it, added up.
    """
    # Judging by the outcome with the least rounding keeps one huge payoff from excusing the rest.
    surest = int(np.argmin(magnitudes))
    differs = np.abs(totals - totals[surest]) > ROUNDING * magnitudes
    if differs.any():
        earlier, later = sorted((surest, int(np.argmax(differs))))
        raise InputError(
            f"not constant-sum: the payoffs add up to {totals[later]:.15g} here, "
            f"but to {totals[earlier]:.15g} at {locate(earlier)}",
            None,
            locate(later),
        )
    return float(totals[surest])
