"""`dcfr-norm`, the default on spots. It changes the rule of `regret.py` as its class says."""

from dataclasses import dataclass
from typing import Literal

from efgsolve.kernels.treeplex.regret import NormedRegret
from efgsolve.methods.options import option
from efgsolve.methods.regret import AHEAD_ITERATIONS, CFR, Q_MEANING


@dataclass(frozen=True)
class NormedOptions:
    """The constants of `NormedCFR`."""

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
