"""`dcfr-norm`, the default on spots. It changes the rule of `regret.py` as its class says."""

from dataclasses import dataclass
from typing import Literal

from efgsolve.kernels.treeplex.regret import NormedRegret
from efgsolve.methods.options import option
from efgsolve.methods.regret import AHEAD_ITERATIONS, Q_MEANING, RegretMethod

EARLIER_DEFAULTS = {
    "q": 3.7,
    "delay": 1.6,
    "slack": 0.08,
    "ahead": 0.45,
    "bend": 0.0,
    "lift": 0.0,
    "brake": 0.0,
}


@dataclass(frozen=True)
class NormedOptions:
    """The constants of `NormedCFR`."""

    q: float | Literal["last"] = option(4.2, Q_MEANING)
    alpha: float = option(1.6, "positive regrets are discounted by t^alpha / (t^alpha + delay)")
    delay: float = option(3.3, "see alpha")
    negative: float = option(0.11, "the share of a negative regret that is kept", most=1)
    evening: float = option(0.4, "steps are divided by this power of the values' spread", most=0.9)
    slack: float = option(0.15, "the share by which negative instant regrets are cut", most=1)
    fade: float = option(240.0, "the iteration by which the biased terms have halved", least=1)
    ahead: float = option(0.0, "how far a value passed up moves toward the new strategy's", most=1)
    bend: float = option(0.6, "the most by which large instant regrets are cut", most=0.9)
    lift: float = option(0.2, "the share of the best instant regret that all actions get", most=1)
    brake: float = option(1.5, "old regrets are raised to this many times the step", most=10)


class NormedCFR(RegretMethod):
    """Discounted CFR on squared regrets, with large and small instant regrets evened out.

    An infoset's instant regrets swing by orders of magnitude with the opponent's reach, and the
    few largest would settle its play. With n = max(v) - min(v) and m = max(r), in `UNITS_IN_RANGE`:

        f(t)    = fade / (fade + t), with t rounded down to a multiple of `FADE_EVERY`
        b(t)    = evening f(t)
        c[a]    = max(r[a], (1 - slack f(t)) r[a]) (1 - bend f(t) |r[a]| / n)
        keep    = for R[a] > 0, at least brake m / (n^b(t) sqrt(sum(w)))
        R[a]    = keep n^(b(t - 1) - b(t)) R[a] + (c[a] + lift f(t) m) / n^b(t)
        w[a]    = max(R[a], a trace)^2

    The lift and the brake damp the swings of an infoset that plays badly, and leave one that plays
    well alone. The value passed up is sum(p v) + lift f(t)^4 m, as the infoset is about to improve.
    `ahead` does that as `LookAheadCFR` does, and for as long, but costs more.

    The terms with f(t) bias the average, which is why they fade. The old regrets follow b(t) to the
    new scale where anybody comes. scripts/fit_rule.py fits the constants.
    """

    name = "dcfr-norm"
    Options = NormedOptions
    earlier_defaults = tuple(EARLIER_DEFAULTS.items())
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
            evening=options.evening * now,
            fading=options.evening * (before - now),
            losses=1 - options.slack * now,
            bend=options.bend * now,
            lift=options.lift * now,
            brake=options.brake,
            hope=options.lift * now**4,
            look_ahead=options.ahead if t <= AHEAD_ITERATIONS else 0.0,
        )
