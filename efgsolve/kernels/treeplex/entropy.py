"""Passes of the dilated entropy. An infoset's weight is stored at its first action."""

import math
from typing import NamedTuple

from efgsolve.kernels.simd.lanes import load, splat, store, where
from efgsolve.kernels.simd.transcendental import exp, log
from efgsolve.kernels.simd.vectors import Array, add
from efgsolve.kernels.treeplex.strategies import largest
from efgsolve.kernels.treeplex.walk import Infosets


class Weigh(NamedTuple):
    """Sink: an infoset weighs its largest payoff mass plus its heaviest action's infosets."""

    payoff_mass: Array
    weights: Array

    def rise(self, table: Array, extra: Array, infosets: Infosets) -> None:
        first, _, _, parent, origin = infosets
        weight = largest(self.payoff_mass, origin + first, infosets)
        weight += largest(table, first, infosets)
        store(self.weights, origin + first, weight)
        add(table, parent, weight)


class Soften(NamedTuple):
    """Sink: a soft maximum over the actions, about the log-probabilities `start` or uniform.

    The optional `logs`, which may be `start`, gets the log-probabilities that attain it.
    """

    weights: Array
    start: Array
    logs: Array

    def rise(self, table: Array, extra: Array, infosets: Infosets) -> None:
        first, stride, actions, parent, origin = infosets
        weight = load(self.weights, origin + first)
        sharpness = where(weight > 0.0, 1.0 / weight, 0.0)  # weight 0 has no payoffs below it
        prior = splat(table, -math.log(actions))
        for action in range(actions):
            at = first + action * stride
            if self.start.size:
                prior = load(self.start, origin + at)
            store(table, at, prior + sharpness * load(table, at))
        top = largest(table, first, infosets)
        total = splat(table, 0.0)
        for action in range(actions):
            total += exp(load(table, first + action * stride) - top)
        log_total = log(total)
        add(table, parent, weight * (top + log_total))
        if self.logs.size:
            for action in range(actions):
                at = first + action * stride
                store(self.logs, origin + at, load(table, at) - top - log_total)


class Exponentiate(NamedTuple):
    """Source: writes to `out` the strategy that has these log-probabilities."""

    logs: Array
    out: Array

    def descend(self, table: Array, infosets: Infosets) -> None:
        first, stride, actions, parent, origin = infosets
        for action in range(actions):
            at = first + action * stride
            mass = load(table, parent) * exp(load(self.logs, origin + at))
            store(table, at, mass)
            store(self.out, origin + at, mass)
