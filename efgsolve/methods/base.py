"""What the run loop asks of a method, and what the sequence-form methods share."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from efgsolve.core.arrays import Array, Stream
from efgsolve.core.game import Bounds, Game
from efgsolve.core.processes import ALONE, Ranks
from efgsolve.errors import CutShortError

State = Mapping[str, Array | Stream]


@dataclass(frozen=True)
class Setting:
    """The circumstances of a solve."""

    game: Game
    dtype: type[np.floating[Any]] = np.float64
    target_gap: float | None = None
    ranks: Ranks = ALONE
    should_stop: Callable[[], bool] = lambda: False  # for an iteration that may take minutes


@dataclass(frozen=True)
class NoOptions:
    pass


class Method(ABC):
    """An iterative solver. Its options are the fields of a frozen dataclass, `Options`."""

    name: ClassVar[str]
    Options: ClassVar[type[Any]] = NoOptions

    def __init__(self, setting: Setting, options: Any) -> None:
        self.setting = setting
        self.options = options
        self.iterations = 0
        self.matvecs = 0
        self.finished = False  # whether further steps would change nothing

    @classmethod
    @abstractmethod
    def refusal(cls, game: Game) -> str | None:
        """Why the method cannot run on this game, if it cannot."""

    @classmethod
    @abstractmethod
    def memory_bytes(cls, setting: Setting, options: Any) -> int:
        """What the method will allocate, over all ranks."""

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
        """Lower and upper bound of the current strategies, in working precision."""

    @abstractmethod
    def certify(self) -> Bounds:
        """The same in double precision, with the value."""

    @abstractmethod
    def strategy(self) -> State:
        """The arrays of the current `Strategy`."""

    @abstractmethod
    def state(self) -> State:
        """All that `restore` needs to go on bit for bit, `iterations` and `matvecs` included."""

    @abstractmethod
    def restore(self, state: Mapping[str, Array]) -> None:
        """Continue from a state, which may be of another precision or number of ranks."""
