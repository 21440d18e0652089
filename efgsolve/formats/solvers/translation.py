"""A spot in our keys, each of which remembers its line in the other solver's file."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from efgsolve.core import remarks
from efgsolve.core.numerals import parse_number
from efgsolve.errors import InputError, excerpt
from efgsolve.formats.poker.sizes import size_words
from efgsolve.formats.text.reading import errors_in
from efgsolve.formats.text.yaml_tree import YamlNode
from efgsolve.poker.rules.model import Conventions
from efgsolve.poker.rules.situation import STREETS as STREETS
from efgsolve.poker.rules.size_words import read_size

MAX_BYTES = 2**24
PLAYERS = ("oop", "ip")
# What earlier releases made of these files may differ in these fields of the rules.
BETTING_FIELDS = ("rounds", "add", "remove", "conventions")

_BARE = re.compile(r"[\d.]+")
_DECIMAL_COMMA = re.compile(r"(?<![\w.])(?:\d+,\d(?=$|[\s,;%])|\d,\d+ ?[xX])")


class Translation:
    def __init__(self, path: Path, solver: str, conventions: Conventions) -> None:
        self.path = path
        self.root = YamlNode({}, "line 1")
        self.notes: list[str] = []  # the warnings, for `convert` to keep
        self.set("name", path.stem, "line 1")
        self.set("kind", "postflop", "line 1")
        self.set("conventions", conventions, "line 1")
        self.note(f"a file of {solver}, with its rules for sizes")
        remarks.mark_corrected(*BETTING_FIELDS)

    def set(self, dotted: str, value: str | list[str], place: str) -> None:
        *blocks, key = dotted.split(".")
        entries: Any = self.root.content
        for block in blocks:
            entries = entries.setdefault(block, YamlNode({}, place)).content
        content = value if isinstance(value, str) else [YamlNode(item, place) for item in value]
        entries[key] = YamlNode(content, place)

    def set_listed(self, key: str, places: Mapping[str, str]) -> None:
        """A list, if it is not empty, whose items have places of their own."""
        entries: Any = self.root.content
        if items := [YamlNode(item, place) for item, place in places.items()]:
            entries[key] = YamlNode(list(items), items[0].place)

    def get(self, dotted: str) -> str | None:
        node: YamlNode | None = self.root
        for key in dotted.split("."):
            node = node and node.child(key)
        return node.content if node and isinstance(node.content, str) else None

    def error(self, cause: str, place: str | None) -> InputError:
        return InputError(cause, self.path, place)

    def warn(self, message: str, place: str | None) -> None:
        if message not in self.notes:
            remarks.warn(self.error(message, place))
            self.notes.append(message)

    def note(self, message: str) -> None:
        remarks.note(message)

    def note_unused(self, street: str) -> None:
        self.note(f"the board is past the {street}, whose sizes are not used")

    def number(self, text: str, place: str) -> float:
        """Not below 0. A lone number may have a decimal comma."""
        with errors_in(self.path, place):
            if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):
                remedy = "leave out the comma, or use a point"
                raise InputError(f"{excerpt(text)} is ambiguous: {remedy}")
            if (number := parse_number(text.replace(",", "."))) < 0:
                raise InputError(f"expected a number of at least 0, found {excerpt(text)}")
        return number

    def sizes(
        self, text: str, place: str, are_raises: bool, percentages: re.Pattern[str] = _BARE
    ) -> list[str]:
        """Our words for a list in which a bare number is a percentage, as are `percentages`."""
        if match := _DECIMAL_COMMA.search(text):
            cause = f"{match[0]!r} is ambiguous: use a decimal point, or a space after the comma"
            raise self.error(cause, place)
        with errors_in(self.path, place):
            words = size_words(text, lambda warning: self.warn(warning, place))
            words = [w + "%" * bool(_BARE.fullmatch(w) or percentages.fullmatch(w)) for w in words]
            for word in words:  # also those of a street that is not played
                if read_size(word, are_raises).unit == "chips":
                    raise InputError(f"{excerpt(word)} is no size of this solver")
        return words


def streets_from(board: str) -> tuple[str, ...]:
    """Those that are still to be played. All, if the board is faulty, which is refused later."""
    cards = len(re.findall(r"[^\d\s,AKQJTakqjt\ufe0f]", board))
    return STREETS[cards - 3 :] if 3 <= cards <= 5 else STREETS
