"""A list of boards, each with an optional weight: `AsKd2c`, `As Kd 2c: 1.5`, `AsKd2c,7h7d4s`."""

import csv
import itertools
import re
from collections.abc import Iterator
from pathlib import Path

from efgsolve.core import remarks
from efgsolve.core.numerals import parse_number
from efgsolve.errors import InputError, excerpt
from efgsolve.formats.poker.endgame import check_board
from efgsolve.formats.text.reading import errors_in, read_text
from efgsolve.poker.cards.deck import cards_text, parse_cards
from efgsolve.poker.rules.situation import Board

MAX_BYTES = 2**22
LEAST_CARDS = 3

_CARD = r"(?:10|[2-9TJQKA])[SHDC♠♥♦♣]\ufe0f?"
_SEPARATORS = r"\s:;,|"
_CARDS = re.compile(rf"{_CARD}(?:[\s;,|]*{_CARD})*", re.IGNORECASE)
_BOARD = re.compile(rf"(?:{_CARD}\W*){{{LEAST_CARDS}}}", re.IGNORECASE)
_WRAPPING = re.compile(r"""["'\[\]{}()]""")  # as a list is printed or saved
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]|N/A).*")  # but for a spreadsheet's #DIV/0!
_CARD_TITLE = re.compile(r"(?:board|flop|card|turn|river)s?[ _]?\d?", re.IGNORECASE)
_WEIGHT_TITLE = re.compile(r"weights?|counts?|freq(?:uency)?", re.IGNORECASE)
_NO_BOARD = re.compile(rf"sep=.|(?:(?:grand )?total|sum)[{_SEPARATORS}\d.%]*", re.IGNORECASE)
_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}")

WeightedBoard = tuple[Board, float]


def read_boards(source: str, deck: tuple[int, ...]) -> list[WeightedBoard]:
    """From a file, or from the boards themselves. One that comes twice gets both weights."""
    is_listed = _CARDS.fullmatch(source.strip()) and not Path(source[:200]).exists()
    path = "--boards" if is_listed else source
    text = _COMMENT.sub("", source if is_listed else read_text(Path(source), MAX_BYTES))
    found: dict[tuple[object, ...], WeightedBoard] = {}
    for number, line in _board_lines(text, path):
        with errors_in(path, f"line {number}"):
            entries = list(_entries(_WRAPPING.sub(" ", line), deck))
        for board, weight in entries:
            if (key := (frozenset(board[:3]), *board[3:])) in found:
                remarks.warn(f"{path}: line {number}: {cards_text(board)} is listed again")
            first, earlier = found.get(key, (board, 0.0))
            found[key] = first, earlier + weight
    if "%" in text and not all("%" in line for line in text.split("\n") if _CARDS.search(line)):
        remarks.warn(f"{path}: only some weights are percentages, and 1% is read as 0.01")
    if not found:
        raise InputError("there is no board in this file; write one a line, as AsKd2c", path)
    return list(found.values())


def _board_lines(text: str, path: str) -> Iterator[tuple[int, str]]:
    """With their numbers. Under a header, a line has its cards and then its weight."""
    lines = [(n, line) for n, line in enumerate(text.split("\n"), 1) if line.strip(" \t,;")]
    lines = [(n, line) for n, line in lines if not _NO_BOARD.fullmatch(line.strip(' "'))]
    above = itertools.takewhile(lambda line: not _BOARD.search(line[1]), lines)
    tables = enumerate(next((s for s in "\t;|," if s in line), " ") for _, line in above)
    headers = [(k, s) for k, s in tables if _columns(_cells(lines[k][1], s), _CARD_TITLE)]
    if not headers:
        yield from lines
        return
    header, separator = headers[-1]
    cards = _columns(titles := _cells(lines[header][1], separator), _CARD_TITLE)
    used = cards + _columns(titles, _WEIGHT_TITLE)
    unused = [f"line {n}" for n, _ in lines[:header]]
    unused += [f"the column {excerpt(t)}" for c, t in enumerate(titles) if t and c not in used]
    if unused:
        remarks.warn(f"{path}: not used, as it gives no board or weight: {', '.join(unused[:9])}")
    for number, line in lines[header + 1 :]:
        cells = _cells(line, separator)
        if len(cells) == len(titles):
            if not all(cells[column] for column in used[len(cards) :]):
                raise InputError("this board's weight is blank", path, f"line {number}")
            line = " ".join(cells[column] for column in used)
        if cells != titles:
            yield number, line


def _cells(line: str, separator: str) -> list[str]:
    if len(line) > csv.field_size_limit():
        return [line]
    [cells] = csv.reader([line.strip(" ")], delimiter=separator, skipinitialspace=True)
    return [cell.strip() for cell in cells]


def _columns(titles: list[str], wanted: re.Pattern[str]) -> list[int]:
    return [column for column, title in enumerate(titles) if wanted.fullmatch(title)]


def _entries(line: str, deck: tuple[int, ...]) -> Iterator[WeightedBoard]:
    """Runs of cards, each followed by nothing or by the weight of its last board."""
    before, *afters = (text.strip(" \t:;,|") for text in _CARDS.split(line))
    if before:
        raise InputError(f"expected a board such as AsKd2c, found {excerpt(line)}")
    for cards, after in zip(_CARDS.findall(line), afters, strict=True):
        weight, boards = _weight(after), [parse_cards(text, deck) for text in _boards_in(cards)]
        for board in boards:
            check_board(board)
        yield from zip(boards, [1.0] * (len(boards) - 1) + [weight], strict=True)


def _boards_in(cards: str) -> list[str]:
    """Separators stand between boards if each part is one, and else between cards."""
    for separator in r"[;|\t]", r"[;|\t,]", r"[;|,\s]":
        parts = [part for part in re.split(separator, cards) if part.strip(", ")]
        counts = [len(re.findall(_CARD, part, re.IGNORECASE)) for part in parts]
        if min(counts) >= LEAST_CARDS and max(counts) <= 5:
            return parts
    return [re.sub(r"[;|]", " ", cards)]


def _weight(text: str) -> float:
    if _THOUSANDS.fullmatch(text):
        raise InputError(f"the weight {text} is ambiguous: leave out the comma, or use a point")
    try:
        weight = parse_number(text.replace(",", ".").removesuffix("%")) if text else 1.0
    except ValueError:
        raise InputError(f"{excerpt(text)} is neither a card nor a weight") from None
    if weight <= 0:
        raise InputError(f"a weight must be above 0, not {weight:g}")
    return weight / 100 if text.endswith("%") else weight
