"""What the run loop asks of a method."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from efgsolve.core.arrays import Array, Stream
from efgsolve.core.problem import AnyProblem, Certificate
from efgsolve.errors import CutShortError

State = Mapping[str, Array | Stream]


@dataclass(frozen=True, eq=False)
class Setting:
    """The circumstances of a solve."""

    problem: AnyProblem
    dtype: type[np.floating[Any]] = np.float64
    target_gap: float | None = None
    should_stop: Callable[[], bool] = lambda: False  # for an iteration that may take minutes
    halves: bool = False  # whether vectors are stored in 16 bits
    is_warm: bool = False  # whether `warm_start` will be called
    is_signalled: Callable[[], bool] = lambda: False


@dataclass(frozen=True)
class NoOptions:
    """Of a method that takes none."""


class BaseMethod(ABC):
    """An iterative solver. Its options are the fields of a frozen dataclass, `Options`."""

    name: ClassVar[str]
    Options: ClassVar[type[Any]] = NoOptions
    # Options whose default has changed, or is not how the method ran before it had them.
    earlier_defaults: ClassVar[Sequence[tuple[str, Any]]] = ()
    takes_halves: ClassVar[bool] = False
    samples: ClassVar[bool] = False
    # Of a method that samples: roughly an iteration's time on one core, and the fewest iterations
    # that should lie between exact checks.
    iteration_seconds = 0.0
    check_spacing = 0

    def __init__(self, setting: Setting, options: Any) -> None:
        self.setting = setting
        self.options = options
        self.iterations = 0
        self.matvecs = 0
        self.finished = False  # whether further steps would change nothing

    @classmethod
    @abstractmethod
    def refusal(cls, problem: AnyProblem) -> str | None:
        """Why the method cannot run on this problem, if it cannot."""

    @classmethod
    @abstractmethod
    def memory_bytes(cls, setting: Setting, options: Any) -> int:
        """What the method will allocate, over all processes."""

    @classmethod
    def takes_start(cls, problem: AnyProblem) -> bool:
        """Whether it has a `warm_start(strategies)`, which begins from a vector for each player."""
        return hasattr(cls, "warm_start")

    @classmethod
    def aims_at_real_game(cls, problem: AnyProblem) -> bool:
        """Whether its strategy for an abstraction is to be judged with real cards."""
        return problem.traits.forgets

    @classmethod
    def watches_chart(cls, problem: AnyProblem) -> bool:
        """Whether it has a `chart_change`."""
        return False

    @property
    def chart_change(self) -> float:
        """The first round's decisions in 100 hands that the last half of the work has changed."""
        return math.inf

    @classmethod
    def default_seconds(cls, problem: AnyProblem, options: Any) -> float:
        """The budget of a run that was given no target and no budget."""
        return math.inf

    def step(self) -> None:
        self.iterations += 1
        try:
            self.iterate()
        except CutShortError:
            self.iterations -= 1
            raise

    @abstractmethod
    def iterate(self) -> None:
        """Do iteration number `self.iterations`, counting from 1, and add to `matvecs`."""

    @abstractmethod
    def gap_bounds(self) -> tuple[float, float]:
        """The `lower` and `upper` of `certify`, but quickly, in working precision."""

    @abstractmethod
    def certify(self) -> Certificate:
        """Of the current strategies, in double precision."""

    def conclude(self) -> None:  # noqa: B027
        """Ready the strategies for keeping. Only `strategy` may be called after this."""

    @abstractmethod
    def strategy(self) -> State:
        """The current strategies, as a run keeps them."""

    @abstractmethod
    def state(self) -> State:
        """All that `restore` needs to go on bit for bit, `iterations` and `matvecs` included."""

    @abstractmethod
    def restore(self, state: Mapping[str, Array]) -> None:
        """Continue from a state, which may be of another precision or number of processes."""


def why_no_treeplex(problem: AnyProblem) -> str:
    if problem.traits.forgets:
        return "it needs a treeplex, which an abstraction with `recall: imperfect` has not"
    return "it needs a game in sequence form"
