"""The prox step of the dilated entropy: a soft maximum on the way up, then its strategy.

At an infoset of weight w, with action values v and starting probabilities p0,

    value = w log sum_a p0[a] exp(v[a] / w)        p[a] = p0[a] exp((v[a] - value) / w)

Every array field is a vector of the treeplex. An infoset's weight is stored at its first action.
"""

import math
from typing import NamedTuple

from efgsolve.kernels.compile import inner
from efgsolve.kernels.records import works_on
from efgsolve.kernels.simd.lanes import Lanes, load, maximum, minimum, splat, store, where
from efgsolve.kernels.simd.processor import prefetch
from efgsolve.kernels.simd.transcendental import exp, log
from efgsolve.kernels.simd.vectors import Array, add, put
from efgsolve.kernels.treeplex.layout import InfosetLanes
from efgsolve.kernels.treeplex.strategies import largest

LOG_OF_0 = -1e30  # finite, so that it can be multiplied by 0
MOST_FORGONE = 1000.0  # of the weight after an infoset, for each unit of its own payoff mass


@works_on("payoff_mass")
class Weigh(NamedTuple):
    """Sink: an infoset weighs its largest payoff mass, plus a share of what any action leads to."""

    payoff_mass: Array
    inherited: float
    weights: Array

    def rise(self, below: Array, second: Array, infosets: InfosetLanes) -> None:
        first = infosets.origin + infosets.first
        own, after = (
            largest(self.payoff_mass, first, infosets),
            largest(below, infosets.first, infosets),
        )
        # With few payoffs of its own it inherits nearly all, or a long line would end up with none.
        weight = own + maximum(self.inherited * after, after - MOST_FORGONE * own)
        store(self.weights, first, weight)
        add(below, infosets.parent, weight)


@works_on("weights")
class SoftMaximum(NamedTuple):
    """Sink: passes up `value`."""

    weights: Array
    start: Array  # log p0; empty for uniform play
    logs: Array  # gets log p, unless it is empty; may be `start`

    def rise(self, values: Array, second: Array, infosets: InfosetLanes) -> None:
        first, stride, origin = infosets.first, infosets.stride, infosets.origin
        weight, top = _make_exponents(self.weights, self.start, values, infosets)
        exponents = values
        total, leader = splat(values, 1.0), load(exponents, first)  # the top's own term is 1
        for action in range(1, infosets.actions):
            own = load(exponents, first + action * stride)
            total += exp(minimum(own, leader) - top)
            leader = maximum(own, leader)
        log_total = log(total)
        add(values, infosets.parent, weight * (top + log_total))
        if self.logs.size:
            for action in range(infosets.actions):
                cell = first + action * stride
                prefetch(self.logs, origin + cell + infosets.ahead)
                store(self.logs, origin + cell, load(exponents, cell) - top - log_total)

    def hold(self, entry: int, is_locked: Lanes, probability: Lanes) -> float:
        if self.logs.size:
            put(self.logs, entry, is_locked, where(probability > 0.0, log(probability), LOG_OF_0))
        return 0.0


@works_on("weights")
class SoftResponse(NamedTuple):
    """Sink: the same, but `out` gets multiples of p, which `Play` can walk down with no `exp`."""

    weights: Array
    start: Array
    out: Array

    def rise(self, values: Array, second: Array, infosets: InfosetLanes) -> None:
        weight, top = _make_exponents(self.weights, self.start, values, infosets)
        exponents, total = values, splat(values, 0.0)
        for action in range(infosets.actions):
            cell = infosets.first + action * infosets.stride
            term = exp(load(exponents, cell) - top)
            prefetch(self.out, infosets.origin + cell + infosets.ahead)
            store(self.out, infosets.origin + cell, term)
            total += term
        add(values, infosets.parent, weight * (top + log(total)))

    def hold(self, entry: int, is_locked: Lanes, probability: Lanes) -> float:
        put(self.out, entry, is_locked, probability)
        return 0.0


@inner
def _make_exponents(
    weights: Array, start: Array, values: Array, infosets: InfosetLanes
) -> tuple[Lanes, Lanes]:
    """Put log p0 + v / w in the place of v. Gives w, and the top one, which must be taken out."""
    first, origin = infosets.first, infosets.origin
    weight = load(weights, origin + first)
    prefetch(weights, origin + first + infosets.ahead)
    sharpness = where(weight > 0.0, 1.0 / weight, 0.0)  # weight 0 has no payoffs below it
    prior = splat(values, -math.log(infosets.actions))
    for action in range(infosets.actions):
        cell = first + action * infosets.stride
        if start.size:
            prior = load(start, origin + cell)
            prefetch(start, origin + cell + infosets.ahead)
        store(values, cell, prior + sharpness * load(values, cell))
    return weight, largest(values, first, infosets)


@works_on("logs")
class Exponentiate(NamedTuple):
    """Source: writes to `out` the strategy that has these log-probabilities."""

    logs: Array
    out: Array

    def descend(self, mass: Array, infosets: InfosetLanes) -> None:
        for action in range(infosets.actions):
            cell = infosets.first + action * infosets.stride
            for vector in self.logs, self.out:
                prefetch(vector, infosets.origin + cell + infosets.ahead)
            played = load(mass, infosets.parent) * exp(load(self.logs, infosets.origin + cell))
            store(mass, cell, played)
            store(self.out, infosets.origin + cell, played)


@works_on("weights")
class Soften(NamedTuple):
    """Source: the strategy of `weights`, with a share of uniform play at every infoset."""

    weights: Array
    uniform_share: float
    logs: Array  # gets its log-probabilities
    out: Array

    def descend(self, mass: Array, infosets: InfosetLanes) -> None:
        first, total = infosets.origin + infosets.first, splat(mass, 0.0)
        for action in range(infosets.actions):
            total += maximum(load(self.weights, first + action * infosets.stride), 0.0)
        for action in range(infosets.actions):
            cell = infosets.first + action * infosets.stride
            entry, even = infosets.origin + cell, 1 / infosets.actions
            own = where(total > 0.0, maximum(load(self.weights, entry), 0.0) / total, even)
            probability = own + self.uniform_share * (even - own)
            store(self.logs, entry, log(probability))
            store(mass, cell, probability * load(mass, infosets.parent))
            store(self.out, entry, load(mass, cell))
