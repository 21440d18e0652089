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
from typing import Any

from efgsolve.core.arrays import Array
from efgsolve.core.problem import AnyProblem
from efgsolve.kernels.simd.half import MASSES, REGRETS
from efgsolve.kernels.treeplex.regret import Regret
from efgsolve.kernels.treeplex.strategies import Play, PlaySquared
from efgsolve.methods.base import Setting, why_no_treeplex
from efgsolve.methods.saddle import SaddleMethod
from efgsolve.sequence.problem import SequenceProblem

AHEAD_ITERATIONS = 2000  # looking ahead has no proof of convergence; what follows it does
LEAST_SHARE_IN_HALF = 1 / 128  # of a smaller one, rounding an average would lose too much
Q_MEANING = "iterate t weighs t^q in the average; `last` for the last iterate"


class RegretMethod(SaddleMethod):
    """The rule above with the constants of `cfr`. A subclass has a name, and the option `q`."""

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
        share, source = self._newest_share(), PlaySquared if self.squared else Play
        first = source(self.weights[0], self.averages[0], share)
        second = source(self.weights[1], self.averages[1], share)
        if self.averages_before_update:
            self.problem.domains[0].down(first, self.dtype)
            first = first._replace(average=first.average[:0])
        self.problem.operator.walk_payoffs(0, second, self._update(0), self.dtype, net=True)
        self.problem.operator.walk_payoffs(1, first, self._update(1), self.dtype, net=True)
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
