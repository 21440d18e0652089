"""Sizes that a run's tree lacks, and streets that it did not keep."""

import functools
import json

import numpy as np
import pytest

import efgsolve
from efgsolve.poker.offers import best_values
from efgsolve.poker.policy import Policy
from efgsolve.poker.subgame import gadget, plain_subgame
from efgsolve.runs import resolving
from tests.charts.small import tiny_game
from tests.cli.invoke import invoke
from tests.play.spots import RIVER, THREE_SIZES, TURN, solved


class Replaced(Policy):
    """Each player's second round comes from `solve(start, player)`."""

    def __init__(self, base, solve):
        super().__init__(base.game)
        self.base, self.solve, self.suit_changes = base, functools.cache(solve), base.suit_changes

    def play(self, at, hands):
        start = resolving.start_of_round(self.game, at, 1)
        return (
            self.solve(start, self.game.tree.nodes[at.node].player) if start else self.base
        ).play(at, hands)


def test_in_leduc_safe_solving_keeps_an_equilibrium_and_unsafe_solving_does_not():
    game = efgsolve.load_game("leduc")
    base = efgsolve.solve(game, "lp").strategy.policy

    def safely(start, player):
        reach = [base.reach(start, own) for own in (0, 1)]
        offers = best_values(base, start, 1 - player)
        return resolving.solved(gadget(game, start, 1 - player, reach, offers), 0.002)

    def unsafely(start, player):
        return resolving.solved(plain_subgame(base, start), 0.002)

    assert efgsolve.evaluate(game, Replaced(base, safely)).exploitability < 1e-3
    assert efgsolve.evaluate(game, Replaced(base, unsafely)).exploitability > 1e-2


@pytest.mark.parametrize(
    "keys", [RIVER, RIVER | {"rake": {"rate": "5%"}}, TURN], ids=["river", "raked", "turn"]
)
def test_resolving_concedes_far_less_than_translating(keys):
    run = efgsolve.solve(efgsolve.load_game(keys), exploitability="0.02%")
    wider = efgsolve.load_game(keys | ({"turn": THREE_SIZES} if keys is TURN else THREE_SIZES))
    resolved, translated = (
        efgsolve.evaluate(wider, run.strategy, off_tree=way) for way in ("resolve", "translate")
    )
    assert resolved.exploitability < translated.exploitability / 2
    if wider.zero_sum:  # neither leaves the tree, so the two meet as before
        assert [resolved.value, translated.value] == pytest.approx([run.value] * 2, abs=1e-4)


def test_a_bet_between_two_sizes_is_a_pseudo_harmonic_mixture_of_them():
    strategy = efgsolve.solve(efgsolve.load_game(RIVER | THREE_SIZES), iterations=30).strategy
    small, large, between = (
        strategy.at(h, ev=False, off_tree="translate") for h in ("b25", "b75", "b40")
    )
    chance = (0.75 - 0.4) * 1.25 / ((0.75 - 0.25) * 1.4)
    assert [own["off_tree"] for own in (small, between)] == [None, "translate"]
    for first, second, mixed in zip(small["hands"], large["hands"], between["hands"], strict=True):
        expected = {
            a: chance * p + (1 - chance) * second["strategy"][a]
            for a, p in first["strategy"].items()
        }
        assert mixed["strategy"] == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("way", ["resolve", "translate"])
@pytest.mark.parametrize("seed", range(4))
def test_any_legal_line_is_answered_to_its_end(way, seed):
    random, strategy = np.random.default_rng(seed), solved("turn").strategy
    history, board, left = "", "2d", False
    while (node := strategy.at(history, board, off_tree=way))["actions"]:
        assert node["off_tree"] == way or not left
        assert sum(node["hands"][0]["strategy"].values()) == pytest.approx(1)
        action = next(own for own in node["actions"] if own in "xc")
        if max(node["committed"]) < 200 and random.random() < 0.6:
            action = f"bet({random.choice([45, 60, 110])}%)"
        history = f"{node['history']}-{action}"
        left |= action not in "xc" and max(node["committed"]) < 100
    assert node["kind"] == "showdown"


