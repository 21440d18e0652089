"""Everything that is settled, or refused, before a solve allocates or writes anything."""

import logging
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from efgsolve.core.game import Game
from efgsolve.core.memory import require_memory
from efgsolve.core.processes import ALONE, Processes
from efgsolve.errors import InputError
from efgsolve.methods.base import Method, Setting
from efgsolve.methods.registry import format_method, parse_method, require_applicable
from efgsolve.runs.goal import Goal

DTYPES: dict[str, type[np.floating[Any]]] = {"single": np.float32, "double": np.float64}
FLOORS = {"single": 1e-6, "double": 2e-15}  # the least gap to count on, over the payoff range
MATVECS_BELOW_FLOOR = 200_000  # the budget for a target that may never be met

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Plan:
    game: Game
    method: type[Method]
    options: Any
    goal: Goal
    precision: str = "auto"
    processes: Processes = ALONE

    @property
    def method_text(self) -> str:
        return format_method(self.method, self.options)

    @property
    def method_fields(self) -> dict[str, Any]:
        return {"method": self.method.name, "options": asdict(self.options)}

    @property
    def first_precision(self) -> str:
        if self.precision != "auto":
            return self.precision
        suits = self.game.suits_single_precision and not self.aims_below_floor("single")
        return "single" if suits else "double"

    def floor(self, precision: str) -> float:
        return FLOORS[precision] * self.game.payoff_range

    def aims_below_floor(self, precision: str) -> bool:
        return self.goal.gap is not None and self.goal.gap < self.floor(precision)

    def array_bytes(self, precision: str) -> int:
        method_bytes = self.method.memory_bytes(self._setting(precision), self.options)
        size = self.game.size()
        return int(max(size.build_bytes, size.held_bytes + method_bytes))

    def start_method(self, precision: str, should_stop: Callable[[], bool]) -> Method:
        return self.method(replace(self._setting(precision), should_stop=should_stop), self.options)

    def require_memory(self, precision: str) -> None:
        job = f"solving {self.game.name} with {self.method_text} in {precision} precision"
        require_memory(self.array_bytes(precision), job, self._savings(precision), self.processes)

    def _setting(self, precision: str) -> Setting:
        return Setting(self.game.problem(self.processes), DTYPES[precision], self.goal.gap)

    def _savings(self, precision: str) -> str:
        ways = ["more machines with --mpi"] if self.game.splits_over_processes else []
        if precision == "double":
            ways.append("--precision single")
        ways.append("a method that keeps less (`efgsolve info GAME -m METHOD` gives its need)")
        return f"{self.game.how_to_shrink}; or use {', or '.join(ways)}"


def make_plan(
    game: Game, method: str, goal: Goal, precision: str = "auto", processes: Processes = ALONE
) -> Plan:
    if precision not in ("auto", *DTYPES):
        raise InputError(f"the precision must be auto, single or double, not {precision!r}")
    if processes.count > 1 and not game.splits_over_processes:
        raise InputError(f"only poker games are split over ranks; solve {game.name} without --mpi")
    plan = Plan(game, *parse_method(method), goal, precision, processes)
    require_applicable(plan.method, game.problem(processes), game.name)
    return _bounded(plan)


def _bounded(plan: Plan) -> Plan:
    """The plan, with a warning and a budget if rounding may keep it from its target."""
    finest = "single" if plan.precision == "single" else "double"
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
    return replace(plan, goal=replace(plan.goal, matvecs=MATVECS_BELOW_FLOOR))
