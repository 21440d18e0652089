"""When to check the gap, and whether it has stopped falling.

Only counts and gaps decide, never the clock, so that a run repeats on any number of threads.
"""

import bisect
import math
from collections.abc import Iterable
from typing import NamedTuple

from efgsolve.core.processes import ALONE, Processes

# A check costs about two matvecs.
LEAST_SPACING = 96  # matvecs between routine checks, once the run is that long
SPACING_SHARE = 0.08  # of the work so far; also the most by which a long run overshoots its target
EARLY_GROWTH_TO_TARGET = 4
EARLY_GROWTH_TO_BUDGET = 2  # with no target to hurry to, the curve gets more points
# A late check costs more than an extra one, and the gap's slope steepens. So where the target seems
# r times the work so far away, the next check goes the share AIM / (1 + CAUTION r) of that way.
AIM = 0.9
CAUTION = 0.25

LEAST_PROGRESS = 0.9  # a gap that keeps this share of itself has not fallen
SETTLED_WORK = 1_000  # before this, a level stretch is a slow start
ENDLESS_WORK = 1_000_000


class Check(NamedTuple):
    iteration: int
    work: int  # matvecs, but at least one for each iteration
    gap: float


class Monitor:
    def __init__(
        self, target: float | None, checks: Iterable[Check] = (), processes: Processes = ALONE
    ) -> None:
        self.target = target
        self.processes = processes
        self.checks = list(checks)
        self.due = self._next_iteration()

    def note(self, iteration: int, matvecs: int, gap: float) -> None:
        self.checks.append(Check(iteration, max(matvecs, iteration), gap))
        self.due = self._next_iteration()

    def work_to_target(self) -> float:
        """Where the gap will meet the target, if it keeps its recent slope on a log-log plot."""
        if not self.target or len(self.checks) < 2:
            return math.inf
        last = self.checks[-1]
        anchor = self.checks[max(self._count_up_to(last.work / 2) - 1, 0)]
        if not (0 < last.gap < anchor.gap < math.inf and anchor.work < last.work):
            return math.inf
        rate = math.log(anchor.gap / last.gap) / math.log(last.work / anchor.work)
        return last.work * math.exp(min(math.log(last.gap / self.target) / rate, 100))

    def has_stalled(self, near_rounding: bool) -> bool:
        """Near rounding error a short level stretch is enough; elsewhere it must be very long."""
        work = self.checks[-1].work
        if work < (SETTLED_WORK if near_rounding else ENDLESS_WORK):
            return False
        earlier = self._typical_gap(work / (2 if near_rounding else 32))
        return self._typical_gap(work) >= LEAST_PROGRESS * earlier

    def _next_iteration(self) -> int:
        growth = EARLY_GROWTH_TO_BUDGET if self.target is None else EARLY_GROWTH_TO_TARGET
        if not self.checks:
            return growth
        iteration, work, _ = self.checks[-1]
        routine = min((growth - 1) * work, max(LEAST_SPACING, SPACING_SHARE * work))
        way = self.work_to_target() - work
        aimed = AIM * way / (1 + CAUTION * max(way, 0) / work) if way < math.inf else way
        # The least step keeps a gap that hovers just above the target from being checked endlessly.
        aimed = max(aimed, math.sqrt(work) / 4)
        return self.processes.agree(iteration + math.ceil(min(routine, aimed) * iteration / work))

    def _typical_gap(self, work: float) -> float:
        """The median over the doubling of work that ends here, as gaps can swing widely."""
        import statistics  # which a short run never needs

        checks = self.checks[self._count_up_to(work / 2) : self._count_up_to(work)]
        return statistics.median(check.gap for check in checks) if checks else math.inf

    def _count_up_to(self, work: float) -> int:
        return bisect.bisect_right(self.checks, work, key=lambda check: check.work)
