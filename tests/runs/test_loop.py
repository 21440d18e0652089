import math

import numpy as np
import pytest

from efgsolve.core import memory
from efgsolve.errors import InputError
from efgsolve.runs.run import run
from efgsolve.runs.storage.store import FolderStore, Output
from tests.runs.scripted import ScriptedGame, scripted_plan

SHAPES = {
    "1/sqrt(t)": lambda t: t**-0.5,
    "1/t": lambda t: 1 / t,
    "steepening": lambda t: 1 / (1 + (t / 8) ** 1.8),
    "flattening": lambda t: t**-2 + 0.02 * t**-0.8,
    "noisy": lambda t: (1 + 0.1 * math.sin(t / 3)) * t**-1.3,
}


def levels_off_in_single(t, is_single):
    return max(1 / t, 2e-4 if is_single else 0)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("needed", [130, 400, 3_000, 40_000])
def test_checks_cost_under_a_tenth_and_stop_soon_after_the_target(shape, needed):
    game = ScriptedGame(lambda t, _: SHAPES[shape](t))
    result = run(scripted_plan(game, "double", gap=SHAPES[shape](needed)))
    assert result.status == "converged"
    assert result.iterations <= 1.12 * needed
    assert len(game.checked) + 2 * len(game.certified) < 0.1 * result.iterations


def test_linear_convergence_is_noticed_although_no_power_law_foresees_it():
    game = ScriptedGame(lambda t, _: math.exp(-t / 200))
    result = run(scripted_plan(game, "double", gap=math.exp(-20)))
    assert 4000 <= result.iterations <= 4400


def test_a_gap_that_hovers_above_the_target_is_not_checked_at_every_step():
    game = ScriptedGame(lambda t, _: 0.01 + 1 / t**2)
    result = run(scripted_plan(game, "double", gap=0.01, iterations=2000))
    assert len(game.checked) < 0.05 * result.iterations


def test_the_run_goes_on_when_double_precision_does_not_confirm_the_target():
    game = ScriptedGame(lambda t, _: 1 / t, flattered=0.8)
    result = run(scripted_plan(game, gap=1e-3))
    assert len(game.certified) > 1
    assert result.gap == 1 / result.iterations <= 1e-3


@pytest.mark.parametrize(
    ("budget", "iterations"), [({"iterations": 77}, 77), ({"matvecs": 101}, 51)]
)
def test_a_budget_is_spent_exactly_and_the_curve_ends_there(budget, iterations):
    result = run(scripted_plan(ScriptedGame(lambda t, _: 1 / t), **budget))
    assert (result.status, result.iterations) == ("budget", iterations)
    assert result.details["stopped_by"] in budget
    assert result.curve[-1].iteration == iterations
    assert result.curve[-1].gap == result.gap == 1 / iterations


def test_a_budget_is_spent_even_once_the_gap_is_zero():
    result = run(scripted_plan(ScriptedGame(lambda t, _: 0.0), iterations=5000))
    assert result.iterations == 5000


def test_a_time_budget_ends_a_run_that_nothing_else_would():
    result = run(scripted_plan(ScriptedGame(lambda t, _: 1 / t), seconds=0.01))
    assert result.details["stopped_by"] == "time"


def test_seconds_leave_out_checkpoints(tmp_path, monkeypatch):
    now = [0.0]
    monkeypatch.setattr("efgsolve.runs.clock.perf_counter", lambda: now[0])
    monkeypatch.setattr(FolderStore, "save_checkpoint", lambda *_: now.append(now.pop() + 100))
    plan = scripted_plan(ScriptedGame(lambda t, _: 1 / t), iterations=5)
    assert run(plan, Output(tmp_path, checkpoint_every=0)).seconds == pytest.approx(0)
    assert now == [500]


@pytest.mark.parametrize(("gap", "status"), [(None, "converged"), (1e-9, "budget")])
def test_a_method_that_has_finished_ends_the_run(gap, status):
    game = ScriptedGame(lambda t, _: 1e-3, last_iteration=7)
    result = run(scripted_plan(game, "double", gap=gap, iterations=100))
    assert (result.status, result.iterations) == (status, 7)


def test_bounds_that_are_not_numbers_are_an_error():
    with pytest.raises(InputError, match="diverged"):
        run(scripted_plan(ScriptedGame(lambda t, _: math.nan), gap=1e-3))


@pytest.mark.parametrize(("gap", "dtype"), [(1e-3, np.float32), (1e-8, np.float64)])
def test_auto_precision_is_single_only_if_the_target_allows(gap, dtype):
    game = ScriptedGame(lambda t, _: t**-3.0)
    run(scripted_plan(game, gap=gap))
    assert game.dtypes == [dtype]


@pytest.mark.parametrize("on_disk", [False, True])
def test_a_stall_in_single_precision_moves_the_run_to_double(on_disk, tmp_path):
    game = ScriptedGame(levels_off_in_single)
    result = run(scripted_plan(game, gap=1e-5), Output(tmp_path) if on_disk else None)
    assert game.dtypes == [np.float32, np.float64]
    assert (result.status, result.details["precision"]) == ("converged", "double")
    assert np.all(np.diff(result.curve.iteration) > 0)


def test_a_resumed_run_moves_to_double_at_the_same_iteration(tmp_path):
    def curve(*budgets):
        for budget in budgets:
            plan = scripted_plan(ScriptedGame(levels_off_in_single), iterations=budget)
            result = run(plan, Output(tmp_path / str(len(budgets)), resume=True))
        return dict(zip(result.curve.iteration, result.curve.gap, strict=True))

    assert curve(40_000).items() <= curve(7_001, 30_001, 40_000).items()


def test_forced_single_precision_ends_at_its_stall_and_says_so(caplog):
    result = run(scripted_plan(ScriptedGame(levels_off_in_single), "single", gap=1e-5))
    assert (result.status, result.details["stopped_by"]) == ("budget", "stall")
    assert result.iterations < 25_000
    assert "--precision double" in caplog.text


def test_a_stall_ends_the_run_if_double_precision_does_not_fit(monkeypatch, caplog):
    room = iter([10**12, 0])
    monkeypatch.setattr(memory, "available_bytes", lambda: next(room))
    result = run(scripted_plan(ScriptedGame(levels_off_in_single), gap=1e-5))
    assert (result.details["stopped_by"], result.details["precision"]) == ("stall", "single")
    assert "double precision needs" in caplog.text


def test_rounding_in_double_precision_ends_the_run():
    game = ScriptedGame(lambda t, _: max(math.exp(-t / 20), 3e-14))
    result = run(scripted_plan(game, gap=1e-14))
    assert result.details["stopped_by"] == "stall"


def test_a_long_plateau_far_above_rounding_is_waited_out():
    game = ScriptedGame(lambda t, _: 1e-7 if t < 50_000 else 1e-11)
    assert run(scripted_plan(game, gap=1e-10)).status == "converged"


def test_a_method_that_never_converges_does_not_run_for_ever():
    game = ScriptedGame(lambda t, _: 0.3 + 0.1 * math.sin(t))
    assert run(scripted_plan(game, "double", gap=1e-3)).details["stopped_by"] == "stall"
