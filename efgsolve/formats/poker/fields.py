"""What the readers of poker files share: amounts, bet sizes and the last checks on the rules."""

import logging
import re
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field, PlainValidator

from efgsolve.errors import InputError
from efgsolve.formats.text.numbers import parse_number
from efgsolve.formats.text.reading import errors_in, excerpt
from efgsolve.formats.text.yaml_file import Document, Key, Number
from efgsolve.poker.game import PokerGame
from efgsolve.poker.rules.model import BetSize, Rules

log = logging.getLogger(__name__)

MAX_CHIPS = 1e24  # sums of payoffs must fit single precision

_NAMED_SIZES = {"allin": BetSize("allin"), "pot": BetSize("pot", 1.0)}
_SIZE_FORMS = "50% (of the pot), 2.5x (the opponent's bet), 120 (chips) or allin"


def check_deck_suffices(rules: Rules) -> None:
    needed = 2 * rules.hole_cards + sum(round_.board_cards for round_ in rules.rounds)
    if needed > len(rules.deck):
        raise InputError(f"a deal takes {needed} cards, but the deck has only {len(rules.deck)}")


def poker_game(name: str, rules: Rules, path: Path, how_to_shrink: str = "") -> PokerGame:
    _warn_of_fractions(rules, path)
    with errors_in(path):
        return PokerGame(name, rules, how_to_shrink=how_to_shrink)


def located(document: Document, *key_path: Key) -> AbstractContextManager[None]:
    """Give the place of an entry to the errors that reading it raises."""
    return errors_in(document.path, document.place(*key_path))


def warn(document: Document, message: str, *key_path: Key) -> None:
    log.warning("%s", document.error(message, *key_path))


def joined(words: object) -> object:
    """A list of words as one text, for keys that take either."""
    if isinstance(words, list) and all(isinstance(word, str) for word in words):
        return ", ".join(words)
    return words


def _warn_of_fractions(rules: Rules, path: Path) -> None:
    smallest_bet = min(max(rules.blinds) or 1, 1)
    lists = [sizes for round_ in rules.rounds for sizes in (*round_.bets, *round_.raises)]
    amounts = {size.amount for sizes in lists for size in sizes if size.unit == "chips"}
    for amount in sorted(amounts):
        if amount < smallest_bet:
            log.warning(
                f"{path}: the size {amount:g} is in chips, and is lifted to the smallest bet; "
                f"for a share of the pot write {100 * amount:g}%"
            )


def within_limit(amount: float) -> float:
    if amount > MAX_CHIPS:
        raise InputError(f"{amount:g} chips are more than the limit of {MAX_CHIPS:g}")
    return amount


def _as_list(sizes: object) -> object:
    """`bets: 50%, allin` and `bets: none` need no brackets."""
    if not isinstance(sizes, str):
        return sizes
    if re.search(r"\d,\d", sizes):
        raise InputError(
            f"{excerpt(sizes)} is ambiguous: write decimals with a point, or sizes in [brackets]"
        )
    return [] if sizes.lower() == "none" else sizes.split(",")


def _parse_raise(text: object) -> BetSize:
    if not isinstance(text, str):
        raise InputError(f"expected a size such as {_SIZE_FORMS}")
    word = text.strip().lower()
    if named := _NAMED_SIZES.get(re.sub("[-_ ]", "", word)):
        return named
    try:
        amount = parse_number(word[:-1] if word.endswith(("%", "x")) else word)
    except InputError:
        raise InputError(f"{excerpt(text)} is not a size; write {_SIZE_FORMS}") from None
    least = 1 if word.endswith("x") else 0
    if amount <= least:
        raise InputError(f"the size {excerpt(text)} must be greater than {least}")
    if word.endswith("%"):
        return BetSize("pot", amount / 100)
    return BetSize("times" if word.endswith("x") else "chips", amount)


def _parse_bet(text: object) -> BetSize:
    size = _parse_raise(text)
    if size.unit == "times":
        raise InputError(f"{text} is a multiple of the opponent's bet, so it belongs in 'raises'")
    return size


Chips = Annotated[Number, Field(ge=0), AfterValidator(within_limit)]
PositiveChips = Annotated[Number, Field(gt=0), AfterValidator(within_limit)]
Count = Annotated[int, Field(ge=0)]
Bets = Annotated[
    tuple[Annotated[BetSize, PlainValidator(_parse_bet)], ...], BeforeValidator(_as_list)
]
Raises = Annotated[
    tuple[Annotated[BetSize, PlainValidator(_parse_raise)], ...], BeforeValidator(_as_list)
]
