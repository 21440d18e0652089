"""`efgsolve spot`."""

from pathlib import Path

import click

from efgsolve.cli import options
from efgsolve.cli.output import print_json, printable


@click.command(short_help="Write the spot that follows a line of a run.")
@click.argument("run")
@click.option("--history", required=True, metavar="H", help="A line that ends a round: r2.5-c.")
@click.option(
    "--board", default="", metavar="CARDS", help="For `batch --boards`, leave out the flop."
)
@click.option("-o", "--out", type=options.FILE, metavar="SPOT.yaml", help="Default: print it.")
@click.option("--force", is_flag=True, help="Replace SPOT.yaml.")
@options.reporting
def spot(run: str, history: str, board: str, out: Path | None, force: bool, as_json: bool) -> None:
    """Write the postflop game that comes after a history of RUN, ready for `solve` and `batch`.

    It has the pot, the stack, the sizes, the rake or prizes, and the two ranges that come there.

    \b
    Example:
      efgsolve spot runs/heads-up-auto --history r2.5-c --board Kh9h4s -o spot.yaml
    """
    from efgsolve.formats.text.yaml_out import yaml_text
    from efgsolve.runs.spots import poker_policy, spot_of
    from efgsolve.runs.storage.guard import require_new_game_file, write_text

    if out:
        require_new_game_file(out, force)
    keys = spot_of(poker_policy(run, "`spot`"), history, board)
    keys["name"] = printable(keys["name"])
    if out:
        write_text(out, yaml_text(keys))
    if as_json:
        print_json({"file": out and str(out), "keys": keys})
    else:
        click.echo(f"wrote {out}" if out else yaml_text(keys).rstrip())
