"""What the games in sequence form share. A strategy's arrays hold behavioural probabilities."""

import functools
import logging
import threading
from abc import abstractmethod

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.core.game import Bounds, Game, Strategy
from efgsolve.core.problem import DOUBLE, PLAYERS
from efgsolve.core.processes import ALONE, Processes
from efgsolve.errors import InputError
from efgsolve.sequence.operator import Payoffs
from efgsolve.sequence.problem import SequenceProblem

log = logging.getLogger(__name__)

_building = threading.RLock()  # threads that want one game at once must not each build it


class SequenceGame(Game):
    _built: tuple[Processes, Payoffs] | None = None

    @abstractmethod
    def build(self, processes: Processes) -> Payoffs: ...

    def sequence_form(self, processes: Processes = ALONE) -> Payoffs:
        """Both players' sequences and the payoffs between them, built on first use."""
        if not (built := self._built) or built[0] is not processes:
            with _building:
                if not (built := self._built) or built[0] is not processes:
                    built = self._built = processes, self.build(processes)
        return built[1]

    def prepare(self, processes: Processes) -> None:
        self.sequence_form(processes)

    def problem(self, processes: Processes = ALONE) -> SequenceProblem:
        build = functools.partial(self.sequence_form, processes)
        return SequenceProblem(self.traits(), processes, build)

    def uniform(self) -> Strategy:
        problem = self.problem()
        streams = problem.stored([own.impose_locks(own.vector(DOUBLE)) for own in problem.domains])
        return Strategy(self, {name: stream.whole() for name, stream in streams.items()})

    def evaluate(self, strategy: Strategy) -> Bounds:
        problem = self.problem()
        return self.bounds(problem.certify(odds_of(strategy, problem)))


def odds_of(strategy: Strategy, problem: SequenceProblem) -> list[Array]:
    """A stored strategy as a vector for each player, with the problem's locks imposed."""
    strategy.require_whole("this")
    vectors = []
    for name, treeplex in zip(PLAYERS, problem.domains, strict=True):
        packed = strategy.arrays.get(name, np.empty(0))
        if packed.shape != (treeplex.dimension,):
            raise InputError(f"this is a strategy of {strategy.game.name}, not of this game")
        vectors.append(treeplex.vector(np.result_type(packed, np.float32)))
        treeplex.unpack(packed, vectors[-1])
        if treeplex.locks and not treeplex.locks.are_kept_by(packed):
            log.warning("this strategy breaks the game's locks, which count in its place")
        treeplex.impose_locks(vectors[-1])
    return vectors
