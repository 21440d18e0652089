"""`efgsolve export`."""

from pathlib import Path

import click

from efgsolve.cli import options
from efgsolve.cli.output import print_json
from efgsolve.errors import InputError


@click.command(short_help="Write a run's strategy as CSV or JSON, or a game as .efg.")
@click.argument("source", metavar="RUN")
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--history", default="", metavar="H", help="Poker: only this node and those below.")
@click.option("--board", default="", metavar="CARDS", help="Poker: only boards that start so.")
@click.option(
    "--keep",
    type=click.Choice(["flop", "turn", "all"], case_sensitive=False),
    default="all",
    help="Poker: only the streets up to this one.",
)
@click.option("--ev", is_flag=True, help="Poker: add each hand's reach, equity and EVs.")
@click.option("--ranges", is_flag=True, help="Poker: FILE is a folder, for each action's range.")
@options.overriding
@options.reporting
def export(
    source: str,
    file: Path,
    history: str,
    board: str,
    keep: str,
    ev: bool,
    ranges: bool,
    overrides: tuple[str, ...],
    as_json: bool,
) -> None:
    """Write the strategy of RUN to FILE.csv or FILE.json, or its game to FILE.efg.

    For .efg, any small GAME may stand in place of RUN. With --ranges, the folder FILE gets a range
    for each action before the flop, or on the board that --board gives.

    \b
    Examples:
      efgsolve export runs/flop-spot-auto turn.csv --history x-x/ --board Qc
      efgsolve export leduc leduc.efg
      efgsolve export runs/heads-up-auto charts --ranges
    """
    from efgsolve.runs.export import export_game, export_strategy

    if ranges:
        if ev or overrides or keep != "all":
            raise InputError("--ranges takes only --history and --board")
        return _export_ranges(source, file, history, board, as_json)
    if file.is_dir():
        raise InputError("this is a folder; name a file, or add --ranges", file)
    if file.suffix.lower() == ".efg":
        if history or board or ev or keep != "all":
            raise InputError("these options choose part of a strategy, not of a game")
        unit, count = "nodes", export_game(source, overrides, file)
    elif overrides:
        raise InputError("--set changes a game for .efg; a run's strategy is of the game it solved")
    else:
        unit, count = "rows", export_strategy(source, file, history, board, keep, ev)
    if as_json:
        print_json({"file": str(file), unit: count})
    else:
        click.echo(f"wrote {count:,} {unit} to {file}")


def _export_ranges(run: str, folder: Path, history: str, board: str, as_json: bool) -> None:
    from efgsolve.runs.spots import export_ranges, poker_policy

    written = export_ranges(poker_policy(run, "--ranges"), folder, history, board)
    if as_json:
        print_json({"folder": str(folder), "ranges": written})
    else:
        click.echo(f"wrote {len(written):,} ranges to {folder}, each named by its history")
