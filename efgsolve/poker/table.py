"""A poker strategy as rows: one for each action of every real deal, however deals were merged."""

import itertools
import math
from collections import Counter
from collections.abc import Iterator

import numpy as np

from efgsolve.core.game import Strategy, Table
from efgsolve.poker.form.positions import Positions
from efgsolve.poker.rules.cards import cards_text
from efgsolve.poker.rules.hands import Hands
from efgsolve.poker.rules.model import Rules
from efgsolve.poker.rules.situation import (
    Board,
    Situation,
    board_size,
    decisions_from,
    find_situation,
)

HEADER = ("player", "hand", "board", "history", "action", "probability")


def strategy_table(
    positions: Positions,
    strategy: Strategy,
    history: str = "",
    board: str = "",
    rounds: float = math.inf,
) -> Table:
    """The rows at and below a history in the first `rounds`, on boards that start as given."""
    start = find_situation(positions.rules, positions.tree, history, board)
    hands = Hands(positions.rules)
    decisions = decisions_from(positions.rules, positions.tree, start, rounds)
    rows = itertools.chain.from_iterable(_rows(positions, strategy, hands, at) for at in decisions)
    return Table(HEADER, row_count(positions, hands, start, rounds), rows)


def row_count(
    positions: Positions, hands: Hands, start: Situation, rounds: float = math.inf
) -> int:
    """Counted without dealing, so that it is quick for the largest games."""
    actions: Counter[tuple[int, int]] = Counter()
    pending = [start.node]
    while pending:
        node = positions.tree.nodes[pending.pop()]
        actions[node.player, node.round] += len(node.actions)
        pending += node.children
    return sum(
        count * _deal_count(positions.rules, hands, player, start.board, round_)
        for (player, round_), count in actions.items()
        if round_ < rounds
    )


def _deal_count(rules: Rules, hands: Hands, player: int, known: Board, round_: int) -> int:
    """How many pairs of a hand and a board, agreeing with the known cards, a player can see."""
    count = len(hands.live(player, known[: board_size(rules, round_)]))
    for dealing in range(round_ + 1):
        out = board_size(rules, dealing - 1)
        if out >= len(known):
            unseen = len(rules.deck) - rules.hole_cards - out
            count *= math.comb(unseen, rules.rounds[dealing].board_cards)
    return count


def _rows(
    positions: Positions, strategy: Strategy, hands: Hands, at: Situation
) -> Iterator[tuple[str | int | float, ...]]:
    node = positions.tree.nodes[at.node]
    live = hands.live(node.player, at.board)
    if not live.size:
        return iter(())
    return zip(
        itertools.repeat(node.player + 1),
        np.repeat(hands.texts[live], len(node.actions)),
        itertools.repeat(cards_text(at.board)),
        itertools.repeat(positions.tree.history(at.node)),
        itertools.cycle(node.actions),
        positions.played(strategy, at, hands.cards[live]).T.ravel().tolist(),
    )
