"""Mixtures as the rows of strategy.csv, and back."""

from collections.abc import Iterator, Sequence

from efgsolve.core.game import INFOSET_HEADER, Strategy, Table
from efgsolve.errors import InputError
from efgsolve.pairwise.mixture import Mixture, stored_mixtures
from efgsolve.pairwise.player import Player


def strategy_table(players: Sequence[Player], strategy: Strategy) -> Table:
    if not strategy.arrays:
        raise InputError("the uniform strategy of this game has too many allocations to list")
    mixtures = stored_mixtures(strategy.arrays, len(players))
    rows: list[Sequence[str | int | float]] = [
        (number, 1, player.name, *choice)
        for number, (player, mixture) in enumerate(zip(players, mixtures, strict=True), 1)
        for choice in _choices(player, mixture)
    ]
    return Table(INFOSET_HEADER, len(rows), iter(rows))


def _choices(player: Player, mixture: Mixture) -> Iterator[tuple[int, str, float]]:
    choices = zip(mixture.allocations.tolist(), mixture.probabilities.tolist(), strict=True)
    for row, (allocation, probability) in enumerate(choices, 1):
        if player.actions:
            yield allocation[0] + 1, player.actions[allocation[0]], probability
        else:
            yield row, " ".join(map(str, allocation)), probability
