"""Tables as spreadsheets save them: any common separator, with a decimal point or comma."""

import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from efgsolve.core import remarks
from efgsolve.core.arrays import Array
from efgsolve.core.numerals import parse_number, plain_digits
from efgsolve.errors import InputError, excerpt
from efgsolve.formats.text.reading import read_text

SEPARATORS = "\t;|, "  # in order of preference: a comma may be a decimal one
SAMPLE_ROWS = 100
SEPARATOR_HINT = re.compile(r'"?sep=(.)"?\n', re.IGNORECASE)

_DIGITS = r"(?:\d[\d.,' \u2019]{0,400}|[.,]\d{1,400})(?:[eE][-+]?\d+)?(?:/\d+)?"
NUMERIC = re.compile(rf"'?[-+(]?[$€£¥]?[-+]? ?(?P<digits>{_DIGITS}) ?[$€£¥%]?[-)]?")
EITHER_MARK = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")  # a thousand and more, or one and a bit
GROUPED = re.compile(r"[1-9]\d{0,2}(?:[.,' \u2019]\d{2,3})*[.,' \u2019]\d{3}")


class Row(NamedTuple):
    line: int
    cells: list[str]  # trimmed, and without the empty ones at the end

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Sheet:
    """The rows of a file that are not empty."""

    path: Path
    separator: str
    rows: list[Row]

    def error(self, cause: str, row: Row, column: int | None = None) -> InputError:
        place = f"line {row.line}" + ("" if column is None else f", column {column + 1}")
        return InputError(cause, self.path, place)

    def payoffs(self, rows: Sequence[Row], columns: Sequence[int]) -> Array:
        """The same as `numbers`, for cells that should all be in one unit."""
        numbers = self.numbers(rows, columns)
        if any("%" in "".join(row.cells) for row in rows):
            is_share = np.array([["%" in row.cell(c) for c in columns] for row in rows])
            if is_share.any() and np.abs(numbers[~is_share]).max(initial=0) > 1:
                row, column = np.argwhere(is_share)[0].tolist()
                cause = f"this percentage is read as {numbers[row, column]:g}, but others have no %"
                remarks.warn(self.error(cause, rows[row], columns[column]))
        return numbers

    def numbers(self, rows: Sequence[Row], columns: Sequence[int]) -> Array:
        """These cells as `float[rows, columns]`. Together they settle what `1,234` means."""
        cells = [row.cell(column) for row in rows for column in columns]
        if self.separator != ";":
            with suppress(ValueError):  # most files hold nothing but plain numbers
                plain = np.array(list(map(float, cells)))
                if np.isfinite(plain).all():
                    return plain.reshape(len(rows), len(columns))
        mark = _decimal_mark(cells, self.separator)
        numbers = np.empty(len(cells))
        for index, cell in enumerate(cells):
            try:
                numbers[index] = _number(cell, mark)
            except InputError as error:
                row, column = divmod(index, len(columns))
                raise self.error(error.cause, rows[row], columns[column]) from None
        return numbers.reshape(len(rows), len(columns))


def read_csv(path: Path) -> Sheet:
    return parse_csv(read_text(path), path)


def parse_csv(text: str, path: Path) -> Sheet:
    if hint := SEPARATOR_HINT.match(text):
        separator, text = hint[1], text[hint.end() - 1 :]
    else:
        separator = max(SEPARATORS, key=lambda separator: _fit(text, separator, path))
        separator = separator if _fit(text, separator, path)[0] else ","
    rows = list(_rows(text, separator, path))
    if not rows:
        raise InputError("the file is empty", path)
    return Sheet(path, separator, rows)


def is_numeric(cell: str) -> bool:
    """Whether a cell is written like a number, in any locale."""
    return NUMERIC.fullmatch(plain_digits(cell)) is not None


def _rows(text: str, separator: str, path: Path) -> Iterator[Row]:
    line = 1
    try:
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        for record in reader:
            cells = [cell.strip() for cell in record]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield Row(line, cells)
            line = reader.line_num + 1
    except (csv.Error, ValueError) as error:
        cause = f"not a readable table ({error}); is a quote left open?"
        raise InputError(cause, path, f"line {line}") from None


def _fit(text: str, separator: str, path: Path) -> tuple[int, int]:
    """How many of the first rows split into cells with a number among them, and into as many."""
    rows: list[Row] = []
    with suppress(InputError):
        rows.extend(itertools.islice(_rows(text[: 2**20], separator, path), SAMPLE_ROWS))
    if separator == " " and any(", " in " ".join(row.cells) for row in rows[-1:]):
        return 0, 0
    split = [row.cells for row in rows if len(row.cells) > 1]
    widths = Counter(map(len, split))
    return sum(any(map(is_numeric, cells)) for cells in split), max(widths.values(), default=0)


def _decimal_mark(cells: Sequence[str], separator: str) -> str | None:
    """The mark that the cells show to be the decimal one, if they show one."""
    matches = (NUMERIC.fullmatch(plain_digits(cell)) for cell in cells)
    written = {match["digits"].strip() for match in matches if match}
    shown = {_mark_shown(digits) for digits in written} - {None}
    if not shown and separator != ";" and not any("," in digits for digits in written):
        return "."
    return shown.pop() if len(shown) == 1 else None


def _mark_shown(digits: str) -> str | None:
    marks = [character for character in digits if character in ".,"]
    if not marks or EITHER_MARK.fullmatch(digits):
        return None
    if marks.count(marks[-1]) > 1:  # only a thousands separator comes twice
        return "." if marks[-1] == "," else ","
    return marks[-1]


def _number(cell: str, mark: str | None) -> float:
    text = plain_digits(cell)
    if not text:
        raise InputError(
            "expected a number, found an empty cell; fill in every blank, on a diagonal too"
        )
    match = NUMERIC.fullmatch(text)
    if not match:
        return parse_number(cell)
    digits = match["digits"].strip()
    if mark is None and EITHER_MARK.fullmatch(digits):
        raise InputError(
            f"{excerpt(cell)} is ambiguous: is '{digits[-4]}' a decimal mark or a thousands "
            f"separator? Write {digits}0 or {digits[:-4]}{digits[-3:]}"
        )
    whole, point, fraction = digits.partition(_mark_shown(digits) or mark or ".")
    if GROUPED.fullmatch(whole):
        whole = re.sub(r"\D", "", whole)
    around = text[: match.start("digits")] + text[match.end("digits") :]
    minus_signs = around.count("-") + around.count("(")  # accountants write -3 as (3)
    if minus_signs > 1 or around.count("(") != around.count(")") or re.search("[ ,'\u2019]", whole):
        raise InputError(f"expected a number, found {excerpt(cell)}")
    number = parse_number(f"{whole}.{fraction}" if point else whole)
    return (-number if minus_signs else number) / (100 if "%" in around else 1)
