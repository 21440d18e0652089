"""Random small games, against the same games written out deal by deal."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.sparse import coo_array

import efgsolve
from efgsolve.poker.game import PokerGame
from tests.poker.brute_force import WrittenOut
from tests.poker.random_rules import random_rules

pytestmark = pytest.mark.property

SEEDS = range(32)


@pytest.fixture(scope="module", params=SEEDS)
def written_out(request):
    rules = replace(random_rules(request.param), isomorphism=request.param % 5 > 0)
    return WrittenOut(PokerGame("random", rules))


def merged_payoffs(written_out):
    """The brute-force matrix, with the rows and columns of merged sequences added up."""
    entries = written_out.payoffs.tocoo()
    places = written_out.positions(0)[entries.row], written_out.positions(1)[entries.col]
    return coo_array((entries.data, places), written_out.game.size().sequences).tocsr()


def product(problem, operator, player, opposing, dtype=np.float64):
    own, other = problem.domains[player], problem.domains[1 - player]
    vector, out = other.vector(dtype), own.vector(dtype)
    vector[other.sequences.slots()] = opposing
    operator.gradient(player, vector, out)
    return out[own.sequences.slots()]


def random_vectors(game):
    generator = np.random.default_rng(0)
    return [generator.random(count) for count in game.size().sequences]


@pytest.mark.parametrize(("dtype", "tolerance"), [(np.float64, 1e-12), (np.float32, 1e-5)])
def test_products_are_those_of_the_payoff_matrix(written_out, dtype, tolerance):
    problem, payoffs = written_out.game.problem(), merged_payoffs(written_out)
    first, second = random_vectors(written_out.game)
    gains = product(problem, problem.operator, 0, second, dtype)
    losses = -product(problem, problem.operator, 1, first, dtype)
    np.testing.assert_allclose(gains, payoffs @ second, atol=tolerance)
    np.testing.assert_allclose(losses, first @ payoffs, atol=tolerance)
    assert first @ gains == pytest.approx(losses @ second, abs=10 * tolerance)


def test_the_explicit_matrix_is_the_payoff_matrix(written_out):
    difference = written_out.game.sequence_form().matrix() - merged_payoffs(written_out)
    assert abs(difference).max() < 1e-12


def test_the_magnitude_bounds_the_payoff_matrix(written_out):
    problem, sizes = written_out.game.problem(), abs(merged_payoffs(written_out))
    first, second = random_vectors(written_out.game)
    assert (
        product(problem, problem.operator.magnitude(), 0, second) >= sizes @ second - 1e-12
    ).all()
    assert (product(problem, problem.operator.magnitude(), 1, first) >= first @ sizes - 1e-12).all()


def test_bounds_are_those_of_best_responses_with_real_cards(written_out):
    game = written_out.game
    arrays = dict(zip(("player1", "player2"), random_vectors(game), strict=True))
    strategy = efgsolve.Strategy(game, arrays)
    bounds = game.evaluate(strategy)
    expected = written_out.bounds(strategy)
    assert (bounds.value, bounds.lower, bounds.upper) == pytest.approx(expected, abs=1e-11)


def test_merging_suits_changes_no_value(written_out):
    result = efgsolve.solve(written_out.game, "lp")
    assert (result.lower, result.upper) == pytest.approx([written_out.value()] * 2, abs=1e-6)
