"""Poker as both players see it: the rules, the betting and the locks, with no sequence form."""

import functools
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.core.game import Strategy
from efgsolve.poker.rules.betting import BettingTree
from efgsolve.poker.rules.locks import node_locks
from efgsolve.poker.rules.model import Rules
from efgsolve.poker.rules.payoffs import chip_worth, stakes
from efgsolve.poker.rules.range_hands import RangeHands
from efgsolve.poker.rules.situation import Situation, find_situation, in_order


class PublicGame(ABC):
    def __init__(self, name: str, rules: Rules, tree: BettingTree) -> None:
        self.name = name
        self.rules = rules
        self.tree = tree
        self.locks = node_locks(rules, tree)
        self.abstracted = rules.abstraction != "none"
        self.zero_sum = rules.rake is None and rules.icm is None
        self.is_spot = rules.is_spot

    @abstractmethod
    def tabulated(self, policy: Any) -> Strategy:
        """A `Policy` written out in the arrays that this game is solved in."""

    @functools.cached_property
    def hands(self) -> RangeHands:
        return RangeHands(self.rules)

    @functools.cached_property
    def payoff_range(self) -> float:
        chips = max(min(node.committed) for node in self.tree.nodes if node.kind != "decision")
        if not self.rules.icm:
            return 2 * chips
        most, none = np.array([chips]), np.zeros(1)
        return 2 * max(float(stakes(self.rules, p, none, most, none).showdowns[0]) for p in (0, 1))

    @functools.cached_property
    def chip_worth(self) -> float:
        return chip_worth(self.rules)

    @property
    def units(self) -> Mapping[str, float]:
        rules = self.rules
        big_blind = 0 if self.is_spot else rules.largest_blind or rules.ante - (rules.dead or 0) / 2
        units = {"mbb": big_blind / 1000, "%": (2 * rules.ante + sum(rules.blinds)) / 100}
        worths = {name: chips * self.chip_worth for name, chips in units.items()}
        return {name: worth for name, worth in worths.items() if worth > 0}

    @property
    def player_names(self) -> tuple[str, str]:
        return ("OOP", "IP") if self.is_spot else ("Player 1", "Player 2")

    def situation(self, history: str, board: str) -> Situation:
        return find_situation(self.rules, self.tree, history, board)

    def locked_play(self, at: Situation, hands: Array) -> Array:
        """(actions, hands) that the locks fix, and NaN for a hand that is free."""
        fixed = np.full((len(self.tree.nodes[at.node].actions), len(hands)), np.nan)
        for lock in (own for own in self.locks if own.node == at.node):
            play = lock.play(in_order(self.rules, at.board[len(self.rules.board) :]), hands)
            fixed = np.where(np.isnan(play), fixed, play)
        return fixed

    def mean_showdowns(self, hands: Array) -> Any:
        """The `MeanShowdowns` of these hands, if solving the game has counted them."""
        return None
