"""Libratus endgame files: `-round`, `-board`, `-pot` and `-reach`, each followed by its values."""

import itertools
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple, TypeVar

from efgsolve.core.numerals import parse_number
from efgsolve.errors import InputError, excerpt, suggestion
from efgsolve.formats.poker.fields import within_limit
from efgsolve.formats.text.reading import errors_in, read_text
from efgsolve.poker.cards.deck import STANDARD_DECK, hand_text, make_hand, parse_cards
from efgsolve.poker.rules.model import Range
from efgsolve.poker.rules.ranges import check_can_meet, live_range

MAX_BYTES = 2**20
KEYS = ("-round", "-board", "-pot", "-reach")

Value = TypeVar("Value")


class Spot(NamedTuple):
    board: tuple[int, ...]
    pot: float
    ranges: tuple[Range, Range]


def check_board(board: tuple[int, ...]) -> None:
    if not 3 <= len(board) <= 5:
        raise InputError(f"a board has 3 to 5 cards, not {len(board)}")


def read_endgame(path: Path, deck: tuple[int, ...]) -> Spot:
    entries = _entries(path)

    def read(key: str, parse: Callable[[list[str]], Value]) -> Value:
        if key not in entries:
            raise InputError(f"'{key}' is missing", path)
        line, words = entries[key]
        with errors_in(path, f"line {line} ({key})"):
            return parse(words)

    board = read("-board", lambda words: _board(words, deck))
    read("-round", lambda words: _check_round(words, board))
    return Spot(board, read("-pot", _pot), read("-reach", lambda w: _ranges(w, board, deck)))


def _entries(path: Path) -> dict[str, tuple[int, list[str]]]:
    """Each key's line and values, which may run over several lines."""
    entries: dict[str, tuple[int, list[str]]] = {}
    values: list[str] = []
    for line, text in enumerate(read_text(path, MAX_BYTES).lower().split("\n"), 1):
        for word in text.split():
            if entries and not (word.startswith("-") and word[1:2].isalpha()):
                values.append(word)
            elif word not in KEYS:
                cause = f"unknown key {excerpt(word)}; {suggestion(word, KEYS)}"
                raise InputError(cause, path, f"line {line}")
            elif word in entries:
                raise InputError(f"'{word}' is given twice", path, f"line {line}")
            else:
                entries[word] = line, (values := [])
    return entries


def _board(words: list[str], deck: tuple[int, ...]) -> tuple[int, ...]:
    board = parse_cards(" ".join(words), deck)
    check_board(board)
    return board


def _check_round(words: list[str], board: tuple[int, ...]) -> None:
    expected = len(board) - 1  # the flop is round 2
    if parse_number(" ".join(words)) != expected:
        raise InputError(f"a board of {len(board)} cards is round {expected}, not {words[0]}")


def _pot(words: list[str]) -> float:
    pot = parse_number(" ".join(words))
    if pot <= 0:
        raise InputError(f"the pot must be greater than 0, found {pot:g}")
    return within_limit(pot)


def _ranges(words: list[str], board: tuple[int, ...], deck: tuple[int, ...]) -> tuple[Range, Range]:
    hands = list(map(make_hand, itertools.combinations(STANDARD_DECK, 2)))
    if len(words) != 2 * len(hands):
        raise InputError(f"expected 2 x {len(hands):,} weights, found {len(words):,}")
    weights = list(map(parse_number, words))
    if min(weights) < 0:
        raise InputError(f"the weight {min(weights):g} is negative")
    first, second = (
        live_range(dict(zip(hands, half, strict=True)), board)
        for half in (weights[: len(hands)], weights[len(hands) :])
    )
    for hand, _ in first + second:
        parse_cards(hand_text(hand), deck)
    check_can_meet(first, second)
    return first, second
