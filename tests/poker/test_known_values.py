"""Kuhn and Leduc, against OpenSpiel 2.0.2 and a linear program."""

import csv
import json

import pyspiel
import pytest
from open_spiel.python.policy import TabularPolicy, python_policy_to_pyspiel_policy

import efgsolve
from tests.cli.invoke import invoke

VALUES = {"kuhn": -1 / 18, "leduc": -0.085606424078}
LEDUC_CARDS = "Js", "Jh", "Qs", "Qh", "Ks", "Kh"  # by OpenSpiel's number
LEDUC_ACTIONS = {"f": 0, "x": 1, "c": 1, "b": 2, "r": 2}


@pytest.mark.parametrize("method", ["egt2", "prpda", "cfr+"])
@pytest.mark.parametrize("name", VALUES)
def test_solving_finds_the_value(name, method):
    result = efgsolve.solve(efgsolve.load_game(name), method, gap=1e-3, matvecs=100_000)
    assert result.gap <= 1e-3
    assert result.lower - 1e-11 <= VALUES[name] <= result.upper + 1e-11
    assert result.value == pytest.approx(VALUES[name], abs=1e-3)


@pytest.mark.parametrize(("name", "gap"), [("kuhn", 11 / 12), ("leduc", 4.747222222222)])
def test_the_gap_of_uniform_play(name, gap):
    outcome = invoke("evaluate", name, "uniform", "--json")
    assert outcome.json["gap"] == pytest.approx(gap, abs=1e-11)


@pytest.mark.parametrize(("iterations", "gap"), [(10, 1.2208778031808), (100, 0.0268319899418)])
def test_cfr_plus_follows_openspiels(iterations, gap):
    result = efgsolve.solve(efgsolve.load_game("leduc"), "cfr+", iterations=iterations)
    assert result.gap == pytest.approx(gap, abs=1e-8)


def test_openspiel_finds_the_reported_gap_in_strategy_csv(tmp_path):
    invoke("solve", "leduc", "-m", "egt2", "--iterations", 50, "-o", tmp_path / "run")
    leduc = pyspiel.load_game("leduc_poker")
    policy = TabularPolicy(leduc)
    policy.action_probability_array[:] = 0
    with open(tmp_path / "run" / "strategy.csv", newline="", encoding="utf-8-sig") as file:
        for row in csv.DictReader(file):
            probabilities = policy.policy_for_key(
                leduc_state(leduc, row).information_state_string()
            )
            probabilities[LEDUC_ACTIONS[row["action"][0]]] = float(row["probability"])
    assert policy.action_probability_array.sum(axis=1) == pytest.approx(1)
    summary = json.loads((tmp_path / "run" / "summary.json").read_text())
    gap = pyspiel.nash_conv(leduc, python_policy_to_pyspiel_policy(policy))
    assert gap == pytest.approx(summary["gap"], abs=1e-9)


def leduc_state(leduc, row):
    other = next(card for card in LEDUC_CARDS if card not in (row["hand"], row["board"]))
    hands = [row["hand"], other] if row["player"] == "1" else [other, row["hand"]]
    state = leduc.new_initial_state()
    for step in hands + row["history"].replace("/", f"-{row['board']}-").split("-"):
        if step:
            is_card = step in LEDUC_CARDS
            state.apply_action(LEDUC_CARDS.index(step) if is_card else LEDUC_ACTIONS[step[0]])
    return state
