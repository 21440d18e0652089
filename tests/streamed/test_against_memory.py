"""Best responses a first board at a time, against those in the whole game."""

import random
from dataclasses import replace

import pytest

from efgsolve.poker.blind import BLIND_STRATEGIES, blind_strategy
from efgsolve.poker.game import PokerGame
from efgsolve.poker.inspect.lift import lift
from efgsolve.poker.rules.model import BetSize, Buckets, Rake, Round
from efgsolve.poker.streamed import responses, tables
from efgsolve.poker.streamed.policies import AbstractPolicy, BlindPolicy, ExactPolicy
from tests.abstraction.test_real_game import both_games, random_strategy
from tests.abstraction.tiny import tiny_rules
from tests.poker.random_rules import random_rules, with_edited_lines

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


def streamed(policy):
    own = responses.Responses(policy)
    return policy.game.bounds(own.certificate(sum(map(own.outcome, own.first_boards))))


def figures(bounds):
    return [bounds.value, bounds.gap, *bounds.details.get("values", [bounds.lower])]


def assert_same(policy, exact, strategy, tolerance=1e-11):
    expected = figures(exact.evaluate(strategy))
    assert figures(streamed(policy)) == pytest.approx(expected, abs=tolerance)


@pytest.mark.parametrize("seed", range(0, 72, 2))
def test_any_strategy_of_any_small_game(seed):
    generator = random.Random(seed)
    rules = with_edited_lines(random_rules(seed, 300_000, least_betting=9), generator)
    rake = generator.choice([None, None, Rake(0.1, 0.7)])
    game = PokerGame("game", replace(rules, rake=rake, isomorphism=generator.random() < 0.7))
    strategy = random_strategy(game)
    assert_same(ExactPolicy(strategy), game, strategy)
    for name in BLIND_STRATEGIES:
        assert_same(BlindPolicy(game, name), game, blind_strategy(game, name))


@pytest.mark.parametrize("betting", FOUR_ROUNDS)
@pytest.mark.parametrize("textures", [None, (1, 3, 2, 2)])
def test_an_abstraction_of_four_rounds(betting, textures, monkeypatch):
    buckets = Buckets((3, 2, 2, 3), textures=textures)
    rules = tiny_rules(buckets, "QKA", 3, 2, DEALT, ranking="standard", blinds=(1, 2))
    abstract, exact = both_games(rules, **FOUR_ROUNDS[betting])
    strategy = random_strategy(abstract)
    lifted = lift(strategy, exact)
    assert_same(AbstractPolicy(strategy), exact, lifted)
    with monkeypatch.context() as patch:
        patch.setattr(tables, "shortage", lambda needed: "no room for all the tables at once")
        patch.setattr(responses, "BATCH", 2)
        assert_same(AbstractPolicy(strategy), exact, lifted)
    monkeypatch.setattr(tables, "SINGLE_PRECISION_SECONDS", 0)
    assert_same(AbstractPolicy(strategy), exact, lifted, tolerance=1e-4)
