"""What tree games and matrix games share: named infosets and an explicit payoff matrix."""

from abc import abstractmethod
from collections.abc import Iterator
from typing import Any

from efgsolve.core.game import INFOSET_HEADER, Size, Strategy, Table
from efgsolve.core.processes import Processes
from efgsolve.explicit.infosets import Infosets
from efgsolve.explicit.nodes import Node
from efgsolve.sequence.game import SequenceGame
from efgsolve.sequence.levels import LevelSequences
from efgsolve.sequence.matrix import MatrixPayoffs


class ExplicitGame(SequenceGame):
    def __init__(self, name: str, infosets: tuple[Infosets, Infosets]) -> None:
        self.name = name
        self.infosets = infosets

    @abstractmethod
    def sequence_payoffs(self) -> Any:
        """Player 1's payoff, times chance's probability, for each pair of sequences."""

    @abstractmethod
    def held_bytes(self) -> int: ...

    @abstractmethod
    def node_count(self) -> int: ...

    @abstractmethod
    def nodes(self) -> Iterator[Node]:
        """The game as a tree, in pre-order."""

    def build(self, processes: Processes) -> MatrixPayoffs:
        sequences = [LevelSequences(own.parents, own.action_counts) for own in self.infosets]
        return MatrixPayoffs(sequences, self.sequence_payoffs())

    def size(self) -> Size:
        sequences = tuple(infosets.sequence_count for infosets in self.infosets)
        counts = tuple(len(infosets.labels) for infosets in self.infosets)
        details = {"nodes": self.node_count()}
        return Size(sequences, counts, sum(sequences), self.held_bytes(), details)

    def table(self, strategy: Strategy) -> Table:
        row_count = sum(len(infosets.action_labels) for infosets in self.infosets)
        return Table(INFOSET_HEADER, row_count, self._rows(strategy))

    def _rows(self, strategy: Strategy) -> Iterator[tuple[int, int, str, int, str, float]]:
        for player, infosets in enumerate(self.infosets, 1):
            probabilities = infosets.probabilities(strategy.arrays[f"player{player}"]).tolist()
            for number, label, span in infosets.spans():
                actions = zip(infosets.action_labels[span], probabilities[span], strict=True)
                for action, (action_label, probability) in enumerate(actions, 1):
                    yield player, number, label, action, action_label, probability
