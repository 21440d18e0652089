"""Random games with perfect recall, against play-outs of the tree itself."""

import itertools
import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from efgsolve.core.game import Strategy
from efgsolve.explicit.nodes import Chance, Decision
from efgsolve.explicit.tree_builder import TreeBuilder

pytestmark = pytest.mark.property


def random_tree(generator, depth, memories=((), ())):
    """A node, a payoff on it, and its subtrees. Players recall their own moves and some others."""
    payoff = generator.randint(-5, 5)
    if depth == 0 or generator.random() < 0.15:
        return None, payoff, []
    mover = generator.choice([0, 1, "chance"])
    count = 1 + (generator.random() < 0.9)
    if mover == "chance":
        first = generator.choice([0, 0.25, 0.5]) if count == 2 else 1
        node = Chance([""] * count, [first, 1 - first][:count])
    else:
        node = Decision(mover, (memories[mover], count), "", [""] * count)
    seen = [player == mover or generator.random() < 0.3 for player in (0, 1)]
    subtrees = []
    for action in range(count):
        after = [(*m, (count, action)) if s else m for m, s in zip(memories, seen, strict=True)]
        if mover != "chance":
            after[mover] += ("own",)
        subtrees.append(random_tree(generator, depth - 1, after))
    return node, payoff, subtrees


def build(builder, tree, infosets):
    node, payoff, subtrees = tree
    if node is None:
        builder.terminal((payoff, -payoff))
    elif isinstance(node, Chance):
        builder.chance(node, (payoff, -payoff))
    else:
        builder.decision(node, (payoff, -payoff))
        infosets[node.player].setdefault(node.infoset, len(node.actions))
    for subtree in subtrees:
        build(builder, subtree, infosets)


def expected_payoff(tree, policies):
    node, payoff, subtrees = tree
    if node is None:
        return payoff
    shares = node.probabilities if isinstance(node, Chance) else policies[node.player][node.infoset]
    below = (expected_payoff(subtree, policies) for subtree in subtrees)
    return payoff + sum(share * value for share, value in zip(shares, below, strict=True))


def pure_policies(infosets):
    choices = [[[1]] if count == 1 else [[1, 0], [0, 1]] for count in infosets.values()]
    return [dict(zip(infosets, pure, strict=True)) for pure in itertools.product(*choices)]


def mixed_policy(infosets, generator):
    firsts = {key: generator.random() if count == 2 else 1 for key, count in infosets.items()}
    return {key: [first, 1 - first][: infosets[key]] for key, first in firsts.items()}


@settings(derandomize=True, deadline=None, max_examples=80)
@given(st.integers(0, 10**6))
def test_bounds_are_those_of_the_best_pure_strategies(seed):
    generator = random.Random(seed)
    tree, builder, infosets = random_tree(generator, 4), TreeBuilder(str), ({}, {})
    build(builder, tree, infosets)
    game = builder.finish("random")
    first, second = policies = [mixed_policy(own, generator) for own in infosets]
    arrays = [np.array([1.0, *itertools.chain(*policy.values())]) for policy in policies]
    bounds = game.evaluate(Strategy(game, {"player1": arrays[0], "player2": arrays[1]}))
    upper = max(expected_payoff(tree, (pure, second)) for pure in pure_policies(infosets[0]))
    lower = min(expected_payoff(tree, (first, pure)) for pure in pure_policies(infosets[1]))
    assert bounds.value == pytest.approx(expected_payoff(tree, policies))
    assert (bounds.lower, bounds.upper) == pytest.approx((lower, upper))
