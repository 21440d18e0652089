"""A finished run read back from its directory."""

import csv
import json
import os
import zipfile
from pathlib import Path
from typing import Any

from efgsolve.core.game import Definition, Game, Strategy
from efgsolve.errors import InputError
from efgsolve.formats.load import restore_game
from efgsolve.runs.result import SUMMARY_VERSION, CurvePoint, Result, result_from
from efgsolve.runs.storage.archive import Members, Section, in_section, open_archive
from efgsolve.runs.storage.folder import CHECKPOINT, CURVE, STRATEGY, SUMMARY

KIND = "strategy"


def strategy_content(
    game: Game, arrays: Members, missing: str = ""
) -> tuple[dict[str, Any], Members]:
    """The header and the members of strategy.npz."""
    definition = game.definition()
    header = {
        "game": {"name": game.name, "kind": definition.kind, "settings": definition.settings},
        "strategy": list(arrays),
        **({"not_kept": missing} if missing else {}),
    }
    return header, {**arrays, **in_section("game", definition.arrays)}


def stored_strategy(run: str | os.PathLike[str]) -> Strategy:
    """The strategies in a run directory or its strategy.npz, with their game."""
    with open_archive(_strategy_file(Path(run)), KIND) as (header, arrays):
        game = header["game"]
        section = arrays.section("game")
        definition = Definition(game["kind"], game["settings"], section.lasting(section))
        return _strategy(restore_game(game["name"], definition), header, arrays)


def own_strategy(folder: Path, game: Game) -> Strategy:
    """The strategies that this process has just written, unchecked."""
    with open_archive(folder / STRATEGY, KIND, verify=False) as (header, arrays):
        return _strategy(game, header, arrays)


def stored_settings(run: Path) -> dict[str, Any]:
    """The game's fingerprint but for its arrays, from the header alone."""
    game = _header(run)["game"]
    return {"kind": game["kind"], **game["settings"]}


def not_kept(run: Path) -> str:
    return str(_header(run).get("not_kept", ""))


def read_summary(run: Path) -> dict[str, Any]:
    """Empty if there is none, or it is damaged."""
    try:
        return dict(json.loads((run / SUMMARY).read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


def finished_summary(run: Path) -> dict[str, Any] | None:
    """A power cut may have left a summary beside a strategy that is cut short."""
    summary = read_summary(run)
    is_done = summary.get("status") in ("converged", "budget")
    return summary if is_done and zipfile.is_zipfile(run / STRATEGY) else None


def load_run(run: str | os.PathLike[str]) -> Result:
    """The result that `solve` wrote to a run directory. The game's file is not needed."""
    strategy = stored_strategy(run)
    folder = _strategy_file(Path(run)).parent
    try:
        summary = json.loads((folder / SUMMARY).read_bytes())
        if summary["format_version"] <= SUMMARY_VERSION:
            return result_from(summary, read_curve(folder / CURVE), strategy)
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(f"{SUMMARY} or {CURVE} is missing or damaged ({error})", folder) from None
    raise InputError(f"format version {summary['format_version']} needs a newer efgsolve", folder)


def _header(run: Path) -> dict[str, Any]:
    with open_archive(run / STRATEGY, KIND, verify=False) as (header, _):
        return header


def _strategy(game: Game, header: dict[str, Any], arrays: Section) -> Strategy:
    return Strategy(game, arrays.lasting(header["strategy"]), header.get("not_kept", ""))


def _strategy_file(run: Path) -> Path:
    file = run / STRATEGY if os.path.isdir(run) else run
    if os.path.isfile(file):
        return file
    if os.path.isfile(run / CHECKPOINT):
        raise InputError("this run has no results yet; let it end, or finish it with --resume", run)
    if runs := sorted(str(inner.parent) for inner in run.glob(f"*/{STRATEGY}")):
        raise InputError(f"this folder holds runs; name one of them, such as {runs[0]}", run)
    raise InputError(f"no {STRATEGY} is here" if run.is_dir() else "no such run directory", run)


def read_curve(path: Path, is_growing: bool = False) -> list[CurvePoint]:
    """The last line of a growing curve may be written only in part."""
    text = path.read_text(encoding="utf-8")
    rows = list(csv.reader((text.rpartition("\n")[0] if is_growing else text).splitlines()))[1:]
    return [
        CurvePoint(int(row[0]), int(row[1]), *(float(cell or "nan") for cell in row[2:]))
        for row in rows
    ]
