import numpy as np
import pytest

import efgsolve
from efgsolve.core.threads import thread_map, using_threads
from efgsolve.sequence import walker


@pytest.mark.parametrize("method", ["dcfr+", "egt2", "prpda"])
def test_any_thread_count_gives_the_same_bits(method, monkeypatch):
    monkeypatch.setattr(walker, "ENTRIES_PER_THREAD", 1)
    game = efgsolve.load_game("leduc-13")
    with using_threads(3):
        assert game.problem().domains[0].threads == 3
    one, three = (efgsolve.solve(game, method, iterations=20, threads=n) for n in (1, 3))
    assert (one.lower, one.upper) == (three.lower, three.upper)
    for name, probabilities in one.strategy.arrays.items():
        np.testing.assert_array_equal(probabilities, three.strategy.arrays[name])


def test_thread_map_keeps_the_order():
    with using_threads(3):
        assert list(thread_map(abs, range(0, -50, -1))) == list(range(50))
