"""Strategies made of others, or of plain vectors."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from efgsolve.core.game import Game, Strategy
from efgsolve.core.problem import PLAYERS
from efgsolve.errors import InputError
from efgsolve.explicit.matrix_game import MatrixGame


def mixed(parts: list[Strategy], weights: Sequence[float]) -> Strategy:
    """Each player draws one strategy at the start, and follows it throughout."""
    if not (0 < (total := sum(weights)) < np.inf and min(weights) >= 0):
        raise InputError("the weights of a mixture must be at least 0, and not all 0")
    parts = _of_one_game(parts)
    game, sums = parts[0].game, list[Any]([0, 0])
    for part, weight in zip(parts, weights, strict=True):
        sums = [sums[p] + weight / total * own for p, own in enumerate(game.vectors_of(part))]
    return game.strategy_of(sums)


def by_player(parts: list[Strategy]) -> Strategy:
    parts, arrays = _of_one_game(parts), dict[str, Any]()
    for number, part in enumerate(parts, 1):
        if not part.arrays:
            raise InputError(f"in {part.game.name}, `uniform` stands only for all players at once")
        arrays |= {k: own for k, own in part.arrays.items() if re.fullmatch(rf"\D+{number}", k)}
    return Strategy(parts[0].game, arrays)


def of_vector(game: Game, player: int, source: Any) -> Strategy:
    try:
        vector = np.array(source, float).ravel()
    except (TypeError, ValueError):
        raise InputError(f"Player {player + 1}'s vector must hold only numbers") from None
    if isinstance(game, MatrixGame):
        if hasattr(source, "keys"):
            vector = vector[_label_order(game, player, [*map(str, source.keys())])]
        actions = game.payoffs.shape[player]
        if not (vector.size == actions and vector.min() >= 0 and abs(vector.sum() - 1) < 1e-6):
            raise InputError(f"Player {player + 1} needs {actions} probabilities that add up to 1")
        vector = np.r_[1.0, vector]
    elif game.definition().kind != "problem":
        raise InputError(f"only a matrix or a Problem takes vectors, and {game.name} is neither")
    return Strategy(game, {**game.uniform().arrays, PLAYERS[player]: vector})


def _label_order(game: MatrixGame, player: int, labels: list[str]) -> list[int]:
    """A series goes by its index if that names the actions, and else by position."""
    actions = list(game.infosets[player].action_labels)
    numbers = [str(number) for number in range(len(labels))]
    for names in actions, numbers:
        if sorted(labels) == sorted(set(names)):
            return [labels.index(name) for name in names]
    if any(actions):
        raise InputError(f"Player {player + 1}'s series must have the index {actions[:20]}")
    return list(range(len(labels)))


def _of_one_game(parts: list[Strategy]) -> list[Strategy]:
    """Poker strategies may tell different suits apart. Then all are played with fewer merged."""
    games: list[Any] = [part.game for part in parts]
    if not parts[0].policy:
        return parts
    if any(game.tree != games[0].tree for game in games):
        raise InputError("these strategies were solved on different betting trees")
    common = set.intersection(*(set(game.suit_changes) for game in games))
    finest = games[0].with_suit_changes(common)
    return [finest.tabulated(part.policy) for part in parts]
