"""Small random games, against their matrices written out in full."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import efgsolve
from efgsolve.pairwise.mixture import Mixture
from tests.pairwise.written_out import (
    METHODS,
    blotto_games,
    distributions,
    load,
    matrix_value,
    pair_matrix,
    polymatrix_games,
    pure_strategies,
    values_and_gains,
)

pytestmark = pytest.mark.property

quick = settings(max_examples=25, derandomize=True, deadline=None)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("games")


@pytest.mark.parametrize("method", METHODS)
@quick
@given(keys=blotto_games())
def test_blotto_value_is_the_linear_programs(folder, method, keys):
    game, players = load(folder, keys), (keys["attacker"], keys["defender"])
    result = efgsolve.solve(game, method, gap=1e-9)
    matrix = pair_matrix(*players, keys["tables"])
    attack, defence = distributions(players, result.strategy)
    assert result.status == "converged"
    assert result.value == pytest.approx(matrix_value(matrix), abs=1e-8)
    assert result.lower == pytest.approx((attack @ matrix).min(), abs=1e-12)
    assert result.upper == pytest.approx((matrix @ defence).max(), abs=1e-12)
    total_rank = sum(np.linalg.matrix_rank(table) for table in keys["tables"])
    assert max(np.count_nonzero(attack), np.count_nonzero(defence)) <= total_rank + 1


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("limit", [{"iterations": 2}, {"gap": 1e-9}], ids=["early", "solved"])
@quick
@given(keys=polymatrix_games())
def test_polymatrix_gap_is_the_sum_of_gains_from_deviating(folder, method, limit, keys):
    result = efgsolve.solve(load(folder, keys), method, **limit)
    values, gains = values_and_gains(keys, distributions(keys["players"], result.strategy))
    assert result.gap == pytest.approx(sum(gains), abs=1e-12)
    assert result.summary()["values"] == pytest.approx(values, abs=1e-12)
    assert result.summary()["deviation_gains"] == pytest.approx(gains, abs=1e-12)
    assert result.gap <= limit.get("gap", np.inf)


@quick
@given(keys=blotto_games())
def test_counts_range_and_uniform_bounds_are_the_matrixs(folder, keys):
    game = load(folder, keys)
    matrix = pair_matrix(keys["attacker"], keys["defender"], keys["tables"])
    bounds = game.evaluate(game.uniform())
    assert game.size().sequences == matrix.shape
    assert game.payoff_range >= np.ptp(matrix) - 1e-12
    expected = matrix.mean(), matrix.mean(axis=0).min(), matrix.mean(axis=1).max()
    assert (bounds.value, bounds.lower, bounds.upper) == pytest.approx(expected, abs=1e-12)


@quick
@given(keys=blotto_games(), seed=st.integers(0, 1000))
def test_compressing_a_mixture_changes_no_payoff(folder, keys, seed):
    game = load(folder, keys)
    choices = pure_strategies(keys["attacker"])
    weights = np.random.default_rng(seed).random(len(choices)) ** 20
    short = Mixture.of(np.array(choices), weights).compressed(game.problem().features[0])
    matrix = pair_matrix(keys["attacker"], keys["defender"], keys["tables"])
    kept = matrix[[choices.index(tuple(allocation)) for allocation in short.allocations]]
    assert len(kept) <= game.problem().feature_counts[0] + 1
    assert short.probabilities @ kept == pytest.approx(weights @ matrix / weights.sum(), abs=1e-12)
