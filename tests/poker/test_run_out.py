"""Rounds that nobody acts on, folded into one matrix."""

from dataclasses import replace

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
