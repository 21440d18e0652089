"""Games and strategies as OpenSpiel, pandas and scipy hand them over. Values are OpenSpiel's."""

import io

import pandas as pd
import pyspiel
import pytest
from open_spiel.python.algorithms.best_response import BestResponsePolicy
from open_spiel.python.algorithms.exploitability import nash_conv
from open_spiel.python.policy import TabularPolicy
from scipy import sparse

import efgsolve

MATRIX = [[3, -1], [-2, 1]]
KUHN = pyspiel.load_game("kuhn_poker")


def test_a_policy_for_each_player():
    game, uniform = efgsolve.load_game(KUHN), TabularPolicy(KUHN)
    replies = tuple(BestResponsePolicy(KUHN, player, uniform) for player in (0, 1))
    assert efgsolve.evaluate(game, replies).value == pytest.approx(-1 / 6)
    assert efgsolve.evaluate(game, (replies[0], "uniform")).value == pytest.approx(1 / 2)
    bounds = efgsolve.evaluate(game, [TabularPolicy(KUHN, players=[player]) for player in (0, 1)])
    assert (bounds.value, bounds.gap) == pytest.approx((1 / 8, 11 / 12))
    with pytest.raises(efgsolve.InputError, match="not Player 1's"):
        efgsolve.evaluate(game, replies[::-1])


@pytest.mark.parametrize(
    ("name", "gap"),
    [("matrix_rps", 0), ("goofspiel(num_cards=3,imp_info=True,points_order=descending)", 4 / 3)],
)
def test_a_policy_of_a_game_with_simultaneous_moves(name, gap):
    source = pyspiel.load_game(name)
    game, policy = efgsolve.load_game(source), TabularPolicy(source)
    bounds = efgsolve.evaluate(game, policy)
    assert (bounds.value, bounds.gap) == pytest.approx((0, gap))
    policy.action_probability_array[0] = [0.7, 0.2, 0.1]
    assert efgsolve.evaluate(game, policy).gap == pytest.approx(nash_conv(source, policy))


def test_a_table_with_nullable_columns():
    game = efgsolve.load_game("kuhn")
    text = pd.DataFrame(efgsolve.load_strategy(game, "uniform").table()).to_csv(index=False)
    frame = pd.read_csv(io.StringIO(text), dtype_backend="numpy_nullable")
    assert efgsolve.evaluate(game, frame).value == pytest.approx(1 / 8)


@pytest.mark.parametrize(
    "matrix",
    [
        *(pd.DataFrame(MATRIX).astype(kind) for kind in ("Int64", "Float64", object)),
        pd.DataFrame(MATRIX).assign(mean=[1, -0.5]),
        *(kind(sparse.coo_array(MATRIX)) for kind in (sparse.dok_array, sparse.dok_matrix)),
    ],
    ids=["Int64", "Float64", "object", "mean", "dok_array", "dok_matrix"],
)
def test_matrices(matrix):
    assert efgsolve.solve(efgsolve.load_game(matrix), "lp").value == pytest.approx(1 / 7)


def test_a_missing_payoff_is_located():
    with pytest.raises(efgsolve.InputError, match="row 2, column 1: expected a number"):
        efgsolve.load_game(pd.DataFrame([[1, 2], [None, 3]]).astype("Int64"))


def test_series_go_by_their_labels():
    game = efgsolve.load_game(pd.DataFrame(MATRIX, index=["up", "down"]))
    bounds = efgsolve.evaluate(
        game, (pd.Series({"down": 4 / 7, "up": 3 / 7}), pd.Series([2 / 7, 5 / 7]))
    )
    assert (bounds.value, bounds.gap) == pytest.approx((1 / 7, 0))
    with pytest.raises(efgsolve.InputError, match="must have the index"):
        efgsolve.evaluate(game, (pd.Series({"a": 0.5, "b": 0.5}), [0.5, 0.5]))


def test_strategies_may_be_given_by_player():
    game = efgsolve.load_game("kuhn")
    by_player = efgsolve.evaluate(game, {0: "always-call", 1: "uniform"})
    assert by_player == efgsolve.evaluate(game, ("always-call", "uniform"))