def test_the_ways_to_write_a_size_agree():
    strategy = solved("river").strategy
    nodes = [strategy.at(own) for own in ("x-b40", "x-b40%", "check, bet 40", "r:0:c:b40")]
    assert {(node["history"], node["off_tree"], node["pot"]) for node in nodes} == {
        ("x-b40", "resolve", 140)
    }
    assert all(node["hands"] == nodes[0]["hands"] for node in nodes)
    assert strategy.at("b75.2%")["off_tree"] is None
    assert strategy.at("allin")["history"] == "b300"


def test_a_removed_limp_is_answered_too():
    strategy = efgsolve.solve(tiny_game(remove=["c"])).strategy
    assert strategy.at("c")["off_tree"] == "resolve"
    assert strategy.at("c", off_tree="translate")["actions"] == ["x", "r6"]


@pytest.mark.parametrize(
    ("history", "words"),
    [
        ("b301", "the sizes go from b1 to b300"),
        ("b75-r80", "from r150"),
        ("f", "choose from x, b75"),
        ("x-x-b5", "is over"),
    ],
)
def test_an_illegal_action_is_refused(history, words):
    with pytest.raises(efgsolve.InputError, match=words):
        solved("river").strategy.at(history)


def test_limit_poker_has_no_other_sizes():
    with pytest.raises(efgsolve.InputError, match="choose from x, b2"):
        efgsolve.load_game("leduc").uniform().at("b3")


def test_evaluate_needs_the_option_and_all_of_the_runs_sizes(tmp_path):
    (file := tmp_path / "spot.json").write_text(json.dumps(RIVER))
    file = file.rename(file.with_suffix(".yaml"))
    invoke("solve", file, "-o", run := tmp_path / "run", "--no-plot")

    def evaluate(setting, *options):
        return invoke("evaluate", file, run, "--set", setting, *options)

    assert "--off-tree resolve" in evaluate("bets=[25%, 75%]").stderr
    assert "has b75 at the start, which" in evaluate("bets=[25%]", "--off-tree", "resolve").stderr
    assert "another game" in evaluate("pot=90", "--off-tree", "resolve").stderr
    assert evaluate("bets=[25%, 75%]", "--off-tree", "translate", "--json").json["gap"] > 1


@pytest.mark.parametrize(("board", "keep"), [("Qs7h4h9c", "turn"), ("Qs7h4h", "flop")])
def test_dropped_streets_are_solved_safely(tmp_path, board, keep):
    small = {
        "deck": {"ranks": "479TJQKA", "suits": 2},
        "stack": 100,
        "bets": ["allin"],
        "board": board.replace("c", "s"),
    }
    game = efgsolve.load_game(
        TURN | small | {"ranges": {"oop": "AA, KK, JTs, AKs", "ip": "KQ, QJs, TT, KJs"}}
    )
    whole = efgsolve.solve(game, exploitability="0.02%")
    kept = efgsolve.solve(
        game, exploitability="0.02%", keep=keep, out=tmp_path, plot=False
    ).strategy
    assert kept.at("x-x/", "4s")["solved_again"]["safe"]
    again = game.tabulated(Replaced(kept.policy, lambda *_: kept.policy))
    assert game.evaluate(again).exploitability < whole.exploitability + 0.002 * 100


def test_a_bet_where_the_tree_has_none_is_not_called_with_everything():
    strategy = efgsolve.solve(efgsolve.load_game(RIVER | {"river": {"oop": {"bets": []}}})).strategy
    node = strategy.at("b300", off_tree="translate")
    assert 0.6 < node["frequencies"]["f"] <= 0.76  # a bluff of three pots needs 75%
    folds = [hand["strategy"]["f"] for hand in sorted(node["hands"], key=lambda own: own["equity"])]
    assert folds == pytest.approx(sorted(folds, reverse=True))


@pytest.mark.parametrize("removed", ["x-b75%", "x-b", "x-b-r"])
def test_removed_lines_come_back_however_they_were_written(removed):
    whole = solved("river").strategy
    less = efgsolve.solve(efgsolve.load_game(RIVER | {"remove": [removed]})).strategy
    assert [less.at(own)["actions"] for own in ("x-b40", "x-b75-r300")] == [
        ["f", "c", "r300"],
        ["f", "c"],
    ]
    assert efgsolve.match(less.game, less, whole)["value"] < 0.1


def test_a_size_is_solved_once_however_it_is_spelt():
    lookup = solved("river").strategy.lookup
    assert lookup.find("bet 41", "")[0] is lookup.find("b41%-c", "")[0]
