"""The norm of a payoff operator, which sets the safe step of the Euclidean methods."""

import math

import numpy as np
from numpy.typing import DTypeLike

from efgsolve.core.arrays import Array
from efgsolve.core.domain import Domain
from efgsolve.errors import InputError
from efgsolve.methods.saddle import SaddleMethod

TOLERANCE = 1e-4
FEWEST_PRODUCTS, MOST_PRODUCTS = 8, 100


def operator_norm(method: SaddleMethod, steps: list[Array] | None) -> float:
    """The largest singular value of the payoffs, rows and columns scaled by `sqrt(steps)`.

    By Golub-Kahan bidiagonalisation, which needs far fewer products than power iteration.
    """
    sides = [
        _Side(domain, steps[player] if steps else None, method.dtype)
        for player, domain in enumerate(method.domains)
    ]
    sides[1].basis = method.domains[1].noise(method.dtype)
    sides[1].normalise()
    lengths: list[float] = []
    estimates = [0.0, 0.0]
    for count in range(MOST_PRODUCTS):
        player = count % 2
        side = sides[player]
        method.gradient(player, sides[1 - player].direction, side.direction)
        side.domain.mix(side.basis, lengths[-1] if lengths else 0, side.basis, 1, side.direction)
        lengths.append(side.normalise())
        estimate = float(np.linalg.eigvalsh(np.diag(lengths, -1))[-1])
        estimates.append(method.setting.problem.processes.agree(estimate))
        if len(lengths) >= FEWEST_PRODUCTS and estimates[-1] <= estimates[-3] * (1 + TOLERANCE):
            break
    return estimates[-1] or 1.0


def ones(domain: Domain, dtype: DTypeLike) -> Array:
    """One for every sequence, and zero on padding."""
    vector = domain.noise(dtype)
    return np.not_equal(vector, 0, out=vector)


class _Side:
    """One player's latest basis vector, as a gradient, and the direction in which it steps."""

    def __init__(self, domain: Domain, steps: Array | None, dtype: DTypeLike) -> None:
        self.domain = domain
        self.steps = 1.0 if steps is None else steps
        self.basis, self.direction = domain.vector(dtype), ones(domain, dtype)
        # Where all strategies have the same sum, as in a matrix game, no step changes it. Leaving
        # that direction out keeps a constant added to the payoffs from swelling the norm.
        np.negative(self.direction, out=self.basis)
        has_fixed_sum = domain.best_response(self.direction) == -domain.best_response(self.basis)
        self.fixed = self.direction.copy() if has_fixed_sum else None
        self.basis.fill(0)

    def normalise(self) -> float:
        """Returns the length that the basis vector had."""
        domain, basis, direction = self.domain, self.basis, self.direction
        if self.fixed is not None:
            np.multiply(self.fixed, self.steps, out=direction)
            part = domain.dot(basis, direction) / domain.dot(self.fixed, direction)
            domain.mix(basis, 1, basis, -part, self.fixed)
        np.multiply(basis, self.steps, out=direction)
        length = math.sqrt(domain.dot(basis, direction))
        if not math.isfinite(length):
            raise InputError("the payoffs are too large for this precision")
        if length:
            basis /= length
            direction /= length
        return length
