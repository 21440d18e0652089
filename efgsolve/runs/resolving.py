"""Policies that solve a street when it is looked at: one that was not kept, or one of buckets."""

import functools
import gc
from collections.abc import Mapping
from contextlib import nullcontext
from typing import Any, NamedTuple

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.core.game import Strategy
from efgsolve.poker.exact.stored import ENTRIES, REPLIES, StoredPolicy
from efgsolve.poker.offers import values_before_deal
from efgsolve.poker.policy import Policy
from efgsolve.poker.public import PublicGame
from efgsolve.poker.rules.situation import Situation, board_size, street_of, unseen_cards
from efgsolve.poker.subgame import Subgame, gadget, plain_subgame
from efgsolve.progress import silenced
from efgsolve.runs.goal import Goal
from efgsolve.runs.plan import make_plan
from efgsolve.runs.run import run

SUBGAMES_HELD = 64
FIGURES = ("gap", "exploitability", "exploitability_percent_of_pot", "iterations")
# Exploitabilities in % of the subgame's pot. Ranges from buckets deserve less care.
TARGET, BUCKETS_TARGET = 0.1, 0.3
MOST_ITERATIONS = 2_000
LARGE_ENTRIES = 20_000_000  # such a solve needs the memory, and shows its progress


class Solved(NamedTuple):
    """Situations are those of the whole game."""

    subgame: Subgame
    policy: Policy
    summary: Mapping[str, Any]

    def play(self, at: Situation, hands: Array) -> Array:
        return self.policy.play(self.subgame.inner(at), hands)

    def action_values(self, at: Situation, hands: Array) -> Array:
        return self.policy.action_values(self.subgame.inner(at), hands)

    def reply_values(self, at: Situation, hands: Array) -> Array:
        return self.policy.reply_values(self.subgame.inner(at), hands)

    def figures(self, street: str) -> dict[str, Any]:
        figures = {key: self.summary.get(key) for key in FIGURES}
        return {"street": street, **figures, "safe": self.subgame.is_safe}


def solved(subgame: Subgame, target: float = TARGET) -> Solved:
    game = subgame.game
    if is_large := game.size().vector_entries > LARGE_ENTRIES:
        gc.collect()  # earlier solves that are no longer held lie in cycles with their caches
    goal = Goal(2 * target * game.units.get("%", game.payoff_range / 100), MOST_ITERATIONS)
    with nullcontext() if is_large else silenced():
        result = run(make_plan(game, "auto", goal))
    return Solved(subgame, result.strategy.policy, result.summary())


def start_of_round(game: PublicGame, at: Situation, round_: int) -> Situation | None:
    """Where that round began on the way to a situation, if it has and its cards are out."""
    nodes, index, size = game.tree.nodes, at.node, board_size(game.rules, round_)
    if nodes[index].round < round_ or len(at.board) < size:
        return None
    while index and nodes[nodes[index].parent].round >= round_:
        index = nodes[index].parent
    return Situation(index, at.board[:size])


class ResolvingPolicy(StoredPolicy):
    """Of a run saved with `--keep`. Each player's play comes from a gadget of its own, if the run
    has the offers for that. A player's EVs come from the other's gadget, whose play they meet."""

    def __init__(self, strategy: Strategy) -> None:
        super().__init__(strategy)
        self._solved = functools.lru_cache(SUBGAMES_HELD)(self._solve)

    def play(self, at: Situation, hands: Array) -> Array:
        own = self._for(at, self.game.tree.nodes[at.node].player)
        return own.play(at, hands) if own else super().play(at, hands)

    def action_values(self, at: Situation, hands: Array) -> Array:
        """A hand that stays out of a gadget learns little there, so it plays best replies."""
        other = self._for(at, 1 - self.game.tree.nodes[at.node].player)
        return other.reply_values(at, hands) if other else super().action_values(at, hands)

    def reply_values(self, at: Situation, hands: Array) -> Array:
        other = self._for(at, 1 - self.game.tree.nodes[at.node].player)
        return other.reply_values(at, hands) if other else super().reply_values(at, hands)

    def solved_again(self, at: Situation) -> dict[str, Any] | None:
        if not (own := self._for(at, self.game.tree.nodes[at.node].player)):
            return None
        return own.figures(street_of(self.game.rules, self.kept_rounds))

    def _for(self, at: Situation, player: int) -> Solved | None:
        """The solve that gives a player's play in a dropped street."""
        if not (start := start_of_round(self.game, at, self.kept_rounds)):
            return None
        if REPLIES[0] in self.strategy.arrays:
            before = start._replace(
                board=start.board[: None if ENTRIES in self.strategy.arrays else -1]
            )
            if safe := self._solved(before, player):
                return safe
        return self._solved(start, None)

    def _solve(self, start: Situation, player: int | None) -> Solved | None:
        if player is None:
            return solved(plain_subgame(self, start))
        if (offers := self._offers(start, 1 - player)) is None:
            return None
        reach = [self.reach(start, own) for own in (0, 1)]
        return solved(gadget(self.game, start, 1 - player, reach, offers))

    def _offers(self, start: Situation, player: int) -> Array | None:
        if ENTRIES not in self.strategy.arrays:
            return values_before_deal(self, start, player)
        line = self.game.positions.rounds[self.kept_rounds].line_of(start.node)
        card = unseen_cards(self.game.rules, self.game.rules.board).index(start.board[-1])
        offers = self.strategy.arrays[ENTRIES][player, line, card].astype(float)
        return None if np.isnan(offers).all() else offers * self.game.payoff_range


class RealCardsPolicy(Policy):
    """An abstraction's play until a round, and from there on that of a solve with real cards.

    A hand that the abstraction does not bring to that round keeps its bucket's play.
    """

    has_real_values = True

    def __init__(self, base: Policy, round_: int) -> None:
        super().__init__(base.game)
        self._base = base
        self._round = round_
        self._solved = functools.lru_cache(2)(self._solve)  # each may take gigabytes

    def play(self, at: Situation, hands: Array) -> Array:
        play = self._base.play(at, hands)
        if own := self._for(at):
            inner, player = own.subgame.game.hands, self.game.tree.nodes[at.node].player
            is_held = np.r_[inner.weights[player], 0][inner.numbers(hands)] > 0
            play[:, is_held] = own.play(at, hands[is_held])
        return play

    def action_values(self, at: Situation, hands: Array) -> Array:
        return (self._for(at) or self._base).action_values(at, hands)

    def reply_values(self, at: Situation, hands: Array) -> Array:
        return (self._for(at) or self._base).reply_values(at, hands)

    def sees_real_cards(self, at: Situation) -> bool:
        return start_of_round(self.game, at, self._round) is not None

    def solved_again(self, at: Situation) -> dict[str, Any] | None:
        own = self._for(at)
        return own and own.figures(street_of(self.game.rules, self._round))

    def _for(self, at: Situation) -> Solved | None:
        start = start_of_round(self.game, at, self._round)
        return start and self._solved(start)

    def _solve(self, start: Situation) -> Solved:
        return solved(plain_subgame(self._base, start, trace=0.0), BUCKETS_TARGET)
