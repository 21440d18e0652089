"""A game's locks, matched with its betting tree."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.errors import InputError
from efgsolve.poker.cards.hands import Hands
from efgsolve.poker.rules.betting import BettingTree
from efgsolve.poker.rules.history import RuleError, after
from efgsolve.poker.rules.model import Lock, Rules
from efgsolve.poker.rules.situation import board_size, in_order


class NodeLock(NamedTuple):
    lock: Lock
    node: int
    probabilities: Array  # (actions,)

    @property
    def names_cards(self) -> bool:
        return bool(self.lock.board or self.lock.hands or self.lock.by_hand)

    def play(self, dealt: tuple[int, ...], hands: Array) -> Array:
        """(actions, hands) after these cards, which are `in_order`; NaN where it does not hold."""
        lock, play = self.lock, np.outer(self.probabilities, np.ones(len(hands)))
        if lock.board != dealt[: len(lock.board)]:
            return play * np.nan
        if lock.by_hand and lock.by_hand.hands.size:
            return lock.by_hand.play(dealt, hands)
        is_named = not lock.hands or Hands(np.array(lock.hands)).numbers(hands) >= 0
        return np.where(is_named, play, np.nan)


def node_locks(rules: Rules, tree: BettingTree) -> list[NodeLock]:
    """Raises `RuleError` for a lock on anything that does not exist."""
    return [matched_lock(rules, tree, lock, k) for k, lock in enumerate(rules.locks or ())]


def matched_lock(rules: Rules, tree: BettingTree, lock: Lock, number: int) -> NodeLock:
    keys = ["history"]
    try:
        index = tree.find(lock.history)
        node, where = tree.nodes[index], after(tree.history(index))
        if node.kind != "decision":
            raise InputError(f"nobody acts {where}: the hand is over")
        keys = ["board"]
        if len(rules.board) + len(lock.board) > (size := board_size(rules, node.round)):
            raise InputError(f"the board has only {size} card{'s' * (size != 1)} {where}")
        probabilities = np.full(len(node.actions), np.nan)
        for word, probability in lock.play:
            keys = ["play", word]
            if not np.isnan(probabilities[action := tree.find_action(index, word)]):
                raise InputError(f"the action {node.actions[action]} is given twice")
            probabilities[action] = probability
    except InputError as error:
        raise RuleError(error.cause, "locks", number, *keys) from None
    lock = replace(lock, board=in_order(rules, lock.board))
    return NodeLock(lock, index, np.nan_to_num(probabilities))
