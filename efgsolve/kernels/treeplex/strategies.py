"""Passes that play, value and answer strategies. An optional array is left out by being empty.

Weights are any vector read as a behavioural strategy: each infoset plays its actions in proportion
to their positive parts, or uniformly if there is none. Regrets are weights; so is a sequence-form
strategy, which they turn into itself with its rounding errors removed.
"""

from typing import NamedTuple

import numpy as np

from efgsolve.kernels.compile import inner
from efgsolve.kernels.simd.lanes import LANES, Lanes, load, maximum, splat, store, where
from efgsolve.kernels.simd.processor import prefetch
from efgsolve.kernels.simd.vectors import Array, add
from efgsolve.kernels.treeplex.walk import Infosets, Layout

# A node's rows are too short and too many for the processor to foresee, but nodes are visited in
# order: forward on the way down, and backward on the way up.
AHEAD = 4096


class Read(NamedTuple):
    """Source: a vector as it stands."""

    vector: Array

    def descend(self, table: Array, infosets: Infosets) -> None:
        first, stride, actions, _, origin = infosets
        for action in range(actions):
            at = first + action * stride
            prefetch(self.vector, origin + at + AHEAD)
            store(table, at, load(self.vector, origin + at))


class Play(NamedTuple):
    """Source: the strategy of `weights`, which also becomes `share` of the optional `average`."""

    weights: Array
    average: Array
    share: float

    def descend(self, table: Array, infosets: Infosets) -> None:
        first, stride, actions, parent, origin = infosets
        filler, total = _normaliser(self.weights, table, infosets)
        scale = load(table, parent) / total
        for action in range(actions):
            at = first + action * stride
            mass = scale * maximum(load(self.weights, origin + at), filler)
            store(table, at, mass)
            prefetch(self.weights, origin + at + AHEAD)
            if self.average.size:
                prefetch(self.average, origin + at + AHEAD)
                old = load(self.average, origin + at)
                store(self.average, origin + at, (old - self.share * old) + self.share * mass)


class Gradient(NamedTuple):
    """Feed: a multiple of a vector."""

    vector: Array
    scale: float

    def supply(
        self, table: Array, layout: Layout, index: int, thread: int, upcoming: Array
    ) -> None:
        block = layout.blocks[index]
        for at in range(block.lines * block.width, block.rows * block.width, LANES):
            add(table, at, self.scale * load(self.vector, block.origin + at))


class Write(NamedTuple):
    """Sink: keeps the payoffs as a vector."""

    out: Array

    def rise(self, table: Array, extra: Array, infosets: Infosets) -> None:
        _write(self.out, table, infosets)


class BestResponse(NamedTuple):
    """Sink: the best action's value. The optional `choice` gets weight 1 on the first such."""

    choice: Array

    def rise(self, table: Array, extra: Array, infosets: Infosets) -> None:
        first, stride, actions, parent, origin = infosets
        best = largest(table, first, infosets)
        add(table, parent, best)
        if self.choice.size:
            unplaced = splat(table, 1.0)
            for action in range(actions):
                at = first + action * stride
                weight = where(load(table, at) >= best, unplaced, 0.0)
                store(self.choice, origin + at, weight)
                unplaced -= weight


class Follow(NamedTuple):
    """Sink: the value of playing `weights`. The optional `values` gets each action's."""

    weights: Array
    values: Array

    def rise(self, table: Array, extra: Array, infosets: Infosets) -> None:
        add(table, infosets.parent, _expected(self.weights, table, infosets))
        if self.values.size:
            _write(self.values, table, infosets)


class Regret(NamedTuple):
    """Sink: discounts `regrets`, adds those of having played `weights`, and floors the sum.

    `weights` is `regrets` itself or, if `predictive`, gets the new regrets plus those just added.
    From the entry `ahead_from` on, a parent is told a value that has moved by the share
    `look_ahead` toward that of playing the new regrets.
    """

    regrets: Array
    weights: Array
    keep_positive: float
    keep_negative: float
    floor: float
    predictive: bool
    look_ahead: float
    ahead_from: int

    def rise(self, table: Array, extra: Array, infosets: Infosets) -> None:
        first, stride, actions, parent, origin = infosets
        value = _expected(self.weights, table, infosets)
        weighted = total = splat(table, 0.0)
        for action in range(actions):
            at = first + action * stride
            instant = load(table, at) - value
            old = load(self.regrets, origin + at)
            keep = where(old > 0.0, splat(table, self.keep_positive), self.keep_negative)
            regret = maximum(keep * old + instant, self.floor)
            store(self.regrets, origin + at, regret)
            if self.predictive:
                store(self.weights, origin + at, regret + instant)
            weighted += maximum(regret, 0.0) * instant
            total += maximum(regret, 0.0)
        if self.look_ahead and origin + first >= self.ahead_from:
            value += self.look_ahead * where(total > 0.0, weighted / total, 0.0)
        add(table, parent, value)


@inner
def largest(array: Array, first: int, infosets: Infosets) -> Lanes:
    """The largest entry over the actions, the first of which is at `array[first]`."""
    best = splat(array, -np.inf)
    for action in range(infosets.actions):
        best = maximum(best, load(array, first + action * infosets.stride))
    return best


@inner
def _normaliser(weights: Array, table: Array, infosets: Infosets) -> tuple[Lanes, Lanes]:
    """Action `a` has probability `maximum(weights[a], filler) / total`."""
    first, stride, actions, _, origin = infosets
    total = splat(table, 0.0)
    for action in range(actions):
        total += maximum(load(weights, origin + first + action * stride), 0.0)
    return where(total > 0.0, splat(table, 0.0), 1.0), where(total > 0.0, total, actions)


@inner
def _expected(weights: Array, table: Array, infosets: Infosets) -> Lanes:
    first, stride, actions, _, origin = infosets
    weighted = plain = total = splat(table, 0.0)
    for action in range(actions):
        at = first + action * stride
        weight, value = maximum(load(weights, origin + at), 0.0), load(table, at)
        prefetch(weights, origin + at - AHEAD)
        weighted += weight * value
        plain += value
        total += weight
    return where(total > 0.0, weighted, plain) / where(total > 0.0, total, actions)


@inner
def _write(out: Array, table: Array, infosets: Infosets) -> None:
    first, stride, actions, _, origin = infosets
    for action in range(actions):
        at = first + action * stride
        prefetch(out, origin + at - AHEAD)
        store(out, origin + at, load(table, at))
