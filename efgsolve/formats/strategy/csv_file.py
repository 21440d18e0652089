"""Reader of strategy.csv, as we write it, a spreadsheet saves it, or another program makes it."""

import functools
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from efgsolve.core.game import Game, Strategy
from efgsolve.errors import InputError
from efgsolve.explicit.game import ExplicitGame
from efgsolve.formats.strategy import explicit, pairwise, poker
from efgsolve.formats.strategy.explicit import Label
from efgsolve.formats.text.csv_in import Row, Sheet, read_csv
from efgsolve.formats.text.numbers import parse_number
from efgsolve.formats.text.reading import errors_in
from efgsolve.pairwise.game import PairwiseGame
from efgsolve.poker.game import PokerGame

# Each field lists the columns that may give it. The first that is filled in counts.
Fields = Sequence[Sequence[str]]
POKER_FIELDS = (["player"], ["hand"], ["board"], ["history"], ["action"])
EXPLICIT_FIELDS = (["player"], ["infoset", "infoset_label"], ["action", "action_label"])
PAIRWISE_FIELDS = (["player"], ["action", "action_label"], ["action_label", "action"])

BLANKS = frozenset({"NA", "nan", "NaN"})  # how R and pandas may write an empty cell


def read_strategy_csv(game: Game, path: Path) -> Strategy:
    """Evaluate the result in its own `game`, which for poker may merge fewer deals than this."""
    with errors_in(path):
        if isinstance(game, PokerGame):
            poker.check_readable(game)
            return poker.strategy_from_rows(game, _entries(path, POKER_FIELDS))
        if isinstance(game, PairwiseGame):
            return pairwise.strategy_from_rows(game, _placed(path, PAIRWISE_FIELDS))
        assert isinstance(game, ExplicitGame)
        return explicit.strategy_from_rows(game, _placed(path, EXPLICIT_FIELDS))


def _placed(path: Path, fields: Fields) -> Iterator[explicit.Entry]:
    for line, (first, second, third), probability in _entries(path, fields):
        yield f"line {line}", first, second, third, probability


def _entries(path: Path, fields: Fields) -> Iterator[tuple[int, list[str], float]]:
    """Each row's line, fields and probability."""
    sheet = read_csv(path)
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
