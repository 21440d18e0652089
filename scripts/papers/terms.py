"""A convex term that several of the papers' problems share."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from efgsolve.extend import Term


class BoxTerm(Term):
    """On a box, the sum of  price x + curvature x^2 / 2 + weight |x - centre|  over the entries."""

    def __init__(
        self,
        price: ArrayLike = 0,
        curvature: ArrayLike = 0,
        weight: float = 0,
        centre: ArrayLike = 0,
    ) -> None:
        self.price, self.curvature, self.centre = map(np.asarray, (price, curvature, centre))
        self.weight = weight

    def cost(self, point: NDArray) -> float:
        return float(self._costs(point).sum())

    def proximal(self, point: NDArray, steps: NDArray) -> NDArray:
        stiffness = 1 + steps * self.curvature
        offset = (point - steps * self.price) / stiffness - self.centre
        shrunk = np.sign(offset) * np.maximum(abs(offset) - steps * self.weight / stiffness, 0)
        return (self.centre + shrunk).clip(self.domain.lower, self.domain.upper)

    def best_response(self, gradient: NDArray) -> float:
        """Each entry's best is at a bound, at the kink, or where the slope is 0."""
        box, curvature = self.domain, np.where(self.curvature > 0, self.curvature, np.inf)
        level = [(gradient - self.price + side * self.weight) / curvature for side in (-1, 1)]
        places = (
            np.clip(x, box.lower, box.upper) for x in (box.lower, box.upper, self.centre, *level)
        )
        return float(np.max([gradient * x - self._costs(x) for x in places], axis=0).sum())

    def _costs(self, x: NDArray) -> NDArray:
        return self.price * x + self.curvature * x**2 / 2 + self.weight * abs(x - self.centre)
