"""When a run should stop: its target and its budgets."""

import math
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from efgsolve.core.game import Game
from efgsolve.errors import InputError

DEFAULT_EXPLOITABILITY = {"mbb": 1.0, "%": 0.1}  # in the first unit that the game has
DEFAULT_SHARE_OF_RANGE = 1e-4
UNIT_NAMES = {"%": "% of the pot", "mbb": " mbb/hand"}


class Goal(NamedTuple):
    """What ends a run: its target, and its budgets."""

    gap: float | None = None
    iterations: float = math.inf  # from the run's start, across resumes
    matvecs: float = math.inf
    seconds: float = math.inf  # from this command's first iteration
    default: str = ""  # what the target amounts to, if the user did not ask for it
    chart_change: float | None = None  # a second target, of which either ends the run

    @property
    def has_budget(self) -> bool:
        return min(self.iterations, self.matvecs, self.seconds) < math.inf

    def is_still(self, chart_change: float) -> bool:
        return self.chart_change is not None and chart_change <= self.chart_change

    def is_met_in(self, summary: Mapping[str, Any]) -> bool:
        return self.met_by(summary["gap"]) or self.is_still(summary.get("chart_change", math.inf))

    def met_by(self, gap: float) -> bool:
        return self.gap is not None and gap <= self.gap


def make_goal(
    game: Game,
    gap: float | None = None,
    exploitability: str | float | None = None,
    iterations: int | None = None,
    matvecs: int | None = None,
    time: float | None = None,
    chart_change: float | None = None,
) -> Goal:
    """What the user asked for; with neither target nor budget, a default target."""
    if exploitability is not None:
        if gap is not None:
            raise InputError("give one target: a gap or an exploitability, not both")
        gap = 2 * _payoff_of(str(exploitability), game)
    if gap is not None and not 0 <= gap < math.inf:
        raise InputError(f"the target must be a number of at least 0, not a gap of {gap:g}")
    for name, budget in {"iterations": iterations, "matvecs": matvecs, "time": time}.items():
        if budget is not None and not budget > 0:
            raise InputError(f"the {name} budget must be above 0, not {budget:g}")
    if chart_change is not None and not 0 < chart_change < math.inf:
        raise InputError(f"the chart's change must be a number above 0, not {chart_change:g}")
    gap = None if gap is None else float(gap)
    goal = Goal(
        gap, iterations or math.inf, matvecs or math.inf, time or math.inf, "", chart_change
    )
    return goal if gap is not None or chart_change or goal.has_budget else default_goal(game)


def default_goal(game: Game) -> Goal:
    """A target that is customary for this kind of game."""
    for unit, amount in DEFAULT_EXPLOITABILITY.items():
        if unit in game.units:
            description = f"exploitability {amount:g}{UNIT_NAMES[unit]}"
            return Goal(2 * amount * game.units[unit], default=description)
    gap = DEFAULT_SHARE_OF_RANGE * (game.payoff_range or 1.0)
    return Goal(gap, default=f"{DEFAULT_SHARE_OF_RANGE:.2%} of the payoff range")


def _payoff_of(exploitability: str, game: Game) -> float:
    number, *rest = re.split(r"(%|mbb(?:/h|/hand|/g)?|chips?)$", exploitability.strip().lower())
    try:
        amount = float(number)
    except ValueError:
        raise InputError(
            f"cannot read the exploitability {exploitability!r}; write it as 0.1%, 1mbb or 0.05"
        ) from None
    unit = rest[0].partition("/")[0] if rest else "chips"
    if unit.startswith("chip"):
        return amount
    if unit not in game.units:
        others = "".join(f" or in {other}" for other in game.units)
        raise InputError(
            f"{UNIT_NAMES[unit].strip()} has no meaning in {game.name}; "
            f"give the exploitability as a plain number{others}"
        )
    return amount * game.units[unit]
