"""`efgsolve show`."""

import itertools
import logging
from pathlib import Path

import click

from efgsolve.cli import options
from efgsolve.cli.output import print_json, print_table
from efgsolve.core.game import Size, Strategy
from efgsolve.errors import InputError

MOST_ROWS = 1_000
PICTURE_SUFFIXES = (".png", ".svg", ".pdf")
EV_BYTES_PER_ENTRY = 16
SLOW_EV_ENTRIES = 20_000_000

log = logging.getLogger(__name__)


@click.command(short_help="Look at a run's strategy, node by node.")
@click.argument("run")
@click.option("--history", default="", metavar="H", help="The actions so far, as in x-b2-c/b4.")
@click.option("--board", default="", metavar="CARDS", help="In dealing order, as in Td9d6hQc.")
@click.option("--hand", metavar="CARDS", help="Only these hands: AsKd, AKs or TT+.")
@click.option("--player", type=click.IntRange(1, 2), help="Whose hands. Default: who acts.")
@click.option(
    "--plot",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Draw the grid of hands, as .png, .svg or .pdf.",
)
@click.option("--no-ev", is_flag=True, help="Skip EVs, which take long in a large game.")
@click.option("--color/--no-color", default=None, help="Default: on a terminal, unless NO_COLOR.")
@options.threading
@options.reporting
def show(
    run: str,
    history: str,
    board: str,
    hand: str | None,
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
    from efgsolve.cli.node_report import NodeReport
    from efgsolve.poker.game import PokerGame
    from efgsolve.poker.selection import selected
    from efgsolve.poker.situation import Situation, find_node, parse_board
    from efgsolve.poker.view import view_at, with_values
    from efgsolve.runs.stored import load_strategy

    if plot and plot.suffix.lower() not in PICTURE_SUFFIXES:
        raise InputError(f"a picture's name must end in {' or '.join(PICTURE_SUFFIXES)}", plot)
    strategy = load_strategy(run)
    game = strategy.game
    if not isinstance(game, PokerGame):
        if history or board or hand or plot:
            cause = "--history, --board, --hand and --plot are for poker"
            raise InputError(f"{cause}, which {game.name} is not")
        _show_table(strategy, player, as_json)
        return
    at = Situation(find_node(game.tree, history), parse_board(game.rules, board))
    view = view_at(game, strategy, at, player - 1 if player else None)
    chosen = None if hand is None else selected(game.rules, view, hand)
    if view.actions and not no_ev:
        _prepare_for_values(game.size())
        view = with_values(game, strategy, view)
    report = NodeReport(game, view, chosen)
    if plot:
        report.draw(plot)
    if as_json:
        print_json(report.fields())
    else:
        report.print(color)


def _prepare_for_values(size: Size) -> None:
    from efgsolve.runs.memory import require_memory

    needed = size.table_bytes + EV_BYTES_PER_ENTRY * size.vector_entries
    require_memory(needed, "finding EVs", "leave them out with --no-ev")
    if size.vector_entries > SLOW_EV_ENTRIES:
        log.info("finding EVs over the whole game; --no-ev skips this")


def _show_table(strategy: Strategy, player: int | None, as_json: bool) -> None:
    table = strategy.game.table(strategy)
    chosen = (row for row in table.rows if player in (None, row[0]))
    rows = list(itertools.islice(chosen, MOST_ROWS))
    complete = next(chosen, None) is None
    if as_json:
        records = [dict(zip(table.header, row, strict=True)) for row in rows]
        print_json({"game": strategy.game.name, "complete": complete, "rows": records})
        return
    print_table(table.header, ([*row[:-1], f"{row[-1]:.6f}"] for row in rows))
    if not complete:
        click.echo(f"... `efgsolve export` writes all {table.row_count:,} rows")
