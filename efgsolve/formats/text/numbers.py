"""Numbers as people write them: `2`, `.5`, `1e2`, `1/3`."""

import math
import unicodedata

from efgsolve.errors import InputError
from efgsolve.formats.text.reading import excerpt

MINUS_SIGNS = str.maketrans("\u2212\u2013", "--")


def plain_digits(text: str) -> str:
    """The text with typographic minus signs, spaces and full-width digits as their ASCII twins."""
    return text if text.isascii() else unicodedata.normalize("NFKC", text).translate(MINUS_SIGNS)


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
