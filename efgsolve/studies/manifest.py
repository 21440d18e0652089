"""batch.json: which runs a batch's folder holds, and what they were solved with."""

import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from efgsolve.errors import InputError
from efgsolve.runs.storage import folder
from efgsolve.runs.storage.identity import difference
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
            if any(Path(own.run).name != own.run or own.run == ".." for own in entries):
                raise ValueError("a run lies outside the folder")
            return Manifest(content["game"], entries, dict(content["identity"]))
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(f"this file is damaged ({error})", path) from None
    raise InputError(f"format version {version} needs a newer efgsolve", path)


def join_batch(batch: Path, manifest: Manifest, force: bool) -> None:
    """Make the folder this batch's. Finished runs stay, unless `force` starts over."""
    with folder.writing(batch):
        if batch.exists() and not batch.is_dir():
            raise InputError("this is a file, not a folder", batch)
        batch.mkdir(parents=True, exist_ok=True)
        with locked(batch / f".{MANIFEST}.lock", wait=True):
            earlier = _earlier_identity(batch, manifest, force)
            content = {"format_version": FORMAT_VERSION, **asdict(manifest)}
            content["identity"] = {**earlier, **manifest.identity}
            text, path = json.dumps(content, indent=1).encode() + b"\n", batch / MANIFEST
            if not (path.is_file() and path.read_bytes() == text):
                with replacing(path) as file:
                    file.write(text)


def finished_summary(run: Path) -> dict[str, Any] | None:
    try:
        summary = dict(json.loads((run / folder.SUMMARY).read_bytes()))
    except (OSError, ValueError, TypeError):
        return None
    return summary if summary.get("status") in ("converged", "budget") else None


def _earlier_identity(batch: Path, manifest: Manifest, force: bool) -> Mapping[str, Any]:
    if force:
        names = _names(manifest)
        with suppress(InputError):
            names |= _names(read_manifest(batch))
        for name in names:
            if (batch / name).is_dir():
                _clear(batch / name)
        return {}
    if not is_batch(batch):
        for run in batch, *(batch / name for name in _names(manifest)):
            if any((run / name).exists() for name in folder.RUN_FILES):
                cause = "a run is already here that no batch made; replace it with --force"
                raise InputError(f"{cause}, or choose another folder with --out", run)
        return {}
    earlier = read_manifest(batch).identity
    for part, current in manifest.identity.items():
        if changed := difference(dict(earlier.get(part, current)), dict(current)):
            cause = (
                f"another batch is here: {changed}. Start over with --force, or in another --out"
            )
            raise InputError(cause, batch)
    return earlier


def _names(manifest: Manifest) -> set[str]:
    return {entry.run for entry in manifest.entries}


def _clear(run: Path) -> None:
    with folder.holding(run):
        for name in folder.RUN_FILES:
            (run / name).unlink(missing_ok=True)
