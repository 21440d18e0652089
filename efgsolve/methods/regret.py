"""Counterfactual regret minimisation, with alternating updates.

In iteration t each player in turn walks up the tree against the other's newest strategy. At an
infoset whose actions are worth v[a], weighted by the opponent's and chance's reach:

    p[a]    = w[a]+ / sum(w+), or uniform                 what was played; x+ is max(x, 0)
    r[a]    = v[a] - sum(p v)                             the instant regret
    R[a]    = max(keep R[a] + r[a], floor)                keep depends on t and on the sign of R[a]
    w[a]    = R[a], or if predictive R[a] + r[a]          the weights of the next iteration

The strategies converge on average, with iterate t weighing t^q. `kernels/treeplex/regret.py` does
the update. With d(t) = t^alpha / (t^alpha + 1):

    method       keep if R > 0     if R < 0   floor   predictive   paper
    cfr          1                 1                               Zinkevich et al. 2007
    cfr+         1                            0                    Tammelin 2014
    dcfr         d(t - 1)          1/2                             Brown and Sandholm 2019, beta = 0
    dcfr+        d(t - 1)                     0                    the last two together
    pcfr+        1                            0       yes          Farina et al. 2021
    pdcfr+       d(t - 1)                     0       yes          Xu et al. 2024
    dcfr-ahead   see its class     0.4                             this project's own
    dcfr-norm    see its class, which also changes p and r         this project's own

`regrets` is the papers' R, and `q` their gamma. `averages` are in sequence form, which weighs each
infoset's play by its player's own reach.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, make_dataclass
from typing import Any, Literal

from efgsolve.core.arrays import Array
from efgsolve.core.problem import AnyProblem
from efgsolve.kernels.simd.half import MASSES, REGRETS
from efgsolve.kernels.treeplex.regret import NormedRegret, Regret
from efgsolve.kernels.treeplex.strategies import Play
from efgsolve.methods.base import Setting, why_no_treeplex
from efgsolve.methods.options import option
from efgsolve.methods.saddle import SaddleMethod
from efgsolve.sequence.problem import SequenceProblem

AHEAD_ITERATIONS = 2000  # looking ahead has no proof of convergence; what follows it does
LEAST_SHARE_IN_HALF = 1 / 128  # of a smaller one, rounding an average would lose too much
Q_MEANING = "iterate t weighs t^q in the average; `last` for the last iterate"


def _options(default_q: float, default_alpha: float | None = None) -> type[Any]:
    fields = [("q", float | Literal["last"], option(default_q, Q_MEANING))]
    if default_alpha is not None:
        meaning = "regrets are discounted by t^alpha / (t^alpha + 1)"
        fields.append(("alpha", float, option(default_alpha, meaning)))
    return make_dataclass("Options", fields, frozen=True, namespace={"__doc__": "Of regrets."})


class CFR(SaddleMethod):
    """Counterfactual regret minimisation."""

    name = "cfr"
    Options = _options(0.0)
    problem: SequenceProblem
    saved: tuple[str, ...] = ("regrets", "averages", "total_weight")
    vector_count = 2
    takes_halves = True
    squared = False
    floor = -math.inf
    keep_negative = 1.0
    predictive = False
    # Player 1's new strategy is at hand when Player 2 answers it, so that is the one averaged.
    averages_before_update = False

    def __init__(self, setting: Setting, options: Any) -> None:
        super().__init__(setting, options)
        self.regrets = self._first_weights()
        self.weights = self._first_weights() if self.predictive else self.regrets
        dtype = MASSES if setting.halves else self.dtype
        self.averages = [own.vector(dtype) for own in self.domains]
        self.total_weight = 0.0  # of the iterates so far, with the newest weighing 1

    @classmethod
    def refusal(cls, problem: AnyProblem) -> str | None:
        return None if isinstance(problem, SequenceProblem) else why_no_treeplex(problem)

    @classmethod
    def memory_bytes(cls, setting: Setting, options: Any) -> int:
        return super().memory_bytes(setting, options) // (2 if setting.halves else 1)

    def iterate(self) -> None:
        """A player's strategy joins the average as it is made for the other's walk."""
        share, treeplexes = self._newest_share(), self.problem.domains
        plays = [Play(self.weights[p], self.averages[p], share, self.squared) for p in (0, 1)]
        if self.averages_before_update:
            treeplexes[0].down(plays[0], self.dtype)
            plays[0] = plays[0]._replace(average=self.averages[0][:0])
        operator = self.problem.operator
        for player in 0, 1:
            update = self._update(player)
            operator.walk_payoffs(player, plays[1 - player], update, self.dtype, net=True)
        self.matvecs += 2

    def current(self) -> Sequence[Array]:
        return self.averages

    def _first_weights(self) -> list[Array]:
        dtype = REGRETS if self.setting.halves else self.dtype
        return [own.impose_locks(own.vector(dtype), self.squared) for own in self.problem.domains]

    def _update(self, player: int) -> Any:
        return Regret(
            regrets=self.regrets[player],
            weights=self.weights[player],
            keep_positive=self._keep_positive(),
            keep_negative=self.keep_negative,
            floor=self.floor,
            predictive=self.predictive,
            look_ahead=self._look_ahead(),
            ahead_from=self.problem.domains[player].sequences.trunk_entries,
        )

    def _newest_share(self) -> float:
        """t^q over the sum of all such powers so far."""
        q, t = self.options.q, self.iterations
        self.total_weight = 1 + (0 if q == "last" else self.total_weight * (1 - 1 / t) ** q)
        return max(1 / self.total_weight, LEAST_SHARE_IN_HALF * self.setting.halves)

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

    Earlier rounds otherwise answer a last round that is one update out of date. So a last-round
    infoset passes up the mean of sum(p v) and of the same for the new p. Positive regrets keep the
    share s^2 / (s^2 + 10), for s = t - 1.
    """

    name = "dcfr-ahead"
    Options = _options(4.0)
    keep_negative = 0.4

    def _keep_positive(self) -> float:
        return 1 / (1 + 10 / max(self.iterations - 1, 1) ** 2)

    def _look_ahead(self) -> float:
        return 0.5 if self.iterations <= AHEAD_ITERATIONS else 0.0


