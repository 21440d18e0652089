import shutil

import numpy as np
import pytest

import efgsolve
from efgsolve.formats.bundled import bundled_games


@pytest.fixture(scope="module")
def kuhn():
    return efgsolve.load_game("kuhn")


def test_the_package_exports_exactly_what_is_promised():
    classes = "Bounds Game InputError Player Progress Result Strategy"
    functions = "best_response compare evaluate info load_game load_run load_strategy"
    assert efgsolve.__all__ == f"{classes} {functions} match openspiel_policy solve".split()
    assert all(getattr(efgsolve, name).__doc__ for name in efgsolve.__all__)
    assert not hasattr(efgsolve, "make_plan")


def test_solving_writes_and_prints_nothing(kuhn, tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    result = efgsolve.solve(kuhn, "egt2", gap=1e-3)
    assert result.lower <= -1 / 18 <= result.upper <= result.lower + 1e-3
    assert result.curve.gap[-1] == result.gap
    assert efgsolve.evaluate(kuhn, result.strategy).gap == pytest.approx(result.gap, abs=1e-12)
    assert not list(tmp_path.iterdir())
    assert capfd.readouterr() == ("", "")


def test_a_stored_run_is_read_back_after_its_game_file_is_gone(tmp_path):
    file = tmp_path / "mine.yaml"
    shutil.copy(bundled_games()["kuhn"], file)
    solved = efgsolve.solve(efgsolve.load_game(file), "cfr+", iterations=99, out=tmp_path / "run")
    file.unlink()
    stored = efgsolve.load_run(tmp_path / "run")
    assert stored.summary() == solved.summary()
    np.testing.assert_array_equal(stored.curve, solved.curve)
    assert efgsolve.evaluate(stored.strategy.game, stored.strategy).gap == pytest.approx(solved.gap)


def test_a_strategy_fits_the_same_game_loaded_again_and_no_other(kuhn):
    result = efgsolve.solve(kuhn, "cfr+", iterations=10)
    again = efgsolve.evaluate(efgsolve.load_game("kuhn"), result.strategy)
    assert again.value == pytest.approx(result.value)
    with pytest.raises(efgsolve.InputError, match="ante was 1"):
        efgsolve.evaluate(efgsolve.load_game("kuhn", {"ante": 2}), result.strategy)


@pytest.mark.parametrize(
    "arguments",
    [
        {"gap": -1},
        {"gap": 0.1, "exploitability": 0.1},
        {"iterations": 0},
        {"time": float("nan")},
        {"threads": 0},
        {"precision": "quarter"},
        {"resume": True},
        {"method": "cfr++"},
    ],
)
def test_bad_arguments_are_input_errors(kuhn, arguments):
    with pytest.raises(efgsolve.InputError):
        efgsolve.solve(kuhn, **arguments)


@pytest.mark.parametrize("method", ["auto", "egt2", "pda", "cfr"])
def test_a_time_budget_ends_once_the_gap_is_zero(method):
    result = efgsolve.solve(
        efgsolve.load_game(
            "rock-paper-scissors", {"payoffs": [[0, 1, -1], [-1, 0, 1], [1, -1, 0]]}
        ),
        method,
        time=20,
    )
    assert result.status == "converged"
    assert result.iterations < 100


def test_a_time_budget_ends_once_the_gap_is_level_at_rounding():
    result = efgsolve.solve(efgsolve.load_game("rock-paper-scissors"), time=20)
    assert result.details["stopped_by"] == "exact"
    assert result.gap < 1e-12


def test_numpys_numbers_serve_and_a_bad_thread_count_harms_no_later_solve(tmp_path):
    game, limits = efgsolve.load_game("kuhn"), {"iterations": np.int64(5), "time": np.float32(9)}
    efgsolve.solve(game, threads=np.int64(1), out=tmp_path, plot=False, **limits)
    for threads in 0, 1.5, "2":
        with pytest.raises(efgsolve.InputError, match="thread count"):
            efgsolve.solve(game, threads=threads)
    assert efgsolve.solve(game, threads=2.0, iterations=5).details["threads"] == 2
