"""Finding the payoff matrix in a spreadsheet, among titles, labels and empty cells."""

import re
from collections import Counter
from collections.abc import Sequence

from efgsolve.core import remarks
from efgsolve.errors import InputError, excerpt
from efgsolve.formats.matrix.blocks import first_block
from efgsolve.formats.matrix.found import Found
from efgsolve.formats.matrix.matchups import read_matchups
from efgsolve.formats.matrix.summaries import is_summary, say_left_out, without_summaries
from efgsolve.formats.text.csv_in import Row, Sheet, is_numeric

# What programs write in place of a number. It must be refused, not taken for a label.
FAILED_NUMBER = re.compile(r"[-+]?(nan|inf|infinity|∞)|n/?a|null|#n/a|#[a-z/0]+[!?]", re.IGNORECASE)
RULE = re.compile(r"[-:=+]{3,}")  # a line under a header, as in Markdown
WORDS = re.compile(r"\D+")
NUMBERING_TITLE = re.compile(
    r"id|index|idx|unnamed: 0|no\.?|n|#|(?:row|action|strategy|player)s?(?:[ _]?id)?", re.I
)


def read_matrix_csv(sheet: Sheet) -> Found:
    sheet, total = first_block(sheet)
    header, body, columns = _find_table(sheet)
    _check_lengths(sheet, header, body, columns)
    if matchups := read_matchups(sheet, header, body, columns):
        return matchups
    label_columns = _label_columns(sheet, header, body, columns)
    columns = sorted(set(columns).difference(label_columns))
    if header and (summaries := [c for c in columns if is_summary(header.cell(c))]) != columns:
        for column in summaries:
            say_left_out("column", header.cell(column), sheet.path)
            columns.remove(column)
    row_labels = [row.cell(label_columns[0]) for row in body] if label_columns else []
    column_labels = [header.cell(column) for column in columns] if header else []
    payoffs = sheet.payoffs(body, columns)
    could_be_header = not header and len(body) + len(columns) > 4 and len(columns) > 1
    if could_be_header and _counts_up([body[0].cell(column) for column in columns]):
        _warn_of_numbering(sheet, body[0], "row")
    return without_summaries(Found(payoffs, row_labels, column_labels, total), sheet.path)


def _find_table(sheet: Sheet) -> tuple[Row | None, list[Row], list[int]]:
    """The header if there is one, the rows of payoffs, and the columns that are in use."""
    rows = [row for row in sheet.rows if _has_values(row) or not row.cells[0].startswith("#")]
    rows = [row for row in rows if not RULE.fullmatch("".join(row.cells))]
    above, body = _split_at_first_payoffs(_without_summary_rows(sheet, rows))
    width = len(body[0].cells)
    columns = sorted({c for row in body for c, cell in enumerate(row.cells[:width]) if cell})
    if _starts_with_numbers_as_header(sheet, body, columns):
        above, body = [*above, body[0]], body[1:]
    header = _header(sheet, above, body, columns)
    if titles := [str(row.line) for row in above if not header or row.line != header.line]:
        remarks.note(f"left out as a title: line {', '.join(titles[:9])}")
    if header:  # a column with a name is no spacer, even if it is empty
        named = [c for c in range(columns[0], columns[-1]) if header.cell(c)]
        columns = sorted({*columns, *named})
    return header, body, columns


def _without_summary_rows(sheet: Sheet, rows: list[Row]) -> list[Row]:
    """They go first, as they are often shorter than the others."""
    labels = {row.line: next(filter(None, row.cells)) for row in rows[1:] if _has_values(row)}
    summaries = {line: label for line, label in labels.items() if is_summary(label)}
    if len(summaries) == len(labels):
        return rows
    for label in summaries.values():
        say_left_out("row", label, sheet.path)
    return [row for row in rows if row.line not in summaries]


def _check_lengths(sheet: Sheet, header: Row | None, body: list[Row], columns: list[int]) -> None:
    """Where cells inside are blank too, as on a diagonal, reading them will name the first."""
    if all(len(row.cells) == columns[-1] + 1 for row in body):
        return
    has_blanks = any(not row.cell(c) for row in body for c in columns if c < len(row.cells))
    needed = sum(not _is_text(body, column) for column in columns)
    for row in body:
        if (surplus := len(row.cells) - (columns[-1] + 1)) and not (surplus < 0 and has_blanks):
            found = max(needed + surplus, 0)
            cause = f"expected {needed} payoffs in each row, found {found}"
            if surplus < 0 and header:
                raise sheet.error(f"{cause}; this cell is blank", row, len(row.cells))
            raise sheet.error(cause, row)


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
        elif len(row.cells) == width - 1 > 1 and _is_text(body, width - 1) and not _has_values(row):
            header = row  # the rows' labels come last
    if above and not header and len(above[-1].cells) > width:
        remarks.warn(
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
    if header and not header.cell(others[-1]) and _is_text(body, others[-1]):
        return others[-1:]
    has_corner = header and (not header.cell(first) or _has_values(header))
    labels = [first] if has_corner or _is_text(body, first) else []
    if not labels and len(body) > 1 and _counts_up([row.cell(first) for row in body]):
        if header and NUMBERING_TITLE.fullmatch(header.cell(first)):
            labels.append(first)
            remarks.note(f"the column {excerpt(header.cell(first))} numbers the rows")
        elif len(body) > 2 or len(others) == len(body):
            _warn_of_numbering(sheet, body[0], "column")
    if not header:
        return labels
    for column in others:
        if all(WORDS.fullmatch(row.cell(column)) for row in body) and _is_text(body, column):
            labels.append(column)
            remarks.warn(f"{sheet.path}: column {column + 1} holds words, so it is not an action")
            remarks.note(f"left out: the column {excerpt(header.cell(column))}")
    return labels


def _warn_of_numbering(sheet: Sheet, row: Row, line: str) -> None:
    remarks.warn(
        f"{sheet.path}: line {row.line}: the first {line} counts up, and is read as payoffs; "
        "if it holds labels, start each with a letter"
    )
