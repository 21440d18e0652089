"""A table with a row for each pair of actions: the two actions, and then the payoff."""

import re

import numpy as np

from efgsolve.core import remarks
from efgsolve.errors import excerpt
from efgsolve.formats.matrix.found import Found
from efgsolve.formats.text.csv_in import Row, Sheet, is_numeric

_PAYOFF_TITLE = re.compile(
    r"pay|value|util|score|win|rate|result|reward|return|outcome|profit|^(?:ev|u\d?|v|z)$", re.I
)


def read_matchups(
    sheet: Sheet, header: Row | None, body: list[Row], columns: list[int]
) -> Found | None:
    """`None` if the table is a matrix after all."""
    if header and not header.cell(columns[0]) and len(columns) > 3:
        columns = columns[1:]  # a frame's index
    if len(columns) < 3 or len(body) < 3:
        return None
    pairs = [(row.cell(columns[0]), row.cell(columns[1])) for row in body]
    names = [list(dict.fromkeys(own)) for own in zip(*pairs, strict=True)]
    if not all(1 < len(own) < len(body) and all(own) for own in names):
        return None
    are_words = not any(map(is_numeric, names[0] + names[1]))
    titles = [header.cell(c) if header else "" for c in columns]
    is_payoff = [bool(_PAYOFF_TITLE.search(title)) for title in titles]
    if not (are_words or (any(is_payoff[2:]) and not all(is_payoff[:2]))):
        if len(set(pairs)) == len(pairs) == len(names[0]) * len(names[1]):
            cause = "the first two columns are read as payoffs, but list every pair of their values"
            remedy = "if they name the actions, add a header such as row,column,payoff"
            remarks.warn(sheet.error(f"{cause}; {remedy}", body[0]))
        return None
    figures = sheet.payoffs(body, columns[2:])
    totals = figures.sum(axis=1) * (len(columns) > 3)
    if len(columns) > 4 or not np.allclose(totals, totals[0], rtol=1e-9, atol=1e-9):
        cause = "each row looks like a pair of actions, so expected its payoff alone"
        raise sheet.error(f"{cause}, or both players' with a constant sum", header or body[0])
    remarks.note("a row for each pair of actions: the row's, the column's, and the payoff")
    payoffs = _laid_out(sheet, body, pairs, names, figures[:, 0].tolist())
    return Found(payoffs, names[0], names[1], float(totals[0]))


def _laid_out(
    sheet: Sheet,
    body: list[Row],
    pairs: list[tuple[str, str]],
    names: list[list[str]],
    payoffs: list[float],
) -> np.ndarray:
    given: dict[tuple[str, str], float] = {}
    for row, pair, payoff in zip(body, pairs, payoffs, strict=True):
        if given.setdefault(pair, payoff) != payoff:
            raise sheet.error(f"{_named(pair)} has another payoff further up", row)
    every = ((first, second) for first in names[0] for second in names[1])
    if missing := next((pair for pair in every if pair not in given), None):
        cause = f"each row looks like a pair of actions, but none gives {_named(missing)}"
        raise sheet.error(cause, body[-1])
    return np.array([[given[first, second] for second in names[1]] for first in names[0]])


def _named(pair: tuple[str, str]) -> str:
    return " against ".join(map(excerpt, pair))
