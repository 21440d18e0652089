"""A tournament's chips as shares of its prizes, by the model of Malmuth and Harville.

Each place goes to one of those left, with a chance in proportion to the stack. That is the order
in which clocks ring, if a player with s chips has an exponential clock of rate s. So

    equity = integral over t of  s exp(-s t) * sum over k of  prize[k] P(k others have rung by t)

The integrand is smooth in log t, where the trapezoid rule is exact to rounding. This takes
milliseconds for a field in which the orders of finishing could never be listed.
"""

import functools
import math
from collections.abc import Sequence

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.poker.rules.model import Tournament

MOST_PLAYERS = 200
STEP = 0.2  # in log t, for a field of up to `SMALL_FIELD`; a larger one has sharper peaks
SMALL_FIELD = 8
SHORTEST = 1e-12  # as a share of all chips, a stack below this is lost


class PrizeEquity:
    """Of two players, while everyone else's chips stay as they are."""

    def __init__(self, prizes: Sequence[float], others: Sequence[float], chips: float) -> None:
        """`chips` is about what the two hold together."""
        self._all_chips = chips + sum(others)
        self._prizes = np.r_[prizes, np.zeros(len(others) + 2 - len(prizes))]
        self._step = STEP / math.sqrt(max(len(self._prizes) / SMALL_FIELD, 1))
        self._times = np.exp(np.arange(math.log(1e-17), math.log(40 / SHORTEST), self._step))
        rung = np.zeros((len(others) + 1, len(self._times)))  # the chance that so many have
        rung[0] = 1
        for stack in others:
            moving = rung * -np.expm1(-stack / self._all_chips * self._times)
            rung -= moving
            rung[1:] += moving[:-1]
        self._ahead, self._behind = self._prizes[:-1] @ rung, self._prizes[1:] @ rung

    def of(self, own: Array, opposing: Array) -> Array:
        """For each pair of stacks. Whoever has no chips takes the last place."""
        own, opposing = (np.maximum(each, 0)[:, None] / self._all_chips for each in (own, opposing))
        is_ahead = np.exp(-opposing * self._times)
        prize = self._behind + is_ahead * (self._ahead - self._behind)
        ringing = own * self._times * np.exp(-own * self._times)
        equity = self._step * (ringing * prize).sum(axis=1)
        return np.where(own[:, 0] < SHORTEST, self._prizes[-1], equity)


@functools.lru_cache(16)
def prize_equity(icm: Tournament) -> PrizeEquity:
    return PrizeEquity(icm.prizes, icm.others, sum(icm.stacks))


def equities_of(prizes: Sequence[float], stacks: Sequence[float]) -> list[float]:
    """Every player's."""

    @functools.cache
    def equity(stack: float) -> float:
        rest = list(stacks)
        rest.remove(stack)
        model = PrizeEquity(prizes, rest[1:], stack + rest[0])
        return float(model.of(np.array([stack]), np.array(rest[:1]))[0])

    return list(map(equity, stacks))
