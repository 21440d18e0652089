"""What a method is asked to solve. It knows nothing of cards, trees or files.

    max over x in X, min over y in Y of   <x, A y> - f(x) + g(y)

The players are 0 and 1, with domains X and Y. The operator gives the products with A. The convex
terms f and g, each a cost to its own player, are optional.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple, Protocol

import numpy as np
from numpy.typing import DTypeLike

from efgsolve.core.arrays import Array, Stream
from efgsolve.core.domain import Domain, Prox
from efgsolve.core.processes import ALONE, Processes

if TYPE_CHECKING:
    from efgsolve.core.sampling import Sampling

DOUBLE = np.dtype(np.float64)
PLAYERS = ("player1", "player2")  # the names of a strategy's arrays


@dataclass(frozen=True)
class Traits:
    """What is declared of a problem, so that methods can be chosen and sized before it is built."""

    payoff_range: float  # Player 1's largest payoff less the smallest, or a close bound on that
    dimensions: tuple[int, ...]  # of each player's domain
    entries: int  # in one vector for each player together, with padding
    poker: bool = False  # rounds of betting on cards, where regret methods are at their best
    one_matrix: bool = False  # poker with no boards, whose cards are a single equity matrix
    locked: bool = False  # whether some probabilities are fixed
    zero_sum: bool = True  # if not, as under rake, the operator's gradients are not opposed
    forgets: bool = False  # if so there are no treeplexes, and only `sampling` is given
    spot: bool = False  # poker from a given board and ranges


@dataclass(frozen=True)
class Certificate:
    """How far strategies are from an equilibrium, by exact best responses."""

    values: tuple[float, ...]  # each player's payoff
    gains: tuple[float, ...]  # what each would gain by a best response
    # They bound the game's value only if payoffs sum to zero, but always differ by the gap.
    lower: float  # Player 1's payoff, less the others' gains
    upper: float  # and plus its own

    @classmethod
    def of_gains(cls, values: Sequence[float], gains: Sequence[float]) -> Certificate:
        return cls(tuple(values), tuple(gains), values[0] - sum(gains[1:]), values[0] + gains[0])

    @classmethod
    def of_bounds(cls, value: float, lower: float, upper: float) -> Certificate:
        """For two players with a sum of zero, whose best responses give the bounds themselves."""
        return cls((value, -value), (upper - value, value - lower), lower, upper)

    @property
    def value(self) -> float:
        return self.values[0]

    @property
    def gap(self) -> float:
        return max(self.upper - self.lower, 0.0)


class Estimate(NamedTuple):
    """What stands in for a certificate where only a sample of first boards was answered."""

    exploitability: float
    interval: tuple[float, float]
    boards: int  # distinct ones in the sample
    all_boards: int
    lower: float = math.nan
    upper: float = math.nan

    @property
    def gap(self) -> float:
        return 2 * self.exploitability


class Operator(Protocol):
    def gradient(self, player: int, opponent_strategy: Array, out: Array) -> None:
        """What each entry of a player's strategy earns that player: `A y` or `-A^T x`."""

    def magnitude(self) -> Operator:
        """The operator of `|A|`, or of a bound on it, with the same sign for both players."""


class ConvexTerm(Protocol):
    """A convex cost on one player's domain."""

    def cost(self, strategy: Array) -> float: ...

    def best_response(self, gradient: Array) -> float:
        """The most of `<gradient, x> - cost(x)` on the domain."""

    def prox(self, steps: Array | None, dtype: DTypeLike) -> Prox:
        """As `Domain.euclidean`, with `<gradient, x> - cost(x)` in place of `<gradient, x>`."""


class AnyProblem:
    """It belongs to one solve, as it holds scratch memory. Its large parts may be built late."""

    traits: Traits
    processes: Processes = ALONE
    sampling: Callable[[], Sampling] | None = None  # in poker


class SaddleProblem(AnyProblem):
    domains: Sequence[Domain]
    operator: Operator
    terms: Sequence[ConvexTerm | None] = (None, None)

    def __init__(
        self,
        domains: Sequence[Domain],
        operator: Operator,
        traits: Traits,
        terms: Sequence[ConvexTerm | None] = (None, None),
    ) -> None:
        self.domains = domains
        self.operator = operator
        self.traits = traits
        self.terms = terms

    def cost(self, player: int, strategy: Array) -> float:
        term = self.terms[player]
        return term.cost(strategy) if term else 0.0

    def best_earnings(self, player: int, gradient: Array) -> float:
        """The most that a player earns against a gradient, less the player's own cost."""
        return (self.terms[player] or self.domains[player]).best_response(gradient)

    def gap_bounds(self, strategies: Sequence[Array], dtype: DTypeLike) -> tuple[float, float]:
        """The certificate's `lower` and `upper`, which may be found in a lower precision."""
        certificate = self.certify(strategies)
        return certificate.lower, certificate.upper

    def certify(self, strategies: Sequence[Array]) -> Certificate:
        """In double precision, whatever that of the strategies."""
        strategies = [strategy.astype(DOUBLE) for strategy in strategies]
        costs = [self.cost(player, strategies[player]) for player in (0, 1)]
        values, gains = [], []
        for player, domain in enumerate(self.domains):
            gradient = domain.vector(DOUBLE)
            self.operator.gradient(player, strategies[1 - player], gradient)
            earnings = domain.dot(strategies[player], gradient) - costs[player]
            values.append(earnings + costs[1 - player])
            gains.append(self.best_earnings(player, gradient) - earnings)
        return Certificate.of_gains(values, gains)

    def complete(self, strategies: Sequence[Array]) -> None:
        """Improve the strategies, in place, wherever that cannot change their certificate."""

    def stored(self, strategies: Sequence[Array]) -> Mapping[str, Stream]:
        """The strategies as a run keeps them."""
        parts = zip(PLAYERS, self.domains, strategies, strict=True)
        return {name: domain.pack(strategy) for name, domain, strategy in parts}
