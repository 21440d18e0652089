"""One round of the active-set method that maximises `<pull, x> - sum(x^2 / steps) / 2`.

With the support fixed, a sequence's marginal gain is a line in its mass m, all that lies below it
included: `gain - m / softness`. An infoset shares its parent's mass so that the actions in use have
one marginal gain, its level:

    m[a] = softness[a] * max(gain[a] - level, 0)
    level = (sum softness[a] gain[a] - mass) / sum softness[a]        over the actions in use

So the level is a line in the parent's mass too. `Linearise` sums these lines upward, and
`ShareMass` goes down. The strategy is the exact maximiser once the supports that `ShareMass` finds
are those that `Linearise` assumed. Every array field is a vector of the treeplex.
"""

from typing import NamedTuple

from efgsolve.kernels.compile import inner
from efgsolve.kernels.records import works_on
from efgsolve.kernels.simd.lanes import LANES, Lanes, any_lane, load, maximum, splat, store, where
from efgsolve.kernels.simd.processor import prefetch
from efgsolve.kernels.simd.vectors import Array, add, put
from efgsolve.kernels.treeplex.layout import InfosetLanes, Layout
from efgsolve.kernels.treeplex.strategies import largest


@works_on("gradient")
class Pull(NamedTuple):
    """Feed: `pull = start / steps + size * gradient`."""

    start: Array
    steps: Array
    size: float
    gradient: Array

    def supply(
        self, values: Array, layout: Layout, index: int, thread: int, upcoming: Array
    ) -> None:
        block = layout.blocks[index]
        for cell in range(block.lines * block.width, block.rows * block.width, LANES):
            entry = block.origin + cell
            prefetch(upcoming, entry)
            pull = load(self.start, entry) / load(self.steps, entry)
            add(values, cell, pull + self.size * load(self.gradient, entry))


@works_on("strategy")
class Linearise(NamedTuple):
    """Sink of two quantities, a line's height and its slope: writes `gains` and `softness`."""

    strategy: Array  # whose support is assumed
    steps: Array
    gains: Array  # less the infoset's best, as small masses need small sums
    softness: Array

    def rise(self, heights: Array, slopes: Array, infosets: InfosetLanes) -> None:
        best = largest(heights, infosets.first, infosets)
        weighted = total = splat(heights, 0.0)
        for action in range(infosets.actions):
            cell = infosets.first + action * infosets.stride
            entry = infosets.origin + cell
            step = load(self.steps, entry)
            for vector in self.gains, self.softness:
                prefetch(vector, entry + infosets.ahead)
            gain, soft = load(heights, cell) - best, step / (1.0 + step * load(slopes, cell))
            assumed = _if_assumed(load(self.strategy, entry), gain, soft)
            weighted, total = weighted + assumed * gain, total + assumed
            store(self.gains, entry, gain)
            store(self.softness, entry, soft)
        slope = 1.0 / total
        add(heights, infosets.parent, best + weighted * slope)
        add(slopes, infosets.parent, slope)

    def hold(self, entry: int, is_locked: Lanes, probability: Lanes) -> Lanes:
        """With no gains and a softness of p, `ShareMass` gives each action the share p."""
        slope = probability * probability / load(self.softness, entry)
        put(self.gains, entry, is_locked, 0.0)
        put(self.softness, entry, is_locked, probability)
        return slope


@works_on("strategy")
class ShareMass(NamedTuple):
    """Source: writes `strategy`."""

    strategy: Array
    gains: Array
    softness: Array
    tolerance: float  # in mass
    unsettled: Array  # (1,) set to 1 if an assumed support was wrong

    def descend(self, mass: Array, infosets: InfosetLanes) -> None:
        whole = load(mass, infosets.parent)
        weighted, soft = _assumed_sums(self.strategy, self.gains, self.softness, infosets)
        level = assumed = (weighted - whole) / soft
        while True:  # Newton's method: the level only rises, dropping an action each time
            weighted, soft = _sums_above(level, self.gains, self.softness, infosets)
            better = (weighted - whole) / soft
            if not any_lane(better > level):
                break
            level = maximum(level, better)
        if any_lane((level - assumed) * soft > self.tolerance):
            self.unsettled[0] = 1
        for action in range(infosets.actions):
            cell = infosets.first + action * infosets.stride
            entry = infosets.origin + cell
            for vector in self.strategy, self.gains, self.softness:
                prefetch(vector, entry + infosets.ahead)
            share = load(self.softness, entry) * maximum(load(self.gains, entry) - level, 0.0)
            store(mass, cell, share)
            store(self.strategy, entry, share)


@inner
def _assumed_sums(
    strategy: Array, gains: Array, softness: Array, infosets: InfosetLanes
) -> tuple[Lanes, Lanes]:
    """The level's two sums, over the support that is assumed."""
    weighted = total = splat(gains, 0.0)
    for action in range(infosets.actions):
        entry = infosets.origin + infosets.first + action * infosets.stride
        gain, soft = load(gains, entry), load(softness, entry)
        soft = _if_assumed(load(strategy, entry), gain, soft)
        weighted += soft * gain
        total += soft
    return weighted, total


@inner
def _if_assumed(mass: Lanes, gain: Lanes, soft: Lanes) -> Lanes:
    """The softness of an action that is played or is the best, which any mass would play; or 0."""
    return where(mass > 0.0, soft, where(gain >= 0.0, soft, 0.0))


@inner
def _sums_above(
    level: Lanes, gains: Array, softness: Array, infosets: InfosetLanes
) -> tuple[Lanes, Lanes]:
    """The same over the actions whose gain reaches `level`."""
    weighted = total = splat(gains, 0.0)
    for action in range(infosets.actions):
        entry = infosets.origin + infosets.first + action * infosets.stride
        gain = load(gains, entry)
        soft = where(gain >= level, load(softness, entry), 0.0)
        weighted += soft * gain
        total += soft
    return weighted, total
