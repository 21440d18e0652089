"""The first-order methods on a `Problem` made of plain numpy parts, with no treeplex."""

import numpy as np
import pytest
from scipy.optimize import linprog
from scipy.special import logsumexp

from efgsolve import InputError
from efgsolve.core.arrays import Stream
from efgsolve.core.domain import Point
from efgsolve.core.problem import SaddleProblem, Traits
from efgsolve.methods.base import Setting
from efgsolve.methods.registry import METHODS, method_class, parse_method
from tests.methods.samples import advance, arrays

FIRST_ORDER = [name for name, module in METHODS.items() if "first_order" in module]
WITH_TERMS = [name for name in FIRST_ORDER if method_class(name).takes_terms]
PAYOFFS = np.random.default_rng(0).uniform(-1, 1, (6, 9))


class Dense:
    def __init__(self, *sides):
        self.sides = sides

    def gradient(self, player, opponent_strategy, out):
        out[:] = self.sides[player] @ opponent_strategy

    def magnitude(self):
        return Dense(*map(abs, self.sides))


def on_simplex(pull, steps):
    """The x that maximises `<pull, x> - sum(x^2 / steps) / 2`."""
    order = np.argsort(-pull)
    level = np.max(((pull * steps)[order].cumsum() - 1) / steps[order].cumsum())
    return steps * np.maximum(pull - level, 0)


class Projection:
    """With the cost `curvature * |x|^2 / 2`."""

    def __init__(self, count, steps, curvature=0.0):
        self.count, self.curvature = count, curvature
        self.steps = np.ones(count) if steps is None else steps

    def point(self):
        return Point(np.full(self.count, 1 / self.count), np.empty(0))

    def step(self, start, gradient, size, out):
        pull = (start or self.point()).strategy / self.steps + size * gradient
        out.strategy[:] = on_simplex(pull, 1 / (1 / self.steps + size * self.curvature))

    def value(self, start, gradient, size, spare):
        self.step(start, gradient, size, spare)
        x, move = spare.strategy, spare.strategy - (start or self.point()).strategy
        return size * (gradient - self.curvature * x / 2) @ x - move @ (move / self.steps) / 2


class Entropy:
    def __init__(self, count, weight):
        self.count, self.weight = count, weight

    def point(self):
        return Point(np.full(self.count, 1 / self.count), np.full(self.count, -np.log(self.count)))

    def step(self, start, gradient, size, out):
        exponents = (start or self.point()).logs + size * gradient / self.weight
        out.logs[:] = exponents - logsumexp(exponents)
        out.strategy[:] = np.exp(out.logs)

    def value(self, start, gradient, size, spare):
        return self.weight * logsumexp((start or self.point()).logs + size * gradient / self.weight)


class Simplex:
    def __init__(self, dimension):
        self.dimension = dimension
        self.dot, self.largest = np.dot, np.max

    def vector(self, dtype):
        return np.zeros(self.dimension, dtype)

    def uniform(self, dtype):
        return self.vector(dtype) + 1 / self.dimension

    def mix(self, out, a, first, b, second):
        out[:] = a * first + b * second

    def noise(self, dtype):
        return np.random.default_rng(0).standard_normal(self.dimension, dtype)

    def best_response(self, gradient):
        return gradient.max()

    def entropy(self, payoff_mass, dtype):
        return Entropy(self.dimension, 1.0 if payoff_mass is None else payoff_mass.max())

    def euclidean(self, steps, dtype):
        return Projection(self.dimension, steps)

    def pack(self, vector):
        return Stream(vector.size, vector.dtype, lambda: iter([vector]))

    def unpack(self, packed, out):
        out[:] = packed


class Ridge:
    """The term `|x|^2 / 2` on a simplex."""

    def __init__(self, count):
        self.count = count

    def cost(self, strategy):
        return strategy @ strategy / 2

    def best_response(self, gradient):
        best = on_simplex(gradient, np.ones(self.count))
        return gradient @ best - self.cost(best)

    def prox(self, steps, dtype):
        return Projection(self.count, steps, curvature=1.0)


def started(text, terms=(None, None)):
    traits = Traits(np.ptp(PAYOFFS), PAYOFFS.shape, sum(PAYOFFS.shape))
    problem = SaddleProblem(
        list(map(Simplex, PAYOFFS.shape)), Dense(PAYOFFS, -PAYOFFS.T), traits, terms
    )
    method, options = parse_method(text)
    return method(Setting(problem, target_gap=0.02), options)


@pytest.mark.parametrize("text", [*FIRST_ORDER, "auto", "egt2:prox=euclidean", "mp:prox=entropy"])
def test_the_certificate_closes_in_on_the_value_of_the_linear_program(text):
    value = 1 / linprog(np.ones(6), A_ub=-(PAYOFFS + 2).T, b_ub=-np.ones(9)).fun - 2
    method = advance(started(text), 1000)
    certificate = method.certify()
    x, y = arrays(method.strategy()).values()
    gains = (PAYOFFS @ y).max() - x @ PAYOFFS @ y, x @ PAYOFFS @ y - (x @ PAYOFFS).min()
    assert certificate.gains == pytest.approx(gains, abs=1e-12)
    assert certificate.lower - 1e-9 <= value <= certificate.upper + 1e-9
    assert certificate.gap < (0.1 if text == "md" else 0.02)


@pytest.mark.parametrize("text", [*WITH_TERMS, "prpda:restart=true"])
def test_with_convex_terms_each_strategy_is_the_best_response_to_the_other(text):
    method = advance(started(text, (Ridge(6), Ridge(9))), 1000)
    x, y = method.current()
    tolerance = 0.02 if text == "md" else 1e-4
    np.testing.assert_allclose(x, on_simplex(PAYOFFS @ y, np.ones(6)), atol=tolerance)
    np.testing.assert_allclose(y, on_simplex(-x @ PAYOFFS, np.ones(9)), atol=tolerance)
    certificate = method.certify()
    assert certificate.value == pytest.approx(x @ PAYOFFS @ y - x @ x / 2 + y @ y / 2)
    assert all(-1e-12 < gain < tolerance for gain in certificate.gains)
    assert method.measure_gap(method.vectors()) == pytest.approx(certificate.gap, abs=1e-12)


def test_methods_say_what_they_cannot_take():
    problem = started("pda", (Ridge(6), None)).problem
    assert method_class("egt2").refusal(problem) == "it takes no convex terms"
    assert method_class("cfr+").refusal(problem) == "it needs a game in sequence form"
    with pytest.raises(InputError, match="prox=euclidean"):
        started("mp:prox=entropy", problem.terms)
