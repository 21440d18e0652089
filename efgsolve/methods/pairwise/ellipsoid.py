"""Decomposition with accuracy certificates (Cox, Juditsky and Nemirovski, 2.6, 3.2.2 and A.5).

Central cuts shrink an ellipsoid around the solutions of the game's induced problem. Once it is thin
in some direction, the multipliers with which the cuts prove that (Nemirovski, Onn and Rothblum's
certificate) weigh the best responses met on the way into an approximate equilibrium.

The ellipsoid is `centre + axes @ (the unit ball)`. In n dimensions, a step is

    cut    = the field at the centre; or the centre itself, if it is outside the unit ball
    normal = axes' cut / |axes' cut|,   reach = axes normal
    centre -= reach / (n + 1)
    axes   = across * axes + (along - across) reach normal'

with along = n / (n + 1) and across = n / sqrt(n^2 - 1).
`protocol` is the paper's execution protocol, and `weights` its accuracy certificate, lambda.
"""

import math
from collections.abc import Mapping
from dataclasses import asdict, fields
from typing import Any, cast

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.core.problem import AnyProblem
from efgsolve.kernels.pairwise.certificate import add_multipliers
from efgsolve.methods.base import Setting
from efgsolve.methods.pairwise.base import PairwiseMethod
from efgsolve.pairwise.induced import InducedProblem
from efgsolve.pairwise.mixture import Mixture
from efgsolve.pairwise.problem import PairwiseProblem

MOST_DIMENSIONS = 128  # steps grow with the square of this, and memory with its cube
CERTIFICATE_SPACING = 1.1  # the growth of the step count from one certificate to the next
NEGLIGIBLE_WEIGHT = 1e-18
OUTSIDE = -1  # in place of the responses, at a centre outside the unit ball


class Ellipsoid(PairwiseMethod):
    """Ellipsoids with accuracy certificates, for Blotto and polymatrix games of low rank."""

    name = "ellipsoid"
    accuracy = 1e-15

    def __init__(self, setting: Setting, options: Any) -> None:
        super().__init__(setting, options)
        self.induced = InducedProblem.of(self.problem)
        dimension = self.induced.offset.size
        self.centre = np.zeros(dimension)
        self.axes = np.eye(dimension)  # the ellipsoid is their image of the unit ball
        self.protocol = np.zeros(0, _step_record(self.problem, dimension))
        self.next_certificate = 1

    @classmethod
    def refusal(cls, problem: AnyProblem) -> str | None:
        if isinstance(problem, PairwiseProblem) and sum(problem.feature_counts) > MOST_DIMENSIONS:
            return (
                f"its payoff tables need {sum(problem.feature_counts):,} dimensions, "
                f"and an ellipsoid is of use in at most {MOST_DIMENSIONS}"
            )
        return super().refusal(problem)

    @classmethod
    def memory_bytes(cls, setting: Setting, options: Any) -> int:
        problem = cast(PairwiseProblem, setting.problem)
        dimension = sum(problem.feature_counts)
        target = (setting.target_gap or 0) / (problem.traits.payoff_range or 1)
        steps = 2 * dimension**2 * max(-math.log(max(target, cls.accuracy)), 1)
        gains = 8 * dimension * sum(player.slots for player in problem.players)
        return int(steps) * _step_record(problem, dimension).itemsize + gains

    def iterate(self) -> None:
        cut, responses = self.centre, np.array(OUTSIDE)
        if self.centre @ self.centre <= 1:
            cut, responses = self.induced.field(self.players, self.centre)
            self.matvecs += len(self.players)
        normal = cut @ self.axes
        width = math.sqrt(normal @ normal)
        if width == 0:  # the field vanishes: these very responses are an equilibrium
            self.exhausted = True
            self._offer_responses(responses[None], np.ones(1))
            return
        normal /= width
        reach = self.axes @ normal
        self._record(cut, reach / width, responses)
        self._keep_half(normal, reach)
        if self.iterations >= self.next_certificate:
            self._certify_protocol()
            self.next_certificate = math.ceil(self.iterations * CERTIFICATE_SPACING) + cut.size

    def _keep_half(self, normal: Array, reach: Array) -> None:
        """Become the smallest ellipsoid around the half that lies away from `reach`."""
        n = normal.size
        across, along = n / math.sqrt(n * n - 1), n / (n + 1)
        self.centre = self.centre - reach / (n + 1)
        self.axes = across * self.axes + ((along - across) * reach)[:, None] * normal

    def _record(self, cut: Array, dual: Array, responses: Array) -> None:
        if self.iterations > self.protocol.size:
            room = np.zeros(2 * self.iterations, self.protocol.dtype)
            room[: self.protocol.size] = self.protocol
            self.protocol = room
        self.protocol[self.iterations - 1] = cut, dual, responses

    def _certify_protocol(self) -> None:
        steps = self.protocol[: self.iterations]
        directions, widths, _ = np.linalg.svd(self.axes)
        weights = np.zeros(steps.size)
        for sign in (1, -1):
            add_multipliers(steps["cut"], steps["dual"], sign * directions[:, -1], weights)
        weights[steps["responses"][:, 0] == OUTSIDE] = 0
        weights[weights < NEGLIGIBLE_WEIGHT * weights.sum()] = 0
        if weights.any():
            self._offer_responses(steps["responses"], weights)
        self.exhausted |= bool(widths[-1] < self.accuracy)

    def _offer_responses(self, responses: Array, weights: Array) -> None:
        ends = np.cumsum([player.fields for player in self.players])
        self.offer([Mixture.of(own, weights) for own in np.split(responses, ends[:-1], axis=1)])

    def state(self) -> dict[str, Array]:
        # The problem is saved too, as another machine's SVD may choose other coordinates for it.
        steps = self.protocol[: self.iterations]
        return {
            **super().state(),
            **asdict(self.induced),
            **{name: steps[name] for name in ("cut", "dual", "responses")},
            "centre": self.centre,
            "axes": self.axes,
            "next_certificate": np.array(self.next_certificate),
        }

    def restore(self, state: Mapping[str, Array]) -> None:
        super().restore(state)
        self.induced = InducedProblem(*(np.array(state[f.name]) for f in fields(InducedProblem)))
        self.centre, self.axes = np.array(state["centre"]), np.array(state["axes"])
        self.protocol = np.zeros(len(state["cut"]), _step_record(self.problem, self.centre.size))
        for name in ("cut", "dual", "responses"):
            self.protocol[name] = state[name]
        self.next_certificate = int(state["next_certificate"])


def _step_record(problem: PairwiseProblem, dimension: int) -> np.dtype[Any]:
    """What a certificate needs to know of one step."""
    all_fields = sum(player.fields for player in problem.players)
    vectors = [(name, "f8", (dimension,)) for name in ("cut", "dual")]
    return np.dtype([*vectors, ("responses", "i4", (all_fields,))], align=True)
