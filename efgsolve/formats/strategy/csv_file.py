"""Reader of strategy.csv, as we write it, a spreadsheet saves it, or another program makes it."""

import functools
import itertools
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from efgsolve.core.game import Game, Strategy
from efgsolve.core.numerals import parse_number
from efgsolve.errors import InputError
from efgsolve.explicit.game import ExplicitGame
from efgsolve.formats.strategy import explicit, pairwise, poker
from efgsolve.formats.strategy.explicit import Label
from efgsolve.formats.text.csv_in import Row, Sheet, read_csv
from efgsolve.formats.text.reading import errors_in
from efgsolve.pairwise.game import PairwiseGame
from efgsolve.poker.game import PokerGame

# Each field lists the columns that may give it. The first that is filled in counts.
Fields = Sequence[Sequence[str]]
POKER_FIELDS = (["player"], ["hand"], ["board"], ["history"], ["action"])
EXPLICIT_FIELDS = (["player"], ["infoset", "infoset_label"], ["action", "action_label"])
PAIRWISE_FIELDS = (["player"], ["action", "action_label"], ["action_label", "action"])

BLANKS = frozenset({"NA", "<NA>", "nan", "NaN"})  # how R and pandas may write an empty cell


def read_strategy_csv(game: Game, path: Path) -> Strategy:
    """Evaluate the result in its own `game`, which for poker may merge fewer deals than this."""
    with errors_in(path):
        if isinstance(game, PokerGame):
            poker.check_readable(game)
        return _strategy(game, read_csv(path))


def strategy_from_columns(game: Game, columns: Any, others: Strategy | None = None) -> Strategy:
    """The same from a frame or a dictionary of columns. A player without rows follows `others`."""
    path, names = Path("the table"), [str(name) for name in columns]
    cells = [["" if cell is None else str(cell) for cell in columns[name]] for name in columns]
    if len(set(map(len, cells))) > 1:
        raise InputError("the columns differ in length", path)
    rows = [names, *map(list, zip(*cells, strict=True))]
    if others and "player" in names:
        table, present = game.table(others), {_meaning(c, "") for c in cells[names.index("player")]}
        for row in (row for row in table.rows if str(row[0]) not in present):
            named = dict(zip(table.header, map(str, row), strict=True))
            rows.append([named.get(name, "") for name in names])
    with errors_in(path):
        return _strategy(game, Sheet(path, ",", list(itertools.starmap(Row, enumerate(rows)))))


def _strategy(game: Game, sheet: Sheet) -> Strategy:
    if isinstance(game, PokerGame):
        return poker.strategy_from_rows(game, _entries(sheet, POKER_FIELDS))
    if isinstance(game, PairwiseGame):
        return pairwise.strategy_from_rows(game, _placed(sheet, PAIRWISE_FIELDS))
    if not isinstance(game, ExplicitGame):
        raise InputError(f"give the points of {game.name} as two vectors, and not as a table")
    return explicit.strategy_from_rows(game, _placed(sheet, EXPLICIT_FIELDS))


def _placed(sheet: Sheet, fields: Fields) -> Iterator[explicit.InfosetRow]:
    for line, (first, second, third), probability in _entries(sheet, fields):
        yield f"line {line}", first, second, third, probability


def _entries(sheet: Sheet, fields: Fields) -> Iterator[tuple[int, list[str], float]]:
    """Each row's line, fields and probability."""
    header, (*columns, (probability_column,)) = _header(sheet, [*fields, ["probability"]])
    # Rows of one cell are remarks. Had one held a probability, the rest would not add up.
    rows = [
        row
        for row in sheet.rows
        if row.line > header.line and len(row.cells) > 1 and row.cells != header.cells
    ]
    probabilities = sheet.numbers(rows, [probability_column])[:, 0].tolist()
    for row, probability in zip(rows, probabilities, strict=True):
        yield row.line, [_field(row, header, choices) for choices in columns], probability


def _header(sheet: Sheet, fields: Fields) -> tuple[Row, list[list[int]]]:
    """The row that names the columns, and the columns of each field."""
    header = max(sheet.rows[:100], key=lambda row: sum(map(bool, _columns(row, fields))))
    columns = _columns(header, fields)
    wanted = ", ".join(names[0] for names in fields)
    if not any(columns):
        raise InputError(f"no row names the columns; a strategy of this game has {wanted}")
    for names, found in zip(fields, columns, strict=True):
        if not found:
            cause = f"no column is named '{names[0]}'; a strategy of this game has {wanted}"
            raise sheet.error(cause, header)
        for name in names:
            if len(_columns(header, [[name]])[0]) > 1:
                raise sheet.error(f"two columns are named '{name}'", header)
    return header, columns


def _columns(row: Row, fields: Fields) -> list[list[int]]:
    titles = ["_".join(re.findall(r"[a-z\d]+", cell.lower())) for cell in row.cells]
    return [
        [column for name in names for column, title in enumerate(titles) if title == name]
        for names in fields
    ]


def _field(row: Row, header: Row, choices: list[int]) -> str:
    for column in choices:
        if (cell := row.cell(column)) and cell not in BLANKS:
            return _meaning(cell, header.cells[column])
    return ""


@functools.lru_cache(2**16)
def _meaning(cell: str, title: str) -> str:
    """Without the apostrophe that marks text, and with 1.0 or 1E+00 as 1."""
    cell = cell.removeprefix("'")
    if "label" in title.lower():
        return Label(cell)
    with suppress(InputError):
        if (number := parse_number(cell.removesuffix(",00").removesuffix(",0"))).is_integer():
            return str(int(number))
    return cell
