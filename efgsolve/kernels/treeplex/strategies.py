"""Records that play, value and answer strategies.

Every array field is a vector of the treeplex, and an optional one is left out by being empty.

Weights are any vector read as a behavioural strategy: each infoset plays its actions in proportion
to their positive parts, or uniformly if there is none. Regrets are weights. So is a sequence-form
strategy, which as weights stands for itself with its rounding errors removed.
"""

from typing import NamedTuple

import numpy as np

from efgsolve.kernels.compile import inner
from efgsolve.kernels.records import works_on
from efgsolve.kernels.simd.lanes import LANES, Lanes, load, maximum, splat, store, where
from efgsolve.kernels.simd.processor import prefetch
from efgsolve.kernels.simd.vectors import Array, add, put
from efgsolve.kernels.treeplex.layout import InfosetLanes, Layout

# For weights and averages, which a sweep of the cards has brought into the core's cache already.
JUST_AHEAD = 1024
TRACE = 1e-9  # the least regret that is squared; it gives uniform play where none is positive


@works_on("vector")
class Read(NamedTuple):
    """Source: `mass = vector`, which need not be a strategy."""

    vector: Array

    @property
    def reads(self) -> tuple[Array, Array]:
        return self.vector, self.vector[:0]

    def descend(self, mass: Array, infosets: InfosetLanes) -> None:
        for action in range(infosets.actions):
            cell = infosets.first + action * infosets.stride
            prefetch(self.vector, infosets.origin + cell + infosets.ahead)
            store(mass, cell, load(self.vector, infosets.origin + cell))


@works_on("weights", "average")
class Play(NamedTuple):
    """Source: the strategy of `weights`; and if given, `average += share (strategy - average)`."""

    weights: Array
    average: Array
    share: float

    @property
    def reads(self) -> tuple[Array, Array]:
        return self.weights, self.average

    def descend(self, mass: Array, infosets: InfosetLanes) -> None:
        first, total = infosets.origin + infosets.first, splat(mass, 0.0)
        for action in range(infosets.actions):
            total += maximum(load(self.weights, first + action * infosets.stride), 0.0)
        least = where(total > 0.0, splat(mass, 0.0), 1.0)  # uniform, if there are no weights
        scale = load(mass, infosets.parent) / where(total > 0.0, total, infosets.actions)
        for action in range(infosets.actions):
            cell = infosets.first + action * infosets.stride
            entry = infosets.origin + cell
            played = scale * maximum(load(self.weights, entry), least)
            store(mass, cell, played)
            prefetch(self.weights, entry + JUST_AHEAD)
            if self.average.size:
                _add_to_average(self, entry, played)


class PlaySquared(Play):
    """Source: the same for `squared_weight`, and always with an average."""

    def descend(self, mass: Array, infosets: InfosetLanes) -> None:
        first, total = infosets.origin + infosets.first, splat(mass, 0.0)
        for action in range(infosets.actions):
            total += squared_weight(load(self.weights, first + action * infosets.stride))
        scale = load(mass, infosets.parent) / total
        for action in range(infosets.actions):
            cell = infosets.first + action * infosets.stride
            entry = infosets.origin + cell
            played = scale * squared_weight(load(self.weights, entry))
            store(mass, cell, played)
            prefetch(self.weights, entry + JUST_AHEAD)
            _add_to_average(self, entry, played)


@works_on("vector")
class Gradient(NamedTuple):
    """Feed: `values += scale * vector`."""

    vector: Array
    scale: float

    def supply(
        self, values: Array, layout: Layout, index: int, thread: int, upcoming: Array
    ) -> None:
        block = layout.blocks[index]
        for cell in range(block.lines * block.width, block.rows * block.width, LANES):
            add(values, cell, self.scale * load(self.vector, block.origin + cell))


@works_on("out")
class Write(NamedTuple):
    """Sink: `out = values`, with nothing passed up, so that `out` gets the feed's own payoffs."""

    out: Array

    def rise(self, values: Array, second: Array, infosets: InfosetLanes) -> None:
        _write(self.out, values, infosets)


@works_on("old")
class Blend(NamedTuple):
    """Sink: as `Write`, but `out = old + share (values - old)`."""

    old: Array
    share: float
    out: Array

    def rise(self, values: Array, second: Array, infosets: InfosetLanes) -> None:
        for action in range(infosets.actions):
            cell = infosets.first + action * infosets.stride
            entry = infosets.origin + cell
            prefetch(self.old, entry - JUST_AHEAD)
            prefetch(self.out, entry + infosets.ahead)
            store(self.out, entry, blended(load(self.old, entry), self.share, load(values, cell)))


