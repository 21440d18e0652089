import json
import re
import shutil

import matplotlib
import pytest

from tests.cli.invoke import invoke
from tests.views.small import game_file

BUCKETS = ("--set", "abstraction={buckets: [2, 2]}")


def shown(run, *options):
    return invoke("show", run, "--json", *options).json


def test_following_the_next_steps_visits_the_whole_betting_tree(run_of):
    run, visited, pending = run_of("leduc"), {}, [("", "")]
    while pending:
        history, board = pending.pop()
        node = shown(run, "--history", history, "--board", board)
        if node["cards_due"]:
            pending.append((history, board + node["next_cards"][0]))
        else:
            visited[node["history"]] = node["kind"]
            pending += [(step["history"], board) for step in node["next"]]
    tree = invoke("info", "leduc", "--tree", "--json").json["tree"]
    assert visited == {node["history"]: node["kind"] for node in tree}


def test_the_root_shows_the_runs_value_and_pot_share(run_of):
    run = run_of("river-spot")
    summary, root = json.loads((run / "summary.json").read_text()), shown(run)
    assert root["ev"] == pytest.approx(summary["value"], abs=1e-3)
    assert root["pot_share"] == pytest.approx(summary["pot_share"], abs=1e-3)
    assert sum(root["frequencies"].values()) == pytest.approx(1)


def test_an_actions_frequency_is_the_probability_of_the_node_after_it(run_of):
    root = shown(run_of("river-spot"))
    for action, frequency in root["frequencies"].items():
        after = shown(run_of("river-spot"), "--history", action)
        assert after["probability"] == pytest.approx(frequency)


def test_the_grid_has_suited_hands_above_the_pairs_and_colours_only_when_asked(run_of):
    plain = invoke("show", run_of("river-spot")).stdout
    assert "AA    AKs   AQs" in plain and "AKo   KK    KQs" in plain and "\x1b" not in plain
    assert len(re.findall(r"(?m)^A\S+( +\w{2,3}){12} *$", plain)) == 13
    coloured = invoke("show", run_of("river-spot"), "--color").stdout
    assert "\x1b[48;5;" in coloured
    assert re.sub(r"\x1b\[[\d;]*m", "", coloured) == plain


def test_a_cell_sums_up_its_hands(run_of):
    run = run_of("river-spot")
    hands = shown(run, "--hand", "KJo")["hands"]
    checks = sum(hand["strategy"]["x"] for hand in hands) / len(hands)
    lines = invoke("show", run).stdout.splitlines()
    row = next(k for k, line in enumerate(lines) if line.startswith("AJo   KJo"))
    assert lines[row + 1][6:11] == (f"x{checks:4.0%}" if checks > 0.5 else f"b{1 - checks:4.0%}")


@pytest.mark.parametrize(
    ("game", "typed", "hands"),
    [
        ("river-spot", "9h ah", ["Ah9h"]),
        ("river-spot", "88", ["8s8d", "8s8c", "8d8c"]),
        ("river-spot", "a5s", ["As5s", "Ad5d", "Ac5c"]),
        ("leduc", "k", ["Ks", "Kh"]),
        ("leduc", "QH", ["Qh"]),
    ],
)
def test_hands_are_chosen_by_cards_class_or_rank(run_of, game, typed, hands):
    assert [hand["hand"] for hand in shown(run_of(game), "--hand", typed)["hands"]] == hands


def test_without_evs_the_game_is_never_built(run_of, monkeypatch):
    full = shown(run_of("leduc"), "--history", "x")
    monkeypatch.setattr("efgsolve.poker.game.PokerGame.build", None)
    quick = shown(run_of("leduc"), "--history", "x", "--no-ev")
    assert quick["ev"] is None and quick["frequencies"] == full["frequencies"]


def test_cards_not_yet_dealt_change_nothing(run_of):
    assert shown(run_of("leduc"), "--board", "Ks") == shown(run_of("leduc"))


def test_an_abstracted_run_answers_from_its_directory_alone(run_of, tmp_path, monkeypatch):
    source = game_file(tmp_path, "leduc")
    copy = shutil.copytree(run_of(source, *BUCKETS), tmp_path / "copy")
    options = ("--history", "b2-c/x", "--board", "Qh", "--hand", "Qs")
    before = shown(copy, *options)
    source.unlink()
    monkeypatch.setattr("efgsolve.core.cache.cache_folder", lambda name: tmp_path)
    assert shown(copy, *options) == before
    assert before["abstracted"] and before["hands"][0]["equity"] == 1
    assert "inside the abstraction" in invoke("show", copy, *options).stdout


@pytest.mark.parametrize("history", ["", "b2-f", "x-x/", "x-b2"])
def test_every_kind_of_node_prints_and_draws(run_of, tmp_path, history):
    picture = tmp_path / "grid.png"
    outcome = invoke("show", run_of("leduc"), "--history", history, "--plot", picture)
    assert re.search(f"history +{history or '.start.'}\n", outcome.stdout)
    assert picture.read_bytes().startswith(b"\x89PNG")


def test_a_name_with_dollar_signs_stays_text_in_the_picture(run_of, tmp_path):
    name = r"$1/$2 \frac"
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        run = run_of("kuhn", "--set", f"name={name}")
        assert invoke("show", run, "--plot", tmp_path / "grid.svg").status == 0
    assert name in (tmp_path / "grid.svg").read_text()


@pytest.mark.parametrize(
    ("game", "options", "cause"),
    [
        ("leduc", ["--history", "x-x/b4"], "give it with --board"),
        ("leduc", ["--history", "x-x/", "--board", "Ks", "--hand", "Ks"], "blocked by the board"),
        ("leduc", ["--hand", "As"], "not in this game's deck"),
        ("leduc", ["--plot", "grid.xyz"], "must end in .png"),
        ("river-spot", ["--hand", "3s2s"], "not in Player 1's range"),
        ("river-spot", ["--hand", "As"], "not a hand of this game"),
        ("inspection", ["--history", "x"], "are for poker"),
    ],
)
def test_a_question_without_an_answer_is_refused(run_of, game, options, cause):
    outcome = invoke("show", run_of(game), *options)
    assert outcome.status == 2 and cause in outcome.stderr and not outcome.stdout


def test_another_kind_of_run_shows_its_table(run_of):
    rows = shown(run_of("rock-paper-scissors"), "--player", 2)["rows"]
    assert [row["player"] for row in rows] == [2, 2, 2]
    assert rows[0]["action_label"] in invoke("show", run_of("rock-paper-scissors")).stdout


def test_the_tree_listing_gives_each_history_with_its_pot():
    listing = invoke("info", "kuhn", "--tree").stdout
    assert re.search(r"x-b1 +pot 3, Player 1 to act: f c\nx-b1-f +pot 2, Player 1 folded", listing)
    assert listing.endswith("nodes: 4 decision, 5 terminal\n")


def test_the_tree_of_a_matrix_game_is_listed_move_by_move():
    listing = invoke("info", "rock-paper-scissors", "--tree").stdout.lower()
    assert "\n  rock: player 2, infoset 1\n    rock: payoff 0\n    paper: payoff -1\n" in listing
