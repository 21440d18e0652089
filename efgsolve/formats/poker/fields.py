"""What the readers of poker files share: amounts, and the last checks on the rules."""

from contextlib import AbstractContextManager
from pathlib import Path
from typing import Annotated

from efgsolve.core import remarks
from efgsolve.core.numerals import parse_number
from efgsolve.errors import InputError, excerpt
from efgsolve.formats.text.reading import errors_in
from efgsolve.formats.text.schema import After, Before, Field, Key, Number
from efgsolve.formats.text.yaml_file import Document
from efgsolve.poker.rules.model import Rules

MAX_CHIPS = 1e24  # sums of payoffs must fit single precision


def check_deck_suffices(rules: Rules) -> None:
    needed = 2 * rules.hole_cards + sum(round_.board_cards for round_ in rules.rounds)
    if needed > len(rules.deck):
        raise InputError(f"a deal takes {needed} cards, but the deck has only {len(rules.deck)}")


def warn_if_small_blind_opens(rules: Rules, by_default: list[bool], key: str, path: Path) -> None:
    """`by_default` says for each round whether the file leaves out who opens it."""
    later = list(zip(rules.rounds, by_default, strict=True))[1:]
    if rules.blinds[0] < rules.blinds[1] and any(d and own.max_bets != 0 for own, d in later):
        remarks.warn(
            f"{path}: the small blind, Player 1, opens later rounds by default; in hold'em the big "
            f"blind does. Say who with '{key}'"
        )


def located(document: Document, *key_path: Key) -> AbstractContextManager[None]:
    """Give the place of an entry to the errors that reading it raises."""
    return errors_in(document.path, document.place(*key_path))


def warn(document: Document, message: str, *key_path: Key) -> None:
    remarks.warn(document.error(message, *key_path))


def joined(words: object) -> object:
    """A list of words as one text, for keys that take either."""
    if isinstance(words, list) and all(isinstance(word, str) for word in words):
        return ", ".join(words)
    return words


def within_limit(amount: float) -> float:
    if amount > MAX_CHIPS:
        raise InputError(f"{amount:g} chips are more than the limit of {MAX_CHIPS:g}")
    return amount


def _share(text: object) -> object:
    """`5%` or `0.05`. A bare `5` could be either."""
    if not isinstance(text, str):
        return text
    number = parse_number(text.removesuffix("%"))
    if text.endswith("%"):
        return number / 100
    if number > 1:
        raise InputError(f"{excerpt(text)} is ambiguous: write {text}% or {100 * number:g}%")
    return number


Chips = Annotated[Number, Field(ge=0), After(within_limit)]
PositiveChips = Annotated[Number, Field(gt=0), After(within_limit)]
Count = Annotated[int, Field(ge=0)]
Share = Annotated[float, Before(_share), Field(ge=0)]
Words = Annotated[str, Before(lambda words: joined(words or ""))]
Prize = Annotated[Chips, Before(lambda text: text.strip("$€£% ") if type(text) is str else text)]
