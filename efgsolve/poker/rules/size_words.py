"""One no-limit size as one word, such as `50%`, `2.5x` or `3e200%`."""

import re
from dataclasses import replace

from efgsolve.core.numerals import parse_number
from efgsolve.errors import InputError, excerpt
from efgsolve.poker.rules.history import ALL_IN_WORDS, chips_text, tidy
from efgsolve.poker.rules.model import BetSize

FORMS = "50% (of the pot), 2.5x (the opponent's bet), 120 (chips), 120c, e (geometric) or allin"

_GEOMETRIC = re.compile(r"(?P<rounds>[1-9]\d?)?e(?:(?P<most>[\d.]+)%)?", re.ASCII)
_ALL_IN = re.compile(rf"(?:{'|'.join(ALL_IN_WORDS)})(?:(?P<most>[\d.]+)%)?", re.ASCII)
_UNTIL = re.compile(r"(?P<size>.*[a-z%])(?P<bets>\d{1,3})r", re.ASCII)


def read_size(word: str, is_raise: bool) -> BetSize:
    until = _UNTIL.fullmatch(word)
    try:
        size = _plain_size(until["size"] if until else word)
    except InputError:
        raise InputError(f"{excerpt(word)} is not a size; write {FORMS}") from None
    least = 1 if size.unit == "times" else 0
    if size.amount <= least and size.unit not in ("allin", "geometric"):
        raise InputError(f"the size {excerpt(word)} must be greater than {least}")
    if not is_raise and size.unit == "times":
        cause = f"{word} is a multiple of the opponent's bet, so it belongs in 'raises'"
        raise InputError(f"{cause}; for a multiple of the pot write {100 * size.amount:g}%")
    if not is_raise and until:
        raise InputError(f"{word} depends on the bets so far, so it belongs in 'raises'")
    return replace(size, until_bets=int(until["bets"])) if until else size


def size_word(size: BetSize, big_blind: float = 0.0) -> str:
    """What `read_size` reads as this size. Chips are written in big blinds, if there are any."""
    most = "" if size.most is None else f"{chips_text(tidy(100 * size.most))}%"
    words = {
        "pot": f"{chips_text(tidy(100 * size.amount))}%",
        "times": f"{chips_text(size.amount)}x",
        "by": f"{chips_text(size.amount)}c",
        "chips": chips_text(tidy(size.amount / (big_blind or 1))) + "bb" * bool(big_blind),
        "geometric": f"{int(size.amount) or ''}e{most}",
        "allin": f"a{most}" if most else "allin",
    }
    return words[size.unit] + ("" if size.until_bets is None else f"{size.until_bets}r")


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
