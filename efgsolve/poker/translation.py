"""A policy in a tree with further sizes, each of which it takes for one of its own.

A bet of x, between the sizes A and B, all as shares of the pot, is taken for A with probability

    (B - x)(1 + A) / ((B - A)(1 + x))

This is the pseudo-harmonic mapping of Ganzfried and Sandholm (2013). A check or a call is the size
0. A player holds to such a reading for the rest of the hand, so its play is a mean over the nodes
that it may believe itself at, each weighted by how likely its hand was to come there.

Where the policy's tree has no bet at all, a bet cannot be mapped. The player then folds as many of
its weakest hands as a bluff would need to break even, and goes on as after a check with the rest.
"""

import functools
import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.poker.equity import equities
from efgsolve.poker.policy import Policy
from efgsolve.poker.public import PublicGame
from efgsolve.poker.rules.betting import BettingNode
from efgsolve.poker.rules.edits import same_nodes
from efgsolve.poker.rules.situation import Situation, board_size

NODES_HELD = 512
TRACE = 1e-12  # of every action, so that a hand which never comes still has its beliefs


class Belief(NamedTuple):
    node: int  # in the policy's own tree
    is_surprised: bool = False  # by a bet where that tree has none


Beliefs = dict[Belief, Array]  # a weight for each hand
Move = tuple[int, Belief, Array]  # the real action, the belief after it, and its weights


class TranslatedPolicy(Policy):
    def __init__(self, base: Policy, game: PublicGame) -> None:
        super().__init__(game)
        self.base = base
        self.suit_changes = base.suit_changes
        self._same = same_nodes(game.tree, base.game.tree)
        self._beliefs = functools.lru_cache(NODES_HELD)(self._find_beliefs)
        self._moves = functools.lru_cache(NODES_HELD)(self._find_moves)

    def play(self, at: Situation, hands: Array) -> Array:
        weights = np.zeros((len(self.game.tree.nodes[at.node].actions), len(self.game.hands)))
        for action, _, weight in self._moves(self._cut(at)):
            weights[action] += weight
        weights = weights[:, self.game.hands.numbers(hands)] + np.finfo(float).tiny
        return weights / weights.sum(axis=0)

    def reach(self, at: Situation, player: int) -> Array:
        """Whoever left the tree has the ranges of the sizes that the bet is taken for."""
        beliefs = self._beliefs(self._cut(at), player)
        return sum(beliefs.values()) * self.game.hands.clear_of(at.board)

    def action_values(self, at: Situation, hands: Array) -> Array:
        """Those of its own tree are of other pots."""
        return np.full((len(self.game.tree.nodes[at.node].actions), len(hands)), np.nan)

    def off_tree(self, at: Situation) -> str | None:
        return None if at.node in self._same else "translate"

    def sees_real_cards(self, at: Situation) -> bool:
        return not self.base.game.abstracted

    def expect_every_board(self) -> None:
        self.base.expect_every_board()

    def _cut(self, at: Situation) -> Situation:
        """Without the cards of later rounds."""
        size = board_size(self.game.rules, self.game.tree.nodes[at.node].round)
        return at._replace(board=at.board[:size])

    def _find_beliefs(self, at: Situation, player: int) -> Beliefs:
        nodes, hands = self.game.tree.nodes, self.game.hands
        if not at.node:
            return {Belief(0): hands.weights[player]}
        before = self._cut(at._replace(node=nodes[at.node].parent))
        node, found = nodes[before.node], defaultdict[Belief, Array](lambda: np.zeros(len(hands)))
        taken = node.children.index(at.node)
        own = self._moves(before) if node.player == player else []
        moves = [move for move in own if move[0] == taken]
        for _, belief, weight in moves or self._read_moves(before, taken, player):
            believed = self._caught_up(belief.node, nodes[at.node].round)
            found[belief._replace(node=believed)] += weight
        return found

    def _find_moves(self, at: Situation) -> list[Move]:
        """The player's own."""
        node, moves = self.game.tree.nodes[at.node], list[Move]()
        for (index, is_surprised), weight in self._beliefs(at, node.player).items():
            believed = self.base.game.tree.nodes[index]
            if is_surprised and node.actions[0] == "f":
                folding = weight * self._are_too_weak(at, weight)
                moves.append((0, Belief(index), folding))
                weight = weight - folding
            if _is_waiting(believed, node):
                moves.append((_passive(node), Belief(index), weight))
                continue
            for action, chances in enumerate(self._base_play(index, at)):
                real = _real_action(believed, action, node)
                belief = Belief(believed.children[action])
                moves.append((real, belief, weight * chances))
        return moves

    def _read_moves(self, at: Situation, taken: int, player: int) -> list[Move]:
        """The same for an action that the player did not choose by this policy."""
        node, moves = self.game.tree.nodes[at.node], list[Move]()
        is_bet = bool(node.actions[taken][1:])
        for (index, _), weight in self._beliefs(at, player).items():
            believed = self.base.game.tree.nodes[index]
            if _is_waiting(believed, node):
                moves.append((taken, Belief(index, is_bet and bool(believed.actions)), weight))
                continue
            is_surprised = is_bet and not believed.actions[-1][1:]
            for action, chance in _readings(node, taken, believed).items():
                played = self._base_play(index, at)[action] if node.player == player else 1.0
                belief = Belief(believed.children[action], is_surprised)
                moves.append((taken, belief, weight * chance * played))
        return moves

    def _are_too_weak(self, at: Situation, weight: Array) -> Array:
        """A bet of s pots needs folds of s / (1 + s)."""
        tree, node = self.game.tree, self.game.tree.nodes[at.node]
        risked = max(node.committed) - tree.nodes[node.parent].committed[1 - node.player]
        held = weight * self.game.hands.clear_of(at.board)
        shares = equities(self.game, at.board, self.reach(at, 1 - node.player)).shares.round(9)
        _, levels = np.unique(np.nan_to_num(shares), return_inverse=True)
        return np.bincount(levels, held).cumsum()[levels] <= held.sum() * risked / node.pot

    def _base_play(self, index: int, at: Situation) -> Array:
        hands, node = self.game.hands, self.base.game.tree.nodes[index]
        play, live = np.zeros((len(node.actions), len(hands))), hands.live(node.player, at.board)
        play[:, live] = self.base.play(at._replace(node=index), hands.cards[live]) + TRACE
        return play

    def _caught_up(self, index: int, round_: int) -> int:
        """If the real round is over, the believed one ends with checks or a call."""
        nodes = self.base.game.tree.nodes
        while nodes[index].actions and nodes[index].round < round_:
            index = nodes[index].children[_passive(nodes[index])]
        return index


