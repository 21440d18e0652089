"""Lists of no-limit bet sizes, as players type them."""

import re
from collections.abc import Sequence
from dataclasses import replace

from efgsolve.errors import InputError
from efgsolve.formats.text.numbers import parse_number
from efgsolve.formats.text.reading import excerpt
from efgsolve.formats.text.yaml_tree import AfterBareComma
from efgsolve.poker.rules.model import BetSize
from efgsolve.poker.rules.range_dialects import Warn

FORMS = "50% (of the pot), 2.5x (the opponent's bet), 120 (chips), 120c, e (geometric) or allin"
USUAL_PERCENTAGES = {
    10,
    20,
    25,
    30,
    33,
    35,
    40,
    45,
    50,
    55,
    60,
    65,
    66,
    67,
    70,
    75,
    80,
    100,
    125,
    150,
    200,
}

_GEOMETRIC = re.compile(r"(?P<rounds>[1-9]\d?)?e(?:(?P<most>[\d.]+)%)?", re.ASCII)
_ALL_IN = re.compile(r"(?:allin|a)(?:(?P<most>[\d.]+)%)?", re.ASCII)
_UNTIL = re.compile(r"(?P<size>.*[a-z%])(?P<bets>\d{1,3})r", re.ASCII)


def size_words(text: str) -> list[str]:
    """Commas, semicolons and spaces all separate sizes."""
    text = re.sub(r"all[-_ ]in", "allin", text.lower())
    text = re.sub(r"\s*/\s*", "/", re.sub(r"(?<=\d)\s+(?=[%xc](?![a-z]))", "", text))
    return re.findall(r"[^\s,;]+", text)


def parse_sizes(written: str | Sequence[str], are_raises: bool, warn: Warn) -> tuple[BetSize, ...]:
    if isinstance(written, str) and re.search(r"\d,\d", written):
        raise InputError(
            f"{excerpt(written)} is ambiguous: write decimals with a point, "
            "and a space after a comma between sizes"
        )
    items = [written] if isinstance(written, str) else _with_decimal_commas(written, warn)
    words = [word for item in items for word in size_words(item)]
    return () if words == ["none"] else tuple(_size(word, are_raises) for word in words)


def looks_like_percentages(sizes: Sequence[BetSize], pot: float) -> bool:
    """Whether bare numbers, which are chips, would make more sense as percentages of this pot."""
    amounts = [size.amount for size in sizes if size.unit == "chips"]
    if not amounts or not pot or any(size.unit == "pot" for size in sizes):
        return False
    shares = [100 * amount / pot for amount in amounts]
    if all(any(abs(share - usual) < 1 for usual in USUAL_PERCENTAGES) for share in shares):
        return False
    are_odd = not all(10 <= share <= 300 for share in shares)
    return set(amounts) <= USUAL_PERCENTAGES or (are_odd and all(10 <= a <= 300 for a in amounts))


def _with_decimal_commas(items: Sequence[str], warn: Warn) -> list[str]:
    """YAML has split `[2,5x]` in two."""
    joined: list[str] = []
    for item in items:
        tail = re.fullmatch(r"(\d+) ?([%xX]?)", item, re.ASCII)
        if not (isinstance(item, AfterBareComma) and tail and joined and joined[-1].isdecimal()):
            joined.append(item)
            continue
        whole, (digits, unit) = joined[-1], tail.groups()
        if whole == "0" or (unit and len(digits) == 1) or (unit in ("x", "X") and len(whole) == 1):
            joined[-1] = f"{whole}.{item}"
            warn(f"'{whole},{item}' is read as {joined[-1]}; write decimals with a point")
        else:
            joined.append(item)
            if unit or len(digits) == 1 or digits.startswith("0"):
                warn(f"'{whole},{item}' is read as two sizes; write decimals with a point")
    return joined


def _size(word: str, is_raise: bool) -> BetSize:
    until = _UNTIL.fullmatch(word)
    try:
        size = _plain_size(until["size"] if until else word)
    except InputError:
        raise InputError(f"{excerpt(word)} is not a size; write {FORMS}") from None
    least = 1 if size.unit == "times" else 0
    if size.amount <= least and size.unit not in ("allin", "geometric"):
        raise InputError(f"the size {excerpt(word)} must be greater than {least}")
    if not is_raise and size.unit == "times":
        raise InputError(f"{word} is a multiple of the opponent's bet, so it belongs in 'raises'")
    if not is_raise and until:
        raise InputError(f"{word} depends on the bets so far, so it belongs in 'raises'")
    return replace(size, until_bets=int(until["bets"])) if until else size


def _plain_size(word: str) -> BetSize:
    if word == "pot":
        return BetSize("pot", 1.0)
    if match := _ALL_IN.fullmatch(word) or _GEOMETRIC.fullmatch(word):
        most = parse_number(match["most"]) / 100 if match["most"] else None
        if match.re is _ALL_IN:
            return BetSize("allin", most=most)
        return BetSize("geometric", float(match["rounds"] or 0), most)
    if word.endswith("%"):
        return BetSize("pot", parse_number(word[:-1]) / 100)
    if word.endswith(("x", "c")):
        return BetSize("times" if word.endswith("x") else "by", parse_number(word[:-1]))
    return BetSize("chips", parse_number(word))
