"""Random small games with rake, locks and edited lines, against the games written out."""

import random
from dataclasses import replace

import numpy as np
import pytest

import efgsolve
from efgsolve.poker.game import PokerGame
from efgsolve.poker.rules.model import Lock, Rake
from tests.poker.brute_force import WrittenOut
from tests.poker.random_rules import random_locks, random_rules, with_edited_lines

pytestmark = pytest.mark.property


@pytest.fixture(scope="module", params=range(24))
def locked_rules(request):
    generator = random.Random(request.param)
    rules = with_edited_lines(random_rules(100 + request.param, 8000, 12), generator)
    return replace(rules, locks=random_locks(WrittenOut(PokerGame("plain", rules)), generator))


def random_strategy(game):
    generator = np.random.default_rng(0)
    first, second = (generator.random(count) for count in game.size().sequences)
    return efgsolve.Strategy(game, {"player1": first, "player2": second})


@pytest.mark.parametrize("isomorphism", [True, False])
@pytest.mark.parametrize("rake", [Rake(0.1), Rake(0.2, 0.9)])
def test_values_and_gains_under_rake_and_locks(locked_rules, rake, isomorphism):
    game = PokerGame("raked", replace(locked_rules, rake=rake, isomorphism=isomorphism))
    strategy = random_strategy(game)
    values, best = WrittenOut(game).values_and_best(strategy)
    bounds = game.evaluate(strategy)
    assert bounds.details["values"] == pytest.approx(values, abs=1e-11)
    assert bounds.details["deviation_gains"] == pytest.approx(best - values, abs=1e-11)


def test_a_raked_run_reports_its_own_strategy(locked_rules):
    game = PokerGame("raked", replace(locked_rules, rake=Rake(0.05, 0.4)))
    result = efgsolve.solve(game, iterations=300)
    values, best = WrittenOut(game).values_and_best(result.strategy)
    assert result.details["values"] == pytest.approx(values, abs=1e-9)
    assert result.gap == pytest.approx(sum(best - values), abs=1e-9)
    assert result.gap < 0.003 * game.payoff_range


@pytest.mark.parametrize("isomorphism", [True, False])
def test_the_linear_program_finds_the_locked_value(locked_rules, isomorphism):
    game = PokerGame("locked", replace(locked_rules, isomorphism=isomorphism))
    result = efgsolve.solve(game, "lp")
    assert (result.lower, result.upper) == pytest.approx([WrittenOut(game).value()] * 2, abs=1e-6)


@pytest.mark.parametrize("method", ["cfr+", "dcfr-norm", "egt2", "prpda"])
def test_methods_converge_in_the_locked_game(locked_rules, method):
    written_out = WrittenOut(game := PokerGame("locked", locked_rules))
    result = efgsolve.solve(game, method, gap=1e-4 * game.payoff_range, iterations=5000)
    assert result.status == "converged"
    bounds = result.value, result.lower, result.upper
    assert bounds == pytest.approx(written_out.bounds(result.strategy), abs=1e-9)
    for player, infosets in enumerate(written_out.infosets):
        stored = result.strategy.arrays[f"player{player + 1}"][written_out.positions(player)]
        for infoset, (_, own) in infosets.items():
            if (locked := written_out.locked(infoset)) is not None:
                assert stored[own] == pytest.approx(locked, abs=1e-6)


def test_a_locked_strategy_can_be_measured_without_its_locks(locked_rules):
    game = PokerGame("locked", locked_rules)
    strategy = efgsolve.solve(game, iterations=20).strategy
    free = efgsolve.load_strategy(PokerGame("free", replace(locked_rules, locks=None)), strategy)
    written_out = WrittenOut(game)
    written_out.rules = replace(locked_rules, locks=None)
    bounds = free.game.evaluate(free)
    expected = written_out.bounds(strategy)
    assert (bounds.value, bounds.lower, bounds.upper) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("method", ["auto", "egt2", "prpda"])
def test_locking_every_node_gives_that_strategys_value(locked_rules, method):
    plain = PokerGame("plain", replace(locked_rules, locks=None))
    locks = tuple(
        Lock(plain.tree.history(index), tuple((a, 1 / len(node.actions)) for a in node.actions))
        for index, node in enumerate(plain.tree.nodes)
        if node.actions
    )
    result = efgsolve.solve(PokerGame("locked", replace(locked_rules, locks=locks)), method)
    ones = {f"player{p + 1}": np.ones(count) for p, count in enumerate(plain.size().sequences)}
    value, _, _ = WrittenOut(plain).bounds(efgsolve.Strategy(plain, ones))
    assert (result.lower, result.upper) == pytest.approx((value, value), abs=1e-12)
