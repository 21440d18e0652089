"""Probabilities that a person or another program wrote down, perhaps rounded."""

import math
from collections.abc import Callable, Sequence

from efgsolve.core import remarks
from efgsolve.errors import InputError

EXACT = 1e-9  # a total this near to 1 needs no warning
MOST_ROUNDING = 0.05


class Normaliser:
    """Scales rounded distributions to a total of 1, and warns once about all of them."""

    def __init__(self) -> None:
        self._first: tuple[str, float] | None = None
        self._count = 0

    def __call__(self, probabilities: Sequence[float], place: Callable[[], str]) -> list[float]:
        for probability in probabilities:
            if not -EXACT <= probability <= 1 + EXACT:
                cause = f"the probability {probability:.10g} is not between 0 and 1"
                raise InputError(cause, None, place())
        total = math.fsum(probabilities)
        if abs(total - 1) > EXACT:
            if abs(total - 1) >= _rounding_slack(probabilities):
                raise InputError(f"the probabilities add up to {total:.10g}, not 1", None, place())
            self._first = self._first or (place(), total)
            self._count += 1
        return [max(probability, 0.0) / total for probability in probabilities]

    def warn(self, file: object = None) -> None:
        if self._first:
            place, total = self._first
            others = f", as in {self._count - 1:,} more places" * (self._count > 1)
            cause = f"the probabilities add up to {total:.10g}; taken as rounded and scaled to 1"
            remarks.warn(f"{f'{file}: ' if file else ''}{place}: {cause}{others}")


def _rounding_slack(probabilities: Sequence[float]) -> float:
    """How far from 1 they may add up: 0.5 is exact, 0.33 was rounded, 0.666 may have been cut."""
    slack = 1e-6  # they may have been single-precision numbers
    written = [len(f"{p:.15f}".rstrip("0").partition(".")[2]) for p in probabilities]
    if len(written) > 2:  # two round to a total of 1, but a third may be 0.100, read as 0.1
        written = [decimals if decimals >= 2 else max(written) for decimals in written]
    for decimals in written:
        slack += 0 if decimals < 2 else 0.005 if decimals == 2 else 0.99 * 10.0**-decimals
    return min(slack, MOST_ROUNDING)
