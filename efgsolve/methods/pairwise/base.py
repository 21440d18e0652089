"""What the methods for Blotto and polymatrix games share: the best mixtures found so far.

One player's best response by the oracle counts as one of `matvecs`.
"""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, cast

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.core.game import Bounds, Game
from efgsolve.methods.base import Method, Setting
from efgsolve.pairwise.game import PairwiseGame
from efgsolve.pairwise.mixture import Mixture, mixture_arrays, stored_mixtures


class OracleMethod(Method):
    """Starts with every player deploying nothing, or taking the first action."""

    accuracy: ClassVar[float]  # the share of the payoff range below which a gap is rounding
    mixtures: list[Mixture]
    bounds: Bounds

    def __init__(self, setting: Setting, options: Any) -> None:
        super().__init__(setting, options)
        self.game = cast(PairwiseGame, setting.game)
        self.players = self.game.players
        self.exhausted = False  # whether the method can do no better
        self._adopt([Mixture.pure(np.zeros(player.fields)) for player in self.players])

    @classmethod
    def refusal(cls, game: Game) -> str | None:
        return None if isinstance(game, PairwiseGame) else "it is for blotto and polymatrix games"

    def step(self) -> None:
        if not self.exhausted:
            super().step()
        self._note_progress()

    def respond(self, marginals: Sequence[Array]) -> tuple[Bounds, list[Array]]:
        self.matvecs += len(self.players)
        return self.game.respond(marginals)

    def offer(self, mixtures: Sequence[Mixture]) -> list[Array]:
        """Keep the mixtures if their gap is the least so far, and give the best responses."""
        mixtures = [m.compressed(f) for m, f in zip(mixtures, self.game.features, strict=True)]
        bounds, responses = self.respond(self.game.marginals(mixtures))
        if bounds.gap < self.bounds.gap:
            self.mixtures, self.bounds = mixtures, bounds
        self.exhausted |= self.bounds.gap <= self.accuracy * self.game.payoff_range
        return responses

    def gap_bounds(self) -> tuple[float, float]:
        return self.bounds.lower, self.bounds.upper

    def certify(self) -> Bounds:
        return self.bounds

    def strategy(self) -> dict[str, Array]:
        return mixture_arrays(self.mixtures)

    def state(self) -> dict[str, Array]:
        counts = {
            name: np.array(getattr(self, name)) for name in ("iterations", "matvecs", "exhausted")
        }
        return counts | self.strategy()

    def restore(self, state: Mapping[str, Array]) -> None:
        self.iterations, self.matvecs = int(state["iterations"]), int(state["matvecs"])
        self.exhausted = bool(state["exhausted"])
        self._adopt(stored_mixtures(state, len(self.players)))
        self._note_progress()

    def _adopt(self, mixtures: list[Mixture]) -> None:
        self.mixtures = mixtures
        self.bounds, _ = self.game.respond(self.game.marginals(mixtures))

    def _note_progress(self) -> None:
        """The gap is always known, so the run need not wait for its next check to stop."""
        self.finished = self.exhausted or self.bounds.gap <= (self.setting.target_gap or 0)
