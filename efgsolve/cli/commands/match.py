"""`efgsolve match`."""

import click

from efgsolve.cli import options
from efgsolve.cli.output import detail_text, print_fields, print_json, say_reading, winnings_lines


@click.command(short_help="Give what one strategy wins from another.")
@click.argument("source", metavar="GAME")
@click.argument("first", metavar="A")
@click.argument("second", metavar="B")
@click.option("--flops", type=options.Count(), help="Estimate from this many first boards.")
@click.option("--seed", type=click.IntRange(0), default=0, metavar="N", help="Of that sample.")
@options.answering(None, "Default: resolve, or translate on sampled boards.")
@options.overriding
@options.threading
@options.reporting
def match(
    source: str,
    first: str,
    second: str,
    flops: int | None,
    seed: int,
    off_tree: str | None,
    overrides: tuple[str, ...],
    as_json: bool,
) -> None:
    """Give what A wins from B in GAME, in each seat and on average.

    A and B are anything that `evaluate` takes, and may differ in abstraction, locks and sizes. The
    result is exact if GAME fits in memory, and otherwise an estimate from sampled flops.

    \b
    Examples:
      efgsolve match leduc runs/leduc-auto always-call
      efgsolve match spot.yaml runs/spot-auto runs/overfold
    """
    from efgsolve.formats.load import load_game
    from efgsolve.runs.match import match_fields

    say_reading(game := load_game(source, overrides))
    fields = match_fields(game, first, second, flops, seed, off_tree)
    if as_json:
        return print_json(fields)
    names = getattr(game, "player_names", ("Player 1", "Player 2"))
    seats = [
        (f"as {name}", detail_text(own)) for name, own in zip(names, fields["by_seat"], strict=True)
    ]
    sample = [("sample", f"{fields['flops']:,} first boards")] if "flops" in fields else []
    print_fields(
        [
            ("game", game.name),
            ("A", first),
            ("B", second),
            *winnings_lines("A wins", fields),
            *seats,
            *sample,
        ]
    )
