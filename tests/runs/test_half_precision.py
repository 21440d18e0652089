import numpy as np
import pytest

import efgsolve
from efgsolve.core.memory import BASE_BYTES, LOADED_BYTES
from efgsolve.runs.goal import default_goal
from efgsolve.runs.plan import make_plan
from tests.cli.invoke import invoke


@pytest.fixture(scope="module")
def spot():
    return efgsolve.load_game("turn-spot")


@pytest.mark.parametrize("method", ["auto", "cfr+", "pdcfr+"])
def test_it_converges_with_exact_bounds(spot, method):
    result = efgsolve.solve(spot, method, exploitability="0.2%", precision="half")
    assert (result.status, result.details["precision"]) == ("converged", "half")
    bounds = efgsolve.evaluate(spot, result.strategy)
    assert (result.lower, result.upper) == pytest.approx((bounds.lower, bounds.upper), abs=1e-4)


def test_a_matrix_plays_its_regrets_into_vectors_of_two_precisions():
    """`cfr+` averages in 16 bits, and multiplies in 32, with one kind of record."""
    game = efgsolve.load_game("random-matrix")
    half, single = (
        efgsolve.solve(game, "cfr+", iterations=50, precision=p) for p in ("half", "single")
    )
    assert half.gap == pytest.approx(single.gap, rel=0.3)


def test_it_resumes_bit_for_bit_and_in_more_bits(spot, tmp_path):
    def solve(iterations, precision="half", **options):
        return efgsolve.solve(spot, iterations=iterations, precision=precision, **options)

    solve(20, out=tmp_path, plot=False)
    resumed, straight = solve(40, out=tmp_path, resume=True, plot=False), solve(40)
    for name, array in straight.strategy.arrays.items():
        np.testing.assert_array_equal(resumed.strategy.arrays[name], array)
    assert solve(80, "single", out=tmp_path, resume=True, plot=False).gap < straight.gap / 2
    assert not (tmp_path / "gap.png").exists()


def test_past_its_reach_a_run_says_why_it_stops(spot, caplog):
    result = efgsolve.solve(spot, exploitability="0.001%", precision="half")
    assert result.details["stopped_by"] == "stall" and result.gap < 0.2
    assert "go on with --resume --precision single" in caplog.text


def test_auto_takes_it_when_single_precision_would_not_fit(spot, monkeypatch, caplog):
    needed = make_plan(spot, "auto", default_goal(spot)).array_bytes("single")
    free = BASE_BYTES - LOADED_BYTES + needed - 1
    monkeypatch.setattr("efgsolve.core.memory.available_bytes", lambda: free)
    assert efgsolve.solve(spot, iterations=2).details["precision"] == "half"
    assert "this run uses half precision" in caplog.text


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["leduc", "-m", "egt2"], "only the regret methods"),
        (["blotto"], "only the regret methods"),
        (["turn-spot", "--set", "locks=[{play: x}]"], "would round the probabilities"),
        (["kuhn", "--set", "ante=1e15"], "payoff range"),
    ],
)
def test_what_it_cannot_hold_is_refused(tmp_path, arguments, cause):
    outcome = invoke("solve", *arguments, "--precision", "half", "-o", tmp_path)
    assert outcome.status == 2 and cause in outcome.stderr
