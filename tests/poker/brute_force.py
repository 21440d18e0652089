"""A poker game written out deal by deal, with no merging and none of the solver's card code."""

from collections import defaultdict
from itertools import combinations, product

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import block_array, coo_array

from efgsolve.poker.rules.situation import Situation
from tests.poker.naive_ranking import naive_strength


class WrittenOut:
    """An infoset is (node, board, hand). Sequence 0 is the empty one."""

    def __init__(self, game):
        self.game, self.rules, self.nodes = game, game.rules, game.tree.nodes
        self.infosets = [{}, {}]  # to (parent sequence, own sequences)
        self.counts = [1, 1]
        entries, total = defaultdict(float), 0.0
        for hands, boards, weight in self._deals():
            total += weight
            first, second = (naive_strength(h + boards[-1], self.rules.ranking) for h in hands)
            result = (first > second) - (first < second)
            for sequences, payoff in self._terminals(0, (0, 0), hands, boards, result):
                entries[sequences] += weight * payoff
        places = tuple(np.transpose(list(entries)))
        self.payoffs = coo_array((list(entries.values()), places), self.counts).tocsr() / total

    def positions(self, player):
        """Where the game stores each sequence."""
        stored = [[0]]
        for node, board, hand in self.infosets[player]:
            stored.append(
                self.game.positions.of(Situation(node, board), np.array([hand], np.uint8))[:, 0]
            )
        return np.concatenate(stored)

    def realisation(self, player, stored_weights):
        plan = stored_weights[self.positions(player)].astype(float)
        plan[0] = 1
        for parent, own in self.infosets[player].values():
            plan[own] *= plan[parent] / plan[own].sum()
        return plan

    def bounds(self, strategy):
        """The value, the lower bound and the upper bound."""
        first, second = (self.realisation(p, strategy.arrays[f"player{p + 1}"]) for p in (0, 1))
        gains, losses = self.payoffs @ second, first @ self.payoffs
        return first @ gains, -self._best_response(1, -losses), self._best_response(0, gains)

    def value(self):
        own, opposing = self._constraints(0), self._constraints(1)
        prices = opposing.shape[0]
        solution = linprog(
            -np.eye(1, self.counts[0] + prices, self.counts[0])[0],
            A_ub=block_array([[-self.payoffs.T, opposing.T]]),
            b_ub=np.zeros(self.counts[1]),
            A_eq=block_array([[own, coo_array((own.shape[0], prices))]]),
            b_eq=np.eye(1, own.shape[0])[0],
            bounds=[(0, None)] * self.counts[0] + [(None, None)] * prices,
        )
        return -solution.fun

    def _deals(self):
        every = [(hand[::-1], 1.0) for hand in combinations(self.rules.deck, self.rules.hole_cards)]
        for (first, weight), (second, other) in product(*self.rules.ranges or (every, every)):
            if set(first).isdisjoint(second):
                for boards in self._boards(self.rules.board, self.rules.rounds, first + second):
                    yield (first, second), boards, weight * other

    def _boards(self, board, rounds, held):
        """Every run-out, as the board of each round."""
        if not rounds:
            yield ()
            return
        left = [card for card in self.rules.deck if card not in board + held]
        for dealt in combinations(left, rounds[0].board_cards):
            for later in self._boards(board + dealt, rounds[1:], held):
                yield board + dealt, *later

    def _terminals(self, index, sequences, hands, boards, result):
        node = self.nodes[index]
        if node.kind == "showdown":
            yield sequences, result * min(node.committed)
        elif node.kind == "fold":
            yield sequences, node.committed[1] if node.player else -node.committed[0]
        else:
            infoset = index, boards[node.round], hands[node.player]
            own = self._sequences(node, infoset, sequences[node.player])
            for sequence, child in zip(own, node.children, strict=True):
                after = (sequences[0], sequence) if node.player else (sequence, sequences[1])
                yield from self._terminals(child, after, hands, boards, result)

    def _sequences(self, node, infoset, parent):
        known, start = self.infosets[node.player], self.counts[node.player]
        if infoset not in known:
            known[infoset] = parent, range(start, start + len(node.actions))
            self.counts[node.player] += len(node.actions)
        return known[infoset][1]

    def _best_response(self, player, gains):
        gains = gains.copy()
        for parent, own in reversed(self.infosets[player].values()):
            gains[parent] += gains[own].max()
        return gains[0]

    def _constraints(self, player):
        entries = [(0, 0, 1)]
        for row, (parent, own) in enumerate(self.infosets[player].values(), 1):
            entries += [(row, parent, -1), *((row, sequence, 1) for sequence in own)]
        rows, columns, signs = zip(*entries, strict=True)
        return coo_array((signs, (rows, columns)), (rows[-1] + 1, self.counts[player]))
