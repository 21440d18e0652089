"""The first round's play as one vector, so that two stages of a run can be compared."""

from collections.abc import Sequence

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.poker.deals import Deals
from efgsolve.poker.lines import RoundRows


def chart_of(
    deals: Deals, rows: RoundRows, signals: Sequence[Array], stored: Sequence[Array]
) -> Array:
    """(2, entries): each signal's probability of each action, and the chance of that choice.

    `signals` has each hand's, and `stored` the round's probabilities; both are by player. The
    chances leave out card removal between the players.
    """
    plays, masses = [], []
    for player, (own, weights) in enumerate(zip(signals, deals.weights, strict=True)):
        play = stored[player].reshape(
            -1, stored[player].size // max(rows.action_rows[player], 1) or 1
        )
        dealt = np.bincount(own[own >= 0], weights[own >= 0], play.shape[1]) / weights.sum()
        mass = [dealt]
        for node in rows.nodes[player]:
            mass += list(mass[node.parent_row] * play[len(mass) - 1 :][: node.actions])
        plays.append(play)
        masses.append(mass)
    chances = [
        masses[player][own[player]] * masses[1 - player][own[1 - player]].sum()
        for player in (0, 1)
        for node, own in zip(rows.nodes[player], rows.entering[player], strict=True)
        for _ in range(node.actions)
    ]
    return np.array([np.concatenate([own.ravel() for own in plays]), np.concatenate(chances)])
