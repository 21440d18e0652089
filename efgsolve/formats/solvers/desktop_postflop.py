"""The JSON settings of desktop-postflop and wasm-postflop."""

import re
from pathlib import Path
from typing import Any

from efgsolve.errors import excerpt, suggestion
from efgsolve.formats.solvers.translation import (
    MAX_BYTES,
    PLAYERS,
    STREETS,
    Translation,
    streets_from,
)
from efgsolve.formats.text.reading import errors_in, read_text
from efgsolve.formats.text.yaml_tree import YamlNode, parse_yaml
from efgsolve.poker.cards.deck import RANKS, STANDARD_DECK
from efgsolve.poker.rules.history import chips_text
from efgsolve.poker.rules.range_dialects import Warn
from efgsolve.poker.rules.ranges import parse_range, range_text

AMOUNTS = {"startingPot": "pot", "effectiveStack": "stack"}
# In percent, with the value that the programs start with.
THRESHOLDS = {
    "addAllInThreshold": ("allin.add", "150"),
    "forceAllInThreshold": ("allin.force", "20"),
    "mergingThreshold": ("merge", "10"),
}
LINE_KEYS = {"addedLines": "add", "removedLines": "remove"}
KEYS = (
    *("oopRange", "ipRange", "board", "rakePercent", "rakeCap", "expectedBoardLength"),
    *(f"{p}{s.title()}{kind}" for p in PLAYERS for s in STREETS for kind in ("Bet", "Raise")),
    *("donkOption", "oopTurnDonk", "oopRiverDonk", *AMOUNTS, *THRESHOLDS, *LINE_KEYS),
)
CARDS = [rank + suit for rank in RANKS for suit in "cdhs"]  # by their numbers there


class _Settings:
    def __init__(self, spot: Translation) -> None:
        self.spot = spot
        top = self._entries(parse_yaml(read_text(spot.path, MAX_BYTES), spot.path))
        if "data" in top:
            for key in top.keys() - {"data", "version", "name"}:
                spot.warn(f"the key {excerpt(key)} is not known, and not used", top[key].place)
            top = self._entries(self._only_configuration(top["data"]))
        self.nodes = top | (self._entries(top["config"]) if "config" in top else {})
        self.nodes.pop("config", None)
        for key, node in self.nodes.items():
            if key not in map(str.lower, KEYS):
                cause = f"efgsolve cannot honour the setting {excerpt(key)}"
                raise spot.error(f"{cause}; {suggestion(key, KEYS)}", node.place)

    def text(self, key: str, default: str = "") -> tuple[str, str]:
        """The value, and its place."""
        node = self.nodes.get(key.lower(), YamlNode(default, "line 1"))
        if isinstance(node.content, dict | list):
            raise self.spot.error(f"{key} must be a text or a number", node.place)
        return node.content or "", node.place

    def _entries(self, node: YamlNode) -> dict[str, YamlNode]:
        if not isinstance(node.content, dict):
            raise self.spot.error("expected settings in braces", node.place)
        return node.content

    def _only_configuration(self, data: YamlNode) -> YamlNode:
        items: Any = data.content if isinstance(data.content, list) else []
        values = [value for item in items if (value := item.child("value")) and value.content]
        if len(values) != 1:
            raise self.spot.error(f"expected one configuration, found {len(values)}", data.place)
        return values[0]


