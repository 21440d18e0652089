"""`efgsolve play`."""

from typing import Any

import click

from efgsolve.cli import options
from efgsolve.cli.output import print_fields, print_json, winnings_lines
from efgsolve.errors import InputError


@click.command(short_help="Play a run against an ACPC dealer.")
@click.argument("run")
@click.option(
    "--acpc", "address", required=True, metavar="HOST:PORT", help="Of this seat's dealer."
)
@click.option("--seed", type=click.IntRange(0), default=0, metavar="N", help="Of the mixed play.")
@options.answering("resolve", "Default: resolve.")
@click.option("--big-blind", type=options.Count(), help="The dealer's, if it is not the run's.")
@click.option("--swap-seats", is_flag=True, help="If the dealer's position 0 is the small blind.")
@options.threading
@options.reporting
def play(
    run: str,
    address: str,
    seed: int,
    off_tree: str,
    big_blind: int | None,
    swap_seats: bool,
    as_json: bool,
) -> None:
    """Play RUN against the dealer of the Annual Computer Poker Competition, until the match ends.

    The dealer must have the run's game: its deck, its rounds, and its stack in big blinds.
    """
    from efgsolve.bot.client import parse_address, play_match
    from efgsolve.bot.player import Player
    from efgsolve.bot.seat import Seat
    from efgsolve.core.intervals import interval_of

    parse_address(address)
    player = Player(run, seed, off_tree)
    seat, game, won = Seat(player, big_blind, swap_seats), player.strategy.game, list[float]()
    player.strategy.policy.expect_every_board()  # before the dealer's clock runs
    try:
        for chips in play_match(seat, address):
            won.append(chips)
    except InputError as error:
        sofar = f" ({len(won):,} hands were played, and won {sum(won):g} chips)" * bool(won)
        raise InputError(f"{error}{sofar}") from None
    fields: dict[str, Any] = {"game": game.name, "hands": len(won), "total": sum(won)}
    fields |= {"value": sum(won) / max(len(won), 1), "estimated": True}
    fields |= {"interval": interval_of(won)} if len(won) > 1 else {}
    if as_json:
        return print_json(fields)
    totals = [("game", game.name), ("hands", f"{len(won):,}"), ("total", f"{sum(won):g}")]
    print_fields([*totals, *winnings_lines("a hand wins", fields)])
