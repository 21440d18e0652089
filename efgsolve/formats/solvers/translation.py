"""A spot in our keys, each of which remembers its line in the other solver's file."""

import logging
import re
from pathlib import Path
from typing import Any

from efgsolve.errors import InputError
from efgsolve.formats.poker.sizes import size_words
from efgsolve.formats.text.numbers import parse_number
from efgsolve.formats.text.reading import errors_in, excerpt
from efgsolve.formats.text.yaml_tree import YamlNode

log = logging.getLogger(__name__)

MAX_BYTES = 2**22
STREETS = ("flop", "turn", "river")


class Translation:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.root = YamlNode({}, "line 1")
        self.notes: list[str] = []  # the warnings, for `convert` to keep
        self.set("name", path.stem, "line 1")
        self.set("kind", "postflop", "line 1")

    def set(self, dotted: str, value: str | list[str], place: str) -> None:
        *blocks, key = dotted.split(".")
        entries: Any = self.root.content
        for block in blocks:
            entries = entries.setdefault(block, YamlNode({}, place)).content
        content = value if isinstance(value, str) else [YamlNode(item, place) for item in value]
        entries[key] = YamlNode(content, place)

    def error(self, cause: str, place: str | None) -> InputError:
        return InputError(cause, self.path, place)

    def warn(self, message: str, place: str | None) -> None:
        log.warning("%s", self.error(message, place))
        self.notes.append(message)

    def number(self, text: str, place: str) -> float:
        """Not below 0. A lone number may have a decimal comma."""
        with errors_in(self.path, place):
            if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):
                raise InputError(
                    f"{excerpt(text)} is ambiguous: leave out the comma, or use a point"
                )
            if (number := parse_number(text.replace(",", "."))) < 0:
                raise InputError(f"expected a number of at least 0, found {excerpt(text)}")
        return number

    def sizes(self, text: str, place: str) -> list[str]:
        """Our words for a list in which a bare number is a percentage."""
        if match := re.search(r"(?<![\d.])(?:\d+,\d(?![\d.])|\d,\d+ ?[xX])", text):
            cause = f"{match[0]!r} is ambiguous: use a decimal point, or a space after the comma"
            raise self.error(cause, place)
        return [word + "%" * bool(re.fullmatch(r"[\d.]+", word)) for word in size_words(text)]


def streets_from(board: str) -> tuple[str, ...]:
    """Those that are still to be played. All, if the board is faulty, which is refused later."""
    cards = len(re.findall(r"[^\d\s,AKQJTakqjt]", board))
    return STREETS[cards - 3 :] if 3 <= cards <= 5 else STREETS
