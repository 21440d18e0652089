"""`efgsolve info`."""

import logging
from typing import Any

import click

from efgsolve.cli import options
from efgsolve.cli.output import detail_text, label_of, print_fields, print_json, reading_lines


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
    from efgsolve.formats.load import load_game
    from efgsolve.runs.info import memory_fields, size_fields

    game = load_game(source, overrides)
    fields, memory = size_fields(game), memory_fields(game, method, precision)
    if memory["refusal"]:
        logging.getLogger(__name__).warning("%s", memory["refusal"])
    if as_json:
        print_json(fields | memory | ({"tree": tree_records(game)} if tree else {}))
        return
    listing = ["", *reading_lines(game), *(["", *tree_lines(game)] if tree else [])]
    del fields["read_as"]
    lines = [(label_of(key), detail_text(value)) for key, value in fields.items()]
    print_fields([*lines, ("memory", _memory_text(memory))])
    for line in listing:
        click.echo(line)


def _memory_text(memory: dict[str, Any]) -> str:
    from efgsolve.core.memory import LOADED_BYTES, bytes_text
    from efgsolve.system.resources import available_bytes

    return (
        f"{bytes_text(memory['memory_bytes'])} for {memory['method']} in {memory['precision']} "
        f"precision; {bytes_text(LOADED_BYTES + available_bytes())} is available"
    )
