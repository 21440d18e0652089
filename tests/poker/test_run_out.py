"""Rounds that nobody acts on, folded into one matrix."""

from dataclasses import replace

import numpy as np
import pytest

import efgsolve
from efgsolve.poker.game import PokerGame
from efgsolve.poker.rules.model import Rake
from tests.cli.invoke import invoke
from tests.poker.brute_force import WrittenOut
from tests.poker.random_rules import random_rules


@pytest.mark.property
@pytest.mark.parametrize("seed", range(4, 12))
@pytest.mark.parametrize("rake", [None, Rake(0.1)])
def test_folding_changes_no_payoff(monkeypatch, seed, rake):
    rules = random_rules(seed)
    first, *later = rules.rounds
    checked = (replace(round_, max_bets=0) for round_ in later)
    rounds = replace(first, board_cards=0, max_bets=2), *checked
    rules = replace(rules, rounds=rounds, rake=rake)
    stored = PokerGame("stored", rules)
    monkeypatch.setattr("efgsolve.poker.exact.run_out.MOST_STORED", 0)
    folded = PokerGame("folded", rules)
    assert folded.traits().one_matrix and not stored.traits().one_matrix
    ours, theirs = (efgsolve.evaluate(game, "uniform") for game in (folded, stored))
    assert (ours.value, ours.gap) == pytest.approx((theirs.value, theirs.gap), abs=1e-12)
    if not rake:
        value = efgsolve.solve(folded, "lp").value
        assert value == pytest.approx(WrittenOut(stored).value(), abs=1e-6)


@pytest.mark.parametrize(
    ("big_blinds", "value", "shoves"), [(10, -0.0453708, 0.5828), (5, 0.0562007, 0.7148)]
)
def test_push_or_fold_has_its_known_solution(tmp_path, big_blinds, value, shoves):
    result = invoke(
        "solve", "push-fold", "--set", f"stack={2 * big_blinds}", "-o", tmp_path, "--json"
    )
    assert result.json["value"] / 2 == pytest.approx(value, abs=1e-7)
    assert invoke("show", tmp_path, "--json").json["frequencies"]["f"] == pytest.approx(
        1 - shoves, abs=1e-4
    )
    chart = invoke("show", tmp_path).stdout
    assert "AKs " in chart and "AsKs" not in chart


FINAL_TABLE = {
    **{"kind": "poker", "deck": "standard", "hole_cards": 2, "blinds": [0.5, 1], "remove": ["c"]},
    **{
        "ante": 0.25,
        "dead": 0.75,
        "rounds": [{"raises": "allin"}, {"board_cards": 5, "max_bets": 0}],
    },
    "icm": {
        "prizes": [37.5, 25, 18.75, 12.5, 6.25],
        "stacks": [23, 12],
        "others": [9.75, 19.75, 29.75],
    },
}


def test_a_final_table_has_its_published_equities_and_ranges():
    """The figures are from the tests of pocket-ICM."""
    run = efgsolve.solve(efgsolve.load_game(FINAL_TABLE))
    before = [22.28, 16.72, 15.29, 21.05, 24.66]
    assert run.details["equities_before"] == pytest.approx(before, abs=0.01)
    assert run.strategy.at()["frequencies"]["r11.75"] == pytest.approx(1, abs=0.01)
    reply = run.strategy.at("r")
    assert reply["frequencies"]["c"] == pytest.approx(0.226, abs=0.01)
    assert (reply["ev"], reply["pot_share"]) == (
        pytest.approx(run.details["values"][1], abs=1e-3),
        None,
    )
    calls = {hand["hand"]: hand["action_ev"]["c"] for hand in reply["hands"]}
    shown = run.strategy.at("r-c", player=2, hand="AsKd")["hands"][0]
    assert shown["ev"] == pytest.approx(calls["AsKd"])


def test_push_or_fold_by_the_sampled_path_is_the_linear_programs():
    game = efgsolve.load_game("push-fold")
    exact, sampled = efgsolve.solve(game, "lp"), efgsolve.solve(game, "sampled-cfr", iterations=600)
    for history in "", "r":
        nodes = (run.strategy.at(history)["hands"] for run in (exact, sampled))
        for hand, other in zip(*nodes, strict=True):
            if np.ptp([*hand["action_ev"].values()]) > 0.02:  # 0.01 big blinds
                assert other["strategy"] == pytest.approx(hand["strategy"], abs=0.02), hand
