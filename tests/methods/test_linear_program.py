import numpy as np
import pytest

import efgsolve
from tests.methods.samples import matrix, sample


@pytest.mark.parametrize(("name", "value"), [("kuhn", -1 / 18), ("leduc", -0.085606424078)])
def test_known_values(name, value):
    result = efgsolve.solve(sample(name), "lp", gap=1e-12)
    assert (result.status, result.iterations, result.matvecs) == ("converged", 1, 0)
    assert result.value == pytest.approx(value, abs=1e-11)


def test_too_many_sequences_are_refused_with_the_methods_that_can_run():
    with pytest.raises(efgsolve.InputError, match=r"sequences, and the limit.*These can: .*egt2"):
        efgsolve.solve(sample("rhode-island"), "lp")


def test_too_many_entries_are_refused():
    with pytest.raises(efgsolve.InputError, match="entries, and the limit"):
        efgsolve.solve(matrix(np.ones((1500, 1500))), "lp")
