"""The update of the regret methods at sixteen infosets. `methods/regret.py` gives the rule."""

from typing import NamedTuple

import numpy as np

from efgsolve.kernels.compile import inner
from efgsolve.kernels.records import works_on
from efgsolve.kernels.simd.lanes import (
    Lanes,
    absolute,
    load,
    maximum,
    minimum,
    splat,
    sqrt,
    store,
    where,
)
from efgsolve.kernels.simd.processor import prefetch
from efgsolve.kernels.simd.transcendental import rough_power
from efgsolve.kernels.simd.vectors import Array, add, put
from efgsolve.kernels.treeplex.layout import InfosetLanes
from efgsolve.kernels.treeplex.strategies import JUST_AHEAD, TRACE, expected, squared_weight

UNREACHED = 1e-6  # a spread of values below this comes only from the traces in `squared_weight`
LEAST_SPREAD = 1e-15  # which is added, so that one can divide by it


@works_on("regrets")
class Regret(NamedTuple):
    """Sink: discounts `regrets`, adds those of having played `weights`, and floors the sum."""

    regrets: Array
    weights: Array  # `regrets` itself, unless `predictive`
    keep_positive: float
    keep_negative: float
    floor: float
    predictive: bool  # whether `weights` gets the new regrets plus those just added
    look_ahead: float  # how far the value passed up moves toward that of playing the new regrets
    ahead_from: int  # the entry of the vector from which on it does

    def rise(self, values: Array, second: Array, infosets: InfosetLanes) -> None:
        value = expected(self.weights, values, infosets)
        gain = total = splat(values, 0.0)  # `gain / total` is what the new regrets would add
        for action in range(infosets.actions):
            cell = infosets.first + action * infosets.stride
            entry = infosets.origin + cell
            instant = load(values, cell) - value
            old = load(self.regrets, entry)
            keep = where(old > 0.0, splat(values, self.keep_positive), self.keep_negative)
            regret = maximum(keep * old + instant, self.floor)
            store(self.regrets, entry, regret)
            if self.predictive:
                store(self.weights, entry, regret + instant)
            gain += maximum(regret, 0.0) * instant
            total += maximum(regret, 0.0)
        if self.look_ahead and infosets.origin + infosets.first >= self.ahead_from:
            value += self.look_ahead * where(total > 0.0, gain / total, 0.0)
        add(values, infosets.parent, value)

    def hold(self, entry: int, is_locked: Lanes, probability: Lanes) -> float:
        put(self.regrets, entry, is_locked, probability)
        put(self.weights, entry, is_locked, probability)
        return 0.0


@works_on("regrets")
class NormedRegret(NamedTuple):
    """Sink: the update of `NormedCFR`, whose weights are `squared_weight` and so never all 0."""

    regrets: Array
    keep_positive: float
    keep_negative: float
    unit: float  # of regret, for each of payoff
    evening: float  # steps are divided by this power of the spread of the values
    fading: float  # by how much that power has fallen since the last update
    losses: float  # the weight of a negative instant regret
    bend: float  # the share by which an instant regret as large as the spread is cut
    lift: float  # the share of the best instant regret that every action gets
    brake: float  # the old regrets are raised to this many times the best action's step
    hope: float  # how far the value passed up moves toward the best action's
    look_ahead: float  # and toward that of playing the new regrets

    def rise(self, values: Array, second: Array, infosets: InfosetLanes) -> None:
        weighted = total = splat(values, 0.0)
        best, worst = splat(values, -np.inf), splat(values, np.inf)
        for action in range(infosets.actions):
            cell = infosets.first + action * infosets.stride
            prefetch(self.regrets, infosets.origin + cell - JUST_AHEAD)
            weights = squared_weight(load(self.regrets, infosets.origin + cell))
            own = load(values, cell)
            weighted, total = weighted + weights * own, total + weights
            best, worst = maximum(best, own), minimum(worst, own)
        # Kept between them, as the weight would blow up its rounding where all values are equal.
        value = minimum(maximum(weighted / total, worst), best)
        spread = self.unit * (best - worst) + LEAST_SPREAD
        if self.fading:
            carry = where(spread > UNREACHED, rough_power(spread, splat(values, self.fading)), 1.0)
            for action in range(infosets.actions):
                entry = infosets.origin + infosets.first + action * infosets.stride
                store(self.regrets, entry, carry * load(self.regrets, entry))

        weight = self.unit * rough_power(spread, splat(values, -self.evening))
        shortfall, bend = best - value, self.bend * self.unit / spread
        needed = self.brake * shortfall * weight * rough_power(total, splat(values, -0.5))
        kept_beyond = maximum(needed, self.keep_positive) - self.keep_negative
        for action in range(infosets.actions):
            cell = infosets.first + action * infosets.stride
            instant, old = load(values, cell) - value, load(self.regrets, infosets.origin + cell)
            cut = (1.0 - bend * absolute(instant)) * maximum(instant, self.losses * instant)
            kept = self.keep_negative * old + kept_beyond * maximum(old, TRACE)
            regret = weight * (cut + self.lift * shortfall) + kept
            store(self.regrets, infosets.origin + cell, regret)
        if self.look_ahead:
            value += self.look_ahead * (_expected_squared(self.regrets, values, infosets) - value)
        add(values, infosets.parent, value + self.hope * shortfall)

    def hold(self, entry: int, is_locked: Lanes, probability: Lanes) -> float:
        put(self.regrets, entry, is_locked, sqrt(probability))
        return 0.0


@inner
def _expected_squared(regrets: Array, values: Array, infosets: InfosetLanes) -> Lanes:
    weighted = total = splat(values, 0.0)
    for action in range(infosets.actions):
        cell = infosets.first + action * infosets.stride
        weights = squared_weight(load(regrets, infosets.origin + cell))
        weighted, total = weighted + weights * load(values, cell), total + weights
    return weighted / total
