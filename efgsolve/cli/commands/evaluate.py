"""`efgsolve evaluate`."""

import click

from efgsolve.cli import options
from efgsolve.cli.output import bounds_lines, print_fields, print_json


@click.command(short_help="Give the exact bounds of a strategy.")
@click.argument("source", metavar="GAME")
@click.argument("strategy")
@options.overriding
@options.threading
@options.reporting
def evaluate(source: str, strategy: str, overrides: tuple[str, ...], as_json: bool) -> None:
    """Give the exact bounds of STRATEGY in GAME.

    STRATEGY is a run directory, a strategy.csv, or `uniform`. A run that solved an abstraction of
    GAME is measured in the real game.
    """
    from efgsolve.formats.load import load_game
    from efgsolve.runs import evaluation
    from efgsolve.runs.result import bounds_fields

    game = load_game(source, overrides)
    fields = bounds_fields(game, evaluation.evaluate(game, strategy))
    if as_json:
        print_json({"game": game.name, **fields})
    else:
        print_fields([("game", game.name), ("strategy", strategy), *bounds_lines(fields)])
