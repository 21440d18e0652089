"""CSV files that a spreadsheet opens without running any cell as a formula."""

import itertools
from collections.abc import Iterable, Sequence
from pathlib import Path

from efgsolve.system.files import replacing

FORMULA_STARTS = frozenset("=+-@")
QUOTED = frozenset(',"\n')
BATCH_ROWS = 4096


def write_csv(file: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write UTF-8 a few rows at a time. An existing file is replaced only by a whole new one."""
    with replacing(file) as out:
        out.write(_lines(tuple(map(_quoted, header)), len(header)))
        rest = iter(rows)
        while cells := list(itertools.chain.from_iterable(itertools.islice(rest, BATCH_ROWS))):
            out.write(_lines(_guarded(cells), len(header)))


def _lines(cells: tuple[object, ...], columns: int) -> bytes:
    if columns == 1:  # a blank line would be no row at all
        cells = tuple('""' if cell == "" else cell for cell in cells)
    line = ",".join(["%s"] * columns) + "\n"
    return (line * (len(cells) // columns) % cells).encode(errors="replace")


def _guarded(cells: list[object]) -> tuple[object, ...]:
    """Cells repeat, and few need a change, so no Python code sees each."""
    distinct = (cell for cell in set(cells) if type(cell) is not float)
    changed = {cell: text for cell in distinct if (text := _text(cell)) != str(cell)}
    return tuple(map(changed.get, cells, cells) if changed else cells)


def _text(cell: object) -> str:
    return "" if cell is None else _quoted(_inert(cell) if isinstance(cell, str) else str(cell))


def _inert(text: str) -> str:
    """Spreadsheets take an apostrophe to mean text, and end a row at a bare carriage return."""
    text = text.replace("\r", "\n")
    return f"'{text}" if text.lstrip()[:1] in FORMULA_STARTS else text


def _quoted(text: str) -> str:
    return text if QUOTED.isdisjoint(text) else '"' + text.replace('"', '""') + '"'
