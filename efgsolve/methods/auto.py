"""Picks a method for the game and the target, and another if that one will not get there."""

import logging
import math
from collections.abc import Mapping
from typing import Any, cast

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.core.problem import AnyProblem, Certificate
from efgsolve.methods.base import BaseMethod, NoOptions, Setting, State
from efgsolve.methods.choice import FINISHER, stages
from efgsolve.methods.registry import parse_method
from efgsolve.methods.saddle import SaddleMethod

log = logging.getLogger(__name__)


class Auto(BaseMethod):
    """The fastest method for this game and target, switching to finish at a tight one."""

    name = "auto"
    takes_halves = True

    def __init__(self, setting: Setting, options: NoOptions) -> None:
        super().__init__(setting, options)
        self.stages = stages(setting)
        self._note_picks([stage.method for stage in self.stages if not stage.after][-1:])
        self.method = self._make(self.picked[0])
        self.matvecs = self.method.matvecs
        self.iteration_seconds = self.method.iteration_seconds

    @classmethod
    def refusal(cls, problem: AnyProblem) -> str | None:
        return problem.sampling().refusal if problem.sampling and problem.traits.forgets else None

    @classmethod
    def default_seconds(cls, problem: AnyProblem, options: Any) -> float:
        if not problem.traits.forgets:
            return math.inf
        method, chosen = parse_method(stages(Setting(problem))[0].method)
        return method.default_seconds(problem, chosen)

    @classmethod
    def watches_chart(cls, problem: AnyProblem) -> bool:
        if not problem.traits.forgets:
            return False
        method, _ = parse_method(stages(Setting(problem))[0].method)
        return method.watches_chart(problem)

    @property
    def chart_change(self) -> float:
        return self.method.chart_change

    @classmethod
    def memory_bytes(cls, setting: Setting, options: Any) -> int:
        """One method hands over to the next, so both are held for a moment."""
        parsed = [parse_method(stage.method) for stage in stages(setting)]
        return sum(method.memory_bytes(setting, options) for method, options in parsed)

    @classmethod
    def takes_start(cls, problem: AnyProblem) -> bool:
        return not parse_method(FINISHER)[0].refusal(problem)

    def warm_start(self, strategies: list[Array]) -> None:
        cast(Any, self.method).warm_start(strategies)
        self.matvecs = self.method.matvecs

    def iterate(self) -> None:
        if self.iterations == 1:
            log.info("auto picked %s", self.picked[0])
        if self.waiting and (self.iterations > self.waiting[0].after or self.method.finished):
            self._switch(self.waiting[0].method)
        else:
            self.method.step()
        self.finished = self.method.finished and (not self.waiting or self._meets_target())
        self.matvecs = self.method.matvecs

    def gap_bounds(self) -> tuple[float, float]:
        return self.method.gap_bounds()

    def certify(self) -> Certificate:
        return self.method.certify()

    def conclude(self) -> None:
        self.method.conclude()

    def strategy(self) -> State:
        return self.method.strategy()

    def state(self) -> State:
        own = {"auto.iterations": np.array(self.iterations), "auto.picked": np.array(self.picked)}
        return {**self.method.state(), **own}

    def restore(self, state: Mapping[str, Array]) -> None:
        picked = state["auto.picked"].tolist()
        if picked[-1] != self.picked[-1]:
            self.method = self._make(picked[-1])
        self.method.restore(state)
        self._note_picks(picked)
        self.iterations = int(state["auto.iterations"])
        self.matvecs, self.finished = self.method.matvecs, False

    def _note_picks(self, picked: list[str]) -> None:
        self.picked = picked
        self.waiting = [stage for stage in self.stages[1:] if stage.method not in picked]

    def _meets_target(self) -> bool:
        lower, upper = self.method.gap_bounds()
        self.method.matvecs += 2
        return upper - lower <= (self.setting.target_gap or 0)

    def _switch(self, text: str) -> None:
        """The earlier method is kept until the new one has made a step, which may be cut short."""
        log.info("auto switches to %s at iteration %d", text, self.iterations)
        earlier, method = self.method, self._make(text)
        method.matvecs += earlier.matvecs
        if hasattr(method, "warm_start") and isinstance(earlier, SaddleMethod):
            method.warm_start(list(earlier.current()))
        method.step()
        self.method = method
        self._note_picks([*self.picked, text])

    def _make(self, text: str) -> BaseMethod:
        method, options = parse_method(text)
        return method(self.setting, options)
