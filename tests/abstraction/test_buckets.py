import itertools

import numpy as np
import pytest

from efgsolve.errors import InputError
from efgsolve.poker.abstraction import load_abstraction, partition, recipe
from efgsolve.poker.abstraction.dealer import Dealer
from efgsolve.poker.abstraction.features import StrengthHistogram
from efgsolve.poker.abstraction.recipe import Recipe
from efgsolve.poker.abstraction.splitting import cluster_centres, percentile_floors
from efgsolve.poker.abstraction.store import FeatureStore
from efgsolve.poker.cards.deck import RANKS, suited_masks
from efgsolve.poker.rules.model import Buckets
from tests.abstraction.tiny import (
    all_boards,
    all_hands,
    dense,
    final_strengths,
    signal_counts,
    tiny_rules,
)


@pytest.mark.parametrize("round", [0, 1, 2])
def test_sibling_buckets_ascend_in_expected_squared_strength(round):
    rules = tiny_rules(Buckets((3, 3, 3)), "TJQKA", 2, 2)
    abstraction, hands = load_abstraction(rules), all_hands(rules)
    values = {}
    for board in all_boards(rules, round):
        signals = abstraction.signals(round, board, hands)
        squares = np.nanmean(final_strengths(rules, board)[:, signals >= 0] ** 2, axis=0)
        for signal, square in zip(signals[signals >= 0], squares, strict=True):
            values.setdefault(signal, []).append(square)
    siblings = [(low, low + 1) for low in values if low % 3 < 2 and low + 1 in values]
    assert len(siblings) >= 3**round
    assert all(max(values[low]) < min(values[high]) + 1e-9 for low, high in siblings)


def test_histograms_hold_the_chance_of_ending_above_each_strength():
    rules = tiny_rules(Buckets((1, 1, 1), "histogram"), "TJQKA", 3, 2)
    dealer, board = Dealer(Recipe.of(rules)), (rules.deck[4],)
    [found] = FeatureStore(dealer, StrengthHistogram(dealer)).read(1, suited_masks([board]))
    hands = all_hands(rules)
    live = ~np.isin(hands, board).any(axis=1)
    finals = final_strengths(rules, board)[:, live]
    levels = (np.arange(1600) + 0.5) / 1600
    above = (finals[..., None] > levels).sum(axis=0) / np.isfinite(finals).sum(axis=0)[:, None]
    found = found[np.searchsorted(dealer.hands, suited_masks(hands[live]))] / 65535
    np.testing.assert_allclose(found, above.reshape(-1, 8, 200).mean(axis=2), atol=3e-3)


@pytest.mark.parametrize(
    "kind", ["gameshrink", Buckets((4, 3, 3)), Buckets((4, 3, 3), "histogram")]
)
def test_renaming_suits_changes_no_signal(kind):
    rules = tiny_rules(kind, "JQKA", 4, 2, (0, 2, 1))
    abstraction, hands = load_abstraction(rules), all_hands(rules)
    for board in np.array(all_boards(rules)[::211], np.uint8):
        signals = abstraction.signals(2, board, hands)
        assert np.array_equal(signals < 0, np.isin(hands, board).any(axis=1))
        for suits in np.array(list(itertools.permutations(range(4))), np.uint8):
            renamed = [cards // 4 * 4 + suits[cards % 4] for cards in (board, hands)]
            assert np.array_equal(abstraction.signals(2, *renamed), signals)


def test_percentile_buckets_are_equally_likely():
    rules = tiny_rules(Buckets((4, 3)), "789TJQKA", 4, 2, (0, 2))
    for joint, _ in load_abstraction(rules).matrices():
        np.testing.assert_allclose(dense(joint).sum(axis=1), 1 / joint.shape[0], rtol=0.15)


def test_one_heavy_value_takes_one_bucket_and_leaves_the_others_useful():
    values = np.arange(7)[:, None]
    assert percentile_floors(values, np.array([90, 1, 1, 1, 1, 1, 1]), 4).T.tolist() == [
        [0, 1, 3, 5]
    ]
    assert percentile_floors(values, np.array([1, 1, 1, 1, 1, 1, 90]), 4)[-1] == 6


def test_clustering_tells_a_draw_from_a_made_hand_of_the_same_mean():
    random = np.random.default_rng(0)
    shapes = np.array([[9000, 1000], [5000, 5000], [20_000, 20_000]])
    points = (shapes[np.arange(300) % 3] + random.integers(-200, 200, (300, 2))).astype(np.uint16)
    centres = cluster_centres(points, np.ones(300, int), 3, random)
    assert np.abs(centres[:, None] - shapes).sum(axis=2).min(axis=0).max() < 60


def test_a_class_that_the_fitting_sample_missed_still_has_a_child(monkeypatch):
    monkeypatch.setattr(partition, "FITTED_SITUATIONS", 10)
    rules = tiny_rules(Buckets((5, 4, 4), seed=11), "TJQKA", 2)
    abstraction = load_abstraction(rules)
    for board in all_boards(rules):
        flop, turn = (abstraction.signals(round, board, all_hands(rules)) for round in (1, 2))
        assert np.array_equal(turn[turn >= 0] // 4, flop[turn >= 0])
    assert abstraction.matrices()[-1][0].sum() == pytest.approx(1)


def test_buckets_are_counted_without_building(monkeypatch, tmp_path):
    monkeypatch.setenv("EFGSOLVE_CACHE", str(tmp_path))
    rules = tiny_rules(Buckets((7, 7, 7, 7)), RANKS, 4, 2, (0, 3, 1, 1))
    assert signal_counts(rules) == (7, 49, 343, 2401)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("kind", "dealt", "cause"),
    [
        ("gameshrink", (0, 3, 1, 1), "too many deals"),
        (Buckets((169, 200, 200, 200)), (0, 3, 1, 1), "multiply to 1,352,000,000"),
        (Buckets((2, 2)), (0, 7), "fewer board cards"),
    ],
)
def test_abstractions_out_of_reach_are_refused_at_once(kind, dealt, cause):
    with pytest.raises(InputError, match=cause):
        signal_counts(tiny_rules(kind, RANKS, 4, 2, dealt))


def test_matrices_count_as_dense_only_where_deals_can_fill_them():
    assert Recipe.of(tiny_rules(Buckets((7, 7, 7, 7)), RANKS, 4, 2, (0, 3, 1, 1))).dense
    assert not Recipe.of(tiny_rules(Buckets((50, 50)), "JQK", 2, 1, (0, 1))).dense


def test_too_many_buckets_in_use_are_refused(monkeypatch):
    monkeypatch.setattr(recipe, "MATRIX_BYTES", 10**15)
    with pytest.raises(InputError, match="use fewer buckets"):
        load_abstraction(tiny_rules(Buckets((4, 7, 9))))
