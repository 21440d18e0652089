"""Small poker games, random strategies for them, and play worked out one deal at a time."""

import itertools

import numpy as np

from efgsolve.core.game import Strategy
from efgsolve.formats.load import load_game
from efgsolve.poker.cards.deck import cards_text, hand_text, make_hand
from efgsolve.poker.cards.ranking import strengths

GAMES = {
    "leduc": """
        kind: poker
        deck: {ranks: JQK, suits: 2}
        hole_cards: 1
        ante: 1
        rounds: [{bet: 2, max_bets: 2}, {board_cards: 1, bet: 4, max_bets: 2}]
    """,
    "all-ins": """
        kind: poker
        deck: {ranks: JQKA, suits: 2}
        hole_cards: 2
        blinds: [1, 2]
        stack: 7
        rounds:
          - {bets: [allin], raises: [allin]}
          - {board_cards: 2, first: 2, bets: [allin], raises: [allin]}
    """,
    "board-first": """
        kind: poker
        deck: {ranks: QKA, suits: 2}
        hole_cards: 1
        ranking: three-card
        ante: 0.5
        rounds:
          - {board_cards: 1, bet: 1.5, max_bets: 1}
          - {bet: 1, max_bets: 0}
          - {board_cards: 1, bet: 2, max_bets: 1}
    """,
    "turn": """
        kind: postflop
        board: Td9d6dQd
        pot: 10
        stack: 20
        ranges: {oop: "AhKh:0.5,AsAh,8s7h:0.0003", ip: "AdKc,KsKh:0.25,JsTs"}
        bets: [allin]
        raises: [allin]
    """,
}


def game_file(folder, name):
    path = folder / f"{name}.yaml"
    path.write_text(GAMES[name])
    return path


def small_game(folder, name, *overrides):
    return load_game(game_file(folder, name), overrides)


def random_strategy(game, seed=0):
    random = np.random.default_rng(seed)
    arrays = game.uniform().arrays
    return Strategy(game, {name: 0.05 + random.random(a.size) for name, a in arrays.items()})


def hand_weights(rules, player):
    if rules.ranges:
        return dict(rules.ranges[player])
    return dict.fromkeys(map(make_hand, itertools.combinations(rules.deck, rules.hole_cards)), 1)


def deals(rules, board=()):
    """Each pair of hands that the board leaves, with its weight."""
    for pair in itertools.product(*(hand_weights(rules, player).items() for player in (0, 1))):
        (first, first_weight), (second, second_weight) = pair
        if len({*first, *second, *board}) == len(first) + len(second) + len(board):
            yield (first, second), first_weight * second_weight


class Play:
    """Follows the rows of a strategy table. Payoffs are Player 1's."""

    def __init__(self, game, rows):
        self.rules, self.tree = game.rules, game.tree
        self.rows = {tuple(row[1:5]): row[5] for row in rows}
        self.histories = [self.tree.history(index) for index in range(len(self.tree.nodes))]
        counts = (each.board_cards for each in self.rules.rounds)
        self.sizes = list(itertools.accumulate(counts, initial=len(self.rules.board)))[1:]

    def probability(self, index, hand, board, action):
        seen = board[: self.sizes[self.tree.nodes[index].round]]
        return self.rows[hand_text(hand), cards_text(seen), self.histories[index], action]

    def reach(self, index, player, hand, board):
        if index == 0:
            return 1.0
        above = self.tree.nodes[index].parent
        node, reach = self.tree.nodes[above], self.reach(above, player, hand, board)
        if node.player != player:
            return reach
        return reach * self.probability(
            above, hand, board, node.actions[node.children.index(index)]
        )

    def value(self, index, hands, board):
        node = self.tree.nodes[index]
        if node.kind == "fold":
            return min(node.committed) * (1 if node.player else -1)
        if node.kind == "showdown":
            return min(node.committed) * self.showdown(hands, board)
        if len(board) < self.sizes[node.round]:
            boards = self.further(hands, board, self.sizes[node.round])
            return np.mean([self.value(index, hands, more) for more in boards])
        return sum(
            self.probability(index, hands[node.player], board, action)
            * self.value(child, hands, board)
            for action, child in zip(node.actions, node.children, strict=True)
        )

    def showdown(self, hands, board):
        cards = np.array(hands, np.uint8)
        boards = self.further(hands, board, self.sizes[-1])
        ranked = (strengths(self.rules.ranking, full, cards).tolist() for full in boards)
        return np.mean([np.sign(first - second) for first, second in ranked])

    def further(self, hands, board, size):
        unseen = set(self.rules.deck) - {*hands[0], *hands[1], *board}
        unseen = sorted(unseen, key=lambda card: (-(card // 4), card % 4))
        return [board + more for more in itertools.combinations(unseen, size - len(board))]

    def game_value(self):
        pairs, weights = zip(*deals(self.rules, self.rules.board), strict=True)
        return np.average([self.value(0, p, self.rules.board) for p in pairs], weights=weights)