@works_on("choice")
class BestResponse(NamedTuple):
    """Sink: the best action's value. The optional `choice` gets weights of 1 on the first such."""

    choice: Array

    def rise(self, values: Array, second: Array, infosets: InfosetLanes) -> None:
        best = largest(values, infosets.first, infosets)
        add(values, infosets.parent, best)
        if self.choice.size:
            unplaced = splat(values, 1.0)
            for action in range(infosets.actions):
                cell = infosets.first + action * infosets.stride
                chosen = where(load(values, cell) >= best, unplaced, 0.0)
                store(self.choice, infosets.origin + cell, chosen)
                unplaced -= chosen

    def hold(self, entry: int, is_locked: Lanes, probability: Lanes) -> float:
        if self.choice.size:
            put(self.choice, entry, is_locked, probability)
        return 0.0


@works_on("weights")
class Follow(NamedTuple):
    """Sink: the value of playing `weights`. `action_values` gets each action's, as far as it goes.

    First, infosets whose weights add up to at most `reply_up_to` get weights of 1 on each best
    action. If it `deviates`, the value is a best response's, so that one kernel serves for both.
    """

    weights: Array
    action_values: Array
    reply_up_to: float = -1.0
    deviates: bool = False

    def rise(self, values: Array, second: Array, infosets: InfosetLanes) -> None:
        if self.deviates:
            add(values, infosets.parent, largest(values, infosets.first, infosets))
            return
        if self.reply_up_to >= 0:
            _reply(self.weights, self.reply_up_to, values, infosets)
        add(values, infosets.parent, expected(self.weights, values, infosets))
        if infosets.origin + infosets.first < self.action_values.size:
            _write(self.action_values, values, infosets)

    def hold(self, entry: int, is_locked: Lanes, probability: Lanes) -> float:
        if self.reply_up_to >= 0:
            put(self.weights, entry, is_locked, probability)
        return 0.0


@inner
def largest(array: Array, first: int, infosets: InfosetLanes) -> Lanes:
    """The largest entry over the actions, the first of which is at `array[first]`."""
    best = splat(array, -np.inf)
    for action in range(infosets.actions):
        best = maximum(best, load(array, first + action * infosets.stride))
    return best


@inner
def expected(weights: Array, values: Array, infosets: InfosetLanes) -> Lanes:
    """The mean of the actions' values, under the strategy of `weights`."""
    weighted = plain = total = splat(values, 0.0)
    for action in range(infosets.actions):
        cell = infosets.first + action * infosets.stride
        positive, value = maximum(load(weights, infosets.origin + cell), 0.0), load(values, cell)
        prefetch(weights, infosets.origin + cell - JUST_AHEAD)
        weighted += positive * value
        plain += value
        total += positive
    return where(total > 0.0, weighted, plain) / where(total > 0.0, total, infosets.actions)


@inner
def _add_to_average(play: Play, entry: int, played: Lanes) -> None:
    prefetch(play.average, entry + JUST_AHEAD)
    store(play.average, entry, blended(load(play.average, entry), play.share, played))


@inner
def blended(old: Lanes, share: float, new: Lanes) -> Lanes:
    """With no `1 - share`, whose rounding would bias a long average."""
    return (old - share * old) + share * new


@inner
def squared_weight(regret: Lanes) -> Lanes:
    positive = maximum(regret, TRACE)
    return positive * positive


@inner
def _reply(weights: Array, most: float, values: Array, infosets: InfosetLanes) -> None:
    total, best = splat(weights, 0.0), largest(values, infosets.first, infosets)
    for action in range(infosets.actions):
        cell = infosets.first + action * infosets.stride
        total += maximum(load(weights, infosets.origin + cell), 0.0)
    for action in range(infosets.actions):
        cell = infosets.first + action * infosets.stride
        is_best = where(load(values, cell) >= best, splat(weights, 1.0), 0.0)
        put(weights, infosets.origin + cell, splat(weights, most) >= total, is_best)


@inner
def _write(out: Array, values: Array, infosets: InfosetLanes) -> None:
    for action in range(infosets.actions):
        cell = infosets.first + action * infosets.stride
        prefetch(out, infosets.origin + cell + infosets.ahead)
        store(out, infosets.origin + cell, load(values, cell))
