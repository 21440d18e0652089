import functools

import numpy as np
import pytest

import efgsolve
from tests.cli.invoke import invoke

EDITS = (
    *("--set", "river={donks: [20%]}", "--set", "remove=[x-x/x-x/b60-r200]"),
    *(
        "--set",
        "locks=[{history: x-x/x-x/b60, hands: 88, play: c},"
        " {history: x-x/x-x/, board: 3c, play: x}]",
    ),
)


@pytest.fixture(scope="module")
def runs(spot, tmp_path_factory):
    root = tmp_path_factory.mktemp("keep")
    for keep in "all", "turn", "flop":
        outcome = invoke("solve", spot, *EDITS, "--keep", keep, "-o", root / keep, "--no-plot")
        assert outcome.status == 0, outcome.stderr
    return root


@functools.cache
def shown(run, history, board="", *options):
    return invoke("show", run, "--history", history, "--board", board, *options, "--json").json


@pytest.mark.parametrize("player", ["oop", "ip"])
@pytest.mark.parametrize(
    ("keep", "history", "board"),
    [
        ("flop", "", ""),
        ("flop", "x-b60", ""),
        ("turn", "x-x/", "2c"),
        ("turn", "b60-c/x-b132", "Ah"),
    ],
)
def test_the_streets_that_are_kept_show_as_in_the_whole_run(runs, keep, history, board, player):
    kept, whole = (shown(runs / name, history, board, "--player", player) for name in (keep, "all"))
    assert kept == whole
    assert kept["ev"] is not None


def test_a_save_is_small_and_has_no_checkpoint(runs):
    sizes = {run.name: sum(file.stat().st_size for file in run.iterdir()) for run in runs.iterdir()}
    assert sizes["all"] > 20 * sizes["turn"] > 40 * sizes["flop"]
    assert not (runs / "turn/checkpoint.npz").exists()


@pytest.mark.parametrize("keep", ["flop", "turn"])
def test_a_dropped_street_is_solved_again_with_its_own_tree_and_locks(runs, keep):
    for history, board in ("x-x/x-x/", "2c7d"), ("x-x/x-b60-c/", "2c7d"), ("x-x/x-x/b60", "2c7d"):
        again, whole = (shown(runs / name, history, board) for name in (keep, "all"))
        assert [again[key] for key in ("actions", "pot")] == [
            whole[key] for key in ("actions", "pot")
        ]
        assert again["solved_again"]["exploitability_percent_of_pot"] <= 0.1
        assert "solved again" in " ".join(again["notes"])
    assert {hand["strategy"]["c"] for hand in again["hands"] if hand["hand"].startswith("8")} == {1}
    assert shown(runs / keep, "x-x/x-x/", "3c7d")["frequencies"]["x"] == pytest.approx(1)


def test_a_river_solved_again_has_the_value_of_the_whole_run(runs):
    again, whole = (shown(runs / name, "x-x/x-x/", "2c7d") for name in ("turn", "all"))
    reaches = [[hand["reach"] for hand in node["hands"]] for node in (again, whole)]
    np.testing.assert_equal(*reaches)
    assert again["ev"] == pytest.approx(whole["ev"], abs=1)


def test_a_card_that_blocks_a_whole_range_is_left_out(spot, tmp_path):
    invoke(
        "solve",
        spot,
        "--set",
        "ranges.oop=AsKs",
        "--keep",
        "flop",
        "--iterations",
        5,
        "-o",
        tmp_path,
    )
    rows = invoke("report", tmp_path, "--history", "x-x/x-x/", "--board", "2c", "--json").json[
        "rows"
    ]
    assert len(rows) == 46
    assert (
        "cannot meet" in invoke("show", tmp_path, "--history", "x-x/x-x/", "--board", "As2c").stderr
    )


def test_what_needs_the_whole_strategy_says_what_is_missing(runs, spot, tmp_path):
    for command in (
        ("evaluate", spot, runs / "flop", *EDITS),
        ("export", runs / "flop", tmp_path / "a.csv"),
    ):
        outcome = invoke(*command)
        assert (outcome.status, "the turn and the river" in outcome.stderr) == (2, True)
    assert "is for spots" in invoke("solve", "leduc", "--keep", "flop", "-o", tmp_path).stderr


def test_an_export_with_evs_has_the_figures_of_show(runs, tmp_path):
    for name in "all", "flop":
        assert (
            invoke("export", runs / name, tmp_path / f"{name}.csv", "--keep", "flop", "--ev").status
            == 0
        )
    assert (tmp_path / "all.csv").read_text() == (tmp_path / "flop.csv").read_text()
    table = efgsolve.load_run(runs / "turn").strategy.table("x-x/", "2c", keep="turn", ev=True)
    hand = shown(runs / "all", "x-x/", "2c")["hands"][0]
    first = {column: cells[0] for column, cells in table.items()}
    assert [first[key] for key in ("hand", "reach", "equity", "ev")] == [
        hand[key] for key in ("hand", "reach", "equity", "ev")
    ]
    assert first["action_ev"] == hand["action_ev"]["x"]


def test_on_a_terminal_the_summary_leads_and_players_have_their_names(runs, monkeypatch):
    monkeypatch.setattr("efgsolve.cli.views.node_text.MOST_TERMINAL_ROWS", 5)
    monkeypatch.setattr("efgsolve.cli.views.node_text._is_terminal", lambda: True)
    text = invoke("show", runs / "flop").stdout
    assert text.startswith("game") and "OOP to act" in text
    assert "AsAh" not in text
    assert "AsAh" in invoke("show", runs / "flop", "--all-hands").stdout
