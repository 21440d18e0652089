"""Counterfactual regret minimisation, with alternating updates.

Each infoset plays in proportion to its positive regrets; the players' averages converge. The
variants differ in what they keep of old regrets: `cfr` all (Zinkevich et al. 2007), `cfr+` the
positive part (Tammelin 2014), `dcfr` a discounted part (Brown and Sandholm 2019), and `dcfr+` both.
`pcfr+` (Farina et al. 2021) and `pdcfr+` (Xu et al. 2024) play as if the last regrets will recur.
`dcfr-ahead` is this project's own.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from efgsolve.core.arrays import Array
from efgsolve.kernels.treeplex.strategies import Play, Regret
from efgsolve.methods.base import Setting
from efgsolve.methods.options import option
from efgsolve.methods.saddle import SequenceMethod
from efgsolve.sequence.game import playing


def _options(default_q: float, default_alpha: float | None = None) -> type[Any]:
    @dataclass(frozen=True)
    class Options:
        q: float | Literal["last"] = option(
            default_q, "iterate t weighs t^q in the average; `last` for the last iterate"
        )

    @dataclass(frozen=True)
    class DiscountedOptions(Options):
        alpha: float = option(default_alpha, "regrets are discounted by t^alpha / (t^alpha + 1)")

    return Options if default_alpha is None else DiscountedOptions


class CFR(SequenceMethod):
    """Counterfactual regret minimisation."""

    name = "cfr"
    Options = _options(0.0)
    saved: tuple[str, ...] = ("regrets", "averages", "total_weight")
    vector_count = 2
    floor = -math.inf
    keep_negative = 1.0
    predictive = False
    # Player 1's new strategy is at hand when Player 2 answers it, so that is the one averaged.
    averages_before_update = False

    def __init__(self, setting: Setting, options: Any) -> None:
        super().__init__(setting, options)
        self.regrets = self.vectors()
        self.weights = self.vectors() if self.predictive else self.regrets
        self.averages = self.vectors()
        self.total_weight = 0.0  # of the iterates so far, with the newest weighing 1

    def iterate(self) -> None:
        share = self._newest_share()
        plays = [Play(self.weights[p], self.averages[p], share) for p in (0, 1)]
        if self.averages_before_update:
            self.form.treeplexes[0].walker.down(plays[0], self.dtype)
            plays[0] = playing(self.weights[0])
        rule = (self._keep_positive(), self.keep_negative, self.floor, self.predictive)
        for player, treeplex in enumerate(self.form.treeplexes):
            ahead = (self._look_ahead(), treeplex.trunk_entries)
            update = Regret(self.regrets[player], self.weights[player], *rule, *ahead)
            self.operator.relay(player, plays[1 - player], update, self.dtype)
        self.matvecs += 2

    def current(self) -> Sequence[Array]:
        return self.averages

    def _newest_share(self) -> float:
        q, t = self.options.q, self.iterations
        self.total_weight = 1 + (0 if q == "last" else self.total_weight * (1 - 1 / t) ** q)
        return 1 / self.total_weight

    def _keep_positive(self) -> float:
        return 1.0

    def _look_ahead(self) -> float:
        return 0.0


class CFRPlus(CFR):
    """CFR with regrets floored at zero; its iterates are OpenSpiel's."""

    name = "cfr+"
    Options = _options(1.0)
    floor = 0.0
    averages_before_update = True


class DiscountedCFR(CFR):
    """CFR that discounts positive regrets by t^alpha / (t^alpha + 1) and halves negative ones."""

    name = "dcfr"
    Options = _options(2.0, 1.5)
    keep_negative = 0.5

    def _keep_positive(self) -> float:
        return 1 / (1 + max(self.iterations - 1, 1) ** -self.options.alpha)


class DiscountedCFRPlus(DiscountedCFR):
    """Discounted CFR with regrets floored at zero."""

    name = "dcfr+"
    Options = _options(4.0, 1.5)
    floor = 0.0


class LookAheadCFR(CFR):
    """Discounted CFR in which poker's last round reports how it is about to play.

    Earlier rounds otherwise answer a last round that is one update out of date.
    """

    name = "dcfr-ahead"
    Options = _options(4.0)
    keep_negative = 0.4
    AHEAD_ITERATIONS = 2000  # looking ahead has no proof of convergence; what follows it does

    def _keep_positive(self) -> float:
        return 1 / (1 + 10 / max(self.iterations - 1, 1) ** 2)

    def _look_ahead(self) -> float:
        return 0.5 if self.iterations <= self.AHEAD_ITERATIONS else 0.0


class PredictiveCFRPlus(CFR):
    """CFR+ that plays its regrets plus the last instant regret."""

    name = "pcfr+"
    Options = _options(2.0)
    saved = (*CFR.saved, "weights")
    vector_count = 3
    floor = 0.0
    predictive = True


class PredictiveDiscountedCFRPlus(DiscountedCFR, PredictiveCFRPlus):
    """Predictive CFR+ with discounted regrets."""

    name = "pdcfr+"
    Options = _options(5.0, 2.3)


FAMILY = (
    CFR,
    CFRPlus,
    DiscountedCFR,
    DiscountedCFRPlus,
    LookAheadCFR,
    PredictiveCFRPlus,
    PredictiveDiscountedCFRPlus,
)
