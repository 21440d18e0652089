"""What each of a player's hands can get against a policy, from some point of play on.

A street that is solved again is safe if it gives no hand of the opponent more than that.
Results run over all of the game's hands, and are NaN where a hand cannot come or meets nobody.
"""

import numpy as np

from efgsolve.core.arrays import Array, ratio_of
from efgsolve.poker.lines import node_stakes
from efgsolve.poker.policy import Policy
from efgsolve.poker.rules.situation import Situation

LEAST_GOING_ON = 1e-3  # of the opponent's reach; a smaller part is lost in the rounding of the rest


def best_values(policy: Policy, at: Situation, player: int) -> Array:
    """At a node whose board is out. A lock of the player's is obeyed."""
    game, node = policy.game, policy.game.tree.nodes[at.node]
    if node.kind == "fold":
        return np.full(len(game.hands), node_stakes(game.rules, player, [node]).folds[0])
    if node.player != player:
        following = [at._replace(node=child) for child in node.children]
        total = sum(_total(policy, own, player) for own in following)
        return ratio_of(total, _met(policy, at, player))
    values, fixed = _by_action(policy, at), game.locked_play(at, game.hands.cards)
    return np.where(np.isnan(fixed[0]), values.max(axis=0), (fixed * values).sum(axis=0))


def values_before_deal(policy: Policy, at: Situation, player: int) -> Array | None:
    """Where a round begins, before its cards. They are read from the round before alone."""
    nodes = policy.game.tree.nodes
    last = at._replace(node=nodes[at.node].parent)
    if nodes[last.node].player == player:
        return _into(policy, at)
    met = _met(policy, at, player)
    if met.sum() < LEAST_GOING_ON * _met(policy, last, player).sum() or not last.node:
        return None
    others = [at._replace(node=child) for child in nodes[last.node].children if child != at.node]
    whole = _into(policy, last) * _met(policy, last, player)
    return ratio_of(whole - sum(_total(policy, own, player) for own in others), met)


def _by_action(policy: Policy, at: Situation) -> Array:
    hands, node = policy.game.hands, policy.game.tree.nodes[at.node]
    values = np.full((len(node.actions), len(hands)), np.nan)
    live = hands.live(node.player, at.board)
    values[:, live] = policy.reply_values(at, hands.cards[live])
    return values


def _into(policy: Policy, at: Situation) -> Array:
    """Of the action that leads to a node."""
    nodes = policy.game.tree.nodes
    parent = nodes[at.node].parent
    return _by_action(policy, at._replace(node=parent))[nodes[parent].children.index(at.node)]


def _met(policy: Policy, at: Situation, player: int) -> Array:
    return policy.game.hands.met_by(policy.reach(at, 1 - player))


def _total(policy: Policy, at: Situation, player: int) -> Array:
    return np.nan_to_num(best_values(policy, at, player)) * _met(policy, at, player)
