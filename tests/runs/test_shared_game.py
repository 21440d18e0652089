"""One game in the hands of several threads at once."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import threadpoolctl

import efgsolve
from efgsolve.pairwise.game import PairwiseGame
from efgsolve.poker.game import PokerGame
from efgsolve.poker.inspect.view import view_at, with_values
from efgsolve.poker.rules.situation import Situation

GAMES = {
    "turn-spot": {},
    "rhode-island-10k": {"deck.ranks": "9TJQKA"},
    "random-matrix": {"random.rows": 300, "random.columns": 300},
    "blotto": {},
}


def jobs(game, strategy):
    def solving(method):
        return lambda: dict(efgsolve.solve(game, method, iterations=6).strategy.arrays)

    def evaluating():
        bounds = efgsolve.evaluate(game, efgsolve.Strategy(game, strategy.arrays))
        return bounds.value, bounds.lower, bounds.upper

    def showing():
        own = efgsolve.Strategy(game, strategy.arrays)
        policy = own.policy
        return with_values(policy, view_at(policy, Situation(0, game.rules.board))).values

    methods = ["auto"] if isinstance(game, PairwiseGame) else ["dcfr+", "egt2"]
    return [*map(solving, methods), evaluating, *[showing] * isinstance(game, PokerGame)]


@pytest.mark.parametrize("name", GAMES)
def test_solving_evaluating_and_showing_at_once_equal_the_serial_results(name):
    alone, shared = (efgsolve.load_game(name, GAMES[name]) for _ in range(2))
    strategy = efgsolve.solve(alone, iterations=3).strategy
    expected = [job() for job in jobs(alone, strategy)]
    blas_before = threadpoolctl.threadpool_info()
    with ThreadPoolExecutor(6) as pool:  # the first of them also race to build the game
        found = list(pool.map(lambda job: job(), jobs(shared, strategy) * 4))
    np.testing.assert_equal(found, expected * 4)
    assert threadpoolctl.threadpool_info() == blas_before
