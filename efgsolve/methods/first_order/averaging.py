"""Increasing iterate averaging (Gao, Kroer and Goldfarb 2021): iterate t weighs t^q.

average += (w_t / sum of all w) (iterate - average),    w_t = step_t t^q
"""

import math
from typing import Any, Literal

from efgsolve.core.arrays import Array
from efgsolve.methods.options import option
from efgsolve.methods.saddle import SaddleMethod

Exponent = float | Literal["last"]


def exponent_option(default: float = 2.0) -> Any:
    return option(default, "iterate t weighs t^q in the average; last: no average")


class Average:
    """Both players' weighted average, uniform until an iterate is added."""

    saved = ("strategies", "count", "total")

    def __init__(self, method: SaddleMethod, exponent: Exponent) -> None:
        self.domains = method.domains
        self.exponent = exponent
        self.strategies = method.uniforms()
        self.clear()

    def clear(self) -> None:
        """Let the next iterate be the first."""
        self.count = 0
        self.total = 0.0  # in units of the latest weight, so that no exponent overflows

    def add(self, iterates: list[Array], step: float = 1.0, cap: float = math.inf) -> None:
        """Add with weight `step * t^q`, where `t^q` may grow by the factor `cap` at most."""
        self.total = self.total / self._growth(cap) + step
        self.count += 1
        share = step / self.total
        for domain, mean, iterate in zip(self.domains, self.strategies, iterates, strict=True):
            domain.mix(mean, 1 - share, mean, share, iterate)

    def _growth(self, cap: float) -> float:
        if self.exponent == "last" or not self.count:
            return math.inf
        try:
            return min(cap, (1 + 1 / self.count) ** self.exponent)
        except OverflowError:
            return cap
