"""Tables with both players' payoffs in each cell, as in `(7,3)` or `60/40`."""

import math
import re
from collections.abc import Callable
from pathlib import Path

from efgsolve.core import remarks
from efgsolve.core.numerals import parse_number
from efgsolve.errors import InputError
from efgsolve.formats.matrix.found import Found
from efgsolve.formats.matrix.printed import is_printed

SAMPLE = 2**16  # characters

_NUMBER = r"[-+\u2212]?(?:\d{1,20}(?:\.\d{1,20})?|\.\d{1,20})%?"
_RATIO = rf"{_NUMBER}(?:/\d{{1,20}})?"
_BRACKETED = re.compile(rf"(?<![\w/.-])[(\[] *({_RATIO}) *[,;|] *({_RATIO}) *[)\]](?![\w/.%])")
_DIVIDED = re.compile(rf"(?<![\w.])({_NUMBER})(?: ?[/:\\] ?|-)({_NUMBER})(?![\w./:])")
_LISTED = re.compile(rf'(?<![^\s";|])({_NUMBER})(?:, ?|;(?=[^"]{{1,25}}"))({_NUMBER})(?![^\s";|])')


def read_with_pairs(text: str, path: Path, read: Callable[[str], Found]) -> Found:
    """A game's two payoffs have one sum, and that tells pairs from fractions and decimal commas."""
    for form in _forms(text):
        if not any(len(form.findall(line)) > 1 for line in text[:SAMPLE].split("\n")):
            continue
        pairs = list(form.finditer(text))
        sums = [_payoff(pair[1]) + _payoff(pair[2]) for pair in pairs]
        odd = next((p for p, s in zip(pairs, sums, strict=True) if not _same(s, sums[0])), None)
        example, place = repr(pairs[0][0]), _place(pairs[0])
        are_whole = form is _LISTED and all(re.fullmatch(r"-?\d+,\d+", pair[0]) for pair in pairs)
        if are_whole and ((len({pair[0] for pair in pairs}) > 1 and not odd) or '","' in text):
            cause = f"{example} is read as one number; for both players' payoffs put it in brackets"
            remarks.warn(InputError(cause, path, place))
            continue
        if form is not _BRACKETED and (odd or len({pair[0] for pair in pairs}) == 1):
            if all(map(_looks_like_a_record, pairs)):
                cause = f"{example} is read as a fraction; for wins and losses, give the share won"
                remarks.warn(InputError(cause, path, place))
            continue
        found = read(form.sub(r"\1", text))
        if len(pairs) < found.payoffs.size:  # some payoffs are plain numbers
            if not odd:
                cause = f"{example} is not read as a pair of payoffs, as other cells have only one"
                remarks.warn(InputError(cause, path, place))
            continue
        if odd:
            cause = f"{odd[0]!r} and {example} look like pairs of payoffs, but differ in their sum"
            remedy = "efgsolve needs a constant sum; for a number below 0, write a minus sign"
            raise InputError(f"{cause}: {remedy}", path, _place(odd))
        remarks.note(f"each cell has both players' payoffs, which add up to {sums[0]:g}")
        if "/" in pairs[0][0] and form is _DIVIDED:
            cause = f"{example} is read as both players' payoffs; for a fraction, write a decimal"
            remarks.warn(InputError(cause, path, place))
        return found._replace(total=sums[0])
    return read(text)


def _forms(text: str) -> list[re.Pattern[str]]:
    """In a printed matrix, brackets around two numbers are a row."""
    if is_printed(text):
        has_depth = re.match(r"[^\[(]*(?:[\[(]\s*){3}", text.replace("array(", ""))
        return [_BRACKETED] if has_depth else []
    return [_BRACKETED, _DIVIDED, _LISTED]


def _payoff(text: str) -> float:
    return parse_number(text.removesuffix("%")) / (100 if text.endswith("%") else 1)


def _same(first: float, second: float) -> bool:
    return math.isclose(first, second, abs_tol=1e-9)


def _looks_like_a_record(pair: re.Match[str]) -> bool:
    """Wins and losses, as in 12/8. A table of fractions has small ones, or whole numbers too."""
    return "/" in pair[0] and pair[1].isdecimal() and _payoff(pair[1]) + _payoff(pair[2]) >= 10


def _place(pair: re.Match[str]) -> str:
    return "line " + str(pair.string.count("\n", 0, pair.start()) + 1)
