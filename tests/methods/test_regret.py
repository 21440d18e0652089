"""The regret methods against a plain implementation, one infoset at a time."""

import math

import numpy as np
import pytest

import efgsolve
from tests.methods.samples import advance, sample, start


def discount(alpha):
    return lambda t: t**alpha / (t**alpha + 1)


# Of old regrets, what is kept if positive and if negative; the floor; predictive; q; look-ahead.
RULES = {
    "cfr": (lambda t: 1, 1, -math.inf, False, 0, 0),
    "dcfr": (discount(1.5), 0.5, -math.inf, False, 2, 0),
    "dcfr+": (discount(1.5), 0, 0, False, 4, 0),
    "pcfr+": (lambda t: 1, 0, 0, True, 2, 0),
    "pdcfr+": (discount(2.3), 0, 0, True, 5, 0),
    "dcfr-ahead": (lambda t: t**2 / (t**2 + 10), 0.4, -math.inf, False, 4, 0.5),
}


# At an exact tie, rounding would decide between uniform and pure play.
UNEVEN = {"ante": 1.0137, "rounds.1.bet": 1.7391, "rounds.2.bet": 3.1873}


def matched(weights):
    positive = np.maximum(weights, 0)
    return positive / positive.sum() if positive.any() else np.full(weights.size, 1 / weights.size)


class Player:
    def __init__(self, treeplex):
        parents, owners = treeplex.sequences.infosets()
        self.infosets = [(parent, np.flatnonzero(owners == i)) for i, parent in enumerate(parents)]
        starts = [*treeplex.sequences.part.starts, math.inf]
        self.first_leaf = starts[treeplex.layout.trunk_blocks]
        self.regrets, self.weights, self.total = np.zeros((3, owners.size))

    def strategy(self):
        strategy = np.ones(self.weights.size)
        for parent, actions in self.infosets:
            strategy[actions] = strategy[parent] * matched(self.weights[actions])
        return strategy

    def update(self, values, t, rule):
        keep_positive, keep_negative, floor, predictive, _, look_ahead = rule
        for parent, actions in reversed(self.infosets):
            value = matched(self.weights[actions]) @ values[actions]
            instant, old = values[actions] - value, self.regrets[actions]
            kept = old * np.where(old > 0, keep_positive(t - 1), keep_negative)
            self.regrets[actions] = new = np.maximum(kept + instant, floor)
            self.weights[actions] = new + predictive * instant
            if actions[0] >= self.first_leaf and new.max() > 0:
                value += look_ahead * matched(new) @ instant
            values[parent] += value


@pytest.mark.parametrize("method", RULES)
def test_iterates_follow_the_rule(method):
    game, rule = efgsolve.load_game("leduc", UNEVEN), RULES[method]
    problem = game.problem()
    payoffs, players = problem.payoffs.matrix(), [Player(each) for each in problem.domains]
    for t in range(1, 7):
        for own, other, matrix in (*players, payoffs), (*players[::-1], -payoffs.T):
            other.total += t ** rule[4] * other.strategy()
            own.update(matrix @ other.strategy(), t, rule)
    first, second = (player.total / player.total[0] for player in players)
    result = efgsolve.solve(game, method, iterations=6)
    assert result.value == pytest.approx(first @ payoffs @ second, abs=1e-12)


def test_the_look_ahead_ends_after_2000_iterations():
    method = start(efgsolve.load_game("leduc", UNEVEN), "dcfr-ahead")
    payoffs, players = method.problem.payoffs.matrix(), list(map(Player, method.domains))
    method.iterations = 1998
    for t, look_ahead in (1999, 0.5), (2000, 0.5), (2001, 0), (2002, 0):
        for own, other, matrix in (*players, payoffs), (*players[::-1], -payoffs.T):
            own.update(matrix @ other.strategy(), t, (*RULES["dcfr-ahead"][:-1], look_ahead))
        regrets = advance(method, 1).state()["regrets.1"].whole()
        np.testing.assert_allclose(regrets, players[0].regrets, atol=1e-12)


def rough_power(x, exponent):
    one = np.float32(np.float32(1).view(np.int32))
    bits = (np.float32(np.float32(x).view(np.int32)) - one) * np.float32(exponent) + one
    return float(np.int32(bits).view(np.float32))


class NormedPlayer(Player):
    brakes = 0

    def update(self, values, t, unit):
        before, now = (20 / (20 + s // 8 * 8) for s in (t - 1, t))
        for parent, actions in reversed(self.infosets):
            value = matched(self.weights[actions]) @ values[actions]
            value = value.clip(values[actions].min(), values[actions].max())
            instant, old = values[actions] - value, self.regrets[actions]
            size = unit * np.ptp(instant) + 1e-15
            cut = instant * np.where(instant < 0, 1 - 0.2 * now, 1)
            cut *= 1 - 0.5 * now * unit * abs(instant) / size
            weight = unit * rough_power(size, -0.4 * now)
            needed = 1.2 * weight * instant.max() * rough_power(self.weights[actions].sum(), -0.5)
            self.brakes += needed > 1
            keep = max(1 / (1 + 2 * max(t - 1, 1) ** -1.5), needed)
            old = old * rough_power(size if size > 1e-6 else 1, 0.4 * (before - now))
            kept = 0.3 * old + (keep - 0.3) * np.maximum(old, 1e-9)
            self.regrets[actions] = new = kept + weight * (cut + 0.25 * now * instant.max())
            self.weights[actions] = np.maximum(new, 1e-9) ** 2
            value += 0.6 * matched(self.weights[actions]) @ instant + 0.25 * now**4 * instant.max()
            values[parent] += value


@pytest.mark.parametrize("name", ["leduc", "tree.efg", "matrix"])
def test_normed_regrets_follow_the_rule(name):
    """From random regrets, as uniform play leaves exact ties, and across a step of the fading."""
    game = efgsolve.load_game(name, UNEVEN) if name == "leduc" else sample(name)
    options = "alpha=1.5,delay=2,negative=0.3,evening=0.4,slack=0.2,fade=20,ahead=0.6"
    method = start(game, f"dcfr-norm:{options},bend=0.5,lift=0.25,brake=1.2")
    payoffs, players = method.problem.payoffs.matrix(), list(map(NormedPlayer, method.domains))
    for player, treeplex, regrets in zip(players, method.domains, method.regrets, strict=True):
        player.regrets = np.random.default_rng(0).uniform(-50, 200, player.regrets.size)
        player.weights = np.maximum(player.regrets, 1e-9) ** 2
        treeplex.unpack(player.regrets, regrets)
    method.iterations = 6
    for t in 7, 8, 9:
        for own, other, matrix in (*players, payoffs), (*players[::-1], -payoffs.T):
            own.update(matrix @ other.strategy(), t, 2**18 / game.payoff_range)
        regrets = advance(method, 1).state()["regrets.2"].whole()
        np.testing.assert_allclose(regrets[1:], players[1].regrets[1:], rtol=2e-5, atol=0.01)
    assert any(player.brakes for player in players)


def test_normed_regrets_need_fewer_iterations_to_a_loose_target_and_to_a_tight_one():
    game = efgsolve.load_game("turn-spot")
    for target in "0.1%", "0.01%":
        ours, theirs = (
            efgsolve.solve(game, method, exploitability=target).iterations
            for method in ("dcfr-norm", "dcfr-ahead")
        )
        assert ours < 0.6 * theirs
