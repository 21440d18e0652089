"""From nodes in pre-order to a `TreeGame`, in one pass and without recursion."""

from array import array
from collections.abc import Hashable

import numpy as np

from efgsolve.errors import InputError
from efgsolve.explicit.infosets import Infosets, pack_labels
from efgsolve.explicit.nodes import Chance, Decision
from efgsolve.explicit.payoffs import Locate, check_payoffs, constant_sum
from efgsolve.explicit.tree_game import CHANCE, TERMINAL, Tree, TreeGame

MAX_NODES = 20_000_000

Payoffs = tuple[float, float]
# Along a path: Player 1's payoff, both players' total, and all payoffs' absolute values.
Earnings = tuple[float, float, float]
NOTHING = (0.0, 0.0, 0.0)


class TreeBuilder:
    """Payoffs may stand at any node, and add up along a path. `locate` takes a node's index."""

    def __init__(self, locate: Locate) -> None:
        self.locate = locate
        # For each node still to come, next one last: both sequences, chance's reach, earnings.
        self.awaited: list[tuple[int, int, float, Earnings]] = [(0, 0, 1.0, NOTHING)]
        self._players = (_Player(), _Player())
        self._kinds, self._moves = array("b"), array("i")
        self._chance_labels: list[str] = []
        self._chance_probabilities = array("d")
        self._sequences, self._reaches, self._earnings = array("i"), array("d"), array("d")
        self._forgetting: InputError | None = None

    def terminal(self, payoffs: Payoffs | None) -> None:
        first, second, reach, earnings = self._enter(TERMINAL, 0, payoffs)
        self._sequences.extend((first, second))
        self._reaches.append(reach)
        self._earnings.extend(earnings)

    def chance(self, node: Chance, payoffs: Payoffs | None = None) -> None:
        first, second, reach, earnings = self._enter(CHANCE, len(node.labels), payoffs)
        self._chance_labels += node.labels
        self._chance_probabilities.extend(node.probabilities)
        self.awaited += [(first, second, reach * p, earnings) for p in node.probabilities[::-1]]

    def decision(self, node: Decision, payoffs: Payoffs | None = None) -> None:
        player, parent = self._players[node.player], self.awaited[-1][:2][node.player]
        index = player.indices.get(node.infoset)
        if index is None:
            index = player.add(node, parent, len(self._kinds))
        first, second, reach, earnings = self._enter(node.player, index, payoffs)
        if parent != player.parents[index] and not self._forgetting:
            self._forgetting = self._infoset_error(
                "imperfect recall: {infoset} is reached after other moves of that player's "
                "here than at {first}",
                node,
            )
        start, count = player.starts[index], player.action_counts[index]
        if count != len(node.actions):
            cause = f"{{infoset}} has {len(node.actions)} actions here, but {count} at {{first}}"
            raise self._infoset_error(cause, node)
        sequences = range(start + count - 1, start - 1, -1)
        if node.player == 0:
            self.awaited += [(sequence, second, reach, earnings) for sequence in sequences]
        else:
            self.awaited += [(first, sequence, reach, earnings) for sequence in sequences]

    def finish(self, name: str) -> TreeGame:
        """The game, once no node is awaited."""
        kinds = np.asarray(self._kinds)
        payoffs, totals, magnitudes = np.asarray(self._earnings).reshape(-1, 3).T

        def locate_terminal(terminal: int) -> str:
            return self.locate(int(np.flatnonzero(kinds == TERMINAL)[terminal]))

        check_payoffs(payoffs, locate_terminal)
        check_payoffs(totals, locate_terminal)
        total = constant_sum(totals, magnitudes, locate_terminal)
        if self._forgetting:
            raise self._forgetting
        tree = Tree(
            kinds,
            np.asarray(self._moves),
            pack_labels(self._chance_labels),
            np.asarray(self._chance_probabilities),
            payoffs.copy(),
            np.asarray(self._reaches),
            np.asarray(self._sequences).reshape(-1, 2),
        )
        first, second = self._players
        return TreeGame(name, (first.infosets(), second.infosets()), tree, total)

    def _enter(
        self, kind: int, move: int, payoffs: Payoffs | None
    ) -> tuple[int, int, float, Earnings]:
        if len(self._kinds) + len(self.awaited) > MAX_NODES:
            raise InputError(f"the tree has more than the limit of {MAX_NODES:,} nodes")
        self._kinds.append(kind)
        self._moves.append(move)
        if payoffs is None:
            return self.awaited.pop()
        first, second, reach, (payoff, total, magnitude) = self.awaited.pop()
        own, other = payoffs
        earnings = (payoff + own, total + (own + other), magnitude + abs(own) + abs(other))
        return first, second, reach, earnings

    def _infoset_error(self, cause: str, node: Decision) -> InputError:
        player = self._players[node.player]
        index = player.indices[node.infoset]
        label = f" ({player.labels[index][:60]!r})" if player.labels[index] else ""
        infoset = f"infoset {player.numbers[index]}{label} of Player {node.player + 1}"
        cause = cause.format(infoset=infoset, first=self.locate(player.first_nodes[index]))
        return InputError(cause, None, self.locate(len(self._kinds) - 1))


class _Player:
    """A player's infosets in order of first appearance, which puts parents first."""

    def __init__(self) -> None:
        self.indices: dict[Hashable, int] = {}
        self.numbers, self.parents, self.action_counts = array("q"), array("q"), array("q")
        self.starts, self.first_nodes = array("q"), array("q")
        self.labels: list[str] = []
        self.action_labels: list[str] = []

    def add(self, node: Decision, parent: int, node_index: int) -> int:
        index = self.indices[node.infoset] = len(self.labels)
        self.numbers.append(index + 1 if node.number is None else node.number)
        self.parents.append(parent)
        self.action_counts.append(len(node.actions))
        self.starts.append(1 + len(self.action_labels))
        self.first_nodes.append(node_index)
        self.labels.append(node.label)
        self.action_labels += node.actions
        return index

    def infosets(self) -> Infosets:
        numbers, parents, counts = map(np.asarray, (self.numbers, self.parents, self.action_counts))
        return Infosets(numbers, parents, counts, self.labels, self.action_labels)
