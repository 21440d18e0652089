import dataclasses
import shutil
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from efgsolve.errors import InputError
from efgsolve.poker.abstraction import build, load_abstraction, restore_abstraction
from efgsolve.poker.abstraction.recipe import Recipe
from efgsolve.poker.rules.model import Buckets
from tests.abstraction.tiny import all_boards, all_hands, dense, tiny_rules

RULES = tiny_rules(Buckets((3, 2, 2)))


@pytest.fixture(scope="module")
def reference():
    return load_abstraction(RULES)


@pytest.fixture
def folder(reference, tmp_path, monkeypatch):
    monkeypatch.setenv("EFGSOLVE_CACHE", str(tmp_path))
    return tmp_path / "abstractions"


@pytest.fixture
def builds(monkeypatch):
    """The recipes that get built."""
    recipes, real = [], build._build
    monkeypatch.setattr(build, "_build", lambda recipe: recipes.append(recipe) or real(recipe))
    return recipes


def same_matrices(one, other):
    pairs = zip(one.matrices()[-1], other.matrices()[-1], strict=True)
    return all(np.array_equal(dense(own), dense(others)) for own, others in pairs)


def test_games_that_differ_only_in_betting_share_one_build(folder, builds):
    load_abstraction(RULES)
    load_abstraction(dataclasses.replace(RULES, ante=3, stacks=(9, 9)))
    assert len(builds) == 1
    load_abstraction(dataclasses.replace(RULES, ranking="standard"))
    assert len(builds) == 2


def test_only_a_build_that_is_not_cached_needs_memory(folder):
    assert build.bytes_to_build(Recipe.of(RULES)) > 0
    load_abstraction(RULES)
    assert build.bytes_to_build(Recipe.of(RULES)) == Recipe.of(RULES).matrix_bytes(12)


def test_jobs_that_start_together_build_once(folder, builds, reference):
    with ThreadPoolExecutor(8) as pool:
        loaded = list(pool.map(load_abstraction, [RULES] * 8))
    assert len(builds) == 1
    assert all(same_matrices(abstraction, reference) for abstraction in loaded)


@pytest.mark.parametrize(
    "damage",
    [
        lambda stored: b"",
        lambda stored: stored[: len(stored) // 2],
        lambda stored: stored.replace(b"marks_1", b"marks_7"),
        lambda stored: stored[:400] + bytes([stored[400] ^ 1]) + stored[401:],
    ],
    ids=["empty", "cut short", "renamed array", "one bit"],
)
def test_a_damaged_entry_is_rebuilt_with_a_warning(damage, folder, builds, reference, caplog):
    load_abstraction(RULES)
    assert "damaged" not in caplog.text
    [path] = folder.glob("*.npz")
    path.write_bytes(damage(path.read_bytes()))
    assert same_matrices(load_abstraction(RULES), reference)
    assert f"{path} is damaged" in caplog.text
    load_abstraction(RULES)
    assert len(builds) == 2


def test_an_unusable_cache_folder_costs_only_a_warning(folder, reference, caplog):
    folder.write_text("a file in the way")
    assert same_matrices(load_abstraction(RULES), reference)
    assert "cannot cache" in caplog.text


@pytest.mark.parametrize("kind", ["gameshrink", Buckets((3, 2, 2), "histogram", boards=9)])
def test_stored_arrays_answer_for_any_cards_without_the_cache(kind, folder, builds):
    rules = tiny_rules(kind, hole_cards=2)
    original, hands = load_abstraction(rules), all_hands(rules)
    shutil.rmtree(folder)
    restored = restore_abstraction(rules, original.arrays())
    for board in all_boards(rules):
        assert np.array_equal(restored.signals(2, board, hands), original.signals(2, board, hands))
    assert len(builds) == 1
    assert same_matrices(restored, original)


def test_stored_buckets_keep_their_matrices_when_a_new_build_would_differ(folder):
    first, second = (
        tiny_rules(Buckets((3, 3, 3), "histogram", seed=seed), "9TJQKA", 3, 2) for seed in (1, 2)
    )
    original = load_abstraction(first)
    assert not same_matrices(original, load_abstraction(second))
    assert same_matrices(restore_abstraction(second, original.arrays()), original)


def test_arrays_from_a_newer_version_are_refused(reference):
    with pytest.raises(InputError, match="newer version"):
        restore_abstraction(RULES, {**reference.arrays(), "version": np.array([3])})
