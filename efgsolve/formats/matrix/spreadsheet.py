"""Finding the payoff matrix in a spreadsheet, among titles, labels and empty cells."""

import logging
import re
from collections import Counter
from collections.abc import Sequence

from efgsolve.core.arrays import Array
from efgsolve.errors import InputError
from efgsolve.formats.text.csv_in import Row, Sheet, is_numeric
from efgsolve.formats.text.reading import excerpt

log = logging.getLogger(__name__)

# What programs write in place of a number. It must be refused, not taken for a label.
FAILED_NUMBER = re.compile(r"[-+]?(nan|inf|infinity|∞)|n/?a|null|#n/a|#[a-z/0]+[!?]", re.IGNORECASE)
WORDS = re.compile(r"\D+")
SUMMARY_LABEL = re.compile(r"(grand )?totals?:?|sum:?", re.IGNORECASE)


def read_matrix_csv(sheet: Sheet) -> tuple[Array, list[str], list[str]]:
    """The payoffs, and the labels of rows and of columns; no labels where the file has none."""
    header, body, columns = _find_table(sheet)
    label_columns = _label_columns(sheet, header, body, columns)
    _check_lengths(sheet, body, columns, len(label_columns))
    columns = sorted(set(columns).difference(label_columns))
    row_labels = [row.cell(label_columns[0]) for row in body] if label_columns else []
    column_labels = [header.cell(column) for column in columns] if header else []
    _refuse_totals(sheet, body[-1], row_labels)
    _refuse_totals(sheet, header or body[0], column_labels)
    payoffs = sheet.numbers(body, columns)
    if not header and len(columns) > 2 and _counts_up([body[0].cell(c) for c in columns]):
        _warn_of_numbering(sheet, body[0], "row")
    return payoffs, row_labels, column_labels


def _find_table(sheet: Sheet) -> tuple[Row | None, list[Row], list[int]]:
    """The header if there is one, the rows of payoffs, and the columns that are in use."""
    rows = [row for row in sheet.rows if _has_values(row) or not row.cells[0].startswith("#")]
    above, body = _split_at_first_payoffs(rows)
    width = len(body[0].cells)
    columns = sorted({c for row in body for c, cell in enumerate(row.cells[:width]) if cell})
    if _starts_with_numbers_as_header(sheet, body, columns):
        above, body = [*above, body[0]], body[1:]
    header = _header(sheet, above, body, columns)
    if header:  # a column with a name is no spacer, even if it is empty
        named = [c for c in range(columns[0], columns[-1]) if header.cell(c)]
        columns = sorted({*columns, *named})
    return header, body, columns


def _check_lengths(sheet: Sheet, body: list[Row], columns: list[int], label_count: int) -> None:
    needed = len(columns) - label_count
    for row in body:
        if surplus := len(row.cells) - (columns[-1] + 1):
            found = max(needed + surplus, 0)
            raise sheet.error(f"expected {needed} payoffs in each row, found {found}", row)


def _is_value(cell: str) -> bool:
    return is_numeric(cell) or FAILED_NUMBER.fullmatch(cell) is not None


def _has_values(row: Row) -> bool:
    return any(map(_is_value, row.cells))


def _counts_up(cells: Sequence[str]) -> bool:
    """Whether cells read 0, 1, 2, ... or 1, 2, 3, ..., as programs number rows and columns."""
    return any(all(cell == str(n) for n, cell in enumerate(cells, start)) for start in (0, 1))


def _split_at_first_payoffs(rows: list[Row]) -> tuple[list[Row], list[Row]]:
    widths = Counter(len(row.cells) for row in rows if _has_values(row))
    if not widths:
        raise InputError("found no payoffs: no cell holds a number")
    width = max(widths, key=lambda width: (widths[width], width))
    first = next(n for n, row in enumerate(rows) if len(row.cells) == width and _has_values(row))
    return rows[:first], rows[first:]


def _starts_with_numbers_as_header(sheet: Sheet, body: list[Row], columns: list[int]) -> bool:
    """A first row with numbers in it names the columns if it has no name itself."""
    corner, *names = (body[0].cell(column) for column in columns)
    below = [row.cell(columns[0]) for row in body[1:]]
    if _is_value(corner) or not below or not names:
        return False
    if _counts_up(names) and _counts_up(below):
        return True
    if not corner and all(map(_is_value, [*names, *below])):
        raise sheet.error(
            "the top left cell is empty, which is ambiguous: fill in the missing payoff, or, if "
            "the first row and column are labels, start each with a letter",
            body[0],
            columns[0],
        )
    return not corner


def _header(sheet: Sheet, above: list[Row], body: list[Row], columns: list[int]) -> Row | None:
    """The row that names the columns. What stands above it is a title."""
    width, header = columns[-1] + 1, None
    is_numbered = len(body) > 1 and _counts_up([row.cell(columns[0]) for row in body])
    has_row_labels = is_numbered or _is_text(body, columns[0])
    for row in above:
        names = row.cells[columns[0] + 1 :] or row.cells
        if len(row.cells) == width and all(map(row.cell, columns[1:] or columns)):
            is_units = header and all(name[:1] in "([" for name in names)
            header = header if is_units else row
        elif has_row_labels and len(row.cells) == width - 1 > 1 and not _has_values(row):
            header = Row(row.line, ["", *row.cells])  # R leaves out the corner
    if above and not header and len(above[-1].cells) > width:
        log.warning(
            f"{sheet.path}: line {above[-1].line} is read as a title; if it is the header, "
            "the payoffs of its last column are missing"
        )
    # A title may hold a number, as in "Version,2", but must not look like a row of payoffs.
    for row in above:
        starts_alike = has_row_labels or _is_value(next(filter(None, row.cells)))
        if starts_alike and _has_values(row) and row.line > (header.line if header else 0):
            raise sheet.error("this row is not as long as the other rows of payoffs", row)
    return header


def _is_text(body: list[Row], column: int) -> bool:
    return not any(_is_value(row.cell(column)) for row in body)


def _label_columns(
    sheet: Sheet, header: Row | None, body: list[Row], columns: list[int]
) -> list[int]:
    """The columns that hold no payoffs. The first of them names the rows."""
    first, *others = columns
    if not others:
        return []
    has_corner = header and (not header.cell(first) or _has_values(header))
    labels = [first] if has_corner or _is_text(body, first) else []
    if not header:
        return labels
    if not labels and len(body) > 2 and _counts_up([row.cell(first) for row in body]):
        _warn_of_numbering(sheet, body[0], "column")
    for column in others:
        if all(WORDS.fullmatch(row.cell(column)) for row in body) and _is_text(body, column):
            labels.append(column)
            log.warning(f"{sheet.path}: column {column + 1} holds words, so it is not an action")
    return labels


def _warn_of_numbering(sheet: Sheet, row: Row, line: str) -> None:
    log.warning(
        f"{sheet.path}: line {row.line}: the first {line} counts up, and is read as payoffs; "
        "if it holds labels, start each with a letter"
    )


def _refuse_totals(sheet: Sheet, row: Row, labels: list[str]) -> None:
    if labels and SUMMARY_LABEL.fullmatch(labels[-1]):
        cause = f"{excerpt(labels[-1])} looks like a total, not an action; delete or rename it"
        raise sheet.error(cause, row)
