"""batch.json: which runs a batch's folder holds, and what they were solved with."""

import itertools
import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from efgsolve.errors import InputError
from efgsolve.runs.storage import folder
from efgsolve.runs.storage.identity import difference
from efgsolve.runs.storage.output import Output
from efgsolve.studies.entries import Entry
from efgsolve.system.files import replacing
from efgsolve.system.locks import locked

MANIFEST = "batch.json"
FORMAT_VERSION = 1


@dataclass(frozen=True)
class Manifest:
    game: str
    entries: list[Entry]
    # What must stay the same: the options of the solves, and by setting the game's fingerprint.
    identity: Mapping[str, Mapping[str, Any]]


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
            return Manifest(content["game"], entries, dict(content["identity"]))
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(f"this file is damaged ({error})", path) from None
    raise InputError(f"format version {version} needs a newer efgsolve", path)


def join_batch(batch: Path, wanted: Manifest, output: Output, replaces_boards: bool) -> list[Entry]:
    """Add to the folder's batch, and return the wanted entries with the names of their runs.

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
            _write(batch, Manifest(wanted.game, merged, {**earlier.identity, **wanted.identity}))
    return entries


def finished_summary(run: Path) -> dict[str, Any] | None:
    try:
        summary = dict(json.loads((run / folder.SUMMARY).read_bytes()))
    except (OSError, ValueError, TypeError):
        return None
    is_done = summary.get("status") in ("converged", "budget") and (run / folder.STRATEGY).exists()
    return summary if is_done else None


def _earlier(batch: Path, wanted: Manifest, output: Output) -> Manifest:
    """`force` starts over; with `resume`, only where the earlier batch would be refused."""
    earlier = blank = Manifest(wanted.game, [], {})
    if not is_batch(batch):
        _make_way(batch, output.force)
        return blank
    try:
        earlier = read_manifest(batch)
        for part, current in wanted.identity.items():
            if changed := difference(dict(earlier.identity.get(part, current)), dict(current)):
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
