import dataclasses
import shutil

import numpy as np
import pytest

import efgsolve
from efgsolve.core.game import Strategy
from efgsolve.errors import InputError
from efgsolve.poker.game import PokerGame
from efgsolve.poker.rules.model import BetSize, Buckets, Round
from efgsolve.poker.rules.situation import Situation
from efgsolve.system.files import cache_folder
from tests.abstraction.tiny import all_boards, all_hands, tiny_rules
from tests.cli.invoke import invoke

SHOVE = ((BetSize("pot", 1.0), BetSize("allin")),) * 2
NO_LIMIT = {
    "stacks": (7, 7),
    "rounds": tuple(Round(cards, bets=SHOVE, raises=SHOVE) for cards in (0, 1, 1)),
}
BETTING = pytest.mark.parametrize("betting", [{}, NO_LIMIT], ids=["limit", "all-ins"])


def both_games(rules, **changes):
    rules = dataclasses.replace(rules, **changes)
    exact = dataclasses.replace(rules, abstraction="none")
    return PokerGame("abstract", rules), PokerGame("exact", exact)


def random_strategy(game):
    """Weights, which `evaluate` turns into probabilities."""
    random = np.random.default_rng(0)
    arrays = game.uniform().arrays
    return Strategy(game, {name: np.r_[1, random.random(arrays[name].size - 1)] for name in arrays})


@BETTING
@pytest.mark.parametrize("feature", ["strength", "histogram"])
def test_an_abstraction_that_merges_nothing_has_the_exact_value(feature, betting):
    # With two ranks and no flushes, strength tells all; most of the buckets stay empty.
    rules = tiny_rules(Buckets((4, 3, 3), feature), "KA", 4, ranking="standard")
    abstract, exact = both_games(rules, **betting)
    solved = efgsolve.solve(abstract, "lp")
    real = efgsolve.evaluate(exact, solved.strategy)
    assert real.gap < 1e-8
    assert solved.value == pytest.approx(efgsolve.solve(exact, "lp").value, abs=1e-8)


@pytest.mark.parametrize("method", ["dcfr+", "egt2", "prpda"])
def test_empty_buckets_do_not_disturb_a_method(method):
    snug, roomy = (
        PokerGame("game", tiny_rules(Buckets(counts), "KA", 4, ranking="standard"))
        for counts in [(2, 2, 2), (3, 4, 5)]
    )
    solved = efgsolve.solve(roomy, method, gap=1e-3, iterations=20_000)
    assert solved.gap <= 1e-3
    assert solved.value == pytest.approx(efgsolve.solve(snug, "lp").value, abs=1e-3)


@BETTING
@pytest.mark.parametrize("kind", ["gameshrink", Buckets((3, 2, 2), "histogram")])
def test_lifting_keeps_the_value_and_can_only_widen_the_bounds(kind, betting):
    abstract, exact = both_games(tiny_rules(kind, "JQKA", 3, 2), **betting)
    strategy = random_strategy(abstract)
    inside, real = (
        abstract.evaluate(strategy),
        exact.evaluate(efgsolve.load_strategy(exact, strategy)),
    )
    assert real.value == pytest.approx(inside.value, abs=1e-12)
    assert real.lower < inside.lower
    assert real.upper > inside.upper


@pytest.mark.parametrize("isomorphism", [True, False])
def test_every_real_hand_plays_as_its_bucket(isomorphism):
    rules = tiny_rules(Buckets((2, 3)), "JQKA", 3, 2, (0, 2))
    abstract = PokerGame("abstract", rules)
    _, exact = both_games(rules, isomorphism=isomorphism)
    strategy, hands = random_strategy(abstract), all_hands(rules)
    lifted = efgsolve.load_strategy(exact, strategy)
    decisions = [index for index, node in enumerate(exact.tree.nodes) if node.kind == "decision"]
    for board in all_boards(rules)[::5]:
        for node in decisions:
            expected = abstract.positions.stored(strategy, Situation(node, board), hands)
            assert np.array_equal(
                exact.positions.stored(lifted, Situation(node, board), hands), expected
            )


def test_an_abstraction_of_another_game_is_refused():
    abstract, _ = both_games(tiny_rules(Buckets((2, 2, 2))))
    _, other = both_games(abstract.rules, ante=2)
    with pytest.raises(InputError, match="ante was 1 and is now 2"):
        efgsolve.load_strategy(other, abstract.uniform())


def test_a_run_is_shown_and_evaluated_without_the_cache(tmp_path):
    run, setting = str(tmp_path / "run"), "abstraction={buckets: [2, 2]}"
    solved = invoke("solve", "leduc", "--set", setting, "--gap", "1e-3", "-o", run, "--json").json
    assert solved["abstracted"]
    shutil.rmtree(cache_folder("abstractions"))
    real = invoke("evaluate", "leduc", run, "--json").json
    assert not real["abstracted"]
    assert real["value"] == pytest.approx(solved["value"])
    assert real["gap"] > 100 * solved["gap"]
    assert not cache_folder("abstractions").exists()
    shown = invoke("show", run, "--hand", "Kh", "--board", "Ks", "--history", "x-x/")
    assert shown.status == 0
    assert "Kh" in shown.stdout


@pytest.mark.parametrize(
    ("name", "sequences"),
    [
        ("rhode-island-10k", 13_891),
        ("rhode-island-160k", 229_451),
        ("rhode-island-gameshrink", 883_741),
    ],
)
def test_bundled_rhode_island_abstractions_have_their_sizes(name, sequences):
    assert efgsolve.load_game(name).size().sequences == (sequences, sequences)


def test_texas_limit_has_over_17_million_sequences():
    assert min(efgsolve.load_game("texas-limit").size().sequences) > 17_000_000
