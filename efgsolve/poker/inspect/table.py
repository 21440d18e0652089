"""A policy as rows: one for each action of every real deal."""

import itertools
import math
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from efgsolve.core.game import Table
from efgsolve.errors import InputError
from efgsolve.poker.cards.deck import cards_text
from efgsolve.poker.policy import Policy
from efgsolve.poker.public import PublicGame
from efgsolve.poker.rules.situation import (
    Board,
    Situation,
    board_size,
    decisions_from,
    rounds_up_to,
    street_of,
)

HEADER = ("player", "hand", "board", "history", "action", "probability")
VALUE_COLUMNS = ("reach", "equity", "ev", "action_ev")


def policy_table(
    policy: Policy, history: str = "", board: str = "", keep: str = "all", with_ev: bool = False
) -> Table:
    """The rows at and below a history up to the street `keep`, on boards that start as given."""
    game, rounds = policy.game, rounds_up_to(policy.game.rules, keep)
    if policy.missing and rounds > policy.kept_rounds:
        cause = f"this table needs the whole strategy, but this run did not keep {policy.missing}"
        last = street_of(game.rules, policy.kept_rounds - 1)
        raise InputError(f"{cause}; `--keep {last}` exports the streets that it has")
    start, rows_at = game.situation(history, board), _valued_rows if with_ev else _rows
    if not (count := row_count(game, start, rounds)) and (history or board):
        raise InputError(f"nobody acts after {history!r} on such a board")
    decisions = decisions_from(game.rules, game.tree, start, rounds)
    rows = itertools.chain.from_iterable(rows_at(policy, at) for at in decisions)
    return Table(HEADER + VALUE_COLUMNS * with_ev, count, rows)


def row_count(game: PublicGame, start: Situation, rounds: float = math.inf) -> int:
    """Counted without dealing, so that it is quick for the largest games."""
    actions: Counter[tuple[int, int]] = Counter()
    for node in game.tree.nodes[start.node : game.tree.last_below(start.node) + 1]:
        actions[node.player, node.round] += len(node.actions)
    return sum(
        count * _deal_count(game, player, start.board, round_)
        for (player, round_), count in actions.items()
        if round_ < rounds
    )


def _deal_count(game: PublicGame, player: int, known: Board, round_: int) -> int:
    """How many pairs of a hand and a board, agreeing with the known cards, a player can see."""
    rules = game.rules
    count = len(game.hands.live(player, known[: board_size(rules, round_)]))
    for dealing in range(round_ + 1):
        out = board_size(rules, dealing - 1)
        if out >= len(known):
            unseen = len(rules.deck) - rules.hole_cards - out
            count *= math.comb(unseen, rules.rounds[dealing].board_cards)
    return count


def _rows(policy: Policy, at: Situation) -> Iterator[Any]:
    tree, hands = policy.game.tree, policy.game.hands
    node = tree.nodes[at.node]
    live = hands.live(node.player, at.board)
    return zip(
        itertools.repeat(node.player + 1),
        np.repeat(hands.texts[live], len(node.actions)).tolist(),
        itertools.repeat(cards_text(at.board)),
        itertools.repeat(tree.history(at.node)),
        itertools.cycle(node.actions),
        policy.play(at, hands.cards[live]).T.ravel().tolist() if live.size else (),
    )


def _valued_rows(policy: Policy, at: Situation) -> Iterator[Any]:
    """The figures are those of `show`; one that is not known is `None`."""
    from efgsolve.poker.inspect.node_report import NodeReport
    from efgsolve.poker.inspect.view import view_at, with_values

    node = NodeReport(policy, with_values(policy, view_at(policy, at))).fields()
    for hand in node["hands"]:
        place = [node["player"], hand["hand"], node["board"], node["history"]]
        for action, probability in hand["strategy"].items():
            figures = hand["reach"], hand["equity"], hand["ev"], hand["action_ev"][action]
            yield [*place, action, probability, *figures]
