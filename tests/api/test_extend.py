import json
import os
import subprocess
import sys

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, aslinearoperator

import efgsolve
from efgsolve.extend import Ball, Box, Method, Problem, Product, Simplex

PAYOFFS = np.random.default_rng(0).uniform(-1, 1, (6, 9))
PLUGIN = '''
from dataclasses import dataclass
from efgsolve.extend import Method, option

@dataclass(frozen=True)
class HedgeOptions:
    step: float = option(1.0, "the step size")

class Hedge(Method):
    """Multiplicative weights, from another package."""
    Options = HedgeOptions
    saved = ("points", "averages")

    def start(self):
        self.proxes = [domain.entropy(None, self.dtype) for domain in self.domains]
        self.points = [prox.point() for prox in self.proxes]
        self.averages, self.gradients = self.uniforms(), self.vectors()

    def iterate(self):
        for player, (domain, point) in enumerate(zip(self.domains, self.points)):
            opponent = self.points[1 - player].strategy
            gradient = self.gradient(player, opponent, self.gradients[player])
            self.proxes[player].step(point, gradient, self.options.step, point)
            average, share = self.averages[player], 1 / self.iterations
            domain.mix(average, 1 - share, average, share, point.strategy)

    def current(self):
        return self.averages
'''


def test_a_method_of_another_package_is_listed_compared_and_resumed(tmp_path):
    (tmp_path / "outside.py").write_text(PLUGIN)
    (metadata := tmp_path / "outside-1.0.dist-info").mkdir()
    (metadata / "METADATA").write_text("Metadata-Version: 2.1\nName: outside\nVersion: 1.0\n")
    points = "[efgsolve.methods]\nhedging = outside:Hedge\nbroken = outside:Missing\n"
    (metadata / "entry_points.txt").write_text(points)
    paths = os.pathsep.join([str(tmp_path), *sys.path])

    def command(*words):
        arguments = [sys.executable, "-m", "efgsolve", *map(str, words), "--json"]
        done = subprocess.run(
            arguments, env=os.environ | {"PYTHONPATH": paths}, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout), done.stderr

    listed, warnings = command("methods")
    assert listed["methods"][-1]["summary"] == "Multiplicative weights, from another package."
    assert "broken of outside:Missing does not load" in warnings
    compare = "compare", "rhode-island", "-m", "hedging:step=50", "-m", "cfr+", "--no-plot"
    whole, _ = command(*compare, "--iterations", 6, "-o", tmp_path / "whole")
    command(*compare, "--iterations", 3, "-o", tmp_path / "parts")
    command(*compare, "--iterations", 6, "-o", tmp_path / "parts", "--resume")
    assert [run["method"] for run in whole["runs"]] == ["hedging", "cfr+"]
    runs = [efgsolve.load_run(tmp_path / name / "hedging-step=50") for name in ("whole", "parts")]
    np.testing.assert_equal(*(dict(run.strategy.arrays) for run in runs))
    assert runs[0].gap < runs[0].curve.gap[0]


def test_a_class_is_passed_with_its_options_to_games_and_problems():
    exec(PLUGIN, defined := {"__name__": __name__})
    problem = Problem((Simplex(6), Simplex(9)), PAYOFFS)
    runs = [
        efgsolve.compare(own, [(defined["Hedge"], {"step": 0.1}), "mp"], iterations=300)[
            "hedge:step=0.1"
        ]
        for own in (problem, efgsolve.load_game(PAYOFFS))
    ]
    assert runs[0].gap == pytest.approx(runs[1].gap)
    assert runs[0].gap < 0.15
    with pytest.raises(efgsolve.InputError, match="lacks current and iterate"):
        efgsolve.solve(problem, type("Idle", (Method,), {}))


def test_magnetic_mirror_descent_has_openspiels_iterates_and_equilibrium():
    import pyspiel
    from open_spiel.python.algorithms.mmd_dilated import MMDDilatedEnt

    source = pyspiel.load_game("kuhn_poker")
    game, theirs, done = efgsolve.load_game(source), MMDDilatedEnt(source, 0.1, 0.5), 0
    for count in 1, 7, 900:
        for _ in range(count - done):
            theirs.update_sequences()
        done, ours = count, efgsolve.solve(game, "mmd:alpha=0.1,step=0.5", iterations=count)
        table = efgsolve.openspiel_policy(ours.strategy).action_probability_array
        np.testing.assert_allclose(table, theirs.get_policies().action_probability_array, atol=1e-9)
    assert theirs.get_gap() < 1e-10
    assert ours.details["stopped_by"] == "method"


