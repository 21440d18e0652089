"""What each action is worth to each hand, when both players follow a strategy from there on."""

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.core.game import Strategy
from efgsolve.core.problem import DOUBLE
from efgsolve.kernels.treeplex.strategies import Follow
from efgsolve.poker.form.kronecker import KroneckerPayoffs
from efgsolve.poker.game import PokerGame
from efgsolve.poker.rules.situation import Situation
from efgsolve.sequence.game import odds_of
from efgsolve.sequence.problem import playing


def action_values(game: PokerGame, strategy: Strategy, at: Situation, hands: Array) -> Array:
    """(actions, hands) expected net chips at a decision; NaN if the opponent never comes there.

    A walk gives chips times the chance of coming here; the same walk on payoffs of 1, that chance.
    """
    problem, player = game.problem(), game.tree.nodes[at.node].player
    payoffs, treeplex = problem.payoffs, problem.domains[player]
    assert isinstance(payoffs, KroneckerPayoffs)
    odds, places = odds_of(strategy, problem), game.positions.of(at, hands)
    slots, values = treeplex.sequences.slots_of(np.maximum(places, 0)), treeplex.vector(DOUBLE)

    def walked(paying: KroneckerPayoffs) -> Array:
        sink, opponent = Follow(odds[player], values), playing(odds[1 - player])
        paying.operator(problem.domains).walk_payoffs(player, opponent, sink, DOUBLE)
        return values[slots]

    chips, chances = walked(payoffs), walked(payoffs.chances())
    reached = (places >= 0) & (chances > 0)
    return np.divide(chips, chances, out=np.full(chips.shape, np.nan), where=reached)
