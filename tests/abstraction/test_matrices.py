import dataclasses
from collections import Counter

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from efgsolve.core.threads import using_threads
from efgsolve.poker.abstraction import load_abstraction
from efgsolve.poker.abstraction import store as tables
from efgsolve.poker.abstraction.dealer import Dealer, thin
from efgsolve.poker.abstraction.recipe import Recipe
from efgsolve.poker.rules.model import Buckets
from tests.abstraction.tiny import (
    all_boards,
    all_hands,
    dense,
    showdowns,
    signal_counts,
    tiny_rules,
)

pytestmark = pytest.mark.property


@st.composite
def small_rules(draw):
    ranks, suits = draw(st.sampled_from([("9TJQKA", 1), ("TJQK", 2), ("QKA", 3), ("KA", 4)]))
    dealt = draw(st.sampled_from([(0,), (0, 2), (0, 1, 1), (1, 0, 1), (0, 0, 1), (2, 1), (1, 0)]))
    hole_cards = draw(st.integers(1, 2))
    assume(2 * hole_cards + sum(dealt) <= len(ranks) * suits)
    counts = tuple(draw(st.integers(1, 9)) for _ in dealt)
    kinds = ["gameshrink", Buckets(counts), Buckets(counts, "histogram")]
    return tiny_rules(draw(st.sampled_from(kinds)), ranks, suits, hole_cards, dealt)


@settings(max_examples=40, derandomize=True, deadline=None, database=None)
@given(small_rules())
def test_matrices_and_parents_agree_with_looking_up_every_deal(rules):
    abstraction, hands = load_abstraction(rules), all_hands(rules)
    expected = [np.zeros((2, count, count)) for count in signal_counts(rules)]
    for board in all_boards(rules):
        possible, results = showdowns(rules, board)
        one, other = np.nonzero(possible)
        earlier = np.zeros(len(hands), int)
        for round, (joint, wins) in enumerate(expected):
            signals = abstraction.signals(round, board, hands)
            assert np.array_equal(abstraction.parents[round][signals[one]], earlier[one])
            np.add.at(joint, (signals[one], signals[other]), 1)
            np.add.at(wins, (signals[one], signals[other]), results[one, other])
            earlier = signals
    for found, counted in zip(abstraction.matrices(), expected, strict=True):
        np.testing.assert_allclose(list(map(dense, found)), counted / counted[0].sum(), atol=1e-15)


def test_sampled_matrices_approach_the_enumerated_ones():
    def last_matrices(boards):
        rules = tiny_rules(Buckets((3, 2, 2), boards=boards), "9TJQKA", 4, 2, (0, 2, 1))
        return np.array([dense(matrix) for matrix in load_abstraction(rules).matrices()[-1]])

    exact = last_matrices(None)
    few, some, many = (np.abs(last_matrices(count) - exact).sum() for count in (5, 50, 350))
    assert few > 2 * some > 4 * many > 0
    assert many < 0.05


def test_sampled_rounds_are_marginals_of_one_distribution():
    abstraction = load_abstraction(tiny_rules(Buckets((2, 3, 2), boards=7), "9TJQKA", 3))
    rounds = abstraction.matrices()
    for round in (1, 2):
        members = np.eye(abstraction.counts[round - 1])[abstraction.parents[round]]
        for earlier, later in zip(rounds[round - 1], rounds[round], strict=True):
            np.testing.assert_allclose(members.T @ later @ members, dense(earlier), atol=1e-15)
    joint, wins = map(dense, rounds[-1])
    assert joint.sum() == pytest.approx(1)
    assert np.array_equal(joint, joint.T)
    assert np.array_equal(wins, -wins.T)
    assert np.all(np.abs(wins) <= joint)


@pytest.mark.parametrize("feature", ["strength", "histogram"])
def test_a_seed_gives_one_abstraction_on_any_thread_count(feature, tmp_path_factory, monkeypatch):
    rules = tiny_rules(Buckets((3, 3, 2), feature, boards=90, seed=5), "TJQKA", 4, 2, (0, 2, 1))
    monkeypatch.setattr(tables, "BATCH_ENTRIES", 1000)
    load_abstraction(rules)  # compiles into the usual cache

    def contents(rules, threads):
        monkeypatch.setenv("EFGSOLVE_CACHE", str(tmp_path_factory.mktemp("cache")))
        with using_threads(threads):
            abstraction = load_abstraction(rules)
        arrays = [*abstraction.arrays().values(), *map(dense, abstraction.matrices()[-1])]
        return [array.tobytes() for array in arrays]

    alone = contents(rules, 1)
    assert contents(rules, 2) == contents(rules, 5) == alone
    reseeded = dataclasses.replace(rules.abstraction, seed=6)
    assert contents(dataclasses.replace(rules, abstraction=reseeded), 1) != alone


def test_holdem_has_1755_flops_and_63193_turns_with_their_true_weights():
    rules = tiny_rules(Buckets((1, 1, 1)), "23456789TJQKA", 4, 2, (0, 3, 1))
    dealer, random = Dealer(Recipe.of(rules)), np.random.default_rng(0)
    _, flops = dealer.boards(1, 10**6, random)
    _, turns = dealer.boards(2, 10**6, random)
    assert Counter(flops.tolist()) == {24: 286, 12: 1170, 4: 299}
    assert (len(turns), turns.sum()) == (63_193, 22_100 * 49)


def test_thinning_is_unbiased():
    weights, random = np.array([1, 24, 4, 12, 1, 6, 2]), np.random.default_rng(0)
    drawn = np.zeros(len(weights))
    for _ in range(3000):
        kept, counts = thin(weights, 3, random)
        drawn[kept] += counts
    np.testing.assert_allclose(drawn / drawn.sum(), weights / weights.sum(), atol=0.01)