def smaller_chance(size: float, smaller: float, larger: float) -> float:
    return (larger - size) * (1 + smaller) / ((larger - smaller) * (1 + size))


def _is_waiting(believed: BettingNode, real: BettingNode) -> bool:
    """If the player believes the betting to be over, it only checks and calls."""
    return not believed.actions or (believed.round, believed.player) != (real.round, real.player)


def _sizes(node: BettingNode) -> dict[int, float]:
    """By action, ascending. A fold has none."""
    shares = node.menu.bet_shares()
    return {k: shares.get(own, 0.0) for k, own in enumerate(node.actions) if own != "f"} or {0: 0.0}


def _passive(node: BettingNode) -> int:
    return min(_sizes(node))


def _readings(real: BettingNode, taken: int, believed: BettingNode) -> dict[int, float]:
    """The believed actions that a real one is taken for, with their probabilities."""
    if real.actions[taken] == "f":
        return {0: 1.0}
    size, sizes = _sizes(real)[taken], _sizes(believed)
    smaller = max((k for k in sizes if sizes[k] <= size), default=min(sizes))
    larger = min((k for k in sizes if sizes[k] >= size), default=max(sizes))
    if smaller >= larger:
        return {smaller: 1.0}
    chance = smaller_chance(size, sizes[smaller], sizes[larger])
    return {smaller: chance, larger: 1 - chance}


def _real_action(believed: BettingNode, action: int, real: BettingNode) -> int:
    """A bet keeps its share of the pot as nearly as it can, and an all-in stays one."""
    word, sizes = believed.actions[action], _sizes(real)
    if word == "f" or not word[1:]:
        return 0 if word == "f" == real.actions[0] else _passive(real)
    if float(word[1:]) == believed.menu.all_in:
        return max(sizes)
    share = _sizes(believed)[action]
    return min(
        sizes, key=lambda k: abs(math.log((1 + sizes[k]) / (1 + share))) if sizes[k] else math.inf
    )
