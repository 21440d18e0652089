"""What a strategy that forgets concedes and is worth, with real cards."""

import numpy as np
import pytest

import efgsolve
from efgsolve.poker.rules.situation import Situation
from efgsolve.poker.traversal import values
from efgsolve.poker.traversal.forgetful import ForgetfulResponses, responses_to
from tests.poker.brute_force import WrittenOut
from tests.sampled.small import (
    ISLAND,
    ISLAND_FORGETS,
    LEDUC_FORGETS,
    limit_game,
    random_forgetting,
    random_strategy,
)


def streamed(strategy):
    responses = responses_to(strategy.game, strategy.policy)
    assert isinstance(responses, ForgetfulResponses)
    found = responses.certificate(sum(map(responses.outcome, responses.first_boards)))
    return found.value, found.lower, found.upper


@pytest.mark.property
@pytest.mark.parametrize("seed", range(18))
def test_streamed_best_responses_equal_brute_force(seed):
    strategy = random_strategy(random_forgetting(seed), seed)
    assert streamed(strategy) == pytest.approx(WrittenOut(strategy.game).bounds(strategy), abs=1e-9)


@pytest.mark.parametrize("zeros", [0.0, 0.4])
def test_limit_betting_has_the_bounds_of_the_sequence_form(zeros):
    """Its last round has unrolled code, and lines that nobody plays are skipped."""
    strategy = random_strategy(limit_game(), 1, zeros)
    bounds = efgsolve.evaluate(limit_game("abstraction=none"), strategy)
    assert streamed(strategy) == pytest.approx((bounds.value, bounds.lower, bounds.upper), abs=1e-9)


def test_under_rake_each_player_has_the_gain_of_the_sequence_form():
    game = efgsolve.load_game("leduc", [LEDUC_FORGETS, "rake={rate: 10%}"])
    strategy = random_strategy(game, 2)
    responses = responses_to(game, strategy.policy)
    responses.follows = False  # which only a sum of zero allows
    found = responses.certificate(sum(map(responses.outcome, responses.first_boards)))
    values, best = WrittenOut(game).values_and_best(strategy)
    assert isinstance(responses, ForgetfulResponses)
    assert (*found.values, *found.gains) == pytest.approx((*values, *(best - values)))


@pytest.fixture(scope="module")
def island():
    """A strategy that forgets, and the same play written out with real cards."""
    game = efgsolve.load_game(ISLAND[0], [ISLAND[2], ISLAND_FORGETS])
    strategy = random_strategy(game, 0)
    return strategy, efgsolve.load_strategy(game.with_real_cards(), strategy)


def decisions(game, board):
    listed = (i for i, node in enumerate(game.tree.nodes) if node.kind == "decision")
    return [Situation(i, board[: game.tree.nodes[i].round]) for i in listed]


def test_evs_are_those_of_the_sequence_form(island):
    forgetting, real = (own.policy for own in island)
    for at in decisions(real.game, (48, 45))[::7]:
        hands = real.game.hands.cards[real.game.hands.clear_of(at.board)]
        assert forgetting.action_margins(at, hands) is None
        expected = real.action_values(at, hands)
        np.testing.assert_allclose(forgetting.action_values(at, hands), expected, atol=1e-4)


def test_sampled_evs_lie_within_their_margins(island, monkeypatch):
    monkeypatch.setattr(values, "MOST_EXACT", 0)
    strategy, real = efgsolve.Strategy(island[0].game, island[0].arrays), island[1].policy
    covered, hands = [], real.game.hands.cards
    for at in (own for own in decisions(real.game, (48, 45)) if not own.board):
        errors = abs(strategy.policy.action_values(at, hands) - real.action_values(at, hands))
        margins = strategy.policy.action_margins(at, hands)
        assert 0 < margins.max() < 2
        covered += list((errors <= margins + 1e-4).ravel())
    assert np.mean(covered) > 0.85
    shown = strategy.at(hand="As")
    assert "estimates from sampled boards" in shown["notes"][0]
    assert shown["hands"][0]["action_ev_margin"]["x"] > 0
