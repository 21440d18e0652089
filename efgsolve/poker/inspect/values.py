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

# Below this reach a solver's play is whatever its first iterations left.
OFF_THE_PATH = 1e-6


class Decision:
    """Some hands at one decision. Results are (actions, hands), and take a pass over the game.

    A walk gives chips times the chance of coming here; the same walk on payoffs of 1, that chance.
    """

    def __init__(self, game: PokerGame, strategy: Strategy, at: Situation, hands: Array) -> None:
        self._problem, self._player = game.problem(), game.tree.nodes[at.node].player
        payoffs, self._treeplex = self._problem.payoffs, self._problem.domains[self._player]
        assert isinstance(payoffs, KroneckerPayoffs)
        self._payoffs, self._odds = payoffs, odds_of(strategy, self._problem)
        places = game.positions.of(at, hands)
        self._slots = self._treeplex.sequences.slots_of(np.maximum(places, 0))
        self._values = self._treeplex.vector(DOUBLE)
        chances = self._walked(payoffs.chances())
        self._chances = np.where((places >= 0) & (chances > 0), chances, np.nan)

    def action_values(self) -> Array:
        """Expected net chips; NaN if the opponent never comes here."""
        return self._walked(self._payoffs) / self._chances

    def best_replies(self) -> tuple[Array, Array]:
        """Probabilities and action values, with best replies wherever play is `OFF_THE_PATH`."""
        own = self._odds[self._player]
        self._treeplex.realise(own, out=own)
        action_values = self._walked(self._payoffs, OFF_THE_PATH) / self._chances
        odds = own[self._slots].astype(float)
        return odds / odds.sum(axis=0), action_values

    def _walked(self, payoffs: KroneckerPayoffs, reply_up_to: float = -1.0) -> Array:
        sink = Follow(self._odds[self._player], self._values, reply_up_to)
        opponent, operator = (
            playing(self._odds[1 - self._player]),
            payoffs.operator(self._problem.domains),
        )
        operator.walk_payoffs(self._player, opponent, sink, DOUBLE)
        return self._values[self._slots]
