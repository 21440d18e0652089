"""Strategies and games written out for other programs, in constant memory."""

import io
import itertools
import logging
import math
import os
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import TypeVar

from efgsolve.core.memory import bytes_text
from efgsolve.errors import InputError
from efgsolve.explicit.tree_builder import MAX_NODES
from efgsolve.formats.load import load_game
from efgsolve.formats.overrides import Overrides
from efgsolve.formats.text.csv_out import write_csv
from efgsolve.formats.text.json_out import write_json
from efgsolve.formats.trees.efg_out import write_efg
from efgsolve.formats.trees.game_nodes import game_nodes
from efgsolve.progress import track
from efgsolve.runs.storage.folder import STRATEGY, TABLE
from efgsolve.runs.storage.guard import output_file, spare_game_file
from efgsolve.runs.storage.stored import stored_strategy
from efgsolve.system.files import replacing

Item = TypeVar("Item")

LEAST_LINE_BYTES = 15
BATCH = 2_000  # lines between reports of progress

log = logging.getLogger(__name__)


def export_strategy(
    run: str,
    file: Path,
    history: str = "",
    board: str = "",
    keep: str = "all",
    with_ev: bool = False,
) -> int:
    """Write CSV or JSON, as the file's name says, and return the number of rows."""
    if file.suffix.lower() not in (".csv", ".json"):
        raise InputError("the name must end in .csv or .json, or in .efg for the game", file)
    is_csv, is_whole = file.suffix.lower() == ".csv", not (history or board or with_ev)
    own_table = Path(run, TABLE) if is_whole and keep == "all" else None
    file = output_file(file, may_be=own_table)
    strategy = stored_strategy(run)
    spare_game_file(file, strategy.game.name)
    table = strategy.game.part_of_table(strategy, history, board, keep, with_ev)
    _make_room(file, table.row_count, "choose a part with --history and --board")
    rows = _tracked(table.rows, table.row_count)
    if is_csv:
        write_csv(file, table.header, rows)
    else:
        write_json(file, strategy.game.export_fields(), table.header, rows)
    return table.row_count


def export_game(source: str, overrides: Overrides, file: Path) -> int:
    """Write a game, or a run's game, as .efg, and return the number of nodes."""
    if os.path.exists(source) and file.exists() and file.samefile(source):
        raise InputError("this is the game's own file; choose another name", file)
    file = output_file(file)
    if Path(source).name != STRATEGY and not os.path.exists(Path(source, STRATEGY)):
        game = load_game(source, overrides)
    elif overrides:
        raise InputError("--set changes keys of YAML games only", source)
    else:
        game = stored_strategy(source).game
    if game.traits().locked:
        raise InputError("a .efg file cannot hold locks; leave them out with --set locks=", source)
    count, nodes = game_nodes(game, MAX_NODES)
    _make_room(file, count, "choose another disk")
    with replacing(file) as binary:
        text = io.TextIOWrapper(binary, encoding="utf-8", errors="replace", newline="")
        write_efg(text, game.name, _tracked(nodes, count))
        text.detach()
    return count


def _make_room(file: Path, lines: int, remedy: str) -> None:
    """Make the file's folder, unless the file is sure to fill the disk."""
    existing = next(folder for folder in file.absolute().parents if folder.exists())
    needed, free = lines * LEAST_LINE_BYTES, shutil.disk_usage(existing).free
    if needed > free:
        cause = f"{lines:,} lines need over {bytes_text(needed)}, and {bytes_text(free)} is free"
        raise InputError(f"{cause}; {remedy}", file)
    file.parent.mkdir(parents=True, exist_ok=True)


def _tracked(lines: Iterator[Item], count: int) -> Iterator[Item]:
    batches = iter(lambda: list(itertools.islice(lines, BATCH)), [])
    tracked = track(batches, f"writing {count:,} lines", math.ceil(count / BATCH))
    return itertools.chain.from_iterable(tracked)
