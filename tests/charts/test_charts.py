"""From a sampled run to its chart, its ranges and its spots."""

import gc

import numpy as np
import pytest
import yaml

import efgsolve
from efgsolve.poker.rules.situation import Situation
from efgsolve.poker.traversal.all_ins import ExactEquities
from tests.charts.small import SMALL, TOURNAMENT, as_options
from tests.cli.invoke import invoke

BOARD = "AsKhJs"


def solve(folder, *options, game="heads-up"):
    outcome = invoke(
        "solve", game, *as_options(SMALL), "-o", folder, "--no-plot", "--json", *options
    )
    assert outcome.status in (0, 3), outcome.stderr
    return outcome


@pytest.fixture(scope="module")
def chart(tmp_path_factory):
    solve(folder := tmp_path_factory.mktemp("chart") / "run", "--iterations", 300)
    return folder


def spot_of(run, history, board, folder):
    outcome = invoke(
        "spot", run, "--history", history, "--board", board, "-o", folder / "spot.yaml"
    )
    assert outcome.status == 0, outcome.stderr
    return efgsolve.load_game(folder / "spot.yaml")


def shape(tree):
    return [(node.kind, node.actions, node.pot) for node in tree.nodes]


def test_a_run_stops_once_its_chart_is_still_and_resumes_to_the_same(tmp_path):
    whole = solve(tmp_path / "whole", "--chart-change", 20).json
    assert (whole["stopped_by"], whole["status"]) == ("chart", "converged")
    assert 0 < whole["chart_change"] <= 20
    short = solve(tmp_path / "parts", "--chart-change", 20, "--iterations", whole["iterations"] - 8)
    assert (short.status, short.json["stopped_by"]) == (3, "iterations")
    rest = solve(tmp_path / "parts", "--chart-change", 20, "--resume").json
    assert (rest["iterations"], rest["chart_change"]) == (
        whole["iterations"],
        whole["chart_change"],
    )


def test_only_a_sampled_run_has_a_chart_to_watch(tmp_path):
    outcome = invoke("solve", "leduc", "--chart-change", 2, "-o", tmp_path)
    assert (outcome.status, "sampled methods" in outcome.stderr) == (2, True)


