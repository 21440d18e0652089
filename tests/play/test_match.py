"""What one strategy wins from another."""

import numpy as np
import pytest

import efgsolve
from tests.charts.small import TOURNAMENT, tiny_game
from tests.cli.invoke import invoke
from tests.play.spots import RIVER, THREE_SIZES, solved
from tests.poker.brute_force import WrittenOut
from tests.sampled.small import FORGETS, limit_game, random_strategy


def test_leduc_is_openspiels_policy_value():
    from open_spiel.python.algorithms.expected_game_score import policy_value
    from pyspiel import load_game

    spiel = load_game("leduc_poker")
    game = efgsolve.load_game(spiel)
    runs = [efgsolve.solve(game, "cfr+", iterations=count).strategy for count in (3, 30)]
    a, b = (efgsolve.openspiel_policy(own) for own in runs)
    start = spiel.new_initial_state()
    expected = [policy_value(start, [a, b])[0], policy_value(start, [b, a])[1]]
    assert efgsolve.match(game, *runs)["by_seat"] == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("keys", [{}, {"icm": TOURNAMENT, "ranges": {1: "A, K:0.5, Q"}}])
def test_poker_is_brute_force_exactly_and_on_average(keys):
    game = tiny_game(**keys)
    a, b = (random_strategy(game, seed) for seed in (1, 2))
    seated = (efgsolve.load_strategy(game, pair) for pair in ([a, b], [b, a]))
    written = WrittenOut(game)
    expected = [written.values_and_best(own)[0][seat] for seat, own in enumerate(seated)]
    assert efgsolve.match(game, a, b)["by_seat"] == pytest.approx(expected)
    sampled = efgsolve.match(game, a, b, flops=100)
    for (low, high), value in zip(sampled["intervals_by_seat"], expected, strict=True):
        assert abs(value - (low + high) / 2) < high - low < 0.2


def test_a_strategy_wins_nothing_from_itself():
    strategy = random_strategy(game := limit_game(FORGETS), 1)
    assert efgsolve.match(game, strategy, strategy)["value"] == pytest.approx(0, abs=1e-12)
    assert efgsolve.match(game, strategy, strategy, flops=3)["interval"] == pytest.approx(
        [0, 0], abs=1e-5
    )


def test_intervals_cover_at_their_rate():
    game = efgsolve.load_game("flop-holdem", ["deck={ranks: TJQKA, suits: 3}"])
    strategy = efgsolve.solve(game, iterations=20).strategy
    exact = efgsolve.match(game, strategy, "always-call")["value"]
    ends = [
        efgsolve.match(game, strategy, "always-call", flops=15, seed=n)["interval"]
        for n in range(40)
    ]
    assert np.mean([low <= exact <= high for low, high in ends]) >= 0.85
    assert np.mean(np.diff(ends)) < exact


def test_an_equilibrium_wins_no_less_from_a_locked_opponent():
    run = solved("river")
    locked = efgsolve.load_game(RIVER | {"locks": [{"history": "b75", "play": "f"}]})
    opponent = efgsolve.solve(locked).strategy
    for game in run.strategy.game, locked:
        assert efgsolve.match(game, run.strategy, opponent)["by_seat"][0] > run.lower


def test_runs_with_other_sizes_meet_in_a_game_that_has_both():
    small = solved("river").strategy
    wide = efgsolve.solve(efgsolve.load_game(RIVER | THREE_SIZES)).strategy
    found = [
        efgsolve.match(own.game, small, wide, off_tree="translate")["value"]
        for own in (small, wide)
    ]
    assert found[0] == pytest.approx(found[1])
    assert found[0] < efgsolve.match(small.game, small, wide)["value"] < 0.2


def test_the_command_says_whether_it_estimates():
    exact = invoke("match", "leduc", "always-raise", "uniform", "--json").json
    sampled = invoke("match", "leduc", "always-raise", "uniform", "--flops", 50)
    assert "estimated" not in exact
    assert exact["value"] == pytest.approx(sum(exact["by_seat"]) / 2)
    assert "an estimate" in sampled.stdout
    assert "95% interval" in sampled.stdout


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("leduc", "uniform", "nowhere"), "no such run directory"),
        (("leduc", "uniform", "uniform", "--flops", 1), "from 2"),
        (("inspection", "uniform", "uniform", "--flops", 5), "not poker"),
        (("polymatrix", "uniform", "uniform"), "two players"),
    ],
)
def test_bad_matches_are_refused(arguments, words):
    outcome = invoke("match", *arguments)
    assert (outcome.status, words in outcome.stderr) == (2, True), outcome.stderr