@dataclass(frozen=True)
class NormedOptions:
    q: float | Literal["last"] = option(3.7, Q_MEANING)
    alpha: float = option(1.6, "positive regrets are discounted by t^alpha / (t^alpha + delay)")
    delay: float = option(1.6, "see alpha")
    negative: float = option(0.11, "the share of a negative regret that is kept", most=1)
    evening: float = option(
        0.4, "instant regrets are divided by this power of their spread", most=0.9
    )
    slack: float = option(0.08, "the share by which negative instant regrets are cut", most=1)
    fade: float = option(240.0, "the iteration by which evening and slack have halved", least=1)
    ahead: float = option(0.45, "how far a value passed up moves toward the new strategy's", most=1)


class NormedCFR(CFR):
    """Discounted CFR on squared regrets, with large and small instant regrets evened out.

    An infoset's instant regrets swing by orders of magnitude with the opponent's reach, and the
    few largest would settle its play. With n = max(v) - min(v), in `UNITS_IN_RANGE`:

        f(t)    = fade / (fade + t), with t rounded down to a multiple of `FADE_EVERY`
        b(t)    = evening f(t)
        R[a]    = keep n^(b(t - 1) - b(t)) R[a] + max(r[a], (1 - slack f(t)) r[a]) / n^b(t)
        w[a]    = max(R[a], a trace)^2

    The divisors bias the average, so they fade, and the old regrets follow them to the new scale
    where anybody comes. Every infoset looks ahead as in `LookAheadCFR`, and for as long.
    scripts/fit_rule.py fits the constants.
    """

    name = "dcfr-norm"
    Options = NormedOptions
    squared = True
    FADE_EVERY = 8  # iterations; those between are cheaper
    UNITS_IN_RANGE = 2**18  # payoffs are counted in such units that a typical n is near 1

    def _update(self, player: int) -> NormedRegret:
        options, t = self.options, self.iterations
        before, now = (options.fade / (options.fade + s - s % self.FADE_EVERY) for s in (t - 1, t))
        return NormedRegret(
            regrets=self.regrets[player],
            keep_positive=1 / (1 + options.delay * max(t - 1, 1) ** -options.alpha),
            keep_negative=options.negative,
            unit=self.UNITS_IN_RANGE / (self.problem.traits.payoff_range or 1.0),
            losses=1 - options.slack * now,
            evening=options.evening * now,
            fading=options.evening * (before - now),
            look_ahead=options.ahead if t <= AHEAD_ITERATIONS else 0.0,
        )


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
