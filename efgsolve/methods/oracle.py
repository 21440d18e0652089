"""What the methods for Blotto and polymatrix games share: the best mixtures found so far.

One player's best response by the oracle counts as one of `matvecs`.
"""

from collections.abc import Mapping, Sequence
from typing import Any, cast

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.core.game import Bounds, Game
from efgsolve.methods.base import Method, Setting
from efgsolve.oracle.game import PairwiseGame
from efgsolve.oracle.mixture import Mixture, mixture_arrays, stored_mixtures

ROUNDING = 1e-15  # of the payoff range: no gap below this can be told from zero
ELLIPSOID_SUITS = 24  # features of all players together


def suited_method(game: Game) -> str:
    """The method that `auto` takes."""
    small = sum(cast(PairwiseGame, game).ranks) <= ELLIPSOID_SUITS
    return "ellipsoid" if small else "column-generation"


class OracleMethod(Method):
    """Starts with every player deploying nothing, or taking the first action."""

    def __init__(self, setting: Setting, options: Any) -> None:
        super().__init__(setting, options)
        self.game = cast(PairwiseGame, setting.game)
        self.players = self.game.players
        self.adopt([Mixture.pure(np.zeros(player.fields)) for player in self.players])

    @classmethod
    def refusal(cls, game: Game) -> str | None:
        return None if isinstance(game, PairwiseGame) else "it is for blotto and polymatrix games"

    def offer(self, mixtures: Sequence[Mixture]) -> list[Array]:
        """Keep the mixtures if their gap is the least so far, and give the best responses."""
        mixtures = [m.compressed(f) for m, f in zip(mixtures, self.game.features, strict=True)]
        bounds, responses = self.game.respond(mixtures)
        self.matvecs += len(self.players)
        if bounds.gap < self.bounds.gap:
            self.mixtures, self.bounds = mixtures, bounds
        self.finished |= self.bounds.gap <= ROUNDING * self.game.payoff_range
        return responses

    def adopt(self, mixtures: list[Mixture]) -> None:
        self.mixtures = mixtures
        self.bounds, _ = self.game.respond(mixtures)

    def gap_bounds(self) -> tuple[float, float]:
        return self.bounds.lower, self.bounds.upper

    def certify(self) -> Bounds:
        return self.bounds

    def strategy(self) -> dict[str, Array]:
        return mixture_arrays(self.mixtures)

    def state(self) -> dict[str, Array]:
        counts = {name: np.array(getattr(self, name)) for name in ("iterations", "matvecs", "finished")}
        return counts | self.strategy()

    def restore(self, state: Mapping[str, Array]) -> None:
        self.iterations, self.matvecs = int(state["iterations"]), int(state["matvecs"])
        self.finished = bool(state["finished"])
        self.adopt(stored_mixtures(state, len(self.players)))
