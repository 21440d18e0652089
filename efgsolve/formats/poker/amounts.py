"""Amounts of a poker file: in big blinds, and those that may not be what was meant."""

import re
from collections.abc import Iterator
from typing import Any

from efgsolve.core import remarks
from efgsolve.core.numerals import parse_number
from efgsolve.errors import InputError, excerpt
from efgsolve.formats.poker.fields import located, warn
from efgsolve.formats.text.schema import Key
from efgsolve.formats.text.yaml_file import Document
from efgsolve.poker.rules.history import chips_text, tidy

AMOUNT_KEYS = (
    "pot",
    "stack",
    "ante",
    "blinds",
    "bet",
    "cap",
    "chip",
    "dead",
    "big_blind",
    "stacks",
    "others",
)
SHALLOWEST, DEEPEST = 0.02, 500  # a plausible stack, in pots

_BIG_BLINDS = re.compile(r"(.*\d) ?(?:bbs?|big blinds?)", re.IGNORECASE)
_IN_TEXT = re.compile(r"\d ?(?:bbs?|big blinds?)\b", re.IGNORECASE)
_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d\d0")  # nobody ends three decimals with a zero


def in_chips(text: str, big_blind: float) -> str:
    """A number with `bb` after it as a plain one. Any other text stays as it is."""
    if not (match := _BIG_BLINDS.fullmatch(text)):
        return text
    if not big_blind:
        raise InputError(
            f"{excerpt(text)} is in big blinds, but this game has no `blinds`, nor a `big_blind`"
        )
    return chips_text(tidy(parse_number(match[1]) * big_blind))


def big_blind_of(document: Document) -> float:
    """In chips; 1 if the blinds themselves are in big blinds, and 0 if there are none."""
    table = document.data.get("big_blind")
    blinds = [table] if table else document.data.get("blinds")
    try:
        return max(map(parse_number, map(str, blinds))) if isinstance(blinds, list) else 0.0
    except ValueError:  # any other fault is reported later
        return 1.0


def read_big_blinds(document: Document, big_blind: float) -> None:
    """Turn the document's amounts into chips."""
    for block, key, where in _amounts(document.data, ()):
        text = block[key]
        with located(document, *where):
            block[key] = in_chips(text, big_blind)
        if block[key] != text:
            scale = f"of {chips_text(big_blind)} chips" if big_blind != 1 else "each one chip"
            remarks.note(f"'bb' is big blinds, {scale}")
        if _THOUSANDS.fullmatch(text):
            reading = f"{text} is read as {float(text):g}"
            warn(document, f"{reading}; for thousands write {text.replace('.', '')}", *where)


def check_units(document: Document) -> None:
    """A spot does not say what a big blind is, so its pot and stack must be in one unit."""
    written = [str(document.data.get(key) or "") for key in ("pot", "stack")]
    if all(written) and len({bool(_BIG_BLINDS.fullmatch(text)) for text in written}) > 1:
        cause = "only one of pot and stack has 'bb', and both are read as big blinds"
        warn(document, f"{cause}; if the other is in chips, give both in one unit", "stack")
    elif written[0] and not _BIG_BLINDS.fullmatch(written[0]):
        for key, value in document.data.items():
            if key not in ("name", "ranges", "locks") and _IN_TEXT.search(str(value)):
                cause = "the pot has no 'bb', so a big blind is read as one chip of it"
                warn(document, f"{cause}; if the pot is in chips, give this in chips too", key)


def check_depth(document: Document, pot: float, stack: float) -> None:
    if stack and not SHALLOWEST * pot <= stack <= DEEPEST * pot:
        cause = f"the stack of {stack:g} is {stack / pot:.3g} times the pot of {pot:g}"
        warn(document, f"{cause}; is one in big blinds and the other in chips?", "stack")


def _amounts(
    block: Any, where: tuple[Key, ...], are_amounts: bool = False
) -> Iterator[tuple[Any, Key, tuple[Key, ...]]]:
    """Each amount's block, its key there, and its keys from the top."""
    for key, value in block.items() if isinstance(block, dict) else enumerate(block):
        is_amount = key in AMOUNT_KEYS or (are_amounts and isinstance(key, int))
        if isinstance(value, dict | list) and key not in ("locks", "ranges"):
            yield from _amounts(value, (*where, key), is_amount)
        elif is_amount and isinstance(value, str):
            yield block, key, (*where, key)