def test_fictitious_play_averages_best_responses():
    x, y = np.full(6, 1 / 6), np.full(9, 1 / 9)
    for t in range(1, 51):
        replies = np.eye(6)[(PAYOFFS @ y).argmax()], np.eye(9)[(x @ PAYOFFS).argmin()]
        x, y = ((t * own + reply) / (t + 1) for own, reply in zip((x, y), replies, strict=True))
    found = efgsolve.solve(efgsolve.load_game(PAYOFFS), "fp", iterations=50).strategy.table()
    np.testing.assert_allclose(found["probability"], np.r_[x, y])


SETS = {
    "simplices": (
        Simplex(3, count=2),
        lambda x: np.r_[x, 1e-12 - abs(x.reshape(2, 3).sum(axis=1) - 1)],
    ),
    "box": (Box(-0.5, np.arange(6)), lambda x: np.r_[x + 0.5, np.arange(6) - x]),
    "balls": (Ball(2, 0.7, count=3), lambda x: 0.49 - (x.reshape(3, 2) ** 2).sum(axis=1)),
    "product": (
        Product(Ball(4), Box(0, 1, 2)),
        lambda x: np.r_[1 - x[:4] @ x[:4], x[4:], 1 - x[4:]],
    ),
}


@pytest.mark.parametrize("name", SETS)
@pytest.mark.parametrize("seed", range(5))
def test_a_projection_is_feasible_and_no_point_of_the_set_is_nearer(name, seed):
    (domain, slack), random = SETS[name], np.random.default_rng(seed)
    point, steps = 2 * random.normal(size=6), 10 ** random.uniform(-2, 2, 6)
    nearest = domain.project(point, steps)
    pull = (point - nearest) / steps
    assert slack(nearest).min() > -1e-9
    assert pull @ domain.farthest(pull) == pytest.approx(pull @ nearest, abs=1e-7)
    others = [domain.project(3 * random.normal(size=6), steps) for _ in range(50)]
    assert max(pull @ other for other in others) <= pull @ domain.farthest(pull) + 1e-9


@pytest.mark.parametrize("kind", [np.asarray, sparse.coo_array, aslinearoperator])
@pytest.mark.parametrize("method", ["auto", "egt2", "mpl:prox=entropy", "fp", "mmd"])
def test_a_problem_on_simplices_has_the_value_of_its_matrix(kind, method):
    value = efgsolve.solve(efgsolve.load_game(PAYOFFS), "lp").value
    result = efgsolve.solve(Problem((Simplex(6), Simplex(9)), kind(PAYOFFS)), method, gap=0.05)
    assert result.lower - 1e-12 <= value <= result.upper + 1e-12 <= result.lower + 0.051


def test_a_problem_is_stored_resumed_and_told_from_another(tmp_path):
    def problem(prices):
        return Problem((Ball(6), Box(0, 1, 9)), PAYOFFS, (None, prices * np.ones(9)))

    efgsolve.solve(problem(-1), iterations=50, out=tmp_path, plot=False)
    resumed = efgsolve.solve(problem(-1), iterations=90, out=tmp_path, resume=True, plot=False)
    whole = efgsolve.solve(problem(-1), iterations=90)
    np.testing.assert_equal(
        dict(efgsolve.load_run(tmp_path).strategy.arrays), dict(whole.strategy.arrays)
    )
    assert efgsolve.evaluate(problem(-1), tmp_path).gap == pytest.approx(resumed.gap)
    with pytest.raises(efgsolve.InputError, match="not the checkpoint's"):
        efgsolve.solve(problem(-2), iterations=99, out=tmp_path, resume=True)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Problem((Simplex(9), Simplex(6)), PAYOFFS), "shape"),
        (lambda: Problem((Simplex(6), Simplex(9)), PAYOFFS * np.nan), "finite"),
        (lambda: Problem((Simplex(6), Simplex(9)), PAYOFFS, ([1, 2], None)), "6 entries"),
        (lambda: Problem((Simplex(6), Simplex(9)), LinearOperator((6, 9), PAYOFFS.dot)), "rmatvec"),
        (lambda: Box(0, np.inf, 3), "finite bounds"),
        (lambda: efgsolve.solve(Problem((Ball(6), Ball(9)), PAYOFFS), "egt2"), "needs a simplex"),
        (
            lambda: efgsolve.evaluate(Problem((Ball(6), Ball(9)), PAYOFFS), ([1] * 6, [0] * 9)),
            "outside",
        ),
    ],
)
def test_what_is_no_problem_is_refused(make, cause):
    with pytest.raises(efgsolve.InputError, match=cause):
        make()