def test_stored_chart_values_cover_the_exact_ones(tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("efgsolve.poker.traversal.values.MOST_EXACT", 0)
        patch.setattr("efgsolve.runs.storage.store.LEAST_CHART_DEALS", 1)
        solve(tmp_path, "--iterations", 40)
    stored = efgsolve.load_run(tmp_path).strategy
    plain = efgsolve.Strategy(stored.game, {k: stored.arrays[k] for k in ("player1", "player2")})
    covered = []
    for history in "", "c", "r2", "r20":
        for hand, exact in zip(
            stored.at(history)["hands"], plain.at(history)["hands"], strict=True
        ):
            for action, value in exact["action_ev"].items():
                covered.append(
                    abs(hand["action_ev"][action] - value)
                    <= hand["action_ev_margin"][action] + 1e-3
                )
                assert history != "r20" or hand["action_ev_margin"][action] < 1e-4
    assert np.mean(covered) > 0.85
    assert "+/- r2" in invoke("show", tmp_path).stdout


def test_each_exported_range_reads_back_as_its_actions_reach(chart, tmp_path):
    listed = invoke("export", chart, tmp_path, "--ranges", "--json").json["ranges"]
    policy = efgsolve.load_run(chart).strategy.policy
    tree = policy.game.tree
    assert len(listed) == sum(len(node.actions) for node in tree.nodes if not node.round)
    for entry in (own for own in listed if own["combos"] > 0.1):
        given = f"ranges={{1: {{file: {entry['file']}}}}}"
        game = efgsolve.load_game("heads-up", [*SMALL, given])
        reach = policy.reach(Situation(tree.find(entry["history"]), ()), entry["player"] - 1)
        assert game.hands.weights[0] == pytest.approx(reach, abs=1e-4)


@pytest.mark.parametrize(
    ("history", "board"), [("r2-c", BOARD), ("c-x", BOARD), ("r2-c/x-b1.5-c", f"{BOARD}Qd")]
)
def test_a_spot_has_the_runs_betting_and_ranges(chart, tmp_path, history, board):
    strategy, spot = efgsolve.load_run(chart).strategy, spot_of(chart, history, board, tmp_path)
    assert shape(spot.tree) == shape(strategy.game.tree.below(strategy.game.tree.find(history)))
    assert not (spot.rules.add or spot.rules.remove)
    for seat, player in (1, 2), (2, 1):  # the big blind is out of position
        there = strategy.at(history, board, player=player, ev=False)
        assert spot.uniform().at(player=seat, ev=False)["equity"] == pytest.approx(
            there["equity"], abs=1e-3
        )


@pytest.mark.parametrize(
    "settings",
    [
        ["rake={rate: 5%, cap: 1, preflop: false}", "allin={committed: 50%}"],
        [f"icm={TOURNAMENT | {'stacks': [20, 30]}}", "ante=[0, 1]", "stack=21"],
    ],
)
def test_a_spot_pays_what_the_run_does(tmp_path, settings):
    solve(run := tmp_path / "run", "--iterations", 8, *as_options(settings), game="button-vs-blind")
    whole = efgsolve.load_run(run).strategy
    history = f"{whole.game.tree.nodes[0].actions[1]}-c/"
    spot = spot_of(run, history, BOARD, tmp_path)
    assert shape(spot.tree) == shape(whole.game.tree.below(whole.game.tree.find(history)))
    line = "x-b-r-f"
    for seat, player in (1, 2), (2, 1):
        there = whole.at(history + line, BOARD, player=player)
        here = spot.uniform().at(line, player=seat)
        assert here["hands"][0]["ev"] == pytest.approx(there["hands"][0]["ev"])


def test_a_spot_without_a_board_serves_a_batch(chart, tmp_path):
    text = invoke("spot", chart, "--history", "r2-c").stdout
    assert "board" not in yaml.safe_load(text)
    (file := tmp_path / "spot.yaml").write_text(text)
    assert invoke("batch", file, "--boards", 2, "-o", tmp_path / "b", "--iterations", 2).status == 0


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--history", "r2"), "does not end a round; one that does is 'r2-c/'"),
        (("--history", "r2-c/x", "--board", BOARD), "does not end a round"),
        (("--history", "r2-f"), "a fold ends the hand"),
        (("--history", "r20-c"), "no betting is left"),
        (("--history", "r2-c/x-x", "--board", BOARD), "--board needs 4 cards"),
        (("--history", "r2-c", "--board", f"{BOARD}Qd"), "--board needs 3 cards"),
        (("--history", "r2-c", "-o", "spot.txt"), "must end in .yaml"),
    ],
)
def test_a_history_that_leads_to_no_spot_is_refused(chart, options, words):
    outcome = invoke("spot", chart, *options)
    assert (outcome.status, words in outcome.stderr) == (2, True), outcome.stderr


def test_real_cards_are_those_of_the_spot_and_the_answer_says_which(chart, tmp_path):
    node = "show", chart, "--history", "r2-c/", "--board", BOARD, "--json"
    buckets, real = invoke(*node).json, invoke(*node, "--real-cards").json
    assert (buckets["real_cards"], real["real_cards"]) == (False, True)
    assert "buckets" in " ".join(buckets["notes"])
    assert "solved with real cards" in " ".join(real["notes"])
    solved = efgsolve.solve(spot_of(chart, "r2-c", BOARD, tmp_path))
    assert real["ev"] == pytest.approx(solved.value, abs=0.03)


def test_a_run_frees_its_tables_without_the_collector(tmp_path, monkeypatch):
    """In hold'em they take gigabytes, which the chart's EVs and a batch's next job need."""
    monkeypatch.setattr("efgsolve.runs.storage.store.LEAST_CHART_DEALS", 1)
    gc.collect()
    before = sum(isinstance(own, ExactEquities) for own in gc.get_objects())
    gc.disable()
    try:
        solve(tmp_path / "run", "--iterations", 20)
        assert sum(isinstance(own, ExactEquities) for own in gc.get_objects()) <= before
    finally:
        gc.enable()
