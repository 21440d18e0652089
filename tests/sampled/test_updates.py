"""One step's regrets: against the game written out, and sampled against unsampled."""

import itertools
import math

import numpy as np
import pytest

from efgsolve import load_game
from efgsolve.core.sampling import Scheme
from efgsolve.poker import runouts
from efgsolve.poker.game import PokerGame
from tests.poker.brute_force import WrittenOut
from tests.poker.random_rules import random_rules
from tests.sampled.small import (
    ISLAND,
    ISLAND_FORGETS,
    limit_game,
    random_forgetting,
    random_strategy,
    regrets_of_step,
)

EVERY_BOARD = Scheme(0, deals=0, rivers=1)
CLOSE = {"atol": 2e-6, "rtol": 1e-5}


def brute_force_regrets(game, strategy, player):
    """Summed over the real infosets of each signal."""
    written = WrittenOut(game)
    weights = [strategy.arrays[f"player{p + 1}"] for p in (0, 1)]
    opposing, stored = written.realisation(1 - player, weights[1 - player]), weights[player]
    values = opposing @ written.second_payoffs if player else written.payoffs @ opposing
    positions, regrets = written.positions(player), np.zeros(stored.size)
    in_range = dict(game.rules.ranges[player]) if game.rules.ranges else {}
    for (_, _, hand), (parent, own) in reversed(written.infosets[player].items()):
        mean = np.average(values[own], weights=stored[positions[own]])
        scale = max(in_range.values()) / in_range[hand] if in_range else 1  # not its own weight
        regrets[positions[own]] += scale * (values[own] - mean)
        values[parent] += mean
    return regrets


def assert_as_brute_force(game, seed):
    strategy = random_strategy(game, seed)
    for player, regrets in enumerate(regrets_of_step(game, EVERY_BOARD, strategy)):
        np.testing.assert_allclose(regrets, brute_force_regrets(game, strategy, player), **CLOSE)


@pytest.mark.property
@pytest.mark.parametrize("seed", range(24))
def test_regrets_with_real_cards_are_those_of_the_game_written_out(seed):
    assert_as_brute_force(PokerGame("random", random_rules(seed, 4_000, least_betting=4)), seed)


@pytest.mark.property
@pytest.mark.parametrize("seed", range(12))
def test_regrets_of_an_abstraction_that_forgets_are_those_of_its_real_hands(seed):
    assert_as_brute_force(random_forgetting(seed), seed)


def test_regrets_of_an_abstraction_that_remembers_are_those_of_its_real_hands():
    keys = ["deck={ranks: QKA, suits: 2}", "abstraction={buckets: [2, 2, 2], textures: [1, 2, 1]}"]
    assert_as_brute_force(load_game("rhode-island", [*keys, "rounds.2.max_bets=1"]), 0)


class Scripted:
    """Stands in for the random numbers of one deal."""

    def __init__(self, picks):
        self.picks = iter(picks)

    def choice(self, ways, count, replace):
        return np.array(next(self.picks) if ways > 1 else [0])


def mean_over_all_deals(game, scheme, strategy, monkeypatch):
    left, choices = len(game.rules.deck), []
    for size in filter(None, (own.board_cards for own in game.rules.rounds)):
        choices.append([[way] for way in range(math.comb(left, size))])
        left -= size
    if scheme.rivers > 1:  # windows that hold each river equally often
        ways = len(choices[-1])
        choices[-1] = [(start + np.arange(scheme.rivers)) % ways for start in range(ways)]
    found = []
    for picks in itertools.product(*choices):
        [first], *later = picks
        monkeypatch.setattr(
            "efgsolve.poker.traversal.learner.spread",
            lambda *given, first=first: runouts.spread(
                *given[:3], (first + 0.5) / len(choices[0]), 0
            ),
        )
        monkeypatch.setattr(
            "efgsolve.poker.traversal.learner.sampled",
            lambda deals, draws, _, start, later=later: runouts.sampled(
                deals, draws, Scripted(later), start
            ),
        )
        found.append(regrets_of_step(game, scheme, strategy))
    return [np.mean(own, axis=0) for own in zip(*found, strict=True)]


@pytest.mark.parametrize(
    ("abstraction", "rivers"),
    [("none", 1), ("{recall: imperfect, buckets: [3, 3, 3], textures: [1, 2, 3]}", 3)],
)
def test_the_mean_of_the_sampled_update_over_all_boards_is_the_unsampled_one(
    abstraction, rivers, monkeypatch
):
    game = load_game("rhode-island", ["deck={ranks: QKA, suits: 2}", f"abstraction={abstraction}"])
    strategy = random_strategy(game, 0)
    whole = regrets_of_step(game, EVERY_BOARD, strategy)
    means = mean_over_all_deals(game, Scheme(0, 1, rivers), strategy, monkeypatch)
    for mean, exact in zip(means, whole, strict=True):
        assert abs(exact).max() > 0.1
        np.testing.assert_allclose(mean, exact, **CLOSE)


def test_whole_groups_of_lines_have_the_regrets_of_the_sequence_form():
    """Too large to write out: the first decision's regrets are differences of exact EVs."""
    game = limit_game("abstraction=none")
    strategy, at = random_strategy(game, 0), game.situation("", "")
    hands = game.hands.cards
    values, play = strategy.policy.action_values(at, hands), strategy.policy.play(at, hands)
    regrets = regrets_of_step(game, EVERY_BOARD, strategy)[0][game.positions.of(at, hands)]
    share_of_class = 2 / len(hands)
    expected = share_of_class * (values - (play * values).sum(axis=0))
    np.testing.assert_allclose(regrets, expected, **CLOSE)


@pytest.mark.parametrize("hole_cards", [1, 2])
def test_buckets_value_the_last_round_exactly_where_their_hands_are_alike(hole_cards):
    """Each strength has its own bucket, and before that all hands play the same."""
    deck = ["JQKA", "KA"][hole_cards - 1]
    buckets = f"[1, 1, {[14, 15][hole_cards - 1]}]"
    game = load_game(
        "rhode-island",
        [
            *(f"deck={{ranks: {deck}, suits: 4}}", f"hole_cards={hole_cards}"),
            f"abstraction={{recall: imperfect, buckets: {buckets}, textures: [1, 2, 2]}}",
        ],
    )
    strategy = random_strategy(game, 0)
    by_hand, by_bucket = (
        regrets_of_step(game, Scheme(0, 2, 64, by_bucket=choice), strategy) for choice in (0, 1)
    )
    for approximate, exact in zip(by_bucket, by_hand, strict=True):
        np.testing.assert_allclose(approximate, exact, **CLOSE)


def test_buckets_value_the_last_round_nearly_where_their_hands_differ():
    game = load_game(ISLAND[0], ["deck={ranks: 789TJQKA, suits: 4}", ISLAND_FORGETS])
    strategy = random_strategy(game, 0)
    [by_hand, _], [by_bucket, _] = (
        regrets_of_step(game, Scheme(0, 8, 64, by_bucket=choice), strategy) for choice in (0, 1)
    )
    assert 0 < np.linalg.norm(by_bucket - by_hand) < 0.15 * np.linalg.norm(by_hand)
