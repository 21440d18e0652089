"""The primal-dual and mirror methods, against their algorithm boxes in plain numpy."""

import numpy as np
import pytest

import efgsolve
from efgsolve import InputError
from tests.methods.samples import (
    advance,
    arrays,
    infeasibility,
    matrix,
    random_matrix,
    sample,
    start,
)

GAME = random_matrix(6, 9)
A = GAME.payoffs
STEPS = 25


def project(vector):
    descending = np.sort(vector)[::-1]
    levels = (np.cumsum(descending) - 1) / np.arange(1, vector.size + 1)
    return np.maximum(vector - levels.max(), 0)


def uniform():
    return np.concatenate([np.full(size, 1 / size) for size in A.shape])


def split(pair):
    return np.split(pair, [A.shape[0]])


def primal_dual_step(anchor, size):
    x, y = split(anchor)
    ahead = project(x + size * A @ y)
    return np.concatenate([ahead, project(y - size * (2 * ahead - x) @ A)])


def mirror_step(origin, at, size):
    (x, y), (u, v) = split(origin), split(at)
    return np.concatenate([project(x + size * A @ v), project(y - size * u @ A)])


def reported(method):
    plans = zip(method.domains, method.current(), strict=True)
    return np.concatenate([domain.pack(vector).whole()[1:] for domain, vector in plans])


@pytest.mark.parametrize(
    ("text", "relaxation", "inertia", "cap"),
    [("pda", 1, 0, np.inf), ("rpda", 1.5, 0, np.inf), ("ipda", 1, 0.3, 7 / 6)],
)
def test_primal_dual_iterates_and_their_cubic_average(text, relaxation, inertia, cap):
    method = advance(start(GAME, f"{text}:q=3"), STEPS)
    anchor, iterates, weights = uniform(), [uniform()], [1.0]
    for t in range(1, STEPS + 1):
        iterates.append(latest := primal_dual_step(anchor, 0.99 / method.norm))
        anchor = anchor + relaxation * (latest - anchor) + inertia * (latest - iterates[-2])
        weights.append(weights[-1] * min(cap, ((t + 1) / t) ** 3))
    expected = np.average(iterates[1:], axis=0, weights=weights[:-1])
    np.testing.assert_allclose(reported(method), expected, atol=1e-12)


def test_mirror_prox_iterates_and_their_last():
    method = advance(start(GAME, "mp:q=last"), STEPS)
    point = uniform()
    for _ in range(STEPS):
        ahead = mirror_step(point, point, method.safe_step)
        point = mirror_step(point, ahead, method.safe_step)
    np.testing.assert_allclose(reported(method), ahead, atol=1e-12)


@pytest.mark.parametrize("seed", range(3))
def test_the_norm_estimate_is_within_the_steps_margin(seed):
    game = random_matrix(120, 200, seed)
    assert start(game, "pda").norm == pytest.approx(np.linalg.norm(game.payoffs, 2), rel=0.02)


def test_the_preconditioned_norm_is_that_of_the_scaled_matrix():
    method = start(sample("leduc"), "prpda")
    rows, columns = (
        np.sqrt(domain.pack(steps).whole())
        for domain, steps in zip(method.domains, method.steps, strict=True)
    )
    scaled = method.problem.payoffs.matrix().toarray() * np.outer(rows, columns)
    assert method.norm == pytest.approx(np.linalg.norm(scaled, 2), rel=0.02)


@pytest.mark.parametrize("text", ["pda", "prpda", "pdal", "mp"])
def test_a_constant_added_to_a_matrix_costs_nothing(text):
    game = random_matrix(40, 40)
    shifted = matrix(game.payoffs + 3)
    plain, slowed = (advance(start(each, text), 200).certify().gap for each in (game, shifted))
    assert slowed < 2 * plain


@pytest.mark.parametrize("q", ["0", "2", "100", "last"])
def test_the_linesearch_average_of_extended_moves_is_always_a_strategy(q):
    method = start(sample("leduc"), f"pdal:q={q},restart=true")
    assert max(infeasibility(advance(method, 1)) for _ in range(100)) < 1e-12


@pytest.mark.parametrize(("searching", "fixed"), [("pdal", "pda"), ("mpl", "mp")])
def test_a_linesearch_is_not_slowed_by_a_large_payoff_that_nobody_plays_for(searching, fixed):
    game = matrix(np.column_stack([A, np.linspace(2, 200, A.shape[0])]))
    fast, slow = (advance(start(game, text), 300).certify().gap for text in (searching, fixed))
    assert fast < slow / 10


@pytest.mark.parametrize("text", ["pda", "rpda"])
def test_quadratic_averaging_beats_uniform_tenfold(text):
    game = matrix(np.random.default_rng(0).standard_normal((100, 100)))
    even, quadratic = (advance(start(game, f"{text}:q={q}"), 2000).certify().gap for q in (0, 2))
    assert quadratic < even / 10


@pytest.mark.parametrize("text", ["pda", "rpda", "ipda", "pdal", "prpda"])
def test_restarts_converge_linearly(text):
    assert advance(start(GAME, f"{text}:restart=true"), 1500).certify().gap < 1e-10


@pytest.mark.filterwarnings("ignore:overflow", "ignore:invalid")
def test_payoffs_beyond_single_precision_are_refused():
    with pytest.raises(InputError, match="too large for this precision"):
        start(matrix(A * 1e50), "pdal", dtype=np.float32)


def test_bold_steps_need_far_fewer_iterations_than_the_papers():
    game = efgsolve.load_game("turn-spot")
    bold, safe = (efgsolve.solve(game, m, exploitability="1%") for m in ("prpda", "prpda-paper"))
    assert bold.iterations < 0.65 * safe.iterations


def test_bold_steps_that_fail_on_a_river_are_given_up_before_they_do_harm():
    game = efgsolve.load_game("river-spot")
    bold, safe = (efgsolve.solve(game, m, exploitability="0.5%") for m in ("prpda", "prpda-paper"))
    assert bold.iterations < 0.85 * safe.iterations


def test_with_the_papers_options_the_iterates_are_the_papers():
    papers = "prpda:q=2,relaxation=1.5,stretch=1,rounds=all"
    first, second = (advance(start(sample("leduc"), m), 60) for m in (papers, "prpda-paper"))
    assert first.certify() == second.certify()


@pytest.mark.parametrize("options", ["stretch=1.8", "stretch=5", "stretch=1000,relaxation=1.99"])
def test_the_safeguard_converges_where_bold_steps_do_not(options):
    game = random_matrix(40, 40)
    guarded, reckless = (
        advance(start(game, f"prpda:{options},safeguard={own}"), 1000) for own in ("on", "off")
    )
    assert guarded.certify().gap < 1e-3 < 1e-2 < reckless.certify().gap
    assert (guarded.stretch, guarded.proxes[0].most_rounds) == (1, None)


def test_a_run_that_has_fallen_back_resumes_so():
    whole, resumed = (start(random_matrix(40, 40), "prpda:stretch=5") for _ in range(2))
    resumed.restore(arrays(advance(whole, 300).state()))
    assert resumed.stretch == 1
    assert advance(resumed, 20).certify() == advance(whole, 20).certify()
