"""The payments that save sweeps, against the plain ones and against real cards."""

from dataclasses import replace

import numpy as np
import pytest

import efgsolve
from efgsolve.poker.exact import assembly
from efgsolve.poker.game import PokerGame
from efgsolve.poker.rules.model import Rake
from tests.poker.brute_force import WrittenOut
from tests.poker.random_rules import random_rules

pytestmark = pytest.mark.property

SPOT = {
    "kind": "postflop",
    "board": "Qs7s4s9s",
    "pot": 10,
    "stack": 40,
    "ranges": {"oop": "AA,KK:0.5,AKo,86s", "ip": "QQ-JJ,AKo:0.25,T8s"},
    "bets": ["50%", "allin"],
    "raises": ["100%", "allin"],
}


def random_strategies(problem, generator):
    weights = [own.noise(np.float64) * generator.choice([-1, 1]) for own in problem.domains]
    return [
        own.realise(each, own.vector(np.float64))
        for own, each in zip(problem.domains, weights, strict=True)
    ]


@pytest.mark.parametrize("seed", range(24))
def test_net_gradients_pay_every_strategy_what_plain_ones_do(seed):
    rules = replace(random_rules(seed), rake=Rake(0.05, 0.5) if seed % 3 == 0 else None)
    problem, generator = PokerGame("random", rules).problem(), np.random.default_rng(seed)
    strategies = random_strategies(problem, generator)
    for player, domain in enumerate(problem.domains):
        plain, net = domain.vector(np.float64), domain.vector(np.float64)
        problem.operator.gradient(player, strategies[1 - player], plain)
        problem.operator.net_gradient(player, strategies[1 - player], net)
        domain.mix(net, 1, net, -1, plain)
        assert abs(domain.best_response(net)) + abs(domain.best_response(-net)) < 1e-12


def test_only_showdowns_take_lanes_in_the_last_round():
    payoffs = efgsolve.load_game(SPOT).sequence_form()
    for plain, net in zip(payoffs.stakes, payoffs.net_stakes, strict=True):
        plain_lanes, lanes = (slice(own.spans[2]["first_terminal"], None) for own in (plain, net))
        assert np.count_nonzero(plain.folds[plain_lanes]) > 10
        assert not net.folds[lanes][net.showdowns[lanes] == 0].any()


@pytest.mark.parametrize("board", ["Qs7s4s9s", "Qs7h4h9c"])
def test_a_table_pays_all_ins_what_every_river_would(board, monkeypatch):
    """The first board leaves classes of up to six hands."""
    games = []
    for share in 0, 1000:
        monkeypatch.setattr(assembly, "ALL_IN_SHARE", share)
        games.append(efgsolve.load_game(SPOT | {"board": board}))
        [cards, _] = games[-1].sequence_form().cards.records(np.float64)
        assert cards.wins.any() == bool(share)
    generator, sizes = np.random.default_rng(0), games[0].size().sequences
    arrays = {f"player{p + 1}": generator.random(size) for p, size in enumerate(sizes)}
    swept, tabled = (own.evaluate(efgsolve.Strategy(own, arrays)) for own in games)
    assert (tabled.lower, tabled.upper) == pytest.approx((swept.lower, swept.upper), abs=1e-12)
    assert abs(games[0].sequence_form().matrix() - games[1].sequence_form().matrix()).max() < 1e-12


def test_tables_in_random_games_give_the_bounds_of_real_cards(monkeypatch):
    monkeypatch.setattr(assembly, "ALL_IN_SHARE", 1000)
    games = (PokerGame("random", random_rules(seed)) for seed in range(150))
    tabled = [
        own for own in games if getattr(own.sequence_form().cards, "_wins", np.zeros(0)).any()
    ]
    assert len(tabled) >= 3
    for game in tabled[:6]:
        generator, sizes = np.random.default_rng(0), game.size().sequences
        arrays = {f"player{p + 1}": generator.random(size) for p, size in enumerate(sizes)}
        strategy = efgsolve.Strategy(game, arrays)
        bounds = game.evaluate(strategy)
        found = bounds.value, bounds.lower, bounds.upper
        assert sorted(found) == pytest.approx(sorted(WrittenOut(game).bounds(strategy)), abs=1e-12)
