"""A poker game written out in full: every deal of real cards, with its own copy of the betting."""

import functools
import itertools
import math
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.explicit.nodes import Chance, Decision, Node, Terminal
from efgsolve.poker.cards.deck import cards_text
from efgsolve.poker.cards.ranking import strengths
from efgsolve.poker.game import PokerGame
from efgsolve.poker.lines import payoff_at
from efgsolve.poker.rules import betting
from efgsolve.poker.rules.model import Rules
from efgsolve.poker.rules.payoffs import baseline
from efgsolve.poker.rules.range_hands import RangeHands
from efgsolve.poker.rules.situation import Board, Situation, board_size, unseen_cards


def poker_node_count(game: PokerGame) -> int:
    hands = game.hands
    first, second = (hands.weights > 0).astype(int)
    opponents = first * hands.met_by(second)
    hand_deals = 1 + int(np.count_nonzero(opponents))
    return hand_deals + int(opponents.sum()) * _nodes_after_the_hands(game)


def _nodes_after_the_hands(game: PokerGame) -> int:
    rules, nodes = game.rules, game.tree.nodes
    boards = [1]  # before the first round, then in each
    for index, round_ in enumerate(rules.rounds):
        unseen = len(rules.deck) - 2 * rules.hole_cards - board_size(rules, index - 1)
        boards.append(boards[-1] * math.comb(unseen, round_.board_cards))
    count = 0
    for node in nodes:
        first = nodes[node.parent].round + 1 if node.parent >= 0 else 0
        last = _last_round_dealt(rules, node)
        deals = sum(boards[r] for r in range(first, last + 1) if rules.rounds[r].board_cards)
        count += deals + boards[last + 1]
    return count


def _last_round_dealt(rules: Rules, node: betting.BettingNode) -> int:
    """After an all-in the board is still dealt to its end."""
    return len(rules.rounds) - 1 if node.kind == "showdown" else node.round


def poker_nodes(game: PokerGame) -> Iterator[Node]:
    """In pre-order. In an abstracted game, the deals of one signal share their infosets."""
    hands = game.hands
    firsts = hands.weights[0] * hands.met_by(hands.weights[1])
    paid = functools.cache(functools.partial(_payoffs, game))
    yield _deal_of_hand(hands, firsts)
    for first in np.flatnonzero(firsts):
        seconds = hands.weights[1] * hands.clear_of(hands.cards[first].tolist())
        yield _deal_of_hand(hands, seconds)
        for second in np.flatnonzero(seconds):
            both = [first, second]
            yield from _Play(game, hands.cards[both], hands.texts[both], paid).nodes()


def _payoffs(game: PokerGame, index: int, result: int) -> list[float]:
    """Of both players. `result` is 1 if Player 1 has the better hand, and -1 if the worse."""
    rules, node = game.rules, game.tree.nodes[index]
    return [
        baseline(rules, player) + payoff_at(rules, player, node, own)
        for player, own in enumerate([result, -result])
    ]


def _deal_of_hand(hands: RangeHands, weights: Array) -> Chance:
    dealt = weights > 0
    return Chance(hands.texts[dealt].tolist(), (weights[dealt] / weights.sum()).tolist())


class _Play(NamedTuple):
    """The game once both players have their hands."""

    game: PokerGame
    cards: Array  # [player, hole cards]
    texts: Array
    paid: Callable[[int, int], list[float]]  # as `_payoffs`

    def nodes(self) -> Iterator[Node]:
        pending = [Situation(0, self.game.rules.board)]
        while pending:
            node, following = self._step(pending.pop())
            yield node
            pending += reversed(list(following))

    def _step(self, at: Situation) -> tuple[Node, Iterable[Situation]]:
        rules, node = self.game.rules, self.game.tree.nodes[at.node]
        for round_ in range(_last_round_dealt(rules, node) + 1):
            if len(at.board) < board_size(rules, round_):
                deals = self._deals(at.board, rules.rounds[round_].board_cards)
                chance = Chance(list(map(cards_text, deals)), [1 / len(deals)] * len(deals))
                return chance, (Situation(at.node, at.board + deal) for deal in deals)
        if node.kind == "decision":
            return self._decision(at), (Situation(child, at.board) for child in node.children)
        result = 0
        if node.kind == "showdown":
            first, second = strengths(rules.ranking, at.board, self.cards).tolist()
            result = (first > second) - (first < second)
        own, other = self.paid(at.node, result)
        return Terminal(own, total=0.0 if self.game.zero_sum else own + other), ()

    def _deals(self, board: Board, count: int) -> list[Board]:
        unseen = unseen_cards(self.game.rules, (*board, *self.cards.ravel().tolist()))
        return list(itertools.combinations(unseen, count))

    def _decision(self, at: Situation) -> Decision:
        node = self.game.tree.nodes[at.node]
        seen = f"{self.texts[node.player]} {cards_text(at.board)}".rstrip()
        if self.game.abstracted:
            signals = self.game.positions.signals(node.player, node.round, at.board, self.cards)
            seen = f"signal {signals[node.player] + 1}"
        label = f"{seen}: {self.game.tree.history(at.node)}".rstrip()
        return Decision(node.player, label, label, node.actions)
