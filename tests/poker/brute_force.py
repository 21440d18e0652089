"""A poker game written out deal by deal, with no merging and none of the solver's card code."""

import functools
import math
from collections import defaultdict
from itertools import combinations, permutations, product

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import block_array, coo_array

from efgsolve.poker.rules.situation import Situation
from tests.poker.naive_ranking import naive_strength


@functools.cache
def prize_equities(stacks, prizes):
    """Over every order of finishing. Whoever has no chips is last."""
    equities = [0.0] * len(stacks)
    for order in permutations(range(len(stacks))):
        left = [sum(stacks[player] for player in order[place:]) for place in range(len(order))]
        chance = math.prod(stacks[p] / own for p, own in zip(order, left, strict=True) if own)
        for player, prize in zip(order, prizes, strict=False):
            equities[player] += chance * prize
    return equities


class WrittenOut:
    """An infoset is (node, board, hand). Sequence 0 is the empty one."""

    def __init__(self, game):
        self.game, self.rules, self.nodes = game, game.rules, game.tree.nodes
        self.infosets = [{}, {}]  # to (parent sequence, own sequences)
        self.counts = [1, 1]
        self._payoffs, self.positions = map(functools.cache, (self._payoffs, self.positions))
        entries, total = defaultdict(complex), 0.0
        for hands, boards, weight in self._deals():
            total += weight
            first, second = (naive_strength(h + boards[-1], self.rules.ranking) for h in hands)
            result = (first > second) - (first < second)
            for sequences, payoffs in self._terminals(0, (0, 0), hands, boards, result):
                entries[sequences] += weight * payoffs
        places, both = tuple(np.transpose(list(entries))), np.array(list(entries.values()))
        self.payoffs, self.second_payoffs = (
            coo_array((own, places), self.counts).tocsr() / total for own in (both.real, both.imag)
        )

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
        for infoset, (parent, own) in self.infosets[player].items():
            odds = plan[own] if (locked := self.locked(infoset)) is None else locked
            plan[own] = plan[parent] * odds / odds.sum()
        return plan

    def locked(self, infoset):
        """The probabilities that the last lock on it gives, if there is one."""
        index, board, hand = infoset
        dealt = board[len(self.rules.board) :]
        for lock in reversed(self.rules.locks or ()):
            here = lock.history == self.game.tree.history(index)
            on_board = lock.board == dealt[: len(lock.board)]
            if here and on_board and hand in (lock.hands or [hand]):
                return np.array([dict(lock.play).get(a, 0.0) for a in self.nodes[index].actions])
        return None

    def bounds(self, strategy):
        """The value, the lower bound and the upper bound."""
        (value, _), (upper, second_best) = self.values_and_best(strategy)
        return value, -second_best, upper

    def values_and_best(self, strategy):
        """What each player wins, and what each would win by a best response."""
        plans = [self.realisation(p, strategy.arrays[f"player{p + 1}"]) for p in (0, 1)]
        gains = self.payoffs @ plans[1], plans[0] @ self.second_payoffs
        best = [self._best_response(player, gains[player]) for player in (0, 1)]
        return np.array([plans[0] @ gains[0], plans[1] @ gains[1]]), np.array(best)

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
            yield sequences, self._payoffs(min(node.committed), (1 + result) / 2)
        elif node.kind == "fold":
            yield sequences, self._payoffs(node.committed[node.player], node.player)
        else:
            infoset = index, boards[node.round], hands[node.player]
            own = self._sequences(node, infoset, sequences[node.player])
            for sequence, child in zip(own, node.children, strict=True):
                after = (sequences[0], sequence) if node.player else (sequence, sequences[1])
                yield from self._terminals(child, after, hands, boards, result)

    def _payoffs(self, stake, first_share):
        """The two players' as one complex number, which adds up far faster than an array."""
        pot, rake = 2 * stake, self.rules.rake
        if rake:
            pot -= min(rake.rate * pot, rake.cap or pot)
        won = pot * np.array([first_share, 1 - first_share]) - stake
        won += self.rules.ante - np.array(self.rules.antes or self.rules.ante)
        if icm := self.rules.icm:
            stacks = icm.stacks + won + (self.rules.dead or 0) / 2
            won = prize_equities((*stacks.round(9), *icm.others), icm.prizes)[:2]
        return complex(*won)

    def _sequences(self, node, infoset, parent):
        known, start = self.infosets[node.player], self.counts[node.player]
        if infoset not in known:
            known[infoset] = parent, range(start, start + len(node.actions))
            self.counts[node.player] += len(node.actions)
        return known[infoset][1]

    def _best_response(self, player, gains):
        gains = gains.copy()
        for infoset, (parent, own) in reversed(self.infosets[player].items()):
            locked = self.locked(infoset)
            gains[parent] += gains[own].max() if locked is None else locked @ gains[own]
        return gains[0]

    def _constraints(self, player):
        entries = [(0, 0, 1)]
        for row, (parent, own) in enumerate(self.infosets[player].values(), 1):
            entries += [(row, parent, -1), *((row, sequence, 1) for sequence in own)]
        for infoset, (parent, own) in self.infosets[player].items():
            if (locked := self.locked(infoset)) is not None:
                for sequence, probability in zip(own[1:], locked[1:], strict=True):
                    row = entries[-1][0] + 1
                    entries += [(row, parent, -probability), (row, sequence, 1)]
        rows, columns, signs = zip(*entries, strict=True)
        return coo_array((signs, (rows, columns)), (rows[-1] + 1, self.counts[player]))
