"""A matrix in brackets, as numpy, Python, JSON, PyTorch, Julia or MATLAB print one."""

import re
from typing import NamedTuple

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.core.numerals import parse_number
from efgsolve.errors import InputError, excerpt
from efgsolve.formats.text.reading import errors_in

# What may stand before the first bracket: comments, `A =`, and `np.array(`.
_OPENING = r"\A(?:\s++|#[^\n]*+)*+(?:[\w.]++\s*+=\s*+)?(?P<call>[\w.]++\(\s*+)?"
_SIGNATURE = re.compile(_OPENING + r"(?=[\[(]\s*+[\[(]|\[\s*+(?:[-+.\d]|np\.|array\(|Fraction\())")
_NESTED = re.compile(r".\s*+[\[(]")
_LAST_BRACKET = re.compile(r"\][\s;,]*+(?:#[^\n]*+\s*+)*+\Z")
_CLOSING = re.compile(r"(?:,[^\[\]()]*+(?:\([^()]*+\)[^\[\]()]*+)*+)?\)")  # `, dtype=int8)`
_TOKEN = re.compile(
    r"""\#[^\n]*+
    | (?:np|numpy)\.(?:float|int|uint)\d*+\((?P<scalar>[^()]*+)\)
    | Fraction\((?P<ratio>[^()]*+)\)
    | (?P<mark>array\((?=\[) | [\[\]();\n])
    | (?P<number>[^\s,\[\]();\#]++)""",
    re.VERBOSE,
)
_PAIRS = {"[": "]", "(": ")", "array(": ")"}


class _Row(NamedTuple):
    place: str
    payoffs: list[float]


def is_printed(text: str) -> bool:
    """A table may start with a bracket too, as in `[0-1),5,2`, but does not end with one."""
    if not (opening := _SIGNATURE.match(text)):
        return False
    is_nested = _NESTED.match(text, opening.end())
    return bool(is_nested or opening["call"] or _LAST_BRACKET.search(text[-4096:]))


def parse_printed_matrix(text: str) -> Array:
    """Rows are the innermost brackets. Inside a lone pair, a semicolon or a new line ends one."""
    opening = _SIGNATURE.match(text)
    assert opening
    brackets = _innermost_brackets(text, opening.end(), bool(opening["call"]))
    rows = [row for row in brackets[0] if row.payoffs]
    if len(brackets) > 1 or _NESTED.match(text, opening.end()):  # numpy wraps long rows
        rows = [_Row(own[0].place, [p for row in own for p in row.payoffs]) for own in brackets]
    for place, payoffs in rows:
        if len(payoffs) != len(rows[0].payoffs):
            cause = f"expected {len(rows[0].payoffs)} payoffs in each row, found {len(payoffs)}"
            raise InputError(cause, place=place)
    return np.array([row.payoffs for row in rows] or [[]])


def _innermost_brackets(text: str, start: int, is_call: bool) -> list[list[_Row]]:
    """The lines of numbers inside each. All must lie equally deep."""
    line = 1 + text.count("\n", 0, start)
    awaited: list[str] = []  # the marks that close what is open
    brackets: list[list[_Row]] = []
    current: list[_Row] | None = None
    depths: set[int] = set()
    for token in _TOKEN.finditer(text, start):
        mark, place = token["mark"], f"line {line}"
        if mark in _PAIRS:
            if not awaited and max(depths, default=1) > 1:
                raise InputError("a second matrix begins; keep one a file", place=place)
            if current and any(row.payoffs for row in current):
                raise InputError("a bracket opens among the payoffs of a row", place=place)
            awaited.append(_PAIRS[mark] + mark[1:])
            current = [_Row(place, [])]
        elif mark in ("\n", ";"):
            line += mark == "\n"
            if current:
                current.append(_Row(f"line {line}", []))
        elif mark and not awaited and is_call and mark == ")":
            is_call = False
        elif mark:
            if not awaited or awaited[-1][0] != mark:
                raise InputError(f"this {mark!r} closes nothing", place=place)
            if current:
                brackets.append(current)
                depths.add(sum(len(each) == 1 for each in awaited))
            awaited.pop()
            current = None
            if is_call and not awaited and (closing := _CLOSING.match(text, token.end())):
                _require_end(text[closing.end() :], place)
                break
        elif token.lastgroup:
            with errors_in("", place):
                payoff = _payoff(token[token.lastgroup], token.lastgroup)
                if not current:
                    raise InputError(f"{excerpt(token[0])} stands outside the rows")
            current[-1].payoffs.append(payoff)
    if awaited:
        raise InputError("a bracket is never closed; is the file truncated?", place=f"line {line}")
    if len(depths) > 1 or max(depths) > 2:
        raise InputError("a payoff matrix has 2 dimensions, but these brackets nest otherwise")
    return brackets


def _payoff(word: str, kind: str) -> float:
    if word in ("...", "\N{HORIZONTAL ELLIPSIS}"):
        raise InputError("'...' stands for payoffs that were not printed; save with numpy.save")
    return parse_number(word.replace(",", "/") if kind == "ratio" else word)


def _require_end(rest: str, place: str) -> None:
    if re.sub(r"#.*", "", rest).strip():
        raise InputError(f"{excerpt(rest.strip())} follows the matrix", place=place)
