"""`efgsolve info`."""

from __future__ import annotations

import logging
from typing import TYPE_CHECKING, Any

import click

from efgsolve.cli import options
from efgsolve.cli.output import detail_text, label_of, print_fields, print_json
from efgsolve.errors import InputError

if TYPE_CHECKING:
    from efgsolve.runs.plan import Plan


@click.command(short_help="Show a game's size and the memory it needs.")
@click.argument("source", metavar="GAME")
@click.option("--tree", is_flag=True, help="List the betting tree too.")
@click.option(
    "-m", "--method", default="auto", metavar="METHOD", help="Whose memory to give. Default: auto."
)
@options.overriding
@options.choosing_precision
@options.reporting
def info(
    source: str, tree: bool, method: str, overrides: tuple[str, ...], precision: str, as_json: bool
) -> None:
    """Show the size of GAME and the memory that solving it needs, without allocating that."""
    from efgsolve.cli.views.tree import tree_lines, tree_records
    from efgsolve.core.memory import BASE_BYTES
    from efgsolve.formats.load import load_game
    from efgsolve.runs.goal import default_goal
    from efgsolve.runs.plan import make_plan

    game = load_game(source, overrides)
    size = game.size()
    plan = make_plan(game, method, default_goal(game), precision)
    fields = {
        "game": game.name,
        "sequences": [int(count) for count in size.sequences],
        "infosets": [int(count) for count in size.infosets],
        **size.details,
        "payoff_range": float(game.payoff_range),
        "abstracted": game.abstracted,
    }
    memory = {
        "memory_bytes": BASE_BYTES + plan.array_bytes(plan.first_precision),
        "method": plan.method_text,
        "precision": plan.first_precision,
    }
    if refusal := _refusal(plan):
        logging.getLogger(__name__).warning("%s", refusal)
    if as_json:
        print_json(
            fields | memory | {"refusal": refusal} | ({"tree": tree_records(game)} if tree else {})
        )
        return
    listing = ["", *tree_lines(game)] if tree else []
    lines = [(label_of(key), detail_text(value)) for key, value in fields.items()]
    print_fields([*lines, ("memory", _memory_text(memory))])
    for line in listing:
        click.echo(line)


def _refusal(plan: Plan) -> str | None:
    """Why `solve` would or might refuse the game."""
    reasons = [plan.game.size().doubt]
    try:
        plan.require_memory(plan.first_precision)
    except InputError as error:
        reasons.append(f"`solve` will refuse this game: {error}")
    return ". ".join(filter(None, reasons)) or None


def _memory_text(memory: dict[str, Any]) -> str:
    from efgsolve.core.memory import LOADED_BYTES, bytes_text
    from efgsolve.system.resources import available_bytes

    return (
        f"{bytes_text(memory['memory_bytes'])} for {memory['method']} in {memory['precision']} "
        f"precision; {bytes_text(LOADED_BYTES + available_bytes())} is available"
    )
