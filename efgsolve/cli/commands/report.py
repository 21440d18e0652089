"""`efgsolve report`."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from efgsolve.cli import options
from efgsolve.cli.output import print_json
from efgsolve.runs.storage.guard import output_file, spare_game_file


@click.command(short_help="Tabulate a run or a batch by board, card or kind of hand.")
@click.argument("folder", metavar="RUN|DIR", type=Path)
@click.option(
    "--by",
    type=click.Choice(["board", "texture", "card", "category", "hand"], case_sensitive=False),
    help="Default: board for a batch; for a run, card where one is due and else category.",
)
@options.choosing_node
@click.option("--csv", "table", type=options.FILE, help="Write the table.")
@options.plotting("the table")
@options.threading
@options.reporting
def report(
    folder: Path,
    by: str | None,
    history: str,
    board: str,
    player: int | None,
    table: Path | None,
    plot: Callable[[Any], None] | None,
    as_json: bool,
) -> None:
    """Give a range's equity, EV and action frequencies at one node, in rows with their mean.

    \b
    Examples:
      efgsolve report runs/flop-spot-batch --by texture
      efgsolve report runs/flop-spot-auto --history x-x/ --by card --plot turns.png
    """
    from efgsolve.cli.views.report_table import ReportTable
    from efgsolve.studies.report import report as make_report

    table = table and output_file(table)
    found = make_report(folder, by, history, board, player)
    if table:
        spare_game_file(table, found["game"])
        ReportTable(found).write(table)
    if plot:
        plot(ReportTable(found).figure())
    if as_json:
        print_json(found)
    else:
        ReportTable(found).print()
