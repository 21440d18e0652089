"""A player whose pure strategies are the ways to divide a budget of whole units among fields."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.kernels.pairwise.knapsack import best_allocation


@dataclass(frozen=True)
class Player:
    """A plain list of actions is one free field, where the number of units names the action.

    A *slot* is one number of units on one field. Payoffs depend only on a player's *marginals*,
    the probability of each slot, and *gains* are what each slot earns against the others.
    """

    name: str
    budget: int
    costs: tuple[int, ...]  # of one unit on each field
    caps: tuple[int, ...]  # the most units on each field, which the budget can pay for
    actions: tuple[str, ...] = ()  # a plain player's labels

    @classmethod
    def plain(cls, name: str, actions: tuple[str, ...]) -> "Player":
        return cls(name, 0, (0,), (len(actions) - 1,), actions)

    @property
    def fields(self) -> int:
        return len(self.caps)

    @property
    def slots(self) -> int:
        return int(self.starts[-1])

    @cached_property
    def starts(self) -> Array:
        """The first slot of each field, then the number of slots."""
        return np.cumsum([0, *(cap + 1 for cap in self.caps)])

    def span(self, field: int) -> slice:
        return slice(self.starts[field], self.starts[field + 1])

    @cached_property
    def purse(self) -> int:
        """The part of the budget that can be spent, in the largest coin that pays every cost."""
        most = sum(cost * cap for cost, cap in zip(self.costs, self.caps, strict=True))
        return min(self.budget, most) // self._coin

    @cached_property
    def prices(self) -> Array:
        """The costs in that coin."""
        return np.array([cost // self._coin for cost in self._payable_costs])

    def allows(self, allocation: list[int]) -> bool:
        return (
            len(allocation) == self.fields
            and all(0 <= units <= cap for units, cap in zip(allocation, self.caps, strict=True))
            and int(self.prices @ allocation) <= self.purse
        )

    def best_response(self, gains: Array) -> tuple[float, Array]:
        """The most that a pure strategy earns, and its allocation."""
        allocation = np.empty(self.fields, np.int32)
        best = np.zeros((self.fields + 1, self.purse + 1))
        return best_allocation(gains, self.starts, self.prices, best, allocation), allocation

    @property
    def strategy_count(self) -> int:
        return int(self._within[-1])

    def uniform_marginals(self) -> Array:
        """The marginals of the uniform distribution on all pure strategies, by exact counting."""
        marginals = np.empty(self.slots)
        for field, (price, cap) in enumerate(zip(self.prices, self.caps, strict=True)):
            counts = np.ones(cap + 1, object)
            if price:
                without_field = _rescaled(self._within, price, price * (cap + 1))
                counts = without_field[::-price][: cap + 1]
            marginals[self.span(field)] = counts / counts.sum()
        return marginals

    @cached_property
    def _within(self) -> Array:
        """How many allocations cost at most 0, 1, ... coins, as integers of any size."""
        counts = np.ones(self.purse + 1, object)
        for price, cap in zip(self.prices, self.caps, strict=True):
            counts = _rescaled(counts, price * (cap + 1), price) if price else counts * (cap + 1)
        return counts

    @cached_property
    def _payable_costs(self) -> list[int]:
        return [cost if cap else 0 for cost, cap in zip(self.costs, self.caps, strict=True)]

    @cached_property
    def _coin(self) -> int:
        return math.gcd(*self._payable_costs) or 1


def _rescaled(series: Array, above: int, below: int) -> Array:
    """A power series in z times `(1 - z^above) / (1 - z^below)`, to as many terms."""
    terms = np.zeros(series.size + -series.size % below, object)
    terms[: series.size] = series
    terms[above : series.size] -= series[:-above]
    return terms.reshape(-1, below).cumsum(axis=0).ravel()[: series.size]
