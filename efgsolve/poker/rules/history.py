"""Amounts, actions and histories as text.

Ours are written `x-b2-c/b4`. Also read are words (`check, bet 2, call`), Slumbot's lines
(`kb2c/b4`) and PioSOLVER's (`r:0:c:b2:c:Qh:b6`), whose amounts count from the root.
"""

import functools
import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from efgsolve.errors import InputError, excerpt

ALL_IN_WORDS = ("a", "ai", "allin", "jam", "shove", "push")

_AMOUNT = r"\d{1,30}(?:\.\d{1,30})?"
_PASSIVE = {"x": "x", "k": "x", "check": "x", "c": "c", "call": "c", "f": "f", "fold": "f"}
# These are compiled when a history is first read, which a solve need not wait for.
_WAGER = (
    rf"(?a)(?P<verb>[br]|bet|raise)(?:(?P<total>{_AMOUNT})|(?P<share>{_AMOUNT}%)|\((?P<size>.+)\))?"
)
_VERB = r"(?i)\b(bet|raise)s?(?:\s+to)?\s*(?=[\d(])"
_WORD = r"([^-/,\s]+)([-/,\s]*)"  # and what separates it from the next
_UNSEPARATED = rf"(?a)[kxcf]|[br](?:{_AMOUNT})?"
_PIO_ROOT = r"(?i)\s*r:0(?::|\s*$)"
_CARD = r"(?i)[2-9tjqka][shdc]"
_LISTED_ACTIONS = 20


class RuleError(InputError):
    """A fault in one entry of a list in the rules, which the file's reader can locate."""

    def __init__(self, cause: str, *keys: str | int) -> None:
        super().__init__(cause)
        self.keys = keys


class Step(NamedTuple):
    """One action as it was typed. A word that is not understood has no letters."""

    text: str
    letters: str = ""  # that the action's name may start with
    total: float | None = None  # infinite for an all-in
    size: str = ""  # in place of a total, such as `50%`
    counts_from_root: bool = False  # whether the total is over all rounds
    ends_round: bool = False


class TypedHistory(NamedTuple):
    steps: tuple[Step, ...]
    cards: str = ""  # that it deals on the way


class Menu(NamedTuple):
    """The actions at a node, with the amounts that give their names a meaning."""

    actions: tuple[str, ...]
    earlier: float = 0.0  # what each player put in during earlier rounds, without the ante
    all_in: float = math.inf
    facing: float = 0.0
    called_pot: float = 0.0

    def find(self, step: Step, history: str) -> int:
        """Which action is meant. A bare `b` or `r` will do for a lone size."""
        if len(meant := self.meant_by(step)) == 1:
            return meant[0]
        typed = excerpt(step.text)
        if not self.actions:
            raise InputError(f"the hand is over {after(history)}, so {typed} cannot follow")
        cause = f"{typed} is not an action {after(history)}"
        if step.counts_from_root and step.total and self.earlier:
            cause += f", where it is {chips_text(tidy(step.total - self.earlier))} for the round"
        raise InputError(f"{cause}; choose from {_listed(self.actions)}")

    def meant_by(self, step: Step) -> list[int]:
        return [k for k, action in enumerate(self.actions) if self._names(step, action)]

    def total_of(self, step: Step) -> float | None:
        """For this round."""
        if step.total == math.inf:
            return self.all_in
        total = step.total
        return tidy(total - self.earlier) if step.counts_from_root and total else total

    def bet_shares(self) -> dict[str, float]:
        """What each bet or raise adds to the call, as a share of the pot after calling."""
        sized = (action for action in self.actions if action[1:] and self.called_pot)
        return {action: (float(action[1:]) - self.facing) / self.called_pot for action in sized}

    def with_shares(self) -> list[str]:
        shares = self.bet_shares()
        return [sized_text(action, shares.get(action)) for action in self.actions]

    def _names(self, step: Step, action: str) -> bool:
        if action[0] not in step.letters:
            return False
        if step.size:
            return step.size == f"{self.bet_shares().get(action, math.nan):.0%}"
        return step.total is None or float(action[1:]) == self.total_of(step)


@functools.lru_cache(maxsize=4096)
def chips_text(amount: float) -> str:
    """An amount with no exponent, whose sign would read as the `-` between two actions."""
    return np.format_float_positional(float(amount), trim="-")


@functools.lru_cache(maxsize=4096)
def tidy(amount: float) -> float:
    """Drop binary noise, so that 0.1 + 0.2 chips are 0.3 and 35% of 90 is a true half."""
    return float(f"{amount:.13g}")


def sized_text(action: str, share: float | None) -> str:
    """A bet with its share of the pot, as in `b66 (33%)`."""
    return action if share is None else f"{action} ({share:.0%})"


def read_history(text: str) -> TypedHistory:
    """Every word becomes a step, so that one that means nothing is refused at its node."""
    if root := re.match(_PIO_ROOT, text):
        return _pio_history(text[root.end() :])
    text = re.sub(_VERB, r"\1", re.sub(r"(?i)all[-_ ]in", "allin", text))
    steps: list[Step] = []
    for word, separator in re.findall(_WORD, text):
        *first, last = _steps_in(word)
        steps += [*first, last._replace(ends_round="/" in separator)]
    return TypedHistory(tuple(steps))


def after(history: str) -> str:
    return f"after {history!r}" if history else "at the start"


def _steps_in(word: str) -> Iterator[Step]:
    step, parts = _step(word), re.findall(_UNSEPARATED, word.lower())
    if step.letters or "".join(parts) != word.lower():
        yield step
        return
    for step in map(_step, parts):  # Slumbot writes `b` for a raise too
        yield step._replace(letters="br") if step.letters == "b" and step.total else step


def _step(word: str) -> Step:
    spelling = word.lower()
    if spelling in ALL_IN_WORDS:
        return Step(word, "br", math.inf)
    if not (wager := re.fullmatch(_WAGER, spelling)):
        return Step(word, _PASSIVE.get(spelling, ""))
    letters = wager["verb"] if len(wager["verb"]) == 1 else "br"
    total = float(wager["total"]) if wager["total"] else None
    return Step(word, letters, total, wager["share"] or wager["size"] or "")


def _pio_history(text: str) -> TypedHistory:
    steps, cards = list[Step](), ""
    for word in filter(None, map(str.strip, text.split(":"))):
        if steps and re.fullmatch(_CARD, word):
            steps[-1], cards = steps[-1]._replace(ends_round=True), cards + word
        else:
            step = _step(word)
            letters = {"c": "xc", "b": "br"}.get(step.letters, step.letters)
            steps.append(step._replace(letters=letters, counts_from_root=True))
    return TypedHistory(tuple(steps), cards)


def _listed(actions: Sequence[str]) -> str:
    """A no-limit node may have thousands."""
    if len(actions) > _LISTED_ACTIONS:
        actions = (*actions[: _LISTED_ACTIONS - 2], "...", actions[-1])
    return ", ".join(actions)
