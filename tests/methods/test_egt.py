"""The gap condition, checked with a smoothed best response written independently."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from efgsolve import load_game
from tests.methods.samples import (
    advance,
    arrays,
    infeasibility,
    matrix,
    random_matrix,
    sample,
    start,
)

seeded = settings(max_examples=8, derandomize=True, deadline=None)


@st.composite
def poker_games(draw):
    ranks = draw(st.sampled_from(["QK", "JQK", "TJQK"]))
    overrides = {
        "deck.ranks": ranks,
        "ante": draw(st.integers(1, 3)),
        "rounds.1.bet": draw(st.integers(1, 4)),
        "rounds.1.max_bets": draw(st.integers(1, 2)),
        "rounds.2.max_bets": draw(st.integers(1, 2)),
        "rounds.2.first": draw(st.integers(1, 2)),
    }
    return load_game("leduc", {key: str(value) for key, value in overrides.items()})


def smoothed_response(treeplex, gradient, smoothing):
    """The most that `gradient` earns, less `smoothing` times the unit-weight dilated entropy."""
    parents, infosets = treeplex.sequences.infosets()
    values = gradient / smoothing
    for infoset in reversed(range(parents.size)):
        actions = values[infosets == infoset]
        values[parents[infoset]] += np.logaddexp.reduce(actions) - math.log(actions.size)
    return smoothing * values[0]


def excess(method):
    payoffs = method.problem.payoffs.matrix()
    x, y = (d.pack(v).whole() for d, v in zip(method.domains, method.current(), strict=True))
    gradients = payoffs @ y, -(payoffs.T @ x)
    return sum(map(smoothed_response, method.domains, gradients, method.smoothings))


@pytest.mark.parametrize("text", ["egt:", "egt2:interval=5,", "egt2:growth=1.5,"])
@seeded
@given(poker_games())
def test_the_gap_condition_holds_throughout(text, game):
    method = start(game, text + "weights=unit")
    for _ in range(6):
        assert excess(method) <= 1e-12
        advance(method, 7)


@seeded
@given(poker_games())
def test_plain_egt_keeps_the_bound_of_its_theory(game):
    method = start(game, "egt:weights=unit")
    radii = [method.radius(player) for player in (0, 1)]
    # Smoothings of root 2 times the norm always suffice, and doubling overshoots twofold at most.
    first_smoothing = 2 * math.sqrt(2) * game.payoff_range / 2
    for _ in range(12):
        gap = advance(method, 11).certify().gap
        assert gap <= np.dot(method.smoothings, radii)
        assert max(method.smoothings) <= 2 * first_smoothing / (method.iterations + 1)


@pytest.mark.parametrize(("prox", "radius"), [("entropy", math.log(7)), ("euclidean", 3 / 7)])
def test_the_radius_of_a_simplex(prox, radius):
    method = start(random_matrix(7, 3), f"egt:prox={prox},weights=unit")
    assert method.radius(0) == pytest.approx(radius)


def test_without_heuristics_egt2_is_egt():
    plain = advance(start(sample("kuhn"), "egt"), 50)
    stripped = advance(start(sample("kuhn"), "egt2:aggressive=false,balance=false"), 50)
    assert stripped.certify() == plain.certify()


def test_balancing_evens_the_smoothings_and_leaves_no_slack():
    method = advance(start(sample("leduc"), "egt2:interval=10,weights=unit"), 31)
    assert max(method.smoothings) <= 1.5 * min(method.smoothings)
    method.smoothings = [0.9 * smoothing for smoothing in method.smoothings]
    assert excess(method) > 0


def test_payoff_weights_beat_unit_weights_on_leduc():
    weighted, unit = (
        advance(start(sample("leduc"), text), 300).certify().gap
        for text in ("egt2", "egt2:weights=unit")
    )
    assert weighted < unit / 2


@pytest.mark.parametrize("text", ["egt", "egt2", "egt2:growth=2,prox=euclidean"])
def test_rounding_in_single_precision_does_not_hang_a_step(text):
    game = matrix(1000 + np.array([[3.0, -1.0, 0.3], [-2.0, 1.0, 0.7]]))
    method = advance(start(game, text, dtype=np.float32), 1500)
    assert method.matvecs < 10 * 1500
    assert method.certify().gap < 0.01


@pytest.mark.parametrize("game", ["leduc", "river.yaml"])
def test_an_entropy_that_follows_the_strategies_beats_the_papers(game):
    moving, fixed = (advance(start(sample(game), m), 300) for m in ("egt2", "egt2-paper"))
    assert moving.certify().gap < fixed.certify().gap / 2


def test_without_recentring_egt2_is_the_papers():
    plain, papers = (start(sample("leduc"), m) for m in ("egt2:recentre=false", "egt2-paper"))
    assert advance(plain, 60).certify() == advance(papers, 60).certify()


@seeded
@given(poker_games() | st.sampled_from(["tree.efg", "river.yaml", "matrix"]).map(sample))
def test_until_it_recentres_egt2_takes_the_papers_steps(game):
    fused, papers = (start(game, f"{name}:growth=2,interval=3") for name in ("egt2", "egt2-paper"))
    papers.retreat = fused.retreat
    ours, theirs = (arrays(advance(method, 7).state()) for method in (fused, papers))
    for key in theirs:
        np.testing.assert_allclose(ours[key], theirs[key], atol=1e-9, err_msg=key)


def test_steps_that_fail_leave_no_trace_in_the_strategies():
    """The bounds at a glance come from the gradients alone."""
    method = advance(start(sample("leduc"), "egt2:growth=2"), 100)
    assert method.matvecs > 5 * 100
    certificate = method.certify()
    assert method.gap_bounds() == pytest.approx((certificate.lower, certificate.upper), abs=1e-12)
    assert infeasibility(method) < 1e-13


@seeded
@given(poker_games())
def test_a_moved_entropy_keeps_the_bound_that_the_gap_condition_gives(game):
    """No strategy lies further from the centre than the farthest pure one."""
    method = start(game, "egt2")
    for _ in range(8):
        advance(method, 9)
        reach = 0.0
        for player, domain in enumerate(method.domains):
            weights, logs = (own[player] for own in (method.weights, method.centre_logs))
            _, infosets = domain.sequences.infosets()
            firsts = np.searchsorted(np.sort(infosets), infosets, sorter=None)
            firsts = np.argsort(infosets, kind="stable")[firsts]
            distances = domain.vector(np.float64)
            packed = -domain.pack(weights).whole()[firsts] * domain.pack(logs).whole()
            domain.unpack(packed, distances)
            reach += method.smoothings[player] * domain.best_response(distances)
        assert method.certify().gap <= reach + 1e-12


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_a_long_chain_without_payoffs_on_the_way_is_solved(dtype, tmp_path):
    """The weights shrink with every infoset that they are handed up through."""
    first, second = (
        [f'p "" 1 {start + n} "" {{ "on" }} 0' for n in range(200)] for start in (2, 300)
    )
    ends = [f't "" {n + 1} "" {{ {won}, {-won} }}' for n, won in enumerate((3, -1, -2, 1))]
    choice, answer = 'p "" 1 1 "" { "a" "b" } 0', 'p "" 2 1 "" { "l" "r" } 0'
    lines = choice, *first, answer, *ends[:2], *second, answer, *ends[2:]
    (tmp_path / "chain.efg").write_text("\n".join(['EFG 2 R "" { "1" "2" } ""', *lines]))
    method = advance(start(load_game(tmp_path / "chain.efg"), "egt2", dtype=dtype), 400)
    assert method.certify().gap < 1e-2
