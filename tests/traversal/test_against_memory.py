"""Best responses a first board at a time, against those in the whole game."""

import random
from dataclasses import replace

import numpy as np
import pytest

import efgsolve
from efgsolve.poker.game import PokerGame
from efgsolve.poker.policy import BLIND_POLICIES, BlindPolicy, SignalPolicy
from efgsolve.poker.rules.model import BetSize, Buckets, Rake, Round
from efgsolve.poker.traversal import responses, tables
from efgsolve.poker.traversal.reply import BestReply
from efgsolve.runs.opening import strategy_in
from tests.abstraction.test_real_game import both_games, random_strategy
from tests.abstraction.tiny import tiny_rules
from tests.poker.brute_force import WrittenOut
from tests.poker.random_rules import random_locks, random_rules, with_edited_lines

pytestmark = pytest.mark.property

SIZES = ((BetSize("pot", 0.5), BetSize("pot", 1.0), BetSize("allin")),) * 2
DEALT = 0, 2, 1, 1
FOUR_ROUNDS = {
    "limit": {
        "rounds": tuple(Round(n, first=int(n > 0), bet=2, max_bets=2 + 2 * (n == 1)) for n in DEALT)
    },
    "no-limit": {
        "rounds": tuple(Round(n, bets=SIZES, raises=SIZES) for n in DEALT),
        "stacks": (14, 14),
    },
}


def streamed(game, policy):
    own = responses.Responses(game, policy)
    return game.bounds(own.certificate(sum(map(own.outcome, own.first_boards))))


def figures(bounds):
    return [bounds.value, bounds.gap, *bounds.details.get("values", [bounds.lower])]


def assert_same(policy, exact, strategy, tolerance=1e-11):
    expected = figures(exact.evaluate(strategy))
    assert figures(streamed(exact, policy)) == pytest.approx(expected, abs=tolerance)


@pytest.mark.parametrize("seed", range(0, 72, 2))
def test_any_strategy_of_any_small_game(seed):
    generator = random.Random(seed)
    rules = with_edited_lines(random_rules(seed, 300_000, least_betting=9), generator)
    rake = generator.choice([None, None, Rake(0.1, 0.7)])
    game = PokerGame("game", replace(rules, rake=rake, isomorphism=generator.random() < 0.7))
    strategy = random_strategy(game)
    assert_same(strategy.policy, game, strategy)
    for name in BLIND_POLICIES:
        assert_same(blind := BlindPolicy(game, name), game, game.tabulated(blind))


@pytest.mark.parametrize("betting", FOUR_ROUNDS)
@pytest.mark.parametrize("textures", [None, (1, 3, 2, 2)])
def test_an_abstraction_of_four_rounds(betting, textures, monkeypatch):
    buckets = Buckets((3, 2, 2, 3), textures=textures)
    rules = tiny_rules(buckets, "QKA", 3, 2, DEALT, ranking="standard", blinds=(1, 2))
    abstract, exact = both_games(rules, **FOUR_ROUNDS[betting])
    strategy = random_strategy(abstract)
    lifted = exact.tabulated(strategy.policy)
    assert_same(strategy.policy, exact, lifted)
    with monkeypatch.context() as patch:
        patch.setattr(tables, "shortage", lambda needed: "no room for all the tables at once")
        patch.setattr(responses, "BATCH", 2)
        assert_same(strategy.policy, exact, lifted)
    monkeypatch.setattr(tables, "SINGLE_PRECISION_SECONDS", 0)
    assert_same(strategy.policy, exact, lifted, tolerance=1e-4)


def locked_game(seed):
    generator = random.Random(seed)
    rules = with_edited_lines(random_rules(seed, 20_000, least_betting=9), generator)
    locks = random_locks(WrittenOut(PokerGame("plain", rules)), generator)
    return PokerGame("locked", replace(rules, locks=locks if seed % 4 else None))


@pytest.mark.parametrize("seed", range(2, 120, 4))
def test_with_locks(seed):
    game = locked_game(seed)
    strategy = random_strategy(game)
    assert_same(strategy.policy, game, strategy)
    assert_same(blind := BlindPolicy(game, "call-raise"), game, game.tabulated(blind))


@pytest.mark.parametrize("seed", range(0, 40, 2))
def test_the_reply_is_a_policy_that_earns_the_bounds(seed):
    game = locked_game(seed)
    strategy = efgsolve.solve(game, iterations=2).strategy
    own, bounds = responses.Responses(game, strategy.policy), game.evaluate(strategy)
    reply = BestReply(own, sum(map(own.outcome, own.first_boards)))
    earned = [
        efgsolve.evaluate(game, pair).value for pair in [(strategy, reply), (reply, strategy)]
    ]
    assert earned == pytest.approx([bounds.lower, bounds.upper], abs=1e-10)


def test_an_abstraction_under_locks_of_its_own_and_of_a_run(tmp_path):
    keys = {
        "locks": [{"history": "b2", "play": {"f": 0.3, "c": 0.7}}, {"history": "x-x/", "play": "x"}]
    }
    abstract = efgsolve.load_game("leduc-13", keys | {"abstraction": {"buckets": [3, 2]}})
    strategy, exact = (
        efgsolve.solve(abstract, iterations=9).strategy,
        efgsolve.load_game("leduc-13", keys),
    )
    assert_same(strategy.policy, exact, strategy_in(exact, strategy))
    efgsolve.solve(efgsolve.load_game("leduc"), iterations=9, out=tmp_path, plot=False)
    exact = efgsolve.load_game("leduc", {"locks": [{"history": "x-x/b4", "from": str(tmp_path)}]})
    assert_same(BlindPolicy(exact, "uniform"), exact, exact.uniform())


class Forgetful(SignalPolicy):
    """It sees only whether its card pairs the board, and so forgets what it held before."""

    def signals(self, round_, boards, hands):
        ranks = hands[:, 0] // 4
        return (boards // 4 == ranks).astype(int) if round_ else ranks[None].astype(int) - 9

    def weights(self, player, round_, signals):
        tree = self.game.tree
        actions = sum(len(tree.nodes[node].actions) for node in tree.decisions(round_, player))
        return np.random.default_rng(player).random((actions, 3))[:, signals]

    def play(self, at, hands):
        raise NotImplementedError


def test_a_policy_that_forgets_is_answered_exactly_and_cannot_claim_parents():
    game = efgsolve.load_game("leduc", "isomorphism=false")
    assert_same(policy := Forgetful(game), game, game.tabulated(policy))
    policy.signal_parents = lambda: [np.zeros(3, int), np.zeros(2, int)]
    with pytest.raises(ValueError, match="forgets"):
        streamed(game, policy)
