"""What the first-order methods share: prox functions fitted to the payoffs, and safe steps."""

from typing import Any, ClassVar, Literal

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.core.domain import Point, Prox
from efgsolve.errors import InputError
from efgsolve.methods.base import Setting
from efgsolve.methods.first_order.norm import ones, operator_norm
from efgsolve.methods.saddle import SaddleMethod

ProxName = Literal["entropy", "euclidean"]

# A linesearch may lengthen the safe step by this factor at most. Once the strategies stand still
# every step passes its test, and a step without bound would round them away.
LONGEST_STEP = 1e4

ENTROPY_VECTORS, EUCLIDEAN_VECTORS = 1, 4  # that a prox function holds


class ProximalMethod(SaddleMethod):
    """Has a prox function for each player: the option `prox`, or else the Euclidean one."""

    point_count: ClassVar[int]  # for each player, beside `vector_count` and the prox function
    euclidean_extras: ClassVar[int] = 0  # vectors that only that prox function calls for

    def __init__(self, setting: Setting, options: Any, weighted: bool = False) -> None:
        super().__init__(setting, options)
        self.euclidean = is_euclidean(options)
        self.scale = setting.problem.traits.payoff_range or 1.0
        self.epsilon = float(np.finfo(self.dtype).eps)
        if any(self.problem.terms) and not self.euclidean:
            raise InputError("convex terms need prox=euclidean")
        self.steps = self._preconditioner() if weighted and self.euclidean else None
        self.proxes = self._euclidean_proxes() if self.euclidean else self._entropies(weighted)

    @classmethod
    def vectors_needed(cls, options: Any) -> int:
        if is_euclidean(options):
            return cls.vector_count + cls.point_count + cls.euclidean_extras + EUCLIDEAN_VECTORS
        return cls.vector_count + 2 * cls.point_count + ENTROPY_VECTORS

    def new_points(self) -> list[Point]:
        return [prox.point() for prox in self.proxes]

    def net_gradient(self, player: int, opponent_strategy: Array, out: Array) -> Array:
        """For prox steps and best responses, which see no difference. Not every operator has it."""
        self.matvecs += 1
        getattr(self.operator, "net_gradient", self.operator.gradient)(
            player, opponent_strategy, out
        )
        return out

    def take_gradients(self, strategies: list[Array], out: list[Array]) -> None:
        for player in (0, 1):
            self.gradient(player, strategies[1 - player], out[player])

    def measure_gap(self, gradients: list[Array]) -> float:
        """The current gap, for a decision of the method's own and so with counted products."""
        problem, strategies = self.problem, list(self.current())
        self.take_gradients(strategies, gradients)
        return sum(  # the players' payoffs cancel, but for their costs
            problem.best_earnings(player, gradients[player])
            + problem.cost(player, strategies[player])
            for player in (0, 1)
        )

    def radius(self, player: int) -> float:
        """The largest value of an unweighted prox function. It is linear on pure strategies."""
        domain, centre = self.domains[player], self.proxes[player].point()
        each = ones(domain, self.dtype)
        if not self.euclidean:
            return domain.best_response(-centre.logs * each)
        uniform = centre.strategy
        return (domain.best_response(each - 2 * uniform) + domain.dot(uniform, uniform)) / 2

    def lipschitz_constant(self) -> float:
        """How fast a gradient moves with the opponent's strategy, as the prox functions measure it.

        The dilated entropy with unit weights is the plain entropy of a mixture of pure strategies,
        so by Pinsker's inequality half the payoff range serves on any treeplex, as on a simplex.
        """
        return operator_norm(self, self.steps) if self.euclidean else self.scale / 2

    def _euclidean_proxes(self) -> list[Prox]:
        parts = zip(self.domains, self.problem.terms, self.steps or (None, None), strict=True)
        return [
            (term.prox if term else domain.euclidean)(steps, self.dtype)
            for domain, term, steps in parts
        ]

    def _entropies(self, weighted: bool) -> list[Prox]:
        masses = self._payoff_masses(self.uniforms()) if weighted else None
        return [
            domain.entropy(masses[player] if masses else None, self.dtype)
            for player, domain in enumerate(self.domains)
        ]

    def _preconditioner(self) -> list[Array]:
        """A step for each sequence: one over its absolute payoffs, or else the largest step."""
        steps = self._payoff_masses([ones(domain, self.dtype) for domain in self.domains])
        for domain, step in zip(self.domains, steps, strict=True):
            paid = step > np.finfo(self.dtype).tiny
            np.reciprocal(step, out=step, where=paid)
            np.copyto(step, domain.largest(step) or 1.0, where=~paid)
        return steps

    def _payoff_masses(self, strategies: list[Array]) -> list[Array]:
        """`|A| y` and `|A|^T x`. They are not products with the payoffs, so are not counted."""
        magnitude, masses = self.operator.magnitude(), self.vectors()
        for player, mass in enumerate(masses):
            magnitude.gradient(player, strategies[1 - player], mass)
        return masses


def is_euclidean(options: Any) -> bool:
    return getattr(options, "prox", "euclidean") == "euclidean"


def strategies_of(points: list[Point]) -> list[Array]:
    return [point.strategy for point in points]


def copy_pair(targets: list[Array], sources: list[Array]) -> None:
    for target, source in zip(targets, sources, strict=True):
        np.copyto(target, source)
