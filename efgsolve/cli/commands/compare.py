"""`efgsolve compare`."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from efgsolve.cli import options
from efgsolve.cli.output import REFUSED, exit_status, print_json, print_table, say_reading
from efgsolve.runs.interrupts import Interrupted
from efgsolve.runs.storage.folder import default_folder

if TYPE_CHECKING:
    from efgsolve.runs.compare import Comparison


@click.command(short_help="Run several methods on a game, side by side.")
@click.argument("source", metavar="GAME")
@click.option(
    "-m",
    "--method",
    "methods",
    multiple=True,
    metavar="METHOD",
    help="Repeat for each method. Default: egt2, prpda and cfr+.",
)
@click.option("-o", "--out", type=Path, metavar="DIR", help="Default: runs/GAME-compare.")
@options.running
@options.reporting
def compare(
    source: str,
    methods: tuple[str, ...],
    out: Path | None,
    overrides: tuple[str, ...],
    precision: str,
    as_json: bool,
    **given: Any,
) -> None:
    """Run several methods on GAME, each with the same target and budgets.

    Writes a run directory for each, compare.csv and compare.png.
    """
    from efgsolve.formats.load import load_game
    from efgsolve.runs.compare import compare as run_comparison
    from efgsolve.runs.goal import make_goal

    say_reading(game := load_game(source, overrides))
    output = options.output_in(out or default_folder(source, "compare"), given)
    goal = make_goal(game, **given)
    try:
        comparison = run_comparison(game, methods, goal, precision, output)
        statuses = (exit_status(result.summary(), goal) for result in comparison.values())
        status = REFUSED if comparison.failed else max(statuses)
    except Interrupted as interruption:
        if not interruption.result:
            raise
        comparison, status = interruption.result, interruption.exit_status
    if as_json:
        runs = [result.summary() for result in comparison.values()]
        print_json({"runs": runs, "skipped": comparison.skipped, "failed": comparison.failed})
    else:
        _print_comparison(comparison)
        click.echo(f"\nwritten to {output.folder}")
    sys.exit(status)


def _print_comparison(comparison: Comparison) -> None:
    from efgsolve.runs.result import scope_of

    rows = [
        (
            name,
            result.status,
            f"{result.iterations:,}",
            f"{result.matvecs:,}",
            f"{result.seconds:.3f}",
            "-" if result.value is None else f"{result.value:#.7g}",
            f"{result.gap:.2e}",
        )
        for name, result in comparison.items()
    ]
    for status, names in {"skipped": comparison.skipped, "failed": comparison.failed}.items():
        rows += [(name, status, "-", "-", "-", "-", "-") for name in names]
    print_table(("method", "status", "iterations", "matvecs", "seconds", "value", "gap"), rows)
    first = next(iter(comparison.values())).summary()
    if "lower" not in first:
        click.echo(
            "\nUnder rake or `icm`, the value is Player 1's; each run's summary.json has both."
        )
    if estimated := [name for name, own in comparison.items() if own.details.get("estimated")]:
        click.echo(f"\nThese gaps are estimates, with real cards: {', '.join(estimated)}.")
        click.echo("Each run's summary.json has the interval.")
        first = next((own.summary() for own in comparison.values() if own.abstracted), first)
    if scope := scope_of(first):
        click.echo(f"\n{'Other values' if estimated else 'Values'} and gaps hold{scope} only.")
