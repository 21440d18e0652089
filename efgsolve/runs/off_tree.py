"""A policy in a game that has more sizes than it was solved with."""

import functools
from typing import Any

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.errors import InputError
from efgsolve.poker.offers import best_values
from efgsolve.poker.policy import Policy
from efgsolve.poker.public import PublicGame
from efgsolve.poker.rules.edits import same_nodes
from efgsolve.poker.rules.situation import Situation, board_size, moves_before, street_of
from efgsolve.poker.subgame import GADGET_NODES, gadget
from efgsolve.poker.translation import TranslatedPolicy
from efgsolve.runs.resolving import BUCKETS_TARGET, TARGET, Solved, solved

WAYS = ("resolve", "translate")
GADGETS_HELD = 256


def check_way(way: str) -> None:
    if way not in WAYS:
        raise InputError(f"a size off the tree is answered by {' or '.join(WAYS)}, not {way!r}")


def extended(base: Policy, game: PublicGame, way: str) -> Policy:
    """Once a hand has been translated, it has no values to solve the rest from."""
    if isinstance(base, TranslatedPolicy):
        return TranslatedPolicy(base.base, game)
    return (SafePolicy if way == "resolve" else TranslatedPolicy)(base, game)


class SafePolicy(Policy):
    """Nested subgame solving (Brown and Sandholm 2017). The first action that the base lacks leads
    into a gadget, which has all the betting that the game has from there on. The bettor's offers
    are what its hands could have got by the base's own actions."""

    def __init__(self, base: Policy, game: PublicGame) -> None:
        super().__init__(game)
        self._base = base
        self.suit_changes = base.suit_changes
        self._same = same_nodes(game.tree, base.game.tree)
        self._solved = functools.lru_cache(GADGETS_HELD)(self._solve)

    def play(self, at: Situation, hands: Array) -> Array:
        return self._by_action("play", at, hands, lambda _: 0.0)

    def action_values(self, at: Situation, hands: Array) -> Array:
        """A hand that stays out of a gadget learns little there, so it plays best replies."""

        def of_further(child: int) -> Array:
            start = at._replace(node=child)
            return self._solved(start).policy.reply_values(at._replace(node=0), hands)[1]

        nodes, start = self.game.tree.nodes, self._departure(at)
        is_bettors = start and nodes[nodes[start.node].parent].player == nodes[at.node].player
        return self._by_action(
            "reply_values" if is_bettors else "action_values", at, hands, of_further
        )

    def reply_values(self, at: Situation, hands: Array) -> Array:
        return self._by_action("reply_values", at, hands, lambda _: -np.inf)

    def reach(self, at: Situation, player: int) -> Array:
        """The bettor has the hands that come into the gadget: those that the bet suits best."""
        nodes, hands, start = self.game.tree.nodes, self.game.hands, self._departure(at)
        if not start:
            return self._base.reach(self._in_base(at), player)
        parent, live = nodes[start.node].parent, hands.live(player, at.board)
        reach = self.reach(at._replace(node=parent), player)
        if nodes[parent].player == player:
            inner = self._solved(start).policy
            coming = np.r_[inner.reach(start._replace(node=GADGET_NODES), player), 0]
            reach = coming[inner.game.hands.numbers(hands.cards)] * hands.clear_of(at.board)
            reach /= coming.max() or 1
        for earlier, action in moves_before(self.game.rules, self.game.tree, at, player):
            if earlier.node >= start.node:
                reach[live] *= self.play(earlier, hands.cards[live])[action]
        return reach

    def off_tree(self, at: Situation) -> str | None:
        return self._base.off_tree(self._in_base(at)) if at.node in self._same else "resolve"

    def solved_again(self, at: Situation) -> dict[str, Any] | None:
        if not (start := self._departure(at)):
            return self._base.solved_again(self._in_base(at))
        street = street_of(self.game.rules, self.game.tree.nodes[start.node].round)
        return self._solved(start).figures(street)

    def sees_real_cards(self, at: Situation) -> bool:
        return at.node not in self._same or self._base.sees_real_cards(self._in_base(at))

    def _in_base(self, at: Situation) -> Situation:
        return at._replace(node=self._same[at.node])

    def _by_action(self, name: str, at: Situation, hands: Array, of_further: Any) -> Array:
        """`of_further` gives the row of an action that the base lacks, from its node."""
        if start := self._departure(at):
            return getattr(self._solved(start), name)(at, hands)
        node, same = self.game.tree.nodes[at.node], self._in_base(at)
        theirs = self._base.game.tree.nodes[same.node]
        rows = dict(zip(theirs.actions, getattr(self._base, name)(same, hands), strict=True))
        found = np.empty((len(node.actions), len(hands)))
        for out, action, child in zip(found, node.actions, node.children, strict=True):
            out[:] = rows[action] if action in rows else of_further(child)
        return found

    def _departure(self, at: Situation) -> Situation | None:
        """The first node on the way that the base lacks, with the board of the action into it."""
        nodes, index = self.game.tree.nodes, at.node
        if index in self._same:
            return None
        while nodes[index].parent not in self._same:
            index = nodes[index].parent
        size = board_size(self.game.rules, nodes[nodes[index].parent].round)
        return Situation(index, at.board[:size])

    def _solve(self, start: Situation) -> Solved:
        parent = self.game.tree.nodes[start.node].parent
        before = start._replace(node=self._same[parent])
        bettor = self.game.tree.nodes[parent].player
        reach = [self._base.reach(before, player) for player in (0, 1)]
        subgame = gadget(self.game, start, bettor, reach, best_values(self._base, before, bettor))
        return solved(subgame, TARGET if self._base.sees_real_cards(before) else BUCKETS_TARGET)
