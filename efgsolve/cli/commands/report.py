"""`efgsolve report`."""

from pathlib import Path

import click

from efgsolve.cli import options
from efgsolve.cli.output import print_json


@click.command(short_help="Tabulate a batch by board, or a run by card or kind of hand.")
@click.argument("folder", metavar="RUN|DIR", type=Path)
@click.option(
    "--by",
    type=click.Choice(["board", "texture", "card", "category"], case_sensitive=False),
    help="Default: board for a batch; for a run, card where one is due and else category.",
)
@options.choosing_node
@click.option(
    "--csv", "table", type=click.Path(dir_okay=False, path_type=Path), help="Write the table."
)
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
    plot: Path | None,
    as_json: bool,
) -> None:
    """Give a range's equity, EV and action frequencies at one node, in rows with their mean.

    \b
    Examples:
      efgsolve report runs/flop-spot-batch --by texture
      efgsolve report runs/flop-spot-auto --history x-x/ --by card --plot turns.png
    """
    from efgsolve.cli.views.report_table import ReportTable
    from efgsolve.runs.storage.folder import refuse_run_file
    from efgsolve.studies.report import report as make_report

    for file in filter(None, (table, plot)):
        refuse_run_file(file)
    found = make_report(folder, by, history, board, player)
    if table:
        ReportTable(found).write(table)
    if plot:
        ReportTable(found).draw(plot)
    if as_json:
        print_json(found)
    else:
        ReportTable(found).print()
