"""Gao, Kroer and Goldfarb (2021), Figure 5, left: the equilibrium of a Fisher market.

The Eisenberg-Gale program is  max_x min_p  sum_i B_i log(v_i x_i) + p (1 - sum_i x_i),  with one of
each good. The paper takes gradient steps on the logarithm. Here it is written as
B log u = min_b (b u - B log b) + B log B - B,  where buyer i pays b_i for a unit of utility.
That leaves a bilinear problem on boxes, with a prox step in closed form.
"""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

import efgsolve
from efgsolve.extend import Box, Problem, Product, Term
from scripts.papers.report import AVERAGES, Curve, Report

SIZES = {"uniform, 20 buyers": 20, "normal, 20 buyers": 20, "normal, 40 buyers": 40}
GOODS = 20


class Spending(Term):
    """sum(p) - B log b + B log B - B, on the prices p and then the b."""

    def __init__(self, budgets: NDArray) -> None:
        self.budgets = budgets

    def cost(self, point: NDArray) -> float:
        prices, rates = self.domain.split(point)
        return float(prices.sum() + self.budgets @ (np.log(self.budgets / rates) - 1))

    def proximal(self, point: NDArray, steps: NDArray) -> NDArray:
        (prices, rates), (price_steps, rate_steps) = map(self.domain.split, (point, steps))
        roots = (rates + np.sqrt(rates**2 + 4 * rate_steps * self.budgets)) / 2
        return self.domain.project(np.r_[prices - price_steps, roots], steps)

    def best_response(self, gradient: NDArray) -> float:
        to_prices, to_rates = self.domain.split(gradient)
        unbounded = np.r_[
            np.where(to_prices > 1, np.inf, 0), self.budgets / np.maximum(-to_rates, 1e-300)
        ]
        best = self.domain.project(unbounded, np.ones_like(gradient))
        return float(gradient @ best - self.cost(best))


def market(values: NDArray, budgets: NDArray) -> Problem:
    """`values` is (buyers, goods). Player 1 allocates; Player 2's point starts with the prices."""
    (buyers, goods), money, everything = values.shape, budgets.sum(), values.sum(axis=1)
    # In equilibrium a buyer gets no less than the budget's share of everything.
    rates = Box(budgets / everything, money / everything)
    demand = sparse.kron(np.ones((buyers, 1)), sparse.eye(goods))
    utility = sparse.block_diag(values[:, :, None])
    # A bound of 1 on a share would let a good's only buyer pay less than its price.
    domains = Box(0, 2, buyers * goods), Product(Box(0, money, goods), rates)
    return Problem(domains, sparse.hstack([-demand, utility]), (None, Spending(budgets)), "market")


def run(report: Report, full: bool) -> None:
    panels = {}
    for title, buyers in SIZES.items():
        problems = [
            market(_values(title, buyers, seed), np.ones(buyers))
            for seed in range(50 if full else 2)
        ]
        panels[title] = {label: _mean_curve(problems, method) for label, method in AVERAGES.items()}
    report.figure(5, "iterations", panels)


def _values(title: str, buyers: int, seed: int) -> NDArray:
    random = np.random.default_rng(seed)
    if title.startswith("uniform"):
        return random.random((buyers, GOODS))
    draws = random.normal(5, 2, 2 * buyers * GOODS)
    return draws[abs(draws - 5) < 5][: buyers * GOODS].reshape(buyers, GOODS)


def _mean_curve(problems: list[Problem], method: str) -> Curve:
    curves = [efgsolve.solve(problem, method, iterations=2000).curve for problem in problems]
    counts = curves[0].iteration  # each run is checked at iterations of its own
    return Curve(counts, np.mean([np.interp(counts, c.iteration, c.gap) for c in curves], axis=0))
