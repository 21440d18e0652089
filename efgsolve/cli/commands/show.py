"""`efgsolve show`."""

import itertools
from pathlib import Path
from typing import TYPE_CHECKING

import click

from efgsolve.cli import options
from efgsolve.cli.output import print_json, print_table
from efgsolve.errors import InputError

if TYPE_CHECKING:
    from efgsolve.core.game import Table

MOST_ROWS = 1_000


@click.command(short_help="Look at a run's strategy, node by node.")
@click.argument("run")
@options.choosing_node
@click.option("--hand", metavar="CARDS", help="Only these hands: AsKd, AKs or TT+.")
@click.option("--all-hands", is_flag=True, help="List every hand, on a terminal too.")
@options.plotting("the grid of hands")
@click.option("--no-ev", is_flag=True, help="Skip EVs, which take long in a large game.")
@click.option("--color/--no-color", default=None, help="Default: on a terminal, unless NO_COLOR.")
@options.threading
@options.reporting
def show(
    run: str,
    history: str,
    board: str,
    hand: str | None,
    all_hands: bool,
    player: int | None,
    plot: Path | None,
    no_ev: bool,
    color: bool | None,
    as_json: bool,
) -> None:
    """Show how RUN plays at one node: each hand's strategy, reach, equity and EV.

    The last lines list the legal next steps. For a game that is not poker, the strategy's table is
    shown.

    \b
    Examples:
      efgsolve show runs/river-spot-auto --history x-b100 --plot grid.png
      efgsolve show runs/leduc-auto --history b2-c/ --board Qh --hand Ks
    """
    from efgsolve.cli.views.node_text import NodeText
    from efgsolve.poker.game import PokerGame
    from efgsolve.poker.inspect.report import report_on
    from efgsolve.runs.resolving import solution_of
    from efgsolve.runs.storage.stored import load_strategy

    strategy = load_strategy(run)
    game = strategy.game
    if not isinstance(game, PokerGame):
        if history or board or hand or plot:
            cause = "--history, --board, --hand and --plot are for poker"
            raise InputError(f"{cause}, which {game.name} is not")
        _show_table(game.name, game.table(strategy), player, as_json)
        return
    report = report_on(solution_of(strategy), history, board, hand, player, with_ev=not no_ev)
    if plot:
        NodeText(report).draw(plot)
    if as_json:
        print_json(report.fields())
    else:
        NodeText(report).print(color, all_hands)


def _show_table(name: str, table: "Table", player: int | None, as_json: bool) -> None:
    chosen = (row for row in table.rows if player in (None, row[0]))
    rows = list(itertools.islice(chosen, MOST_ROWS))
    complete = next(chosen, None) is None
    if as_json:
        records = [dict(zip(table.header, row, strict=True)) for row in rows]
        print_json({"game": name, "complete": complete, "rows": records})
        return
    print_table(table.header, ([*row[:-1], f"{row[-1]:.6f}"] for row in rows))
    if not complete:
        click.echo(f"... `efgsolve export` writes all {table.row_count:,} rows")
