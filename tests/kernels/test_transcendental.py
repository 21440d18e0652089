import numpy as np
import pytest

from efgsolve.kernels.compile import kernel
from efgsolve.kernels.simd.lanes import LANES, load, store
from efgsolve.kernels.simd.transcendental import exp, log

each_precision = pytest.mark.parametrize("dtype", [np.float32, np.float64])


@kernel
def exponentiate(numbers):
    for index in range(0, numbers.size, LANES):
        store(numbers, index, exp(load(numbers, index)))


@kernel
def take_logs(numbers):
    for index in range(0, numbers.size, LANES):
        store(numbers, index, log(load(numbers, index)))


def applied(function, numbers):
    function(outcome := numbers.copy())
    return outcome


@each_precision
def test_exp_is_right_to_the_last_digits(dtype):
    limits = np.finfo(dtype)
    numbers = -np.geomspace(1e-20, -np.log(4 * limits.tiny), 2**16).astype(dtype)
    exact = np.exp(numbers.astype(np.longdouble))
    # The argument's own last digit moves the outcome by that much times its size.
    assert (abs(applied(exponentiate, numbers) / exact - 1) < limits.eps * (2 - numbers)).all()


@each_precision
def test_exp_is_one_at_zero_and_zero_where_it_would_underflow(dtype):
    numbers = np.resize(np.array([0, -800, -1e30, -np.inf], dtype), LANES)
    assert applied(exponentiate, numbers)[:4].tolist() == [1, 0, 0, 0]


@each_precision
def test_log_is_right_to_the_last_digits(dtype):
    limits = np.finfo(dtype)
    anywhere, near_one = np.geomspace(limits.tiny, limits.max / 2, 2**15), np.linspace(1, 4, 2**15)
    numbers = np.r_[anywhere, near_one].astype(dtype)
    exact = np.log(numbers.astype(np.longdouble))
    assert (abs(applied(take_logs, numbers) - exact) <= 3 * limits.eps * abs(exact)).all()