def read_desktop_postflop(path: Path) -> Translation:
    spot = Translation(path, "desktop-postflop", "postflop-solver")
    settings = _Settings(spot)
    streets = streets_from(_board(spot, settings))
    for key, ours in AMOUNTS.items():
        if key.lower() in settings.nodes:
            spot.set(ours, *settings.text(key))
    for player in PLAYERS:
        _range(spot, player, *settings.text(f"{player}Range"))
    has_donks = _is_on(spot, *settings.text("donkOption"))
    for street in streets:
        for player in PLAYERS:
            can_donk = has_donks and player == "oop" and street != streets[0]
            for kind in "Bet", "Raise", *["Donk"] * can_donk:
                text, place = settings.text(f"{player}{street.title()}{kind}")
                sizes = spot.sizes(text, place, are_raises=kind == "Raise")
                spot.set(f"{street}.{player}.{kind.lower()}s", sizes, place)
    _note_unused(spot, settings, streets, has_donks)
    for key, (ours, default) in THRESHOLDS.items():
        text, place = settings.text(key, default)
        if percentage := spot.number(text, place):
            spot.set(ours, f"{chips_text(percentage)}%", place)
    (rate, place), cap = settings.text("rakePercent", "0"), settings.text("rakeCap", "0")
    if spot.number(rate, place):
        spot.set("rake.rate", f"{rate}%", place)
        spot.set("rake.cap", *cap)
    for key, ours in LINE_KEYS.items():
        text, place = settings.text(key)
        if lines := list(filter(str.strip, text.split(","))):
            _check_board_length(spot, settings, streets)
            spot.set(ours, [_history(spot, line, place) for line in lines], place)
    return spot


def _note_unused(
    spot: Translation, settings: _Settings, streets: tuple[str, ...], has_donks: bool
) -> None:
    for key in filter(re.compile(r"o?[oi]p\w+(Bet|Raise|Donk)").fullmatch, KEYS):
        street = next(street for street in STREETS if street in key.lower())
        if spot.sizes(*settings.text(key), are_raises=True):
            if street not in streets:
                spot.note_unused(street)
            elif key.endswith("Donk") and not (has_donks and street != streets[0]):
                spot.note(f"{key} is not used: it needs donkOption, and a street before")


def _board(spot: Translation, settings: _Settings) -> str:
    node = settings.nodes.get("board")
    if not node or not node.content:
        return ""
    cards = node.plain() if isinstance(node.content, list) else [settings.text("board")[0]]
    numbered = {str(number): card for number, card in enumerate(CARDS)}
    board = "".join(numbered.get(str(card), str(card)) for card in cards)
    spot.set("board", board, node.place)
    return board


def _range(spot: Translation, player: str, text: str, place: str) -> None:
    """There the first of overlapping entries counts, and `T9s+` climbs, so it is written out."""
    with errors_in(spot.path, place):
        weights = parse_range(text, STANDARD_DECK, _warnings(spot, place), first_counts=True)
    if text:
        spot.set(f"ranges.{player}", range_text(weights), place)


def _warnings(spot: Translation, place: str) -> Warn:
    """There is no question how these programs read a connector with a plus."""
    return lambda text: spot.note(text) if "+ is read as" in text else spot.warn(text, place)


def _is_on(spot: Translation, text: str, place: str) -> bool:
    if text.lower() not in ("true", "1", "false", "0", ""):
        raise spot.error(f"expected true or false, found {excerpt(text)}", place)
    return text.lower() in ("true", "1")


def _check_board_length(spot: Translation, settings: _Settings, streets: tuple[str, ...]) -> None:
    text, place = settings.text("expectedBoardLength", "0")
    if "board" in settings.nodes and spot.number(text, place) not in (0, 6 - len(streets)):
        raise spot.error(f"the edited lines are for a board of {text} cards", place)


def _history(spot: Translation, line: str, place: str) -> str:
    """From `X-B120-C|A780`, where A is an all-in bet or raise."""
    steps: list[str] = []
    for word in re.split(r"[-|]", line.strip().lower()):
        if not re.fullmatch(r"[fxc]|[bra]\d+", word, re.ASCII):
            raise spot.error(f"cannot read {excerpt(word)} in the line {excerpt(line)}", place)
        faces_bet = bool(steps) and steps[-1][0] in "br"
        steps.append(word.replace("a", "r" if faces_bet else "b"))
    return "-".join(steps)
