"""The one loop that drives every method on every game."""

from __future__ import annotations

import logging
import math
from time import perf_counter
from typing import TYPE_CHECKING

from efgsolve.core.arrays import aligned_copy
from efgsolve.core.game import Strategy
from efgsolve.core.memory import shortage
from efgsolve.core.problem import Estimate
from efgsolve.errors import CutShortError, InputError
from efgsolve.progress import ShowProgress, progress
from efgsolve.runs.clock import Clock
from efgsolve.runs.interrupts import Interrupts
from efgsolve.runs.judge import Verdict
from efgsolve.runs.monitor import Monitor
from efgsolve.runs.plan import FLOORS, Plan
from efgsolve.runs.result import CurvePoint, curve_estimate, estimate_from
from efgsolve.runs.storage.archive import gathered
from efgsolve.runs.storage.checkpoint import History
from efgsolve.runs.storage.store import Store

if TYPE_CHECKING:
    from efgsolve.runs.watching import Callback

ATTENTION_SECONDS = 0.1  # between looks at signals, progress and the checkpoint timer
NEAR_FLOOR = 1000  # within this factor of the floor, a level gap is put down to rounding

log = logging.getLogger(__name__)


class Loop:
    """Steps a method until something ends the run. Every process takes the same turns."""

    def __init__(
        self,
        plan: Plan,
        store: Store,
        precision: str,
        earlier: History | None,
        interrupts: Interrupts,
        callback: Callback | None = None,
    ) -> None:
        self._callback = callback
        self.plan = plan
        self.goal = plan.goal
        self.store = store
        self.precision = precision
        self._interrupts = interrupts
        self._clock = clock = Clock()
        # Not a method of the loop, which would then be part of a cycle and outlive the run.
        self._should_stop = lambda: bool(interrupts.received) or clock.elapsed >= plan.goal.seconds
        self._stops = self._should_stop, lambda: bool(interrupts.received)
        self.method = plan.start_method(precision, *self._stops)
        if earlier:
            same_aim = (earlier.target, earlier.precision) == (self.goal.gap, precision)
            self._restore(finished=earlier.finished and same_aim)
            plan.judge.resume(self.method)
        elif plan.start:
            vectors = plan.game.vectors_of(plan.start)
            laid_out = [aligned_copy(own, self.method.setting.dtype) for own in vectors]
            self.method.warm_start(laid_out)  # type: ignore[attr-defined]
        self._earlier = earlier or History(precision)
        self.curve = list(self._earlier.curve)
        self.estimates = list(self._earlier.estimates)  # the curve's points, where they are those
        self._monitor = Monitor(self.goal.gap, self._earlier.checks, plan.processes)
        self._may_refine = plan.precision == "auto" and precision == "single"
        self._judged: tuple[int, Verdict] | None = None
        if self._earlier.is_judged:  # a job that had finished keeps its estimate
            self._judged = self.estimates[-1]["iteration"], estimate_from(self.estimates[-1])
        self._checkpoint_at = store.checkpoint_every
        self._attend_at = 0.0

    def run(self) -> tuple[str, Verdict]:
        """What stopped the run, and the judge's verdict on its strategies."""
        self._clock.restart()
        ending = "target" if self.curve and self._confirms(self.curve[-1].gap) else self._review()
        with progress(self.plan.method_text) as report:
            while not ending:
                wants_attention = self._advance()
                ending = self._review()
                if wants_attention and not ending:
                    ending = self._attend(report)
        verdict = self._verdict()
        if self.curve and self.curve[-1].iteration == self.method.iterations:
            self.curve.pop()
            del self.estimates[-1:]
        self._record(verdict)
        if self.goal.met_by(verdict.gap) and ending != "signal":
            ending = "target"
        return ending, verdict

    def history(self) -> History:
        judged_at = self._judged[0] if self._judged and self.estimates else None
        return History(
            precision=self.precision,
            seconds=self._seconds(),
            curve=self.curve,
            checks=self._monitor.checks,
            target=self.goal.gap,
            finished=bool(self.method.finished),
            estimates=self.estimates,
            is_judged=judged_at == self.method.iterations and not self._interrupts.received,
        )

    def _advance(self) -> bool:
        """Step to the next check or budget, unless it is time to `_attend`; says whether it is."""
        method, processes, attend_at = self.method, self.plan.processes, self._attend_at
        iterations, matvecs = min(self._due(), self.goal.iterations), self.goal.matvecs
        while True:
            try:
                method.step()
            except CutShortError:
                return True
            is_time = perf_counter() >= attend_at
            if is_time if processes.count == 1 else any(processes.from_each(is_time)):
                return True
            is_over = method.finished or self.goal.is_still(method.chart_change)
            if is_over or method.iterations >= iterations or method.matvecs >= matvecs:
                return False

    def _due(self) -> int:
        """The iteration of the next check."""
        last = self._monitor.checks[-1].iteration if self._monitor.checks else 0
        return max(self._monitor.due, self.plan.judge.next_check(self.method, last))

    def _review(self) -> str | None:
        """The endings that depend on counts and gaps alone."""
        if self.method.iterations == 0:
            return None
        if self.goal.is_still(self.method.chart_change):
            return "chart"
        is_due = self.method.iterations >= self._due() or self.method.finished
        if is_due and (ending := self._check()):
            return ending
        if self.method.iterations >= self.goal.iterations:
            return "iterations"
        return "matvecs" if self.method.matvecs >= self.goal.matvecs else None

    def _check(self) -> str | None:
        gap = self._measure_gap()
        self._monitor.note(self.method.iterations, self.method.matvecs, gap)
        is_called_off = self._callback and self._tell(self._callback)
        if self.goal.met_by(gap):
            return "target"
        if is_called_off:
            return "callback"
        if self.estimates:  # which are too coarse to show a limit of the precision
            is_level = self.goal.gap is not None and self._monitor.has_stalled(near_rounding=False)
            return "stall" if is_level and not self.goal.has_budget else None
        scale = max(self.plan.game.payoff_range, abs(self.curve[-1].upper))
        floor = FLOORS[self.precision] * scale
        stalled = self._monitor.has_stalled(near_rounding=gap < NEAR_FLOOR * floor)
        if self._is_exact(gap, (NEAR_FLOOR if stalled else 1) * FLOORS["double"] * scale):
            return "exact"
        at_limit = stalled or gap < floor or self.method.finished
        if at_limit and self._may_refine and self._move_to_double():
            return None
        if self.method.finished:
            return "method"
        return "stall" if stalled and self.goal.gap is not None else None

    def _tell(self, callback: Callback) -> bool:
        from efgsolve.runs.watching import Progress  # which no command waits for

        def current() -> Strategy:
            return Strategy(self.plan.game, gathered(self.method.strategy()))

        with self._clock.paused():
            return bool(callback(Progress(**self.curve[-1]._asdict(), current=current)))

    def _is_exact(self, gap: float, rounding: float) -> bool:
        """Whether a run that only the clock would end has nothing left to gain."""
        waits_for_clock = self.goal.gap is None and self.goal.seconds < math.inf
        return waits_for_clock and gap <= rounding and self._verdict().gap <= rounding

    def _measure_gap(self) -> float:
        """At a glance, unless that meets the target: then the verdict decides."""
        seen = self.plan.judge.glance(self.method)
        if math.isnan(seen.gap):
            iteration = self.method.iterations
            raise InputError(f"{self.plan.method_text} diverged by iteration {iteration}")
        return self._record(self._verdict() if self.goal.met_by(seen.gap) else seen)

    def _attend(self, report: ShowProgress) -> str | None:
        """The endings and chores that depend on the clock, as the first process reads it."""
        reports = self.plan.processes.from_each((self._clock.elapsed, self._interrupts.received))
        elapsed = reports[0][0]
        if received := max(number for _, number in reports):
            self._interrupts.received = received
            if self.plan.judge.is_slow:
                self._save_checkpoint()
            return "signal"
        if elapsed >= self.goal.seconds:
            return "time"
        with self._clock.paused():
            self.store.extend_curve(self.curve)
            report(self._share_done(elapsed), self._remark())
        if elapsed >= self._checkpoint_at:
            self._save_checkpoint()
            elapsed = self.plan.processes.agree(self._clock.elapsed)
            self._checkpoint_at = elapsed + self.store.checkpoint_every
        wait = min(ATTENTION_SECONDS, self.goal.seconds - elapsed, self._checkpoint_at - elapsed)
        self._attend_at = perf_counter() + wait
        return None

    def _save_checkpoint(self) -> None:
        history = self.history()
        with self._clock.paused():
            self.store.save_checkpoint(history, self.method.state())

    def _move_to_double(self) -> bool:
        self._may_refine = False
        plan, iterations = self.plan, self.method.iterations
        if lack := shortage(plan.array_bytes("double"), plan.processes, plan.array_bytes("single")):
            log.warning("single precision is at its limit, and double precision %s", lack)
            return False
        log.info("single precision is at its limit: moving to double at iteration %d", iterations)
        self.precision = "double"
        # Progress is judged afresh, so that the level stretch just past does not end the run.
        self._monitor = Monitor(self.goal.gap, self._monitor.checks[-1:], plan.processes)
        history = self.history()
        with self._clock.paused():
            self.store.set_aside(history, self.method.state())
        del self.method  # never both in memory
        self.method = plan.start_method("double", *self._stops)
        self._restore(finished=False)
        self._judged = None
        return True

    def _restore(self, finished: bool) -> None:
        with self.store.saved_state() as state:
            self.method.restore(state)
        self.method.finished = finished

    def _confirms(self, gap: float) -> bool:
        return self.goal.met_by(gap) and self.goal.met_by(self._verdict().gap)

    def _verdict(self) -> Verdict:
        if not self._judged or self._judged[0] != self.method.iterations:
            self._judged = self.method.iterations, self.plan.judge.verdict(self.method)
        return self._judged[1]

    def _record(self, verdict: Verdict) -> float:
        """Add a point to the curve, which has at most one for each iteration; returns the gap."""
        iteration, matvecs = int(self.method.iterations), int(self.method.matvecs)
        lower, upper, gap = float(verdict.lower), float(verdict.upper), float(verdict.gap)
        if not self.plan.game.zero_sum:
            lower = upper = math.nan
        if not self.curve or self.curve[-1].iteration < iteration:
            self.curve.append(CurvePoint(iteration, matvecs, self._seconds(), lower, upper, gap))
            if isinstance(verdict, Estimate):
                self.estimates.append(curve_estimate(self.plan.game, self.curve[-1], verdict))
        return gap

    def _seconds(self) -> float:
        return self._earlier.seconds + self._clock.solving

    def _share_done(self, elapsed: float) -> float:
        method, goal = self.method, self.goal
        matvecs = min(goal.matvecs, self._monitor.work_to_target())
        shares = method.iterations / goal.iterations, method.matvecs / matvecs
        return min(max(*shares, elapsed / goal.seconds), 0.99)

    def _remark(self) -> str:
        title = "estimated gap" if self.estimates else "gap"
        gap = f", {title} {self.curve[-1].gap:.3g}" if self.curve else ""
        change = self.method.chart_change
        moves = f", the chart moves {change:.2g} points" if change < math.inf else ""
        return f"iteration {self.method.iterations:,}{gap}{moves}"
