"""`efgsolve show`."""

from collections.abc import Callable, Mapping
from typing import Any

import click

from efgsolve.cli import options
from efgsolve.cli.output import print_json, print_table


@click.command(short_help="Look at a run's strategy, node by node.")
@click.argument("run")
@options.choosing_node
@click.option("--hand", metavar="CARDS", help="Only these hands: AsKd, AKs or TT+.")
@click.option("--all-hands", is_flag=True, help="List every hand, on a terminal too.")
@options.plotting("the grid of hands")
@options.answering("resolve", "Default: resolve.")
@click.option("--real-cards", is_flag=True, help="Solve this street with real cards, not buckets.")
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
    plot: Callable[[Any], None] | None,
    off_tree: str,
    real_cards: bool,
    no_ev: bool,
    color: bool | None,
    as_json: bool,
) -> None:
    """Show how RUN plays at one node: each hand's strategy, reach, equity and EV.

    The last lines list the tree's next steps, but the history may have any legal size. For a game
    that is not poker, the strategy's table is shown.

    \b
    Examples:
      efgsolve show runs/river-spot-auto --history x-b100 --plot grid.png
      efgsolve show runs/leduc-auto --history b2-c/ --board Qh --hand Ks
    """
    from efgsolve.cli.views.node_text import NodeText
    from efgsolve.runs.storage.stored import stored_strategy

    strategy = stored_strategy(run)
    if not strategy.policy:
        strategy.game.refuse_poker_options(plot)
        fields = strategy.at(history, board, hand=hand, player=player)
        return print_json(fields) if as_json else _print_rows(fields)
    ways = {"off_tree": off_tree, "real_cards": real_cards}
    report = strategy.lookup.report(history, board, hand, player, not no_ev, **ways)
    if plot:
        plot(NodeText(report).figure())
    if as_json:
        print_json(report.fields())
    else:
        NodeText(report).print(color, all_hands)


def _print_rows(fields: Mapping[str, Any]) -> None:
    from efgsolve.core.game import INFOSET_HEADER

    rows = ([*map(r.get, INFOSET_HEADER[:-1]), f"{r['probability']:.6f}"] for r in fields["rows"])
    print_table(INFOSET_HEADER, rows)
    if not fields["complete"]:
        click.echo("... `efgsolve export` writes all rows")
