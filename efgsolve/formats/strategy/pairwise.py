"""A strategy of a Blotto or polymatrix game from rows that list allocations or actions."""

import re
from collections.abc import Iterable

import numpy as np

from efgsolve.core.game import Strategy
from efgsolve.errors import InputError, excerpt
from efgsolve.explicit.probabilities import Normaliser
from efgsolve.formats.strategy.explicit import InfosetRow, Label
from efgsolve.formats.text.reading import errors_in
from efgsolve.pairwise.game import PairwiseGame
from efgsolve.pairwise.mixture import Mixture, mixture_arrays
from efgsolve.pairwise.player import Player


def strategy_from_rows(game: PairwiseGame, entries: Iterable[InfosetRow]) -> Strategy:
    """Each entry holds a place, a player, an action, its label and its probability."""
    players = {str(number): player for number, player in enumerate(game.players, 1)}
    listed: dict[str, dict[tuple[int, ...], float]] = {number: {} for number in players}
    for place, number, action, label, probability in entries:
        with errors_in("", place):
            if number not in players:
                raise InputError(f"the players are 1 to {len(players)}, not {excerpt(number)}")
            player = players[number]
            choice = _action(player, action) if player.actions else _allocation(player, label)
            if (earlier := listed[number].setdefault(choice, probability)) != probability:
                raise InputError(f"an earlier row gives this action the probability {earlier:g}")
    normalise = Normaliser()
    mixtures = []
    for number, choices in listed.items():
        if not choices:
            raise InputError(f"there are no rows for Player {number}")
        weights = normalise(list(choices.values()), f"Player {number}".format)
        mixtures.append(Mixture.of(np.array(list(choices)), np.array(weights)))
    normalise.warn()
    return Strategy(game, mixture_arrays(mixtures))


def _action(player: Player, cell: str) -> tuple[int]:
    numbers = [str(number) for number in range(1, len(player.actions) + 1)]
    if cell in numbers and not isinstance(cell, Label):
        return (numbers.index(cell),)
    if player.actions.count(cell) != 1:
        raise InputError(f"{excerpt(cell)} does not name one of the player's actions")
    return (player.actions.index(cell),)


def _allocation(player: Player, cell: str) -> tuple[int, ...]:
    words = re.split(r"[\s,;]+", cell.strip("()[] "))
    if not all(word.isdecimal() and len(word) < 10 for word in words):
        raise InputError(f"expected the units on each field, as in '3 0 12', not {excerpt(cell)}")
    units = list(map(int, words))
    if not player.allows(units):
        raise InputError(
            f"{excerpt(cell)} does not divide the player's budget of {player.budget} among "
            f"{player.fields} fields within their caps"
        )
    return tuple(units)
