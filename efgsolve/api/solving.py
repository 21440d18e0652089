"""The commands `solve`, `compare` and `info` as functions."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from efgsolve.api.sources import as_game, load_strategy
from efgsolve.core.threads import using_threads
from efgsolve.errors import InputError
from efgsolve.methods.registry import Choice
from efgsolve.runs import compare as comparing
from efgsolve.runs.goal import make_goal
from efgsolve.runs.info import memory_fields, size_fields
from efgsolve.runs.plan import make_plan
from efgsolve.runs.result import Result
from efgsolve.runs.run import run
from efgsolve.runs.storage.output import Output
from efgsolve.runs.watching import Callback

Folder = str | os.PathLike[str]


def solve(
    game: Any,
    method: Choice = "auto",
    *,
    gap: float | None = None,
    exploitability: str | float | None = None,
    iterations: int | None = None,
    matvecs: int | None = None,
    time: float | None = None,
    chart_change: float | None = None,
    threads: int | None = None,
    precision: str = "auto",
    out: Folder | None = None,
    checkpoint_every: float | None = None,
    resume: bool = False,
    force: bool = False,
    plot: bool = True,
    keep: str = "all",
    start: Any = None,
    callback: Callback | None = None,
) -> Result:
    """Solve a game from `load_game`, or a `Problem`. Most arguments are options of the command.

    `start` is anything that `load_strategy` takes. `callback` gets a `Progress` at each check of
    the gap, and stops the run by returning true. Nothing is written unless `out` names a run
    directory. With one, SIGINT and SIGTERM raise `KeyboardInterrupt` once results and a checkpoint
    are in it.
    """
    game = as_game(game)
    goal = make_goal(game, gap, exploitability, iterations, matvecs, time, chart_change)
    output = _output(out, resume, force, checkpoint_every, plot, keep)
    with using_threads(threads):
        first = None if start is None else load_strategy(game, start)
        if first and first.game.size().sequences != game.size().sequences:
            raise InputError("the start tells suits apart, so load the game with isomorphism=false")
        plan = make_plan(game, method, goal, precision, start=first)
        return run(plan, output, callback=callback)


def compare(
    game: Any,
    methods: Sequence[Choice] = (),
    *,
    gap: float | None = None,
    exploitability: str | float | None = None,
    iterations: int | None = None,
    matvecs: int | None = None,
    time: float | None = None,
    chart_change: float | None = None,
    threads: int | None = None,
    precision: str = "auto",
    out: Folder | None = None,
    checkpoint_every: float | None = None,
    resume: bool = False,
    force: bool = False,
    plot: bool = True,
) -> comparing.Comparison:
    """A dictionary from each method's name to its `Result`, under the same target and budgets."""
    game, methods = as_game(game), [methods] if isinstance(methods, str | type) else methods
    goal = make_goal(game, gap, exploitability, iterations, matvecs, time, chart_change)
    output = _output(out, resume, force, checkpoint_every, plot, "all")
    with using_threads(threads):
        return comparing.compare(game, methods, goal, precision, output)


def info(game: Any, method: Choice = "auto", *, precision: str = "auto") -> dict[str, Any]:
    """What `info --json` prints."""
    game = as_game(game)
    return size_fields(game) | memory_fields(game, method, precision)


def _output(
    out: Folder | None, resume: bool, force: bool, every: Any, plot: bool, keep: str
) -> Output | None:
    if out is not None:
        return Output(Path(out), resume, force, every, plot, keep)
    if resume or every is not None:
        raise InputError("checkpoints need a run directory: give `out`")
    if keep != "all":
        raise InputError("`keep` chooses what is saved: give `out`")
    return None
