"""A user's problem as a `Game`, so that it gets runs, checkpoints and comparisons."""

from collections.abc import Sequence

import numpy as np

from efgsolve.convex.problem import Problem
from efgsolve.core.arrays import Array
from efgsolve.core.game import INFOSET_HEADER, Bounds, Definition, Game, Size, Strategy, Table
from efgsolve.core.problem import DOUBLE, PLAYERS
from efgsolve.core.processes import ALONE, Processes
from efgsolve.errors import InputError

INSIDE = 1e-7  # of a point's length: how far from its set rounding may have left it


class ProblemGame(Game):
    """Its strategies are the points x and y. A stored one has lost its problem, which is code."""

    def __init__(self, name: str, definition: Definition, problem: Problem | None = None) -> None:
        self.name = name
        self._definition = definition
        self._problem = problem

    @classmethod
    def of(cls, problem: Problem) -> "ProblemGame":
        """A problem is told from others by what it makes of one fixed pair of points."""
        points = [own.euclidean(None, DOUBLE).point() for own in problem.domains]
        for domain, point in zip(problem.domains, points, strict=True):
            domain.euclidean(None, DOUBLE).step(None, domain.noise(DOUBLE), 1.0, point)
        certificate = problem.certify([point.strategy for point in points])
        probe = [f"{figure:.8g}" for figure in (*certificate.values, *certificate.gains)]
        settings = {"dimensions": list(problem.traits.dimensions), "probe": probe}
        return cls(problem.name, Definition("problem", settings), problem)

    @classmethod
    def from_definition(cls, name: str, definition: Definition) -> "ProblemGame":
        return cls(name, definition)

    def definition(self) -> Definition:
        return self._definition

    def size(self) -> Size:
        dimensions = tuple(self._definition.settings["dimensions"])
        return Size(dimensions, (1, 1), sum(dimensions), held_bytes=0)

    @property
    def payoff_range(self) -> float:
        return self.problem().traits.payoff_range

    def problem(self, processes: Processes = ALONE) -> Problem:
        if self._problem is None:
            raise InputError(f"a run keeps only the points of {self.name}; make the problem again")
        return self._problem

    def uniform(self) -> Strategy:
        return self.strategy_of([domain.uniform(DOUBLE) for domain in self.problem().domains])

    def evaluate(self, strategy: Strategy) -> Bounds:
        return self.bounds(self.problem().certify(self.vectors_of(strategy)))

    def best_response(self, strategy: Strategy) -> Strategy:
        problem, points = self.problem(), self.vectors_of(strategy)
        if any(problem.terms):
            raise InputError("a term gives only the value of a best response, and not its point")
        best = [domain.vector(DOUBLE) for domain in problem.domains]
        for player, domain in enumerate(problem.domains):
            problem.operator.gradient(player, points[1 - player], best[player])
            domain.best_response(best[player], best[player])
        return self.strategy_of(best)

    def vectors_of(self, strategy: Strategy) -> list[Array]:
        """Bounds from a point outside its set would not hold."""
        points = [np.array(strategy.arrays[name], DOUBLE) for name in PLAYERS]
        for name, domain, point in zip(PLAYERS, self.problem().domains, points, strict=True):
            if point.shape != (domain.dimension,):
                raise InputError(f"{name} needs {domain.dimension} entries, not {point.shape}")
            nearest = domain.project(point, np.ones_like(point))  # type: ignore[attr-defined]
            if not np.linalg.norm(nearest - point) <= INSIDE * (1 + np.linalg.norm(point)):
                raise InputError(f"the point of {name} lies outside its set")
        return points

    def strategy_of(self, vectors: Sequence[Array]) -> Strategy:
        return Strategy(self, dict(zip(PLAYERS, vectors, strict=True)))

    def table(self, strategy: Strategy) -> Table:
        rows = (
            (player, 1, "", index, "", entry)
            for player, name in enumerate(PLAYERS, 1)
            for index, entry in enumerate(strategy.arrays[name].tolist(), 1)
        )
        return Table(INFOSET_HEADER, sum(self.size().sequences), rows)
