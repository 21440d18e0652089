"""How poker tools give the weights in a range. The manual has an example of each."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from efgsolve.errors import InputError
from efgsolve.poker.cards.deck import RANKS

Warn = Callable[[str], None]

_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?"
_WEIGHT = re.compile(rf"({_NUMBER})(%?)", re.ASCII)
_TOKEN = re.compile(r"\[(?P<close>/?)(?P<tag>[\d.,]{0,20}) ?%?\]|[^,; \[]+|\[", re.ASCII)
_PREFIXED = re.compile(rf"({_NUMBER})%?:(.+)", re.ASCII)
_DIGIT_HAND = re.compile(r"[2-9]{2}")
_DECIMAL_COMMA = re.compile(r"[:@]0,\d+(?=$|[,;\s%])|\d,\d:(?=\D)")
_MONKER_PAIR = re.compile(
    rf"^(\w{{2,4}})[ \t]*\n[ \t]*({_NUMBER});[-+\d.eE; \t]*$", re.MULTILINE | re.ASCII
)
_OVERRIDES = re.compile(r"\bweights:", re.IGNORECASE)
_DASHES = str.maketrans("\N{EN DASH}\N{EM DASH}\N{MINUS SIGN}", "---")
_ENCLOSED = re.compile(r"\s*(?:\{([^{}]*)\}|\[([^\[\]]*[A-Za-z][^\[\]]*)\])\s*")
_SIZE = r"\d{1,4}(?:\.\d{1,9})? ?(?:%|combos?)"
_CAPTION = re.compile(
    rf"\A\s*(?!100 ?%)({_SIZE})(?:\s*[,;]\s*|\s+)(?=[\w{{\[])|\(({_SIZE})\)[,\s]*", re.IGNORECASE
)
_EVAL7_GROUP = re.compile(rf"(?<![^,; ])({_NUMBER}%?) ?\(([^():@]*)\)", re.ASCII)
_PERCENTAGE = re.compile(
    rf"@({_NUMBER})|:({_NUMBER})%|\[(\d*[.,]?\d+)%?\]"
    rf"|(?<![^,; ])({_NUMBER})%?:(?=\d{{0,2}}[a-z*+])",
    re.IGNORECASE | re.ASCII,
)
_LONGEST_ENTRY = 80
_PIO_CARDS = [rank + suit for rank in RANKS for suit in "cdhs"]
PIO_HANDS = [high + low for index, high in enumerate(_PIO_CARDS) for low in _PIO_CARDS[:index]]


class RangeEntry(NamedTuple):
    name: str  # of some hands, such as `AKs` or `TT+`
    weight: float
    text: str  # as it was written
    overrides: bool = False  # whether it is meant to overlap earlier ones


def without_caption(text: str) -> tuple[str, str]:
    """The range, and apart from it the size that a chart gives with it: `56.3%, 22+ ...`."""
    if not (match := _CAPTION.search(text)):
        return text, ""
    return f"{text[: match.start()]} {text[match.end() :]}", match[1] or match[2]


def entries(text: str, warn: Warn) -> list[RangeEntry]:
    if text.lstrip().lower().startswith("[flopzilla"):
        raise InputError("Flopzilla's export is not readable; copy the range's text from its box")
    if enclosed := _ENCLOSED.fullmatch(text):
        text = enclosed[1] or enclosed[2] or ""
    text = " ".join(_MONKER_PAIR.sub(r"\1:\2", text).translate(_DASHES).split())
    text = re.sub(r"(?i)\bany (?:two|2)(?: cards)?\b", "any", text)
    if listed := _by_position(text):
        return listed
    text = re.sub(r" ?([:@-]) ?| ([+%])", r"\1\2", _EVAL7_GROUP.sub(_each_weighed, text))
    if match := _DECIMAL_COMMA.search(text):
        raise InputError(
            f"{match[0]!r} is ambiguous: write a weight with a decimal point, "
            "or put a space after the comma if it separates two entries"
        )
    named, *overriding = _OVERRIDES.split(text, maxsplit=1)
    found = list(_weighed(named))
    found += [each._replace(overrides=True) for rest in overriding for each in _weighed(rest)]
    _warn_of_fractions(text, warn)
    _warn_of_loose_weights(text, warn)
    return _within_one(found, warn)


def _each_weighed(group: re.Match[str]) -> str:
    """eval7's `0.8(AKs, QQ+)`."""
    names = re.findall(r"[^,; ]+", re.sub(r" ?- ?", "-", group[2]))
    return ", ".join(f"{name}:{group[1]}" for name in names) or group[0]


def _warn_of_fractions(text: str, warn: Warn) -> None:
    """These weights are percentages. If none is above 1, they may have been meant as shares."""
    found = {
        match[0]: float(match[match.lastindex or 0].replace(",", "."))
        for match in _PERCENTAGE.finditer(text)
    }
    if 0 < max(found.values(), default=0) <= 1:
        written, percent = max(found.items(), key=lambda entry: entry[1])
        reading = f"the weight {written!r} is a percentage, so it is read as {percent:g}%"
        warn(f"{reading}; for {100 * percent:g}% of the hand write {100 * percent:g} there")


