"""CFR and the variants that only set its constants. `regret.py` has the rule and their table."""

from dataclasses import make_dataclass
from typing import Any, Literal

from efgsolve.methods.options import option
from efgsolve.methods.regret import AHEAD_ITERATIONS, Q_MEANING, RegretMethod


def regret_options(default_q: float, default_alpha: float | None = None) -> type[Any]:
    fields = [("q", float | Literal["last"], option(default_q, Q_MEANING))]
    if default_alpha is not None:
        meaning = "regrets are discounted by t^alpha / (t^alpha + 1)"
        fields.append(("alpha", float, option(default_alpha, meaning)))
    return make_dataclass("Options", fields, frozen=True, namespace={"__doc__": "Of regrets."})


class CFR(RegretMethod):
    """Counterfactual regret minimisation."""

    name = "cfr"
    Options = regret_options(0.0)


class CFRPlus(CFR):
    """CFR with regrets floored at zero; its iterates are OpenSpiel's."""

    name = "cfr+"
    Options = regret_options(1.0)
    floor = 0.0
    averages_before_update = True


class DiscountedCFR(CFR):
    """CFR that discounts positive regrets by t^alpha / (t^alpha + 1) and halves negative ones."""

    name = "dcfr"
    Options = regret_options(2.0, 1.5)
    keep_negative = 0.5

    def _keep_positive(self) -> float:
        return 1 / (1 + max(self.iterations - 1, 1) ** -self.options.alpha)


class DiscountedCFRPlus(DiscountedCFR):
    """Discounted CFR with regrets floored at zero."""

    name = "dcfr+"
    Options = regret_options(4.0, 1.5)
    floor = 0.0


class LookAheadCFR(CFR):
    """Discounted CFR in which poker's last round reports how it is about to play.

    Earlier rounds otherwise answer a last round that is one update out of date. So a last-round
    infoset passes up the mean of sum(p v) and of the same for the new p. Positive regrets keep the
    share s^2 / (s^2 + 10), for s = t - 1.
    """

    name = "dcfr-ahead"
    Options = regret_options(4.0)
    keep_negative = 0.4

    def _keep_positive(self) -> float:
        return 1 / (1 + 10 / max(self.iterations - 1, 1) ** 2)

    def _look_ahead(self) -> float:
        return 0.5 if self.iterations <= AHEAD_ITERATIONS else 0.0


class PredictiveCFRPlus(CFR):
    """CFR+ that plays its regrets plus the last instant regret."""

    name = "pcfr+"
    Options = regret_options(2.0)
    saved = (*CFR.saved, "weights")
    vector_count = 3
    floor = 0.0
    predictive = True


class PredictiveDiscountedCFRPlus(DiscountedCFR, PredictiveCFRPlus):
    """Predictive CFR+ with discounted regrets."""

    name = "pdcfr+"
    Options = regret_options(5.0, 2.3)
