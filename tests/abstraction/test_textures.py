import dataclasses

import numpy as np
import pytest

import efgsolve
from efgsolve.poker.abstraction import load_abstraction
from efgsolve.poker.rules.model import Buckets
from tests.abstraction.test_real_game import BETTING, both_games, random_strategy
from tests.abstraction.tiny import all_boards, all_hands, dense, showdowns, tiny_rules
from tests.cli.invoke import invoke


@pytest.mark.property
@pytest.mark.parametrize("feature", ["strength", "histogram"])
@pytest.mark.parametrize(
    ("dealt", "textures"), [((0, 2, 1), (1, 4, 2)), ((1, 0, 1), (2, 1, 9)), ((0, 1, 1), (1, 1, 3))]
)
def test_each_textures_matrices_agree_with_looking_up_every_deal(feature, dealt, textures):
    rules = tiny_rules(Buckets((2, 3, 2), feature, textures=textures), "JQKA", 2, 2, dealt)
    abstraction, hands = load_abstraction(rules), all_hands(rules)
    rounds = list(zip(np.cumprod(textures), abstraction.counts, strict=True))
    expected = [np.zeros((count, 2, buckets, buckets)) for count, buckets in rounds]
    for board in all_boards(rules):
        possible, results = showdowns(rules, board)
        (one, other), earlier = np.nonzero(possible), 0
        for round, counted in enumerate(expected):
            seen, buckets = np.divmod(abstraction.signals(round, board, hands), rounds[round][1])
            [texture] = set(seen[one])  # whatever the player holds
            assert texture // textures[round] == earlier
            np.add.at(counted[texture, 0], (buckets[one], buckets[other]), 1)
            np.add.at(counted[texture, 1], (buckets[one], buckets[other]), results[one, other])
            earlier = texture
    shares = [own / counted[:, 0].sum() for counted in expected for own in counted]
    for found, own in zip(abstraction.matrices(), shares, strict=True):
        np.testing.assert_allclose(list(map(dense, found)), own, atol=1e-15)
    assert sum(own.any() for own in expected[-1]) >= 3


@BETTING
def test_lifting_keeps_the_value(betting):
    abstract, exact = both_games(
        tiny_rules(Buckets((3, 2, 2), textures=(1, 3, 2)), "JQKA", 3, 2), **betting
    )
    strategy = random_strategy(abstract)
    real = exact.evaluate(efgsolve.load_strategy(exact, strategy))
    assert real.value == pytest.approx(abstract.evaluate(strategy).value, abs=1e-12)


def test_seeing_the_board_makes_leduc_exact():
    rules = efgsolve.load_game("leduc").rules
    gaps = []
    for textures in None, (1, 3):
        abstract, exact = both_games(
            dataclasses.replace(rules, abstraction=Buckets((3, 3), textures=textures))
        )
        gaps.append(efgsolve.evaluate(exact, efgsolve.solve(abstract, "lp").strategy).gap)
    assert gaps[0] > 0.01
    assert gaps[1] < 1e-7


def test_a_textured_run_is_shown_and_resumed(tmp_path):
    command = (
        "solve",
        "leduc",
        "--set",
        "abstraction={buckets: [3, 3], textures: [1, 3]}",
        "-o",
        tmp_path,
    )
    invoke(*command, "--iterations", 20)
    assert invoke(*command, "--gap", 1e-4, "--resume").status == 0
    for board, jack_wins in ("Js", True), ("Ks", False):
        shown = invoke(
            "show", tmp_path, "--history", "x-x/b4", "--board", board, "--hand", "Jh", "--json"
        )
        assert (shown.json["hands"][0]["strategy"]["f"] < 0.01) == jack_wins


def test_textures_of_one_change_nothing():
    plain = efgsolve.load_game("rhode-island-10k")
    assert (
        efgsolve.load_game("rhode-island-10k", "abstraction.textures=[1,1,1]").rules == plain.rules
    )


@pytest.mark.parametrize(
    ("textures", "cause"),
    [
        ("[2, 2, 2]", "deals no board cards"),
        ("[1, 2]", "one count a round"),
        ("[1, 999, 999]", "100,000"),
    ],
)
def test_bad_textures_are_refused(textures, cause):
    outcome = invoke("info", "rhode-island-10k", "--set", f"abstraction.textures={textures}")
    assert outcome.status == 2
    assert cause in outcome.stderr


def test_texas_limit_large_is_as_large_as_the_papers_largest():
    fields = invoke("info", "texas-limit-large", "--json").json
    assert min(fields["sequences"]) >= 299_000_000
    assert fields["textures"] == [1, 20, 40, 80]
