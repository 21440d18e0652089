"""One round of the active-set method that maximises `<pull, x> - sum(x^2 / steps) / 2`.

With the support fixed, a sequence's marginal gain at mass `m` is `gain - m / give`, all that lies
below it included. `Linearise` sums these lines upward; `Split` shares out the mass downward, at
the level where the actions' marginal gains are equal. The strategy is the exact maximiser once the
supports that `Split` finds are those that `Linearise` assumed.
"""

from typing import NamedTuple

from efgsolve.kernels.compile import inner
from efgsolve.kernels.simd.lanes import Lanes, any_lane, load, maximum, splat, store, where
from efgsolve.kernels.simd.vectors import Array, add
from efgsolve.kernels.treeplex.strategies import largest
from efgsolve.kernels.treeplex.walk import Infosets


class Linearise(NamedTuple):
    """Sink of two quantities, gain and slope: writes `gains` and `gives`."""

    strategy: Array
    steps: Array
    gains: Array
    gives: Array

    def rise(self, table: Array, slopes: Array, infosets: Infosets) -> None:
        first, stride, actions, parent, origin = infosets
        best = largest(table, first, infosets)
        for action in range(actions):
            at = first + action * stride
            step = load(self.steps, origin + at)
            store(self.gains, origin + at, load(table, at) - best)  # small masses need small sums
            store(self.gives, origin + at, step / (1.0 + step * load(slopes, at)))
        weighted, give = _assumed_sums(self.strategy, self.gains, self.gives, infosets)
        add(table, parent, best + weighted / give)
        add(slopes, parent, 1.0 / give)


class Split(NamedTuple):
    """Source: writes `strategy`, and 1 to `unsettled[0]` if an assumed support was wrong."""

    strategy: Array
    gains: Array
    gives: Array
    tolerance: float
    unsettled: Array

    def descend(self, table: Array, infosets: Infosets) -> None:
        first, stride, actions, parent, origin = infosets
        mass = load(table, parent)
        weighted, give = _assumed_sums(self.strategy, self.gains, self.gives, infosets)
        level = assumed = (weighted - mass) / give
        while True:  # Newton's method: the level only rises, dropping an action each time
            weighted, give = _sums_above(level, self.gains, self.gives, infosets)
            better = (weighted - mass) / give
            if not any_lane(better > level):
                break
            level = maximum(level, better)
        if any_lane((level - assumed) * give > self.tolerance):
            self.unsettled[0] = 1
        for action in range(actions):
            at = first + action * stride
            share = load(self.gives, origin + at) * maximum(
                load(self.gains, origin + at) - level, 0.0
            )
            store(table, at, share)
            store(self.strategy, origin + at, share)


@inner
def _assumed_sums(
    strategy: Array, gains: Array, gives: Array, infosets: Infosets
) -> tuple[Lanes, Lanes]:
    """Over the actions that `strategy` plays, and the best, which any positive mass would."""
    first, stride, actions, _, origin = infosets
    weighted = total = splat(gains, 0.0)
    for action in range(actions):
        at = origin + first + action * stride
        gain, give = load(gains, at), load(gives, at)
        give = where(load(strategy, at) > 0.0, give, where(gain >= 0.0, give, 0.0))
        weighted += give * gain
        total += give
    return weighted, total


@inner
def _sums_above(
    level: Lanes, gains: Array, gives: Array, infosets: Infosets
) -> tuple[Lanes, Lanes]:
    first, stride, actions, _, origin = infosets
    weighted = total = splat(gains, 0.0)
    for action in range(actions):
        at = origin + first + action * stride
        gain = load(gains, at)
        give = where(gain >= level, load(gives, at), 0.0)
        weighted += give * gain
        total += give
    return weighted, total
