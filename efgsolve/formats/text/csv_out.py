"""CSV files that a spreadsheet opens without running any cell as a formula."""

import csv
import functools
import io
import itertools
from collections.abc import Iterable, Sequence
from pathlib import Path

from efgsolve.system.files import replacing

FORMULA_STARTS = frozenset("=+-@")
QUOTED = frozenset(',"\n')
BATCH_ROWS = 4096


def write_csv(file: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write UTF-8 a few rows at a time. An existing file is replaced only by a whole new one."""
    with replacing(file) as binary:
        text = io.TextIOWrapper(binary, encoding="utf-8", errors="replace", newline="")
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(header)
        rest, line = iter(rows), ",".join(["%s"] * len(header)) + "\n"
        while batch := list(itertools.islice(rest, BATCH_ROWS)):
            if _is_plain(batch, len(header)):  # nearly always, and twice as quick
                text.write("".join([line % tuple(row) for row in batch]))
            else:
                writer.writerows(map(_made_inert, batch))
        text.detach()


def _is_plain(rows: list[Sequence[object]], width: int) -> bool:
    """Whether every cell stands as `str` has it. Texts repeat, so each is looked at once."""
    cells = set(itertools.chain.from_iterable(rows))
    texts = [cell for cell in cells if isinstance(cell, str)]
    is_regular = width > 1 and set(map(len, rows)) == {width} and None not in cells
    return is_regular and all(_inert(own) == own and QUOTED.isdisjoint(own) for own in texts)


def _made_inert(row: Sequence[object]) -> list[object]:
    return [_inert(cell) if isinstance(cell, str) else cell for cell in row]


@functools.lru_cache(2**12)
def _inert(text: str) -> str:
    """Spreadsheets take an apostrophe to mean text, and end a row at a bare carriage return."""
    text = text.replace("\r", "\n")
    return f"'{text}" if text.lstrip()[:1] in FORMULA_STARTS else text
