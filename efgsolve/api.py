"""`efgsolve.solve`: the solve command as a function."""

import os
from pathlib import Path

from efgsolve.core.game import Game
from efgsolve.core.threads import using_threads
from efgsolve.errors import InputError
from efgsolve.runs.goal import make_goal
from efgsolve.runs.plan import make_plan
from efgsolve.runs.result import Result
from efgsolve.runs.run import run
from efgsolve.runs.storage.store import Output


def solve(
    game: Game,
    method: str = "auto",
    *,
    gap: float | None = None,
    exploitability: str | float | None = None,
    iterations: int | None = None,
    matvecs: int | None = None,
    time: float | None = None,
    threads: int | None = None,
    precision: str = "auto",
    out: str | os.PathLike[str] | None = None,
    checkpoint_every: float | None = None,
    resume: bool = False,
    force: bool = False,
    plot: bool = True,
    keep: str = "all",
) -> Result:
    """Solve a game from `load_game`. The arguments are the options of `efgsolve solve`.

    Nothing is written unless `out` names a run directory. With one, SIGINT and SIGTERM raise
    `KeyboardInterrupt` once results and a checkpoint are in it.
    """
    if not isinstance(game, Game):
        raise TypeError(f"solve takes a game from load_game, not {type(game).__name__}")
    if threads is not None and threads < 1:
        raise InputError(f"the thread count must be at least 1, not {threads}")
    if out is None and (resume or checkpoint_every is not None):
        raise InputError("checkpoints need a run directory: give `out`")
    if out is None and keep != "all":
        raise InputError("`keep` chooses what is saved: give `out`")
    goal = make_goal(game, gap, exploitability, iterations, matvecs, time)
    output = None if out is None else Output(Path(out), resume, force, checkpoint_every, plot, keep)
    with using_threads(threads):
        return run(make_plan(game, method, goal, precision), output)
