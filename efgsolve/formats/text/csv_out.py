"""CSV files that a spreadsheet opens without running any cell as a formula."""

import csv
import functools
import io
import itertools
from collections.abc import Iterable, Sequence
from pathlib import Path

from efgsolve.system.files import replacing

FORMULA_STARTS = frozenset("=+-@")
BATCH_ROWS = 4096


def write_csv(file: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write UTF-8 a few rows at a time. An existing file is replaced only by a whole new one."""
    with replacing(file) as binary:
        text = io.TextIOWrapper(binary, encoding="utf-8", errors="replace", newline="")
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(header)
        rest = iter(rows)
        while batch := list(itertools.islice(rest, BATCH_ROWS)):
            writer.writerows(batch if _is_inert(batch) else map(_made_inert, batch))
        text.detach()


def _is_inert(rows: list[Sequence[object]]) -> bool:
    """Texts repeat, so this is far quicker than looking at every cell."""
    cells = set(itertools.chain.from_iterable(rows))
    return all(_inert(cell) == cell for cell in cells if isinstance(cell, str))


def _made_inert(row: Sequence[object]) -> list[object]:
    return [_inert(cell) if isinstance(cell, str) else cell for cell in row]


@functools.lru_cache(2**12)
def _inert(text: str) -> str:
    """Spreadsheets take an apostrophe to mean text, and end a row at a bare carriage return."""
    text = text.replace("\r", "\n")
    return f"'{text}" if text.lstrip()[:1] in FORMULA_STARTS else text
