"""Small games that forget, and random tables for them."""

import functools
import itertools
import math
import random
from dataclasses import replace

import numpy as np

from efgsolve import Strategy, load_game
from efgsolve.core.problem import PLAYERS
from efgsolve.poker.counting import board_counts
from efgsolve.poker.deals import Deals
from efgsolve.poker.game import PokerGame
from efgsolve.poker.rules.model import Buckets
from tests.poker.random_rules import random_rules

# Limit hold'em's betting, which fills whole groups of lines, on 8 cards with one for each player.
LIMIT = (
    *("deck={ranks: JQKA, suits: 2}", "hole_cards=1", "ranking=three-card"),
    "rounds.2.board_cards=1",
)
FORGETS = "abstraction={recall: imperfect, buckets: [4, 3, 3, 3], textures: [1, 2, 3, 3]}"
LEDUC_FORGETS = "abstraction={recall: imperfect, buckets: [2, 2]}"
# Rhode Island on 16 cards.
ISLAND = ("rhode-island", "--set", "deck={ranks: JQKA, suits: 4}")
ISLAND_FORGETS = "abstraction={recall: imperfect, buckets: [4, 4, 4], textures: [1, 3, 6]}"


@functools.cache
def limit_game(abstraction=FORGETS):
    return load_game("texas-limit-exact", [*LIMIT, abstraction])


def random_forgetting(seed):
    """A whole game, whose counts of buckets and textures are anything that it allows."""
    rules, generator = random_rules(2 * seed, least_betting=4), random.Random(seed)
    deals = Deals(rules)
    sizes = itertools.accumulate(own.board_cards for own in rules.rounds)
    hands = [
        math.comb(len(rules.deck) - size, rules.hole_cards)
        if size
        else len(deals.class_leaders(deals.root))
        for size in sizes
    ]
    counts = tuple(generator.randint(1, min(own, 5)) for own in hands)
    textures = tuple(generator.randint(1, min(own, 3)) for own in board_counts(deals))
    buckets = Buckets(counts, "histogram", 60, seed, textures, "imperfect")
    return PokerGame("random", replace(rules, abstraction=buckets))


def random_strategy(game, seed, zeros=0.0):
    """As weights, of which a share are 0."""
    generator, arrays = np.random.default_rng(seed), {}
    for name, size in zip(PLAYERS, game.size().sequences, strict=True):
        arrays[name] = generator.random(size) * (generator.random(size) >= zeros)
    return Strategy(game, arrays)


def regrets_of_step(game, scheme, strategy):
    """What one step from this strategy adds to each player's regrets, in the stored order.

    The step is so short that the second player meets the same strategy as the first did.
    """
    learner, length = game.sampling().learner(scheme, np.float64), 1e-9
    state = {name: np.zeros(stream.size) for name, stream in learner.state().items()}
    names = [[name for name in state if name.startswith(f"regrets{p}")] for p in (1, 2)]
    for player, own in enumerate(names):
        state |= {name: strategy.policy.round_of(player, r) for r, name in enumerate(own)}
    learner.restore(state)
    learner.learn(1, length, 0.0, kept=1.0)
    after = learner.state()
    return [
        np.concatenate([[0], *((after[name].whole() - state[name]) / length for name in own)])
        for own in names
    ]
