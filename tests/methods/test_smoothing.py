import math

import pytest

import efgsolve
from tests.methods.samples import advance, arrays, random_matrix, sample, start


def test_iterations_are_those_of_nesterovs_first_table():
    method = start(random_matrix(100, 100), "smoothing", target=0.01)
    while advance(method, 25).certify().gap > 0.01:
        assert not method.finished
    assert method.iterations == pytest.approx(808, rel=0.25)
    assert method.enough_steps() == pytest.approx(4 * math.log(100) / 0.01, rel=0.01)


def test_smoothing_ends_when_its_own_target_is_looser_than_the_runs():
    result = efgsolve.solve(sample("kuhn"), "smoothing:target=0.5", gap=1e-9)
    assert result.status == "budget"
    assert 1e-9 < result.gap <= 0.5


def test_smoothing_resumed_toward_a_tighter_target_meets_it():
    rough = advance(start(sample("matrix"), "smoothing", target=0.5), 1000)
    tight = start(sample("matrix"), "smoothing", target=0.01)
    tight.restore(arrays(rough.state()))
    assert advance(tight, 1000).certify().gap <= 0.01 < rough.certify().gap


@pytest.mark.parametrize("name", ["kuhn", "matrix"])
def test_iterated_smoothing_reaches_a_tight_gap(name):
    result = efgsolve.solve(sample(name), "iterated-smoothing", gap=1e-10, iterations=10_000)
    assert result.gap <= 1e-10
