"""A line that gives a matrix's size, and the second player's matrix below the first's."""

from dataclasses import replace

import numpy as np

from efgsolve.core import remarks
from efgsolve.formats.text.csv_in import Row, Sheet, is_numeric


def first_block(sheet: Sheet) -> tuple[Sheet, float]:
    """The sheet with the first player's payoffs alone, and the sum of both players'."""
    rows = [row for row in sheet.rows if any(map(is_numeric, row.cells))]
    rows = [row for row in rows if not row.cells[0].startswith("#")]
    if len(rows) < 2:
        return sheet, 0.0
    size = rows[0] if _is_size_line(sheet, rows[0], rows[1:]) else None
    body = rows[1:] if size else rows
    half, total, left_out = len(body) // 2, 0.0, {size.line} if size else set()
    is_announced = size is not None and len(body) == 2 * int(size.cells[0])
    if is_announced or _has_two_blocks(body):
        sums = _sums(sheet, body[:half], body[half:])
        if sums.size and np.allclose(sums, sums[0], rtol=1e-9, atol=1e-9):
            total = float(sums[0])
            left_out |= set(range(body[half - 1].line + 1, body[-1].line + 1))
            reading = f"this second matrix is read as the column player's, for a sum of {total:g}"
            remarks.warn(sheet.error(f"{reading}; for more rows, close the gap", body[half]))
        elif is_announced:
            cause = "this second matrix and the first have no constant sum, which efgsolve needs"
            raise sheet.error(cause, body[half])
        else:
            cause = "these rows are read as more actions; keep one matrix a file if they are not"
            remarks.warn(sheet.error(cause, body[half]))
    if size:
        remarks.note(f"line {size.line} gives the size")
    return replace(sheet, rows=[row for row in sheet.rows if row.line not in left_out]), total


def _is_size_line(sheet: Sheet, first: Row, rest: list[Row]) -> bool:
    if len(first.cells) != 2 or not all(cell.isdecimal() and len(cell) < 9 for cell in first.cells):
        return False
    rows, columns = map(int, first.cells)
    if len(rest) not in (rows, 2 * rows) or any(len(row.cells) != columns for row in rest):
        return False
    if columns != 2:
        return True
    stands_apart = rows > 1 and rest[0].line - first.line > 1 == rest[1].line - rest[0].line
    sums = _sums(sheet, rest[:rows], rest[rows:]) if len(rest) > rows else np.zeros(0)
    is_size = stands_apart or bool(sums.size and np.allclose(sums, sums[0]))
    if is_size or rows > 1:
        readings = ["the matrix's size", "a row of payoffs"][:: 1 if is_size else -1]
        cause = f"'{' '.join(first.cells)}' is read as {readings[0]}, but may be {readings[1]}"
        remarks.warn(sheet.error(cause, first))
    return is_size


def _has_two_blocks(body: list[Row]) -> bool:
    """Of equal height, with a gap between them and none inside."""
    gaps = [n for n in range(1, len(body)) if body[n].line > body[n - 1].line + 1]
    return len(body) >= 4 and gaps == [len(body) / 2]


def _sums(sheet: Sheet, first: list[Row], second: list[Row]) -> np.ndarray:
    """Of each cell with the one in its place in the second block; none if their shapes differ."""
    filled = [[c for c, cell in enumerate(row.cells) if is_numeric(cell)] for row in first + second]
    if any(columns != filled[0] for columns in filled):
        return np.zeros(0)
    return (sheet.numbers(first, filled[0]) + sheet.numbers(second, filled[0])).ravel()
