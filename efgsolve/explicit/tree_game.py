"""A game given node by node."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from itertools import islice
from typing import Any

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.core.game import Definition
from efgsolve.explicit.game import ExplicitGame
from efgsolve.explicit.infosets import Infosets, unpack_labels
from efgsolve.explicit.nodes import Chance, Decision, Node, Terminal

CHANCE, TERMINAL = 2, 3  # kinds of node, after the players 0 and 1

BYTES_PER_NODE = 250  # mostly what reading a file leaves on the heap
BYTES_PER_TERMINAL = 60  # the sparse matrix and its transpose, and making them
BYTES_PER_SEQUENCE = 100  # labels and treeplex


@dataclass(frozen=True)
class Tree:
    """Nodes, terminals and chance actions are each in pre-order."""

    kinds: Array  # of each node
    moves: Array  # of each node: a player's infoset, or chance's count of actions
    chance_labels: Array  # packed
    chance_probabilities: Array
    payoffs: Array  # Player 1's, at each terminal
    reaches: Array  # chance's probability of each terminal
    sequences: Array  # [terminal, player]: the last sequence on the way there


class TreeGame(ExplicitGame):
    def __init__(
        self, name: str, infosets: tuple[Infosets, Infosets], tree: Tree, total: float
    ) -> None:
        super().__init__(name, infosets)
        self.tree = tree
        self.total = total  # of both players' payoffs
        self.openspiel: str | None = None  # the game string, if the tree came from one
        self.openspiel_game: Any = None  # and that game, until the tree is stored

    @classmethod
    def from_definition(cls, name: str, definition: Definition) -> "TreeGame":
        arrays = definition.arrays
        infosets = (Infosets.from_arrays(arrays, 0), Infosets.from_arrays(arrays, 1))
        tree = Tree(*(arrays[field.name] for field in fields(Tree)))
        game = cls(name, infosets, tree, definition.settings["total"])
        game.openspiel = definition.settings["openspiel"]
        return game

    def definition(self) -> Definition:
        arrays = vars(self.tree) | self.infosets[0].arrays(0) | self.infosets[1].arrays(1)
        return Definition("tree", {"total": self.total, "openspiel": self.openspiel}, arrays)

    @property
    def payoff_range(self) -> float:
        return float(np.ptp(self.tree.payoffs))

    def sequence_payoffs(self) -> Any:
        from scipy.sparse import csr_array

        entries = self.tree.payoffs * self.tree.reaches
        shape = [infosets.sequence_count for infosets in self.infosets]
        matrix = csr_array((entries, tuple(self.tree.sequences.T)), shape=tuple(shape))
        matrix.eliminate_zeros()
        return matrix

    def held_bytes(self) -> int:
        sequences = sum(infosets.sequence_count for infosets in self.infosets)
        held = BYTES_PER_NODE * self.node_count()
        return held + BYTES_PER_TERMINAL * self.tree.payoffs.size + BYTES_PER_SEQUENCE * sequences

    def node_count(self) -> int:
        return self.tree.kinds.size

    def nodes(self) -> Iterator[Node]:
        tree = self.tree
        decisions = [self._decisions(player) for player in range(2)]
        payoffs = iter(tree.payoffs.tolist())
        labels = iter(unpack_labels(tree.chance_labels))
        probabilities = iter(tree.chance_probabilities.tolist())
        for kind, move in zip(tree.kinds.tolist(), tree.moves.tolist(), strict=True):
            if kind == TERMINAL:
                yield Terminal(next(payoffs), self.total)
            elif kind == CHANCE:
                yield Chance(list(islice(labels, move)), list(islice(probabilities, move)))
            else:
                yield decisions[kind][move]

    def _decisions(self, player: int) -> list[Decision]:
        infosets = self.infosets[player]
        return [
            Decision(player, number, label, infosets.action_labels[span], number)
            for number, label, span in infosets.spans()
        ]
