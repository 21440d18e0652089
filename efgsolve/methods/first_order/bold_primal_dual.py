"""`prpda`: the preconditioned, relaxed primal-dual method with bold steps, under a safeguard.

The safe step suits the worst direction, in which a treeplex seldom lets the iterates go. And the
first round of a projection nearly always has the right support. So this takes longer steps with
one round each, for as long as

    gap(t) <= LEAST_FALL gap(t / TEST_GROWTH)        at t = FIRST_TEST, FIRST_TEST TEST_GROWTH, ...

At a failure it restarts from the average. After the first, its steps go two thirds of the way to
the safe ones. After the second they are safe and the projections exact, for good. So either the gap
falls to 0 by those tests, or Gao et al.'s theorem applies.
"""

import math
from collections import ChainMap
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.methods.base import Setting
from efgsolve.methods.first_order.averaging import Exponent, exponent_option
from efgsolve.methods.first_order.primal_dual import (
    PaperPrpda,
    RpdaOptions,
    relaxation_option,
    rounds_option,
    stretch_option,
)
from efgsolve.methods.options import option, option_fields

MOST_FAILURES = 2
FIRST_TEST = 4  # steps that are too long show at once, and the sooner they stop the less they spoil
TEST_GROWTH = 1.5
LEAST_FALL = 0.85  # as the power -0.4 of the iterations, where the theory has -1


@dataclass(frozen=True)
class BoldOptions(RpdaOptions):
    q: Exponent = exponent_option(4.0)
    stretch: float = stretch_option(1.8)
    rounds: int | Literal["all"] = rounds_option(1)
    relaxation: float = relaxation_option(1.7)
    safeguard: bool = option(True, "fall back to stretch=1 and rounds=all if the gap stops falling")


class Prpda(PaperPrpda):
    """Relaxed primal-dual algorithm with a diagonal preconditioner, and bold but guarded steps."""

    name = "prpda"
    Options = BoldOptions
    earlier_defaults = (*option_fields(RpdaOptions()).items(), ("safeguard", False))
    saved = (*PaperPrpda.saved, "next_test", "tested_gap", "failures")

    def __init__(self, setting: Setting, options: BoldOptions) -> None:
        super().__init__(setting, options)
        self.is_guarded = options.safeguard and (options.stretch > 1 or options.rounds != "all")
        self.next_test: float = FIRST_TEST
        self.failures = 0
        self.tested_gap = math.inf

    def iterate(self) -> None:
        super().iterate()
        if self.is_guarded and self.iterations >= self.next_test:
            gap = self.measure_gap(self.spares)
            self.next_test = TEST_GROWTH * self.iterations
            if not gap <= LEAST_FALL * self.tested_gap:
                self.failures += 1
                self.fall_back()
                self.restart(gap)
                gap = math.inf  # the new average starts off worse
            self.tested_gap = gap

    def warm_start(self, strategies: list[Array]) -> None:
        """Bold steps would wreck a good start before the first test could tell."""
        super().warm_start(strategies)
        if self.is_guarded:
            self.failures = MOST_FAILURES
            self.fall_back()

    def fall_back(self) -> None:
        stretch = self.options.stretch
        if self.failures == 1:
            self.take_steps(min(stretch, (2 + stretch) / 3), self.options.rounds)
        elif self.failures == MOST_FAILURES:
            self.take_steps(min(stretch, 1.0), "all")
            self.is_guarded = False

    def restore(self, state: Mapping[str, Array]) -> None:
        """A state from before the safeguard came goes on with safe steps, as it had them."""
        unguarded = {"next_test": 0, "tested_gap": 0, "failures": MOST_FAILURES}
        super().restore(ChainMap(state, {k: np.array(v) for k, v in unguarded.items()}))  # type: ignore[arg-type]
        if self.is_guarded:
            self.fall_back()
