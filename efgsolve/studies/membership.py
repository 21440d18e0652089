"""Whether the run in a folder of a batch is the one that the batch would have solved there."""

import functools
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from efgsolve.core.digests import short_digest
from efgsolve.poker.cards.deck import STANDARD_DECK, cards_text, parse_cards
from efgsolve.poker.rules.model import EDITION, Range
from efgsolve.poker.rules.ranges import clear_of, parse_range
from efgsolve.runs.storage.identity import difference, fingerprint
from efgsolve.runs.storage.stored import stored_settings, stored_strategy
from efgsolve.studies.entries import Entry
from efgsolve.studies.manifest import Manifest

OLD_TREES = "some runs keep the tree that an earlier release read from this file"


def betting_digest(settings: Mapping[str, Any]) -> str:
    """Of all that is the same in a spot on every board of one size."""
    locks = [[lock["history"], lock["play"]] for lock in settings["locks"] or ()]
    by_board = "board", "ranges", "kind", "data", "suit_changes"
    kept = {key: own for key, own in settings.items() if key not in by_board}
    text = json.dumps(_without_nulls(kept | {"locks": locks, "edition": None}), sort_keys=True)
    return short_digest(text)


def why_foreign(manifest: Manifest, entry: Entry, run: Path) -> str | None:
    """How the run's game differs from the batch's."""
    settings, identity = stored_settings(run), manifest.identity[entry.setting]
    if entry.board is None and settings["kind"] != "poker":  # such a game lies in its arrays
        return difference(dict(identity), fingerprint(stored_strategy(run).game))
    if entry.board is None:
        if settings.get("edition", EDITION) < identity.get("edition", 0):  # it keeps its own tree
            identity = {**identity, **{key: settings.get(key) for key in manifest.corrected}}
        return difference({**identity, "data": None}, settings)
    if not settings.get("board"):
        return "it is no spot"
    if cards_text(settings["board"]) != entry.board:
        return f"its board is {cards_text(settings['board'])}"
    pot, stack = 2 * settings["ante"], settings["stacks"][0] - settings["ante"]
    if abs(pot - identity["pot"]) + abs(stack - identity["stack"]) > 1e-9 * (pot + stack):
        return f"its pot is {pot:g} and its stack {stack:g}"
    if not (spot := manifest.spots.get(entry.setting)):  # an earlier release's batch says no more
        return None
    held = [tuple((tuple(hand), weight) for hand, weight in own) for own in settings["ranges"]]
    if held != [clear_of(_range(text), parse_cards(entry.board)) for text in spot.ranges]:
        return "it has other ranges"
    if not keeps_own_tree(manifest, run) and betting_digest(settings) not in spot.betting:
        return "it has other betting, rake or locks"
    return None


def keeps_own_tree(manifest: Manifest, run: Path) -> bool:
    """Whether an earlier release solved the run, and may have read the batch's file otherwise."""
    return bool(manifest.corrected) and stored_settings(run).get("edition", 1) < EDITION


@functools.lru_cache(8)
def _range(text: str) -> Range:
    return tuple(sorted(parse_range(text, STANDARD_DECK, lambda _: None).items()))


def _without_nulls(value: Any) -> Any:
    """A field that a later release adds is null in the same game."""
    if isinstance(value, Mapping):
        return {key: _without_nulls(own) for key, own in value.items() if own is not None}
    return list(map(_without_nulls, value)) if isinstance(value, list | tuple) else value
