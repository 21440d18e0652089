"""Floats stored in 16 bits."""

import numpy as np
import pytest

from efgsolve.kernels.simd.half import MASSES, REGRETS, as_floats, as_stored
from efgsolve.kernels.simd.vectors import mix

pytestmark = pytest.mark.property


@pytest.mark.parametrize(
    ("dtype", "twos", "signs", "bits"),
    [(REGRETS, (-63, 63), (-1, 1), 9), (MASSES, (-30, 0), (1,), 12)],
)
def test_kernels_and_numpy_round_alike_to_the_nearest(dtype, twos, signs, bits):
    generator = np.random.default_rng(0)
    floats = (generator.choice(signs, 4096) * 2 ** generator.uniform(*twos, 4096)).astype("f4")
    floats[:2] = 0, 1
    stored, back = np.zeros(floats.size, dtype), np.zeros_like(floats)
    mix(stored, 1.0, floats, 0.0, floats)
    mix(back, 1.0, stored, 0.0, stored)
    assert (stored == as_stored(floats, dtype)).all()
    assert (back == as_floats(stored)).all()
    np.testing.assert_allclose(back, floats, rtol=2.0**-bits)
    assert (as_stored(back, dtype) == stored).all()


@pytest.mark.parametrize("dtype", [REGRETS, MASSES])
def test_what_is_too_small_is_zero(dtype):
    assert not as_floats(as_stored(np.full(16, 1e-25), dtype)).any()
