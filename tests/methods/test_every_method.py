"""What every method for sequence-form games must do, on every kind of game."""

import functools
import tracemalloc

import numpy as np
import pytest

from efgsolve.methods.base import Setting
from efgsolve.methods.registry import parse_method
from tests.methods.samples import (
    NAMES,
    VARIANTS,
    advance,
    arrays,
    counted,
    infeasibility,
    matrix,
    sample,
    start,
)

GAMES = ["kuhn", "leduc", "matrix", "tree.efg", "river.yaml"]
ROOT_RATE = (
    "auto",
    "cfr",
    "cfr+",
    "dcfr",
    "dcfr+",
    "dcfr-ahead",
    "dcfr-norm",
    "pcfr+",
    "pdcfr+",
    "md",
    "fp",
    "mmd",
)
EARLY, LATE = 32, 512
ROUNDING = 1e-11

PENNIES = np.array([[3.0, -1.0], [-2.0, 1.0]])  # worth 1/7
DEGENERATE = {
    "all zeros": (lambda: matrix(np.zeros((3, 2))), 0.0),
    "all equal": (lambda: matrix(np.full((2, 3), 5.0)), 5.0),
    "one action": (lambda: matrix([[-2.0]]), -2.0),
    "one row": (lambda: matrix([[1.0, -3.0, 2.0]]), -3.0),
    "a player who never moves": (lambda: sample("solitaire.efg"), 3.0),
    "huge payoffs": (lambda: matrix(PENNIES * 1e19), 1e19 / 7),
    "tiny payoffs": (lambda: matrix(PENNIES * 1e-12), 1e-12 / 7),
}


@functools.cache
def program_value(name):
    return advance(start(sample(name), "lp"), 1).certify().value


def assert_sound(method, value, rounding=ROUNDING):
    bounds = method.certify()
    slack = rounding * max(method.setting.problem.traits.payoff_range, abs(value))
    assert infeasibility(method) <= rounding
    assert bounds.lower - slack <= value <= bounds.upper + slack
    return bounds.gap


@pytest.mark.parametrize("name", GAMES)
@pytest.mark.parametrize("text", [name for name in NAMES if name != "smoothing"])
def test_strategies_stay_feasible_and_the_gap_falls_at_the_rate_of_the_theory(text, name):
    method, value = start(sample(name), text), program_value(name)
    rate = 0.5 if text in ROOT_RATE else 1.0
    # The constant of the theory is taken as thrice the worst that the first iterations show.
    early = {done: assert_sound(advance(method, 4), value) for done in range(4, EARLY + 1, 4)}
    constant = 3 * max(gap * done**rate for done, gap in early.items())
    gap = assert_sound(advance(method, LATE - EARLY), value)
    assert gap <= constant / LATE**rate + ROUNDING
    assert gap <= early[EARLY] / (1.2 if text == "md" else 3) + ROUNDING  # it did not stand still


@pytest.mark.parametrize("name", GAMES)
@pytest.mark.parametrize("text", ["smoothing", "smoothing:prox=euclidean"])
def test_smoothing_meets_its_target_within_the_steps_of_the_theory(text, name):
    game = sample(name)
    target = game.evaluate(game.uniform()).gap / 4
    method = start(game, text, target)
    while assert_sound(advance(method, 50), program_value(name)) > target:
        assert not method.finished


@pytest.mark.parametrize("text", VARIANTS)
def test_every_variant_converges(text):
    game = sample("kuhn")
    method = advance(start(game, text, target=0.1), 400)
    assert assert_sound(method, -1 / 18) < game.evaluate(game.uniform()).gap / 3


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("case", DEGENERATE)
@pytest.mark.parametrize("text", NAMES)
def test_degenerate_games(text, case):
    make, value = DEGENERATE[case]
    game = make()
    target = 0.05 * game.payoff_range
    gap = assert_sound(advance(start(game, text, target), 150), value)
    assert gap <= target + ROUNDING * abs(value)


@pytest.mark.parametrize("text", NAMES + VARIANTS)
def test_matvecs_are_the_products_that_the_operator_sees(text):
    game, operator = counted(sample("kuhn"))
    method = start(game, text)
    for _ in range(90):
        assert method.matvecs == operator.products
        method.step()
    assert method.matvecs == operator.products


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("text", NAMES + VARIANTS)
def test_a_restored_method_goes_on_bit_for_bit(text, dtype):
    game = sample("leduc")
    whole = advance(start(game, text, dtype=dtype), 43)
    whole.gap_bounds()
    resumed = start(game, text, dtype=dtype)
    resumed.restore(arrays(whole.state()))
    expected, found = (advance(method, 42) for method in (whole, resumed))
    np.testing.assert_equal(arrays(found.state()), arrays(expected.state()))
    np.testing.assert_equal(arrays(found.strategy()), arrays(expected.strategy()))


@pytest.mark.parametrize("text", NAMES + VARIANTS)
def test_a_single_precision_state_continues_in_double(text):
    single = advance(start(sample("kuhn"), text, 0.1, np.float32), 60)
    double = start(sample("kuhn"), text, 0.1)
    double.restore(arrays(single.state()))
    assert double.certify().gap == pytest.approx(single.certify().gap, abs=1e-6)
    assert assert_sound(advance(double, 200), -1 / 18, 1e-5) <= single.certify().gap + 1e-5


@pytest.mark.parametrize("text", [text for text in NAMES + VARIANTS if text != "lp"])
def test_memory_is_as_declared(text):
    setting, (method, options) = Setting(sample("leduc-13").problem()), parse_method(text)
    advance(method(setting, options), 1)  # the problem's own scratch memory, and the kernels
    tracemalloc.start()
    try:
        solver = advance(method(setting, options), 3)
        held = tracemalloc.get_traced_memory()[0]
    finally:
        tracemalloc.stop()
    assert solver.iterations == 3
    assert held == pytest.approx(method.memory_bytes(setting, options), rel=0.15)


@pytest.mark.parametrize("name", ["cfr+", "pda", "mp"])
def test_a_huge_exponent_averages_like_the_last_iterate(name):
    huge, last = (advance(start(sample("kuhn"), f"{name}:q={q}"), 9) for q in (5000, "last"))
    assert assert_sound(huge, -1 / 18) == pytest.approx(last.certify().gap)
