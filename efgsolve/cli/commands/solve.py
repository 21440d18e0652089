"""`efgsolve solve`."""

from __future__ import annotations

import sys
from dataclasses import replace
from pathlib import Path
from time import perf_counter
from typing import TYPE_CHECKING, Any

import click

from efgsolve.cli import options
from efgsolve.cli.output import (
    BOUNDS,
    bounds_lines,
    estimate_lines,
    exit_status,
    print_fields,
    print_json,
    say_reading,
)
from efgsolve.cli.processes import joined_processes
from efgsolve.core.numerals import figure_text
from efgsolve.runs.interrupts import Interrupted
from efgsolve.runs.storage.folder import default_folder

if TYPE_CHECKING:
    from efgsolve.runs.result import Result

RUN_DETAILS = ("target_gap", "stopped_by", "time_budget", "picked", "precision", "threads", "ranks")
ENDINGS = {
    "target": "the target is met",
    "chart": "the chart has stopped moving",
    "exact": "the gap is 0, to rounding",
    "method": "the method has finished",
    "stall": "the gap has stopped falling",
    "iterations": "the iterations are spent",
    "matvecs": "the matvecs are spent",
    "time": "the time is spent",
    "signal": "continue with --resume",
}


@click.command(short_help="Solve a game and write a run directory.")
@click.argument("source", metavar="GAME")
@options.choosing_method
@click.option("-o", "--out", type=Path, metavar="DIR", help="Default: runs/GAME-METHOD.")
@options.running
@options.keeping
@click.option("--mpi", is_flag=True, help="Share the game among the ranks of mpiexec.")
@options.reporting
def solve(
    source: str,
    method: str,
    out: Path | None,
    overrides: tuple[str, ...],
    precision: str,
    keep: str | None,
    mpi: bool,
    as_json: bool,
    **given: Any,
) -> None:
    """Solve GAME until a target is met or a budget is spent, and write a run directory.

    Exit status: 0 done; 2 bad input; 3 the target was missed; 130 or 143 interrupted.
    """
    from efgsolve.formats.load import load_game
    from efgsolve.runs.goal import make_goal
    from efgsolve.runs.plan import make_plan
    from efgsolve.runs.run import run

    started = perf_counter()
    with joined_processes(mpi) as processes:
        say_reading(game := load_game(source, overrides))
        output = options.output_in(Path(), given, keep=keep or "all")
        plan = make_plan(game, method, make_goal(game, **given), precision, processes)
        output = replace(output, folder=out or default_folder(source, plan.method_text))
        try:
            result = run(plan, output, perf_counter() - started)
            status = exit_status(result.summary(), plan.goal)
        except Interrupted as interruption:
            if not interruption.result:
                raise
            result, status = interruption.result, interruption.exit_status
        if processes.index == 0 and as_json:
            print_json(result.summary())
        elif processes.index == 0:
            _print_result(result, output.folder)
    sys.exit(status)


def _print_result(result: Result, folder: Path) -> None:
    details = result.details
    bounds = {key: value for key, value in result.summary().items() if key in BOUNDS}
    bounds |= {key: value for key, value in details.items() if key not in RUN_DETAILS}
    picked = ", then ".join(details["picked"])
    threads = _counted(details["threads"], "thread")
    ranks = f" on each of {details['ranks']} ranks" if details["ranks"] > 1 else ""
    work = (
        f"{_counted(result.iterations, 'iteration')}, {_counted(result.matvecs, 'matvec')}, "
        f"{figure_text(result.seconds)} s after {figure_text(result.setup_seconds)} s of set-up"
    )
    print_fields(
        [
            ("game", result.game),
            ("method", f"auto: {picked}" if result.method == "auto" else picked),
            ("status", f"{result.status}: {ENDINGS[details['stopped_by']]}"),
            *(estimate_lines if details.get("estimated") else bounds_lines)(bounds),
            ("work", work),
            ("using", f"{details['precision']} precision, {threads}{ranks}"),
            ("written to", str(folder)),
        ]
    )


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
