"""Abstractions that forget: what their signals depend on, and what is refused."""

import numpy as np
import pytest

import efgsolve
from efgsolve.core.threads import using_threads
from efgsolve.poker.abstraction.forgetting import Forgetting
from efgsolve.poker.abstraction.recipe import ForgettingRecipe
from efgsolve.poker.cards.deck import parse_cards
from efgsolve.poker.cards.ranking import strengths
from efgsolve.poker.cards.suits import ALL_SUIT_CHANGES, card_maps
from tests.cli.invoke import invoke

KEYS = (
    "deck={ranks: 9TJQKA, suits: 4}",
    "rounds.2.board_cards=2",
    "abstraction={recall: imperfect, buckets: [36, 9, 9, 8], textures: [1, 5, 12, 12]}",
    "abstraction.boards=500",
)


@pytest.fixture(scope="module")
def game():
    return efgsolve.load_game("texas-limit-exact", KEYS)


def signals(game, board, hands=None):
    hands = game.hands.cards if hands is None else hands
    return game.positions.signals(0, len(board) - bool(board), board, hands)


def test_every_starting_hand_has_its_own_bucket_if_there_are_enough(game):
    assert len(set(signals(game, ()).tolist())) == 36


@pytest.mark.parametrize("seed", range(6))
def test_suits_do_not_matter_and_a_board_has_one_texture(game, seed):
    random = np.random.default_rng(seed)
    board = random.permutation(game.rules.deck)[: 2 + seed % 3].astype(np.uint8)
    change = card_maps(ALL_SUIT_CHANGES)[random.integers(1, 24)]
    own, is_live = signals(game, board.tolist()), game.hands.clear_of(board.tolist())
    renamed = signals(game, change[board].tolist(), change[game.hands.cards])
    np.testing.assert_array_equal(own, renamed)
    np.testing.assert_array_equal(own >= 0, is_live)
    buckets = game.rules.abstraction.counts[len(board) - 1]
    assert len(set(own[is_live] // buckets)) == 1 < len(set(own[is_live]))


def test_the_last_buckets_rise_with_strength_whatever_came_before(game):
    board = parse_cards("AsKsTd9s")
    is_live = game.hands.clear_of(board)
    pairs = zip(strengths("standard", board, game.hands.cards), signals(game, board), strict=True)
    listed = sorted({pair for pair, live in zip(pairs, is_live, strict=True) if live})
    assert len({strength for strength, _ in listed}) == len(listed)
    assert [signal for _, signal in listed] == sorted(signal for _, signal in listed)


def test_a_texture_tells_what_the_last_card_changed(game):
    def texture(text):
        return signals(game, parse_cards(text)).max() // 8

    pairs = [("KsKhQd9c", "Ks9cQdKh"), ("AsAhTd9c", "As9cTdAh"), ("QsJsTd9h", "Qs9hTdJs")]
    assert any(texture(first) != texture(second) for first, second in pairs)


def test_threads_and_the_cache_do_not_change_it(game, tmp_path, monkeypatch):
    recipe = ForgettingRecipe.of(game.rules)
    cached = dict(Forgetting.load(recipe).arrays())
    monkeypatch.setattr("efgsolve.core.cache.cache_folder", lambda name: tmp_path / name)
    with using_threads(3):
        np.testing.assert_equal(dict(Forgetting.load(recipe).arrays()), cached)
    monkeypatch.setattr(Forgetting, "_fit", None)
    np.testing.assert_equal(dict(Forgetting.load(recipe).arrays()), cached)


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ("buckets=[170, 9, 9, 9]", "round 1 has 169 hands that differ by more than suits"),
        ("buckets=[169, 9, 9, 1082]", "round 4 has 1,081 hands on a board"),
        ("textures=[2, 9, 9, 9]", "round 1 has 1 board, the empty one"),
        ("textures=[1, 1756, 9, 9]", "round 2 has 1,755 boards"),
        ("textures=[1, 9, 9, 2001]", "the limit is 2,000 textures a round"),
        ("textures=[1, 9, 9]", "give one count a round"),
        ("boards=3", "`boards`, not 3"),
        ("feature=strength", "always clustered by `histogram`"),
        ("recall=some", "recall"),
    ],
)
def test_what_cannot_be_built_is_refused_with_its_cause(setting, cause):
    refusal = invoke("info", "texas-limit-sampled", "--set", f"abstraction.{setting}")
    assert refusal.status == 2
    assert cause in refusal.stderr


def test_tables_that_cannot_fit_are_refused_before_anything_is_built(tmp_path, monkeypatch):
    monkeypatch.setattr(Forgetting, "load", None)
    huge = (
        "abstraction={recall: imperfect, buckets: [169, 999, 999, 999], textures: [1, 9, 9, 2000]}"
    )
    refusal = invoke("solve", "texas-limit-sampled", "--set", huge, "-o", tmp_path / "run")
    assert refusal.status == 2
    assert "needs about" in refusal.stderr
    assert invoke("info", "texas-limit-sampled", "--json").json["memory_bytes"] < 4e9
