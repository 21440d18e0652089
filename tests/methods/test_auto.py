import logging

import numpy as np
import pytest

import efgsolve
from efgsolve.methods import choice, linear_program
from efgsolve.methods.base import Setting
from efgsolve.methods.registry import parse_method
from tests.methods.samples import advance, arrays, counted, matrix, random_matrix, sample, start


@pytest.fixture
def no_program(monkeypatch):
    """Small games take the path of those too large for the linear program, and take it early."""
    monkeypatch.setattr(linear_program, "MOST_NONZEROS", 0)
    monkeypatch.setattr(choice, "SHORT_TRIAL", 30)


@pytest.mark.parametrize(
    ("name", "gap", "picked"),
    [
        ("leduc", 1e-2, [choice.REGRET_METHOD]),
        ("leduc", 1e-10, ["lp"]),
        ("random-matrix", 1e-2, [choice.REGRET_METHOD]),
        ("tree.efg", 1e-2, ["lp"]),
        ("blotto-classic", 1e3, [choice.PAIRWISE_METHOD]),
    ],
)
def test_auto_meets_the_target_and_says_what_it_picked(name, gap, picked, caplog):
    with caplog.at_level(logging.INFO, "efgsolve"):
        result = efgsolve.solve(sample(name), gap=gap)
    assert result.gap <= gap
    assert result.details["picked"] == picked
    assert f"auto picked {picked[0]}" in caplog.text


def test_a_budget_without_a_target_is_spent():
    assert efgsolve.solve(sample("tree.efg"), iterations=50).iterations == 50


def test_a_large_poker_game_gets_the_regret_method_and_nothing_more():
    setting = Setting(sample("rhode-island").problem(), np.float32, 1e-9)
    auto, regret = (parse_method(text) for text in ("auto", choice.LARGE_POKER_METHOD))
    assert choice.stages(setting) == [choice.Stage(choice.LARGE_POKER_METHOD)]
    assert auto[0].memory_bytes(setting, auto[1]) == regret[0].memory_bytes(setting, regret[1])


def test_the_program_takes_over_from_a_regret_method_that_is_slow(monkeypatch):
    monkeypatch.setattr(choice, "SHORT_TRIAL", 10)
    result = efgsolve.solve(sample("leduc"), gap=1e-3)
    assert (result.iterations, result.details["picked"]) == (11, [choice.REGRET_METHOD, "lp"])


@pytest.mark.parametrize(("target", "waits"), [(1e-4, [0, 10_000]), (1e-9, [0, 2000, 2000])])
def test_a_slow_program_waits_for_the_regret_method(target, waits):
    plan = choice.stages(Setting(random_matrix(300, 300).problem(), target_gap=target))
    assert [stage.after for stage in plan] == waits
    assert plan[1].method == "lp"


def test_a_finisher_mends_what_the_program_cannot_resolve():
    game = matrix(1 + 1e-11 * np.random.default_rng(0).uniform(-1, 1, (4, 4)))
    method = advance(start(game, "auto", target=1e-20), 2)
    assert method.picked == ["lp", choice.FINISHER]


@pytest.mark.parametrize("game", [sample("kuhn"), random_matrix(8, 8)])
def test_a_finisher_starts_where_the_regret_method_stands(game, no_program):
    game, operator = counted(game)
    method = advance(start(game, "auto", target=1e-11), 31)
    assert method.picked[1:] == [choice.FINISHER]
    assert method.matvecs == operator.products
    assert method.certify().gap < advance(start(game, choice.FINISHER), 1).certify().gap / 5
    assert advance(method, 2000).certify().gap <= 1e-11


@pytest.mark.parametrize("pause", [10, 30, 31, 75])
def test_auto_resumes_bit_for_bit_around_a_switch(pause, no_program):
    whole = advance(start(sample("leduc"), "auto", target=1e-10), pause)
    resumed = start(sample("leduc"), "auto", target=1e-10)
    resumed.restore(arrays(whole.state()))
    expected, found = (advance(method, 120 - pause) for method in (whole, resumed))
    assert found.picked == [choice.REGRET_METHOD, choice.FINISHER]
    np.testing.assert_equal(arrays(found.state()), arrays(expected.state()))


def test_a_rough_run_resumed_toward_a_tight_target_switches(tmp_path):
    efgsolve.solve(sample("leduc"), gap=1e-1, out=tmp_path / "run")
    result = efgsolve.solve(sample("leduc"), gap=1e-10, out=tmp_path / "run", resume=True)
    assert result.gap <= 1e-10
    assert result.details["picked"] == [choice.REGRET_METHOD, "lp"]


def test_poker_is_known_for_poker_even_with_no_ante():
    game = efgsolve.load_game("kuhn", {"ante": 0})
    assert efgsolve.solve(game, iterations=2).details["picked"] == [choice.REGRET_METHOD]


@pytest.mark.parametrize(
    ("target", "first"), [(0.4, "dcfr-norm"), (4e-3, "dcfr+"), (None, "dcfr+")]
)
def test_a_small_spot_begins_with_the_method_for_its_target(target, first):
    setting = Setting(efgsolve.load_game("river-spot").problem(), target_gap=target)
    assert choice.stages(setting)[0].method == first