def _warn_of_loose_weights(text: str, warn: Warn) -> None:
    """In `AKs 75, QQ` the 75 is a hand, but looks like a weight."""
    loose = re.search(r"(?<![^,; ])(?![2-9]{2} )[\w+-]+ ([2-9]{2})(?=$|[,;])", text)
    if loose and ("," in text or loose[1][0] < loose[1][1] or text == loose[0]):
        weighed = loose[0].replace(" ", ":") + "%"
        warn(f"in {loose[0]!r}, {loose[1]} is read as a hand; for a weight write {weighed}")


def _by_position(text: str) -> list[RangeEntry]:
    """PioSOLVER's list of a weight for each hand, if this is a list of numbers at all."""
    words = re.findall(r"[^,; ]+", text)
    if len(words) < 100 or not all(re.fullmatch(_NUMBER, word, re.ASCII) for word in words):
        return []
    if len(words) != len(PIO_HANDS):
        raise InputError(
            f"expected a weight for each of {len(PIO_HANDS):,} hands in PioSOLVER's order, "
            f"found {len(words):,} numbers"
        )
    if (largest := max(map(float, words))) > 1:
        raise InputError(f"the weight {largest:g} in this list must be from 0 to 1")
    listed = list(map(RangeEntry, PIO_HANDS, map(float, words), words))
    return [entry for entry in listed if entry.weight] or [RangeEntry("AA", 0.0, "0")]


def _weighed(text: str) -> Iterator[RangeEntry]:
    """A weight comes after its entry, or from a tag around it, or from a prefix before it."""
    tokens = list(_TOKEN.finditer(text))
    has_prefixes = any(_is_surely_prefixed(token[0]) for token in tokens)
    prefix, tag = 1.0, None
    for token in tokens:
        word = token[0]
        if len(word) > _LONGEST_ENTRY:
            raise InputError(f"cannot read {word[:20] + '...'!r}; put commas between the entries")
        if token["tag"] is not None:
            tag = _next_tag(tag, token)
            continue
        if has_prefixes and (prefixed := _PREFIXED.fullmatch(word)):
            prefix, word = _percent(prefixed[1], word), prefixed[2]
        name, mark, weight = _split(word)
        if not mark:
            yield RangeEntry(name, prefix if tag is None else tag, word)
        elif tag is not None or has_prefixes:
            raise InputError(f"{word!r} is ambiguous: it has a weight, and stands under another")
        else:
            yield RangeEntry(name, (_percent if mark == "@" else _weight)(weight, word), word)
    if tag is not None:
        raise InputError(f"the tag [{100 * tag:g}] is never closed with [/{100 * tag:g}]")


def _split(word: str) -> tuple[str, str, str]:
    return word.partition("@" if "@" in word else ":")


def _is_surely_prefixed(word: str) -> bool:
    """`75:AQs` and `100:22` are, but `75:22` may be the hand 75 with a weight."""
    match = _PREFIXED.fullmatch(word)
    if not match:
        return False
    is_hand = _DIGIT_HAND.fullmatch(match[2]) and not _DIGIT_HAND.fullmatch(match[1])
    return bool(is_hand) or not _WEIGHT.fullmatch(match[2])


def _next_tag(tag: float | None, token: re.Match[str]) -> float | None:
    """The weight that holds after `[50]` or `[/50]`."""
    weight = _percent(token["tag"].replace(",", "."), token[0]) if token["tag"] else tag
    if not token["close"] and token["tag"] and tag is None:
        return weight
    if token["close"] and tag is not None and weight == tag:
        return None
    raise InputError(f"the tag {token[0]} is out of place; tags come in pairs, as in [50]AK[/50]")


def _percent(text: str, entry: str) -> float:
    match = _WEIGHT.fullmatch(text)
    if not match or float(match[1]) > 100:
        raise InputError(f"the weight in {entry!r} must be a percentage from 0 to 100")
    return float(match[1]) / 100


def _weight(text: str, entry: str) -> float:
    """`_within_one` sees to a bare number above 1."""
    if not (match := _WEIGHT.fullmatch(text)):
        raise InputError(f"the weight in {entry!r} must be from 0 to 1, such as 0.5 or 50%")
    return _percent(text, entry) if match[2] else float(match[1])


def _within_one(found: list[RangeEntry], warn: Warn) -> list[RangeEntry]:
    """Bare weights are percentages if none of them could be a fraction."""
    bare = [each for each in found if re.search(r":[\d.eE+-]+$", each.text) and each.weight]
    if not (large := [each for each in bare if each.weight > 1]):
        return found
    if not all(2 < each.weight <= 100 for each in bare):
        raise InputError(f"the weight in {large[0].text!r} must be from 0 to 1, such as 0.5 or 50%")
    warn(f"the weights are above 1, as in {large[0].text!r}, so they are read as percentages")
    return [each._replace(weight=each.weight / 100) if each.weight > 1 else each for each in found]
