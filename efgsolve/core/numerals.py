"""Numbers as people write and read them: `2`, `.5`, `1/3`, `2,150`."""

import math
import re
import unicodedata

from efgsolve.errors import InputError, excerpt

MINUS_SIGNS = str.maketrans("\u2212\u2013", "--")
_JOINED = r"(?<=\d)(?=[¼-¾⅐-⅞¹²³⁰⁴-⁹])"  # or 1½ would become 11/2


def plain_digits(text: str) -> str:
    """The text with typographic minus signs, spaces and full-width digits in ASCII."""
    if text.isascii():
        return text
    return unicodedata.normalize("NFKC", re.sub(_JOINED, " ", text)).translate(MINUS_SIGNS)


def parse_number(text: str) -> float:
    """A finite number. The error has no place: the caller knows it."""
    numerator, slash, denominator = plain_digits(text).replace("\u2044", "/").partition("/")
    try:
        number = _ratio(numerator, denominator) if slash else float(numerator)
    except ZeroDivisionError:
        raise InputError(f"{excerpt(text)} divides by zero") from None
    except OverflowError:
        number = math.inf
    except ValueError:
        raise InputError(f"expected a number, found {excerpt(text)}") from None
    if not math.isfinite(number):
        raise InputError(f"{excerpt(text)} is not a finite number: NaN and infinity are refused")
    return number


def _ratio(numerator: str, denominator: str) -> float:
    try:
        return int(numerator) / int(denominator)  # rounds once, however long the two are
    except ValueError:
        return float(numerator) / float(denominator)


def figure_text(number: float, digits: int = 3) -> str:
    """To so many significant digits, with an exponent only for the tiny and the vast."""
    rounded = float(f"{number:.{digits}g}")
    return f"{rounded:,.0f}" if 10**digits <= abs(rounded) < 1e15 else f"{number:.{digits}g}"
