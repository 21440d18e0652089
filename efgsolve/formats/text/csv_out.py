"""CSV files that a spreadsheet opens without running any cell as a formula."""

import itertools
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from efgsolve.system.files import replacing

FORMULA_STARTS = frozenset("=+-@")
QUOTED = frozenset(',"\n')
BATCH_ROWS = 4096


def write_csv(file: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write UTF-8 a few rows at a time. An existing file is replaced only by a whole new one."""
    with replacing(file) as out:
        out.write(_lines([[_quoted(name)] for name in header]))
        rest = iter(rows)
        while batch := list(itertools.islice(rest, BATCH_ROWS)):
            out.write(_lines(list(map(_texts, zip(*batch, strict=True)))))


def _lines(columns: Sequence[Iterable[str]]) -> bytes:
    if len(columns) == 1:
        columns = [[cell or '""' for cell in columns[0]]]  # a blank line would be no row at all
    lines = map(",".join, zip(*columns, strict=True))
    return ("\n".join(lines) + "\n").encode(errors="replace")


def _texts(column: Sequence[Any]) -> Iterable[str]:
    """Most columns have one kind of cell, and then no Python code need see each."""
    kinds = set(map(type, column))
    if kinds in ({str}, {int}):  # these repeat
        return map({cell: _text(cell) for cell in set(column)}.__getitem__, column)
    return map(repr if kinds == {float} else _text, column)


def _text(cell: object) -> str:
    return "" if cell is None else _quoted(_inert(cell) if isinstance(cell, str) else str(cell))


def _inert(text: str) -> str:
    """Spreadsheets take an apostrophe to mean text, and end a row at a bare carriage return."""
    text = text.replace("\r", "\n")
    return f"'{text}" if text.lstrip()[:1] in FORMULA_STARTS else text


def _quoted(text: str) -> str:
    return text if QUOTED.isdisjoint(text) else '"' + text.replace('"', '""') + '"'
