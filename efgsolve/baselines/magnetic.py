"""Magnetic mirror descent (Sokota et al. 2023), with the dilated entropy psi and its divergence D.

Both players step at once, and report their last iterate:

    x = argmax  step <A y, x> - step alpha psi(x) - D(x, the x before)

That is the plain entropy step from log-probabilities, and with a size, both divided by
1 + step alpha. With a fixed alpha it converges linearly to the quantal response equilibrium of
that temperature, if step <= alpha / L^2; L is half the payoff range. The reported gap is still that
to a Nash equilibrium, and so stays above 0.

Without an alpha it aims at a Nash equilibrium: alpha and the step fall as one over the root of the
iteration, and each infoset's entropy is weighted by the payoffs below it, so that both are pure
numbers.
"""

import math
from dataclasses import dataclass
from typing import Any

from efgsolve.extend import Method, option

FIRST_ALPHA, FIRST_STEP = 1.0, 2.0
REST_TEST_EVERY = 32  # iterations


@dataclass(frozen=True)
class MagneticOptions:
    alpha: float = option(0.0, "the temperature, in payoff; 0: falling, toward a Nash equilibrium")
    step: float = option(0.0, "the step size; 0: that of the theory, or falling with alpha")


class MagneticMirrorDescent(Method):
    """Magnetic mirror descent; with alpha, to a quantal response equilibrium."""

    name = "mmd"
    Options = MagneticOptions
    saved = ("points",)
    vector_count = 5

    def start(self) -> None:
        self.gradients, self.moves = self.vectors(), self.vectors()
        masses = [None, None] if self.options.alpha else self._payoff_masses()
        self.proxes = [own.entropy(masses[p], self.dtype) for p, own in enumerate(self.domains)]
        self.points = [prox.point() for prox in self.proxes]

    def iterate(self) -> None:
        alpha, step = self._alpha_and_step()
        tests_rest = self.options.alpha and self.iterations % REST_TEST_EVERY == 0
        for player in 0, 1:
            self.gradient(player, self.points[1 - player].strategy, out=self.gradients[player])
            if tests_rest:
                self.moves[player][:] = self.points[player].strategy
        for prox, point, gradient in zip(self.proxes, self.points, self.gradients, strict=True):
            point.logs /= 1 + step * alpha
            prox.step(point, gradient, step / (1 + step * alpha), point)
        if tests_rest:
            self.finished = self._largest_move() <= 1e-10 * step * alpha

    def current(self) -> list[Any]:
        return [point.strategy for point in self.points]

    def _alpha_and_step(self) -> tuple[float, float]:
        lipschitz, options = self.problem.traits.payoff_range / 2 or 1.0, self.options
        if options.alpha:
            return options.alpha, options.step or options.alpha / lipschitz**2
        fall = 1 / math.sqrt(self.iterations)
        return FIRST_ALPHA * fall, options.step or FIRST_STEP * fall

    def _payoff_masses(self) -> list[Any]:
        magnitude, uniforms = self.operator.magnitude(), self.uniforms()
        for player, mass in enumerate(self.gradients):
            magnitude.gradient(player, uniforms[1 - player], mass)
        return self.gradients

    def _largest_move(self) -> float:
        parts = zip(self.domains, self.moves, self.current(), strict=True)
        return max(domain.largest(abs(before - now)) for domain, before, now in parts)
