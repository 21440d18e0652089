"""Any small two-player game as a stream of tree nodes."""

from collections.abc import Iterator

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.core.game import Game
from efgsolve.errors import InputError
from efgsolve.explicit.game import ExplicitGame
from efgsolve.explicit.matrix_game import MatrixGame
from efgsolve.explicit.nodes import Node
from efgsolve.explicit.payoffs import require_two_players
from efgsolve.formats.poker.nodes import poker_node_count, poker_nodes
from efgsolve.pairwise.game import PairwiseGame
from efgsolve.pairwise.player import Player
from efgsolve.poker.game import PokerGame


def game_nodes(game: Game, limit: int) -> tuple[int, Iterator[Node]]:
    """How many nodes there are, and the nodes in pre-order. More than `limit` are refused."""
    if isinstance(game, PokerGame):
        return _at_most(poker_node_count(game), limit), poker_nodes(game)
    if isinstance(game, PairwiseGame):
        require_two_players(len(game.players))
        rows, columns = (player.strategy_count for player in game.players)
        _at_most(1 + rows * (1 + columns), limit)
        game = _written_out(game)
    assert isinstance(game, ExplicitGame)
    return _at_most(game.node_count(), limit), game.nodes()


def _at_most(count: int, limit: int) -> int:
    if count > limit:
        raise InputError(f"written out, the game has {count:,} nodes; the limit is {limit:,}")
    return count


def _written_out(game: PairwiseGame) -> MatrixGame:
    rows, columns = map(_allocations, game.players)
    payoffs = np.zeros((len(rows), len(columns)))
    for player, field, _, opponent_field, table in game.problem().sides:
        if player == 0:
            payoffs += table[np.ix_(rows[:, field], columns[:, opponent_field])]
    row_labels, column_labels = (
        player.actions or [" ".join(map(str, units)) for units in allocations.tolist()]
        for player, allocations in zip(game.players, (rows, columns), strict=True)
    )
    return MatrixGame(game.name, payoffs, row_labels, column_labels)


def _allocations(player: Player) -> Array:
    """Every pure strategy, as [count, fields]."""
    partial: list[tuple[tuple[int, ...], int]] = [((), player.budget)]
    for cost, cap in zip(player.costs, player.caps, strict=True):
        partial = [
            ((*units, more), left - cost * more)
            for units, left in partial
            for more in range(1 + (min(cap, left // cost) if cost else cap))
        ]
    return np.array([units for units, _ in partial])
