"""Games with known answers, degenerate games, and what the two methods promise."""

import math

import numpy as np
import pytest

import efgsolve
from efgsolve.methods.base import Setting
from efgsolve.methods.registry import parse_method
from efgsolve.pairwise import restricted
from efgsolve.pairwise.player import Player
from tests.pairwise.written_out import METHODS, load, matrix_value

PENNIES = np.array([[3.0, -1.0], [-1.0, 1.0]])  # worth 1/3


def blotto(fields, attacker, defender, **payoffs):
    budgets = {"attacker": {"budget": attacker}, "defender": {"budget": defender}}
    return {"kind": "blotto", "fields": fields, **budgets, **payoffs}


def started(method, game):
    method_class, options = parse_method(method)
    return method_class(Setting(game.problem()), options)


def test_bundled_blotto_is_solved_alike_by_both_methods():
    game = efgsolve.load_game("blotto")
    assert game.size().sequences == (math.comb(64 + 9, 9),) * 2
    first, second = (efgsolve.solve(game, m, gap=1e-8 * game.payoff_range) for m in METHODS)
    assert first.status == second.status == "converged"
    assert first.value == pytest.approx(second.value, abs=1e-8 * game.payoff_range)
    assert game.table(first.strategy).row_count <= 2 * (9 + 1)


def test_symmetric_classic_blotto_is_worth_nothing(tmp_path):
    result = efgsolve.solve(load(tmp_path, blotto(4, 14, 14, values=[1, 2, 3, 4])), gap=1e-9)
    assert result.status == "converged"
    assert abs(result.value) < 1e-9


def test_classic_blotto_follows_the_rule_that_more_units_win(tmp_path):
    splits = [[(a, b) for a in range(n + 1) for b in range(n + 1 - a)] for n in (5, 4)]
    matrix = np.sign(np.array(splits[0])[:, None] - np.array(splits[1])) @ [2, 3]
    result = efgsolve.solve(load(tmp_path, blotto(2, 5, 4, values=[2, 3])), gap=1e-9)
    assert result.value == pytest.approx(matrix_value(matrix), abs=1e-8)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("keys", "value"),
    [
        pytest.param(blotto(3, 4, 4, values=0), 0, id="all zeros"),
        pytest.param(blotto(2, 1, 1, payoffs=[[7, 7], [7, 7]]), 14, id="constant"),
        pytest.param(blotto(3, 0, 0, values=1), 0, id="no budgets"),
        pytest.param(blotto(3, 2, 0, values=[1, 2, 4]), 6, id="no defence"),
        pytest.param(blotto(1, 2, 3, values=5), -5, id="one field"),
        pytest.param(blotto(1, 1, 1, payoffs=(PENNIES * 3e19).tolist()), 1e19, id="huge"),
        pytest.param(blotto(1, 1, 1, payoffs=(PENNIES * 3e-200).tolist()), 1e-200, id="tiny"),
        pytest.param(blotto(1, 1, 1, payoffs=(PENNIES * 3 + 1e6).tolist()), 1e6 + 1, id="offset"),
        pytest.param(blotto(1, 1, 1, payoffs=[[1e10, 0], [0, 1]]), 1 - 1e-10, id="far apart"),
    ],
)
def test_degenerate_game_ends_at_its_value(tmp_path, method, keys, value):
    result = efgsolve.solve(load(tmp_path, keys), method, iterations=10**6)
    assert result.iterations < 10**4
    assert (result.lower, result.upper) == pytest.approx((value, value), rel=1e-5, abs=1e-290)


def test_money_in_the_millions_is_counted_in_its_largest_coin(tmp_path):
    keys = blotto(3, 6, 5, values=[1, 2, 3])
    keys["attacker"]["costs"] = [1, 2, 1]
    small = efgsolve.solve(load(tmp_path, keys), gap=1e-9)
    keys["attacker"] = {"budget": 6 * 10**12 + 1, "costs": [10**12, 2 * 10**12, 10**12]}
    assert efgsolve.solve(load(tmp_path, keys), gap=1e-9).value == small.value


def test_counts_beyond_floating_point_stay_exact():
    player = Player("many", 900, (1,) * 900, (900,) * 900)
    assert player.strategy_count == math.comb(1800, 900)
    assert player.uniform_marginals()[0] == 0.5


@pytest.mark.parametrize(
    ("method", "before", "after"), [(METHODS[0], 157, 200), (METHODS[1], 3, 4)]
)
@pytest.mark.parametrize("name", ["blotto", "polymatrix"])
def test_resuming_goes_on_bit_for_bit(name, method, before, after):
    game = efgsolve.load_game(name)
    whole, resumed = started(method, game), started(method, game)
    for _ in range(before):
        whole.step()
    resumed.restore({key: np.array(array) for key, array in whole.state().items()})
    for _ in range(after):
        whole.step()
        resumed.step()
    assert resumed.iterations == before + after
    assert resumed.certify() == whole.certify()
    np.testing.assert_equal(resumed.state(), whole.state())


@pytest.mark.parametrize("method", METHODS)
def test_matvecs_count_the_oracle_calls(monkeypatch, method):
    game = efgsolve.load_game("polymatrix")
    solver, calls, oracle = started(method, game), [], Player.best_response
    assert game.payoff_range > 0  # found once, and no part of the method's work
    monkeypatch.setattr(Player, "best_response", lambda *args: calls.append(1) or oracle(*args))
    for _ in range(60):
        solver.step()
    solver.certify()
    assert solver.matvecs == len(calls) > 0


def test_failing_linear_program_leaves_true_bounds(monkeypatch, caplog):
    monkeypatch.setattr(restricted, "ATTEMPTS", [("highs-ds", {"maxiter": 0, "presolve": False})])
    game = efgsolve.load_game("blotto")
    result = efgsolve.solve(game, "column-generation", gap=1e-6)
    assert result.status == "budget"
    assert "HiGHS failed" in caplog.text
    assert result.gap == efgsolve.evaluate(game, result.strategy).gap
