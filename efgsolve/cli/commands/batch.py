"""`efgsolve batch`."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from efgsolve.cli import options
from efgsolve.cli.output import (
    REFUSED,
    TARGET_MISSED,
    exit_status,
    print_fields,
    print_json,
    say_reading,
)
from efgsolve.cli.processes import joined_processes
from efgsolve.core.numerals import figure_text
from efgsolve.runs.storage.folder import default_folder

if TYPE_CHECKING:
    from efgsolve.studies.batch import Batch


@click.command(short_help="Solve a spot on many boards, or a game for many settings.")
@click.argument("source", metavar="GAME")
@click.option(
    "--boards",
    metavar="N|all|FILE",
    help="N weighted flops that stand for all; every flop; or a file with a board on each line.",
)
@click.option(
    "--vary",
    "varied",
    multiple=True,
    metavar="KEY=A,B,...",
    help="Solve for each value of a key. May be repeated, for every combination.",
)
@options.choosing_method
@click.option("-o", "--out", type=Path, metavar="DIR", help="Default: runs/GAME-batch.")
@options.running
@options.keeping
@click.option("--mpi", is_flag=True, help="Share the runs among the ranks of mpiexec.")
@options.reporting
def batch(
    source: str,
    boards: str | None,
    varied: tuple[str, ...],
    method: str,
    out: Path | None,
    overrides: tuple[str, ...],
    precision: str,
    keep: str | None,
    mpi: bool,
    as_json: bool,
    **given: Any,
) -> None:
    """Solve GAME many times, into one folder of run directories for `report` and `view`.

    Targets and budgets hold for each run. The same command goes on where it stopped, one with a
    tighter target takes the runs further, and several jobs on one folder share the work. --force
    starts over.

    \b
    Examples:
      efgsolve batch flop-spot --boards 25
      efgsolve batch turn-spot --vary stack=200,400 --vary 'bets=[33%],[33%, 75%]'
    """

    from efgsolve.studies.batch import Batch
    from efgsolve.studies.entries import Source
    from efgsolve.studies.task import Task

    folder = out or default_folder(source, "batch")
    # A picture, a table and a checkpoint would take several times as long as a small solve.
    output = options.output_in(
        folder, given, plot=False, table=False, final_checkpoint=keep == "all"
    )
    task = Task(Source(source, overrides), method, given, precision, output)
    with joined_processes(mpi) as processes:
        job = Batch(task, boards, varied, keep, processes)
        say_reading(job.first_game)
        job.run()
        fields = _fields(job)
        ended = [(job.attempts[entry.run].summary, job.goal(entry)) for entry in job.entries]
        statuses = [exit_status(summary, goal) for summary, goal in ended if summary]
        if processes.index == 0 and as_json:
            print_json(fields)
        elif processes.index == 0:
            _print(fields, statuses.count(TARGET_MISSED))
    sys.exit(REFUSED if fields["failed"] else max(statuses))


def _fields(job: Batch) -> dict[str, Any]:
    from efgsolve.studies.entries import with_shares

    attempts = [(entry, job.attempts[entry.run]) for entry in with_shares(job.entries)]
    return {
        "game": job.first_game.name,
        "folder": str(job.task.output.folder),
        "keep": job.task.output.keep,
        "solved": sum(attempt.is_new for _, attempt in attempts),
        "runs": [{**own.summary, **vars(entry)} for entry, own in attempts if own.summary],
        "failed": {entry.run: attempt.failure for entry, attempt in attempts if attempt.failure},
    }


def _print(fields: dict[str, Any], missed: int) -> None:
    runs, failed = fields["runs"], fields["failed"]
    short = sum(run["status"] != "converged" for run in runs)
    counts = {"done": len(runs), "of them by this job": fields["solved"]}
    counts |= {"ended by a budget": short, "short of the target": missed, "failed": len(failed)}
    lines = [("runs", ", ".join(f"{count:,} {what}" for what, count in counts.items() if count))]
    lines += [("largest gap", figure_text(max(run["gap"] for run in runs)))] if runs else []
    lines += [("failed", f"{name}: {cause}") for name, cause in list(failed.items())[:5]]
    folder = fields["folder"]
    ending = [("written to", folder), ("next", f"efgsolve report {folder}")]
    print_fields([("game", fields["game"]), *lines, *ending])
