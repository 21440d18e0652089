"""What the primal-dual methods share: an average of the iterates, and restarts from it.

Averaging alone closes the gap as 1/T. But a game's gap grows at least linearly with the distance
from equilibrium, so starting again from the average whenever its gap has fallen by a fixed factor
converges linearly. Restarts are not part of Gao et al.'s algorithms.
"""

import math
from abc import abstractmethod
from dataclasses import dataclass

from efgsolve.core.arrays import Array
from efgsolve.methods.base import Setting
from efgsolve.methods.first_order.averaging import Average, Exponent, exponent_option
from efgsolve.methods.first_order.proximal import ProximalMethod
from efgsolve.methods.options import option

TEST_INTERVAL = 40  # a test costs as many products as an iteration
GAP_FALL = 5
LONGEST_STRETCH = 1 / 3  # of the iterations so far


@dataclass(frozen=True)
class RestartOptions:
    q: Exponent = exponent_option()
    restart: bool = option(False, "restart from the average as its gap falls")


class RestartedMethod(ProximalMethod):
    Options = RestartOptions
    takes_terms = True
    saved: tuple[str, ...] = ("norm", "average", "restart_gap")

    def __init__(self, setting: Setting, options: RestartOptions, weighted: bool = False) -> None:
        super().__init__(setting, options, weighted)
        self.norm = self.lipschitz_constant()
        self.average = Average(self, self.options.q)
        self.spares = self.vectors()
        self.restart_gap = math.inf

    @abstractmethod
    def advance(self) -> None:
        """Make the next iterate and add it to the average."""

    @abstractmethod
    def move_to(self, strategies: list[Array]) -> None:
        """Go on from these strategies, whose gradients `measure_gap` has left in `spares`."""

    def current(self) -> list[Array]:
        return self.average.strategies

    def iterate(self) -> None:
        self.advance()
        if self.options.restart and self.iterations % TEST_INTERVAL == 0:
            gap = self.measure_gap(self.spares)
            stale = self.average.count > LONGEST_STRETCH * self.iterations
            if stale or gap <= self.restart_gap / GAP_FALL:
                self.restart(gap)

    def warm_start(self, strategies: list[Array]) -> None:
        self.average.add(strategies)
        self.restart(self.measure_gap(self.spares))

    def restart(self, gap: float) -> None:
        self.move_to(self.current())
        self.average.clear()
        self.restart_gap = gap
