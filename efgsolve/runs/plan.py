"""Everything that is settled, or refused, before a solve allocates or writes anything."""

import logging
import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from efgsolve.core.game import Game, Strategy
from efgsolve.core.lazy import imported
from efgsolve.core.memory import require_memory, shortage
from efgsolve.core.processes import ALONE, Processes
from efgsolve.errors import InputError
from efgsolve.methods.base import BaseMethod, Setting
from efgsolve.methods.options import option_fields
from efgsolve.methods.registry import (
    METHODS,
    Choice,
    format_method,
    method_class,
    parse_method,
    require_applicable,
)
from efgsolve.progress import duration_text
from efgsolve.runs.goal import Goal
from efgsolve.runs.judge import Judge
from efgsolve.sequence.problem import SequenceProblem

# Of the arithmetic. Half precision differs from single only in how vectors are stored.
DTYPES: dict[str, Any] = {"half": np.float32, "single": np.float32, "double": np.float64}
# The least gap to count on, over the payoff range.
FLOORS = {"half": 5e-5, "single": 1e-6, "double": 2e-15}
HALF_PAYOFF_RANGES = 1e-6, 1e12  # that leave room for regrets in 16 bits
MATVECS_BELOW_FLOOR = 200_000  # the budget for a target that may never be met

log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class Plan:
    """A game, a method and a goal that are known to fit together."""

    game: Game
    method: type[BaseMethod]
    options: Any
    goal: Goal
    precision: str = "auto"
    processes: Processes = ALONE
    holds_strategy: bool = False  # whether a copy is made in memory at the end
    start: Strategy | None = None  # of this very game
    judge: Judge = field(default_factory=Judge)

    @property
    def method_text(self) -> str:
        return format_method(self.method, self.options)

    @property
    def method_fields(self) -> dict[str, Any]:
        return {"method": self.method.name, "options": option_fields(self.options)}

    @cached_property
    def first_precision(self) -> str:
        if self.precision != "auto":
            return self.precision
        suits = self.game.suits_single_precision and not self.aims_below_floor("single")
        if not suits:
            return "double"
        if self.refusal_of_half() or not shortage(self.array_bytes("single"), self.processes):
            return "single"
        return "half"

    def refusal_of_half(self) -> str | None:
        problem, (least, most) = self.game.problem(self.processes), HALF_PAYOFF_RANGES
        if self.start or not (self.method.takes_halves and isinstance(problem, SequenceProblem)):
            return "only the regret methods can store their vectors in 16 bits"
        if problem.traits.locked:
            return "16 bits would round the probabilities of the locks"
        if not least <= self.game.payoff_range <= most:
            return f"16 bits need a payoff range from {least:g} to {most:g}"
        return None

    def floor(self, precision: str) -> float:
        return FLOORS[precision] * self.game.payoff_range

    def aims_below_floor(self, precision: str) -> bool:
        return self.goal.gap is not None and self.goal.gap < self.floor(precision)

    def array_bytes(self, precision: str) -> int:
        method_bytes = self.method.memory_bytes(self._setting(precision), self.options)
        size = self.game.size()
        copy = self.holds_strategy * size.vector_entries * np.dtype(DTYPES[precision]).itemsize
        return int(max(size.build_bytes, size.held_bytes + method_bytes + copy))

    def start_method(
        self,
        precision: str,
        should_stop: Callable[[], bool],
        is_signalled: Callable[[], bool] = lambda: False,
    ) -> BaseMethod:
        setting = self._setting(precision)
        setting = replace(setting, should_stop=should_stop, is_signalled=is_signalled)
        return self.method(setting, self.options)

    def require_memory(self, precision: str) -> None:
        job = f"solving {self.game.name} with {self.method_text} in {precision} precision"
        require_memory(self.array_bytes(precision), job, self._savings(precision), self.processes)

    def _setting(self, precision: str) -> Setting:
        problem, halves = self.game.problem(self.processes), precision == "half"
        is_warm = self.start is not None
        return Setting(problem, DTYPES[precision], self.goal.gap, halves=halves, is_warm=is_warm)

    def _savings(self, precision: str) -> str:
        ways = ["more machines with --mpi"] if self.game.splits_over_processes else []
        if precision == "double":
            ways.append("--precision single")
        if precision != "half" and not self.refusal_of_half():
            ways.append("--precision half")
        ways.append("a method that keeps less (`efgsolve info GAME -m METHOD` gives its need)")
        return f"{self.game.how_to_shrink}; or use {', or '.join(ways)}"


def make_plan(
    game: Game,
    method: Choice,
    goal: Goal,
    precision: str = "auto",
    processes: Processes = ALONE,
    start: Strategy | None = None,
) -> Plan:
    if precision not in ("auto", *DTYPES):
        raise InputError(f"the precision must be auto, half, single or double, not {precision!r}")
    if processes.count > 1 and not game.splits_over_processes:
        raise InputError(f"only poker games are split over ranks; solve {game.name} without --mpi")
    plan = Plan(game, *parse_method(method), goal, precision, processes, start=start)
    problem = game.problem(processes)
    require_applicable(plan.method, problem, game.name)
    if start and not plan.method.takes_start(problem):
        classes = map(method_class, METHODS)
        able = [m.name for m in classes if m.takes_start(problem) and not m.refusal(problem)]
        others = f"; these can: {', '.join(able)}" if able else f" in {game.name}"
        raise InputError(f"{plan.method.name} cannot begin from a given strategy{others}")
    if precision == "half" and (reason := plan.refusal_of_half()):
        raise InputError(f"{game.name} cannot be solved in half precision: {reason}")
    if goal.chart_change and not plan.method.watches_chart(problem):
        cause = f"{plan.method.name} does not watch a chart of {game.name}"
        raise InputError(
            f"{cause}; --chart-change is for the sampled methods, from before the flop"
        )
    if game.abstracted and plan.method.aims_at_real_game(problem):
        plan = replace(plan, judge=imported("runs.real_judge:RealJudge")(game))
    if goal.default and (seconds := plan.method.default_seconds(problem, plan.options)) < math.inf:
        default = f"{goal.default}, for at most {duration_text(seconds)}"
        plan = replace(plan, goal=goal._replace(seconds=seconds, default=default))
    return _bounded(plan)


def _bounded(plan: Plan) -> Plan:
    """The plan, with a warning and a budget if rounding may keep it from its target."""
    finest = "double" if plan.precision == "auto" else plan.precision
    if not plan.aims_below_floor(finest):
        return plan
    log.warning(
        "a gap of %.3g may be out of reach: in %s precision, rounding sets in near %.1g%s",
        plan.goal.gap,
        finest,
        plan.floor(finest),
        "" if plan.goal.has_budget else f"; trying for at most {MATVECS_BELOW_FLOOR:,} matvecs",
    )
    if plan.goal.has_budget:
        return plan
    return replace(plan, goal=plan.goal._replace(matvecs=MATVECS_BELOW_FLOOR))
