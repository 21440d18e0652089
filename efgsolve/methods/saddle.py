"""What the methods for a `Problem` share: counted products, certificates and saved state."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, ClassVar, cast

import numpy as np

from efgsolve.core.arrays import Array, Stream
from efgsolve.core.domain import Domain, Point
from efgsolve.core.problem import AnyProblem, Certificate, SaddleProblem
from efgsolve.methods.base import BaseMethod, Setting, State, why_no_treeplex


class SaddleMethod(BaseMethod):
    """A subclass names in `saved` the attributes that make its state.

    Each is a number, a list of numbers, a list with a vector or `Point` for each player, or an
    object with a `saved` of its own.
    """

    saved: tuple[str, ...] = ()
    takes_terms: ClassVar[bool] = False
    vector_count: ClassVar[int]  # that each player needs

    def __init__(self, setting: Setting, options: Any) -> None:
        super().__init__(setting, options)
        self.problem = cast(SaddleProblem, setting.problem)
        self.domains = self.problem.domains
        self.operator = self.problem.operator
        self.dtype = np.dtype(setting.dtype)

    @classmethod
    def refusal(cls, problem: AnyProblem) -> str | None:
        if not isinstance(problem, SaddleProblem):
            return why_no_treeplex(problem)
        if not problem.traits.zero_sum:
            return "its theory needs payoffs that sum to zero, and rake or `icm` breaks that"
        return "it takes no convex terms" if any(problem.terms) and not cls.takes_terms else None

    @classmethod
    def vectors_needed(cls, options: Any) -> int:
        return cls.vector_count

    @classmethod
    def memory_bytes(cls, setting: Setting, options: Any) -> int:
        entries = cls.vectors_needed(options) * setting.problem.traits.entries
        return entries * np.dtype(setting.dtype).itemsize

    @abstractmethod
    def current(self) -> Sequence[Array]:
        """The two strategies to report."""

    def vectors(self) -> list[Array]:
        return [domain.vector(self.dtype) for domain in self.domains]

    def uniforms(self) -> list[Array]:
        return [domain.uniform(self.dtype) for domain in self.domains]

    def gradient(self, player: int, opponent_strategy: Array, out: Array) -> Array:
        self.matvecs += 1
        self.operator.gradient(player, opponent_strategy, out)
        return out

    def gap_bounds(self) -> tuple[float, float]:
        return self.problem.gap_bounds(self.current(), self.dtype)

    def certify(self) -> Certificate:
        return self.problem.certify(self.current())

    def conclude(self) -> None:
        self.problem.complete(self.current())

    def strategy(self) -> State:
        return self.problem.stored(self.current())

    def state(self) -> State:
        state: dict[str, Array | Stream] = {}
        for key, owner, name in _saved_attributes(self, "iterations", "matvecs"):
            value = getattr(owner, name)
            if vectors := self._vectors_in(key, value):
                state |= {label: domain.pack(vector) for label, domain, vector in vectors}
            else:
                state[key] = np.array(value)
        return state

    def restore(self, state: Mapping[str, Array]) -> None:
        for key, owner, name in _saved_attributes(self, "iterations", "matvecs"):
            if vectors := self._vectors_in(key, getattr(owner, name)):
                for label, domain, vector in vectors:
                    domain.unpack(state[label], vector)
            else:
                setattr(owner, name, state[key].tolist())

    def _vectors_in(self, key: str, value: Any) -> list[tuple[str, Domain, Array]]:
        if not (isinstance(value, list) and value and isinstance(value[0], np.ndarray | Point)):
            return []
        found = []
        for player, (domain, item) in enumerate(zip(self.domains, value, strict=True), 1):
            point = item if isinstance(item, Point) else Point(item, item[:0])
            found.append((f"{key}.{player}", domain, point.strategy))
            if point.logs.size:
                found.append((f"{key}.{player}.logs", domain, point.logs))
        return found


def _saved_attributes(owner: Any, *counts: str) -> Iterator[tuple[str, Any, str]]:
    """Each one's key in the state, its owner and its name."""
    for name in (*counts, *owner.saved):
        if hasattr(value := getattr(owner, name), "saved"):
            yield from ((f"{name}.{key}", own, last) for key, own, last in _saved_attributes(value))
        else:
            yield name, owner, name
