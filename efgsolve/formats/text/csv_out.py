"""CSV files that a spreadsheet opens without running any cell as a formula."""

import csv
import functools
import io
from collections.abc import Iterable, Sequence
from pathlib import Path

from efgsolve.system.files import replacing

FORMULA_STARTS = frozenset("=+-@")


def write_csv(file: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write UTF-8 a row at a time. An existing file is replaced only by a whole new one."""
    with replacing(file) as binary:
        text = io.TextIOWrapper(binary, encoding="utf-8", errors="replace", newline="")
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(header)
        writer.writerows([_inert(c) if isinstance(c, str) else c for c in row] for row in rows)
        text.detach()


@functools.lru_cache(2**12)
def _inert(text: str) -> str:
    """Spreadsheets take an apostrophe to mean text, and end a row at a bare carriage return."""
    text = text.replace("\r", "\n")
    return f"'{text}" if text.lstrip()[:1] in FORMULA_STARTS else text
