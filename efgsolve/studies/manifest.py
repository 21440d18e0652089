"""batch.json: which runs a batch's folder holds, and what they were solved with."""

import itertools
import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from efgsolve.errors import InputError
from efgsolve.methods.registry import method_class, reconciled
from efgsolve.poker.cards.deck import parse_cards
from efgsolve.poker.cards.suits import ALL_SUIT_CHANGES, SAME_SUITS, SuitChange
from efgsolve.poker.flop_sets import is_least_of_its_class
from efgsolve.poker.rules.situation import STREETS
from efgsolve.runs.storage import folder
from efgsolve.runs.storage.folder import MANIFEST
from efgsolve.runs.storage.identity import difference
from efgsolve.runs.storage.output import Output
from efgsolve.studies.entries import Entry
from efgsolve.system.files import replacing
from efgsolve.system.locks import locked

FORMAT_VERSION = 2
# A later job may change these.
LIMITS = ("gap", "exploitability", "iterations", "matvecs", "time", "chart_change")


@dataclass(frozen=True)
class SharedSpot:
    """What one setting's runs share on all boards."""

    ranges: list[str]
    betting: list[str]  # a digest for each size of board
    suit_changes: list[SuitChange]  # by which a flop stands for others


@dataclass(frozen=True)
class Manifest:
    game: str
    entries: list[Entry]
    # What must stay the same: the options of the solves, and by setting the game's fingerprint.
    identity: Mapping[str, Mapping[str, Any]]
    spots: Mapping[str, SharedSpot] = field(default_factory=dict)  # by setting
    corrected: Sequence[str] = ()  # see `Remarks`

    def suit_changes(self, entry: Entry) -> Sequence[SuitChange]:
        if not entry.stands_for_suits:
            return [SAME_SUITS]
        spot = self.spots.get(entry.setting)
        return list(map(tuple, spot.suit_changes)) if spot else ALL_SUIT_CHANGES


def is_batch(path: Path) -> bool:
    return (path / MANIFEST).is_file()


def read_manifest(batch: Path) -> Manifest:
    path = batch / MANIFEST
    try:
        content = json.loads(path.read_bytes())
        if (version := content["format_version"]) <= FORMAT_VERSION:
            entries = [Entry(**entry) for entry in content["entries"]]
            if any(Path(own.run).name != own.run or own.run in ("", "..") for own in entries):
                raise ValueError("a run lies outside the folder")
            spots = {key: SharedSpot(**own) for key, own in content.get("spots", {}).items()}
            entries = entries if version > 1 else _from_version_1(entries)
            identity = {own: content["identity"][own] for own in content["identity"]}
            if not {entry.setting for entry in entries} <= identity.keys():
                raise ValueError("a run has no game")
            return Manifest(content["game"], entries, identity, spots, content.get("corrected", ()))
    except (OSError, ValueError, KeyError, TypeError, AttributeError) as error:
        raise InputError(f"this file is damaged ({error})", path) from None
    raise InputError(f"format version {version} needs a newer efgsolve", path)


def join_batch(batch: Path, wanted: Manifest, output: Output, replaces_boards: bool) -> Manifest:
    """Add to the folder's batch, and return it with only the wanted entries, named.

    Earlier runs stay. If it `replaces_boards`, those on other boards get no weight.
    """
    with folder.writing(batch):
        if batch.exists() and not batch.is_dir():
            raise InputError("this is a file, not a folder", batch)
        batch.mkdir(parents=True, exist_ok=True)
        with locked(batch / f".{MANIFEST}.lock", wait=True):
            earlier = _earlier(batch, wanted, output)
            entries = _named(wanted.entries, earlier.entries)
            for name in {own.run for own in entries} - {own.run for own in earlier.entries}:
                _make_way(batch / name, output.force)
            replaced = {own.setting for own in entries if replaces_boards}
            kept = [replace(e, weight=0.0) if e.setting in replaced else e for e in earlier.entries]
            merged = list({own.run: own for own in (*kept, *entries)}.values())
            identity = {**earlier.identity, **wanted.identity}
            spots = _spots(earlier, wanted)
            joined = replace(wanted, entries=merged, identity=identity, spots=spots)
            _write(batch, joined)
    return replace(joined, entries=entries)


