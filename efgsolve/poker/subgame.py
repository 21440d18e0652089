"""What is left of a game from some node on, with real cards, as a game of its own.

A plain subgame takes both ranges from a policy. That is unsafe, as the opponent may come with
other hands once the play here has changed. A gadget (Burch, Johanson and Bowling 2014) takes only
one player's range. The opponent may come with any hand, or else stay out and be paid its offer,
which is what it could get against the policy. So no hand gains by coming, if that can be helped.
"""

import itertools
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from efgsolve.core.arrays import Array, aligned_zeros
from efgsolve.core.processes import Processes
from efgsolve.poker.deals import Deals
from efgsolve.poker.exact.kronecker import KroneckerPayoffs
from efgsolve.poker.game import PokerGame
from efgsolve.poker.lines import node_stakes
from efgsolve.poker.policy import OFF_THE_PATH, Policy
from efgsolve.poker.public import PublicGame
from efgsolve.poker.rules.betting import BettingNode, BettingTree
from efgsolve.poker.rules.history import Menu
from efgsolve.poker.rules.model import Lock, Range, Rules
from efgsolve.poker.rules.situation import Board, Situation, board_size

GADGET_NODES = 2  # the choice, and staying out
# The weight in a gadget of a hand that the policy never brings, beside 1 for one that always comes.
UNEXPECTED = 0.1
LEAST_WEIGHT = 1e-3


class Subgame(NamedTuple):
    game: PokerGame
    shift: int  # from a node's number in the whole tree to its number here

    @property
    def is_safe(self) -> bool:
        return isinstance(self.game, _Gadget)

    def inner(self, at: Situation) -> Situation:
        return at._replace(node=at.node + self.shift)


def plain_subgame(policy: Policy, start: Situation, trace: float = OFF_THE_PATH) -> Subgame:
    """A hand that never comes keeps a `trace`, so that it has a reply to show."""
    game, tree = policy.game, policy.game.tree.below(start.node)
    ranges = [_range(game, start.board, p, policy.reach(start, p), trace) for p in (0, 1)]
    rules = _rules(game, start, tree, -start.node, ranges)
    return Subgame(PokerGame(game.name, rules, tree=tree), -start.node)


def gadget(
    game: PublicGame, start: Situation, opponent: int, reach: list[Array], offers: Array
) -> Subgame:
    """`reach` is by player, and like `offers` runs over `game.hands`.

    If the start's own cards are still to be dealt, the opponent chooses before it sees them.
    """
    node, shift = game.tree.nodes[start.node], GADGET_NODES - start.node
    is_dealt = len(start.board) == board_size(game.rules, node.round)
    tree = _with_choice(game.tree.below(start.node), opponent, rounds_before=int(not is_dealt))
    traces = [UNEXPECTED if player == opponent else OFF_THE_PATH for player in (0, 1)]
    ranges = [_range(game, start.board, p, reach[p], traces[p]) for p in (0, 1)]
    held = np.array([hand for hand, _ in ranges[opponent]])
    has_offer = np.isfinite(offers[game.hands.numbers(held)])  # one without cannot have come
    ranges[opponent] = tuple(itertools.compress(ranges[opponent], has_offer)) or ranges[opponent]
    inner = _Gadget(game.name, _rules(game, start, tree, shift, ranges), tree=tree)
    inner.zero_sum, inner.offers = False, (game, offers)
    return Subgame(inner, shift)


class _Gadget(PokerGame):
    """Staying out is a fold, and the offer makes up for that. The other player need not pay it, as
    no play of its own changes it. So the payoffs do not sum to zero, with the same equilibria.
    """

    offers: tuple[PublicGame, Array]  # by the hands of that game

    def build(self, processes: Processes) -> KroneckerPayoffs:
        payoffs = super().build(processes)
        whole, offers = self.offers
        stays_out = self.tree.nodes[1]
        deals, player = self.positions.cards.deals, stays_out.player  # type: ignore[attr-defined]
        classes = deals.classes(board := deals.boards[0][0])
        is_held = deals.weights[player, classes.hands] > 0
        hands, [lost] = classes.hands[is_held], node_stakes(self.rules, player, [stays_out]).folds
        met = deals.hands.met_by(deals.weights[1 - player])[hands]
        chances = deals.chance(board) * classes.sizes[is_held] * deals.weights[player, hands] * met
        gains = offers[whole.hands.numbers(deals.hands.cards[hands])] - lost
        block = payoffs.sequences[player].layout.blocks[1]
        first = block["origin"] + block["lines"] * block["width"]
        payoffs.offers[player] = aligned_zeros(int(first + block["width"]), float)
        payoffs.offers[player][first : first + len(hands)] = chances * np.nan_to_num(gains)
        return payoffs


def _with_choice(tree: BettingTree, player: int, rounds_before: int) -> BettingTree:
    actions, committed = ("f", "c"), tree.nodes[0].committed
    choice = BettingNode("decision", 0, player, -1, committed, actions, (1, 2), Menu(actions))
    nodes = [
        replace(
            node,
            round=node.round + rounds_before,
            parent=node.parent + GADGET_NODES if node.parent >= 0 else 0,
            children=tuple(child + GADGET_NODES for child in node.children),
        )
        for node in tree.nodes
    ]
    return BettingTree([choice, BettingNode("fold", 0, player, 0, committed), *nodes])


def _rules(
    game: PublicGame, start: Situation, tree: BettingTree, shift: int, ranges: list[Range]
) -> Rules:
    """Chips still count from the start of the whole hand."""
    rules, node = game.rules, game.tree.nodes[start.node]
    is_dealt = len(start.board) == board_size(rules, node.round)
    first, *later = rules.rounds[node.round - (not is_dealt) :]
    locks, ante = _locks(game, start, tree, shift), min(node.committed)
    return replace(
        rules,
        rounds=(replace(first, board_cards=0), *later),
        ante=ante,
        antes=rules.antes and (ante - rules.ante_saved(0), ante - rules.ante_saved(1)),
        blinds=(0.0, 0.0),
        board=start.board,
        abstraction="none",
        suit_changes=Deals(rules).suit_changes if any(lock.by_hand for lock in locks) else None,
        ranges=(ranges[0], ranges[1]),
        locks=locks or None,
    )


def _locks(game: PublicGame, start: Situation, tree: BettingTree, shift: int) -> tuple[Lock, ...]:
    """A lock on each of an abstraction's signals means nothing with real cards."""
    dealt, last = start.board[len(game.rules.board) :], game.tree.last_below(start.node)
    locks = (
        replace(
            lock,
            history=tree.history(index + shift),
            board=lock.board[len(dealt) :],
            hands=lock.hands and tuple(own for own in lock.hands if not set(own) & set(dealt)),
            by_hand=lock.by_hand and lock.by_hand.after(dealt),
        )
        for lock, index, _ in game.locks
        if start.node <= index <= last
        and lock.board[: len(dealt)] == dealt[: len(lock.board)]
        and not (game.abstracted and lock.by_hand)
    )
    return tuple(lock for lock in locks if lock.hands != ())


def _range(game: PublicGame, board: Board, player: int, reach: Array, trace: float) -> Range:
    """With no trace, hands that all but never come are left out, unless none comes at all."""
    hands, live = game.hands, game.hands.live(player, board)
    weights = reach[live] / (reach[live].max() or 1)
    weights[weights < LEAST_WEIGHT * (not trace)] = 0
    weights += (trace or not weights.any()) * hands.weights[player, live]
    held = zip(map(tuple, hands.cards[live].tolist()), weights.tolist(), strict=True)
    return tuple(sorted(own for own in held if own[1] > 0))
