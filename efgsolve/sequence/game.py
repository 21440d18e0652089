"""What the games in sequence form share. A strategy's arrays hold behavioural probabilities."""

import functools
import logging
import threading
from abc import abstractmethod
from collections.abc import Sequence

import numpy as np

from efgsolve.core.arrays import Array, aligned_copy
from efgsolve.core.game import Bounds, Game, Strategy
from efgsolve.core.problem import DOUBLE, PLAYERS
from efgsolve.core.processes import ALONE, Processes
from efgsolve.errors import InputError
from efgsolve.kernels.treeplex.strategies import BestResponse, Gradient
from efgsolve.sequence.operator import Payoffs
from efgsolve.sequence.problem import SequenceProblem

SMALL_ENTRIES = 50_000

log = logging.getLogger(__name__)

_building = threading.RLock()  # threads that want one game at once must not each build it
_latest = threading.local()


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
        domains = self._idle_problem().domains
        return self.strategy_of([own.impose_locks(own.vector(DOUBLE)) for own in domains])

    def evaluate(self, strategy: Strategy) -> Bounds:
        problem = self._idle_problem()
        return self.bounds(problem.certify(weights_of(strategy, problem)))

    def best_response(self, strategy: Strategy) -> Strategy:
        problem, played, choices = self._idle_problem(), self.vectors_of(strategy), []
        for player, treeplex in enumerate(problem.domains):
            gradient, choice = treeplex.vector(DOUBLE), treeplex.vector(DOUBLE)
            problem.operator.gradient(player, played[1 - player], gradient)
            treeplex.up(Gradient(gradient, 1.0), BestResponse(choice), DOUBLE)
            choices.append(choice)
        return self.strategy_of(choices)

    def vectors_of(self, strategy: Strategy) -> list[Array]:
        problem = self._idle_problem()
        vectors = [aligned_copy(weights, DOUBLE) for weights in weights_of(strategy, problem)]
        return [problem.domains[player].realise(own, own) for player, own in enumerate(vectors)]

    def strategy_of(self, vectors: Sequence[Array]) -> Strategy:
        streams = self._idle_problem().stored(vectors)
        return Strategy(self, {name: stream.whole() for name, stream in streams.items()})

    def _idle_problem(self) -> SequenceProblem:
        """A thread keeps that of its latest small game, as a new one costs more than using it."""
        if self.size().vector_entries > SMALL_ENTRIES:
            return self.problem()
        if getattr(_latest, "game", None) is not self:
            _latest.game, _latest.problem = self, self.problem()
        return _latest.problem


def weights_of(strategy: Strategy, problem: SequenceProblem) -> list[Array]:
    """A stored strategy as a vector for each player, with the problem's locks imposed."""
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