def _earlier(batch: Path, wanted: Manifest, output: Output) -> Manifest:
    """`force` starts over; with `resume`, only where the earlier batch would be refused."""
    earlier = blank = Manifest(wanted.game, [], {})
    if not is_batch(batch):
        _make_way(batch, output.force)
        return blank
    try:
        earlier = read_manifest(batch)
        for part, current in wanted.identity.items():
            stored = dict(earlier.identity.get(part, current))
            if changed := difference(*_comparable(part, stored, dict(current), wanted)):
                remedy = "Start over with --force, or in another --out"
                raise InputError(f"another batch is here: {changed}. {remedy}", batch)
        if output.resume or not output.force:
            return earlier
    except InputError:
        if not output.force:
            raise
    for entry in earlier.entries:
        _make_way(batch / entry.run, force=True)
    return blank


def _from_version_1(entries: list[Entry]) -> list[Entry]:
    """It did not say whose choice its boards were. Ours are the least flops of their classes."""
    boards = [parse_cards(entry.board or "") for entry in entries if entry.weight]
    are_ours = all(map(is_least_of_its_class, boards))
    return [replace(entry, stands_for_suits=are_ours) for entry in entries]


def _comparable(
    part: str, stored: dict[str, Any], current: dict[str, Any], wanted: Manifest
) -> list[dict[str, Any]]:
    """Without what may differ: the limits, and an earlier release's defaults and readings."""
    free: Sequence[str] = LIMITS if part == "options" else ()
    if part == "options" and stored.get("method") == current["method"]:
        method, begun = method_class(current["method"]), stored["options"]
        current["options"] = reconciled(method, current["options"], begun)
        stored["options"] = dict(method.earlier_defaults) | begun
    elif current.get("kind") == "poker" and stored.get("edition", 1) < current["edition"]:
        free = wanted.corrected
    elif current.get("conventions") and "conventions" not in stored:
        free = (*STREETS, "max_bets", "add", "remove", "conventions")
    return [{key: own[key] for key in own if key not in free} for own in (stored, current)]


def _spots(earlier: Manifest, wanted: Manifest) -> dict[str, SharedSpot]:
    """A size of board that only version 1 has seen has no digest, so its setting gets no spot."""
    spots, sizes = dict(earlier.spots), {len(own.board or "") for own in wanted.entries}
    for setting, spot in wanted.spots.items():
        before = [len(own.board or "") for own in earlier.entries if own.setting == setting]
        if known := earlier.spots.get(setting):
            betting = sorted({*spot.betting, *known.betting})
            changes = spot.suit_changes or known.suit_changes
            spots[setting] = SharedSpot(spot.ranges, betting, changes)
        elif sizes.issuperset(before):
            spots[setting] = spot
    return spots


def _named(entries: list[Entry], earlier: list[Entry]) -> list[Entry]:
    """A run keeps its name. Names may be cut short, so a new one is numbered if need be."""
    known = {(own.setting, own.board): own.run for own in earlier}
    taken, named = {name.lower() for name in known.values()}, []
    for entry in entries:
        if not (name := known.get((entry.setting, entry.board))):
            words = [*(f"{key}={value}" for key, value in entry.settings.items()), entry.board]
            stem = "_".join(folder.folder_name(word)[:40] for word in words if word)[:120]
            names = itertools.chain([stem], (f"{stem}_{number}" for number in itertools.count(2)))
            name = next(own for own in names if own.lower() not in taken)
        taken.add(name.lower())
        named.append(replace(entry, run=name))
    return named


def _write(batch: Path, manifest: Manifest) -> None:
    content = {"format_version": FORMAT_VERSION, **asdict(manifest)}
    text, path = json.dumps(content, indent=1).encode() + b"\n", batch / MANIFEST
    if not (path.is_file() and path.read_bytes() == text):
        with replacing(path) as file:
            file.write(text)


def _make_way(run: Path, force: bool) -> None:
    if not any((run / name).exists() for name in folder.RUN_FILES):
        return
    if not force:
        cause = "a run is already here that this batch did not make; replace it with --force"
        raise InputError(f"{cause}, or choose another folder with --out", run)
    with folder.holding(run):
        for name in folder.RUN_FILES:
            (run / name).unlink(missing_ok=True)
