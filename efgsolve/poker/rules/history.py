"""Amounts, actions and histories as text, such as `x-b2-c/b4`."""

import functools
import re
from collections.abc import Sequence
from decimal import Decimal

from efgsolve.errors import InputError

STEP = re.compile(r"([^-/\s]+)([-/\s]*)")  # an action, and what separates it from the next
SIZED = re.compile(r"([br])(\d{1,30}(?:\.\d{1,30})?)", re.ASCII)
_LISTED_ACTIONS = 20


class RuleError(InputError):
    """A fault in one entry of a list in the rules, which the file's reader can locate."""

    def __init__(self, cause: str, *keys: str | int) -> None:
        super().__init__(cause)
        self.keys = keys


@functools.lru_cache(maxsize=4096)
def chips_text(amount: float) -> str:
    """An amount with no exponent, whose sign would read as the `-` between two actions."""
    return format(Decimal(repr(float(amount))).normalize(), "f")


@functools.lru_cache(maxsize=4096)
def tidy(amount: float) -> float:
    """Drop binary noise, so that 0.1 + 0.2 chips are 0.3 and 35% of 90 is a true half."""
    return float(f"{amount:.13g}")


def action_index(actions: Sequence[str], word: str, history: str) -> int:
    """Which of the actions after a history is meant. A bare `b` or `r` will do for a lone size."""
    spelling = word.lower()
    if sized := SIZED.fullmatch(spelling):
        spelling = sized[1] + chips_text(float(sized[2]))
    meant = [k for k, action in enumerate(actions) if spelling in (action, action[0])]
    if len(meant) == 1:
        return meant[0]
    if not actions:
        raise InputError(f"the hand is over {after(history)}, so {word[:40]!r} cannot follow")
    cause = f"{word[:40]!r} is not an action {after(history)}"
    raise InputError(f"{cause}; choose from {_listed(actions)}")


def after(history: str) -> str:
    return f"after {history!r}" if history else "at the start"


def _listed(actions: Sequence[str]) -> str:
    """A no-limit node may have thousands."""
    if len(actions) > _LISTED_ACTIONS:
        actions = (*actions[: _LISTED_ACTIONS - 2], "...", actions[-1])
    return ", ".join(actions)
