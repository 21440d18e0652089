"""A file of boards, one a line, each with an optional weight: `AsKd2c`, `As Kd 2c: 1.5`."""

import logging
import re
from pathlib import Path

from efgsolve.errors import InputError
from efgsolve.formats.poker.endgame import check_board
from efgsolve.formats.text.numbers import parse_number
from efgsolve.formats.text.reading import errors_in, excerpt, read_text
from efgsolve.poker.rules.cards import cards_text, parse_cards
from efgsolve.poker.rules.situation import Board

MAX_BYTES = 2**22
_LINE = re.compile(
    r"((?:(?:10|[2-9TJQKA])[SHDC♠♥♦♣]\ufe0f?[\s,]*)+)[\s:;,|]*(.*?)[\s;,|]*", re.IGNORECASE
)
_TITLES = re.compile(r"(?:boards?|flops?)(?:[\s:;,|]+weights?)?[\s:;,|]*", re.IGNORECASE)

log = logging.getLogger(__name__)


def read_boards(path: Path, deck: tuple[int, ...]) -> list[tuple[Board, float]]:
    """A board that is listed twice is solved once, with both weights."""
    found: dict[tuple[object, ...], tuple[Board, float]] = {}
    for number, line in enumerate(read_text(path, MAX_BYTES).split("\n"), 1):
        line = line.partition("#")[0].replace('"', "").strip()
        if not line.strip(",;") or _TITLES.fullmatch(line):
            continue
        with errors_in(path, f"line {number}"):
            board, weight = _entry(line, deck)
        key = frozenset(board[:3]), *board[3:]
        if key in found:
            log.warning("%s: line %d: %s is listed again", path, number, cards_text(board))
        first, earlier = found.get(key, (board, 0.0))
        found[key] = first, earlier + weight
    if not found:
        raise InputError("there is no board in this file; write one a line, as AsKd2c", path)
    return list(found.values())


def _entry(line: str, deck: tuple[int, ...]) -> tuple[Board, float]:
    if not (match := _LINE.fullmatch(line)):
        raise InputError(f"expected a board such as AsKd2c, found {excerpt(line)}")
    board = parse_cards(match[1], deck)
    try:
        weight = parse_number(match[2].replace(",", ".")) if match[2] else 1.0
    except ValueError:
        raise InputError(f"{excerpt(match[2])} is neither a card nor a weight") from None
    check_board(board)
    if not 0 < weight < float("inf"):
        raise InputError(f"a weight must be above 0, not {weight:g}")
    return board, weight
