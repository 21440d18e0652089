"""What the methods for Blotto and polymatrix games share: the best mixtures found so far.

One player's best response by the oracle counts as one of `matvecs`.
"""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, cast

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.core.problem import AnyProblem, Certificate
from efgsolve.methods.base import BaseMethod, Setting
from efgsolve.pairwise.mixture import Mixture, mixture_arrays, stored_mixtures
from efgsolve.pairwise.problem import PairwiseProblem


class PairwiseMethod(BaseMethod):
    """Starts with every player deploying nothing, or taking the first action."""

    accuracy: ClassVar[float]  # the share of the payoff range below which a gap is rounding
    mixtures: list[Mixture]
    certificate: Certificate

    def __init__(self, setting: Setting, options: Any) -> None:
        super().__init__(setting, options)
        self.problem = cast(PairwiseProblem, setting.problem)
        self.players = self.problem.players
        self.exhausted = False  # whether the method can do no better
        self._adopt([Mixture.pure(np.zeros(player.fields)) for player in self.players])

    @classmethod
    def refusal(cls, problem: AnyProblem) -> str | None:
        applies = isinstance(problem, PairwiseProblem)
        return None if applies else "it is for blotto and polymatrix games"

    def step(self) -> None:
        if not self.exhausted:
            super().step()
        self._note_progress()

    def respond(self, marginals: Sequence[Array]) -> tuple[Certificate, list[Array]]:
        self.matvecs += len(self.players)
        return self.problem.respond(marginals)

    def offer(self, mixtures: Sequence[Mixture]) -> list[Array]:
        """Keep the mixtures if their gap is the least so far, and give the best responses."""
        mixtures = [m.compressed(f) for m, f in zip(mixtures, self.problem.features, strict=True)]
        certificate, responses = self.respond(self.problem.marginals(mixtures))
        if certificate.gap < self.certificate.gap:
            self.mixtures, self.certificate = mixtures, certificate
        self.exhausted |= self.certificate.gap <= self.accuracy * self.problem.traits.payoff_range
        return responses

    def gap_bounds(self) -> tuple[float, float]:
        return self.certificate.lower, self.certificate.upper

    def certify(self) -> Certificate:
        return self.certificate

    def strategy(self) -> dict[str, Array]:
        return mixture_arrays(self.mixtures)

    def state(self) -> dict[str, Array]:
        counts = "iterations", "matvecs", "exhausted"
        return {name: np.array(getattr(self, name)) for name in counts} | self.strategy()

    def restore(self, state: Mapping[str, Array]) -> None:
        self.iterations, self.matvecs = int(state["iterations"]), int(state["matvecs"])
        self.exhausted = bool(state["exhausted"])
        self._adopt(stored_mixtures(state, len(self.players)))
        self._note_progress()

    def _adopt(self, mixtures: list[Mixture]) -> None:
        self.mixtures = mixtures
        self.certificate, _ = self.problem.respond(self.problem.marginals(mixtures))

    def _note_progress(self) -> None:
        """The gap is always known, so the run need not wait for its next check to stop."""
        self.finished = self.exhausted or self.certificate.gap <= (self.setting.target_gap or 0)
