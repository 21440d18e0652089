import csv
import json

import pytest

from efgsolve.formats.load import load_game
from tests.cli.invoke import invoke
from tests.views.small import game_file

SMALL_BLOTTO = ["--set=attacker.budget=2", "--set=defender.budget=1"]


def rows_of(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("game", ["leduc", "inspection", "river-spot"])
def test_csv_and_json_hold_the_rows_of_the_runs_own_table(run_of, tmp_path, game):
    run, own = run_of(game), rows_of(run_of(game) / "strategy.csv")
    outcome = invoke("export", run, tmp_path / "new" / "all.csv", "--json")
    assert outcome.json["rows"] == len(own)
    assert rows_of(tmp_path / "new" / "all.csv") == own
    assert invoke("export", run, tmp_path / "all.json").status == 0
    exported = json.loads((tmp_path / "all.json").read_text())
    assert [{key: str(cell) for key, cell in row.items()} for row in exported["rows"]] == own


def test_weighted_hands_survive_and_blocked_ones_never_appear(run_of, tmp_path):
    run = run_of(game_file(tmp_path, "turn"))
    invoke("export", run, tmp_path / "river.json", "--history", "x-x/", "--board", "As")
    exported = json.loads((tmp_path / "river.json").read_text())
    assert exported["ranges"][0] == {"AhKh": 0.5, "AsAh": 1, "8s7h": 0.0003}
    assert {row["hand"] for row in exported["rows"] if row["player"] == 1} == {"AhKh", "8s7h"}
    assert {row["board"] for row in exported["rows"]} == {"Td9d6dQdAs"}


@pytest.mark.parametrize(
    ("game", "name", "options", "cause"),
    [
        ("leduc", "out.txt", [], "must end in .csv or .json"),
        ("leduc", "out.csv", ["--history", "b3"], "not an action"),
        ("leduc", "out.csv", ["--history", "b2-f"], "nobody acts"),
        ("leduc", "out.csv", ["--set", "ante=2"], "--set"),
        ("leduc", "out.efg", ["--history", "x"], "not of a game"),
        ("inspection", "out.csv", ["--board", "Ks"], "are for poker"),
    ],
)
def test_a_refused_export_leaves_an_old_file_alone(run_of, tmp_path, game, name, options, cause):
    (tmp_path / name).write_text("old")
    outcome = invoke("export", run_of(game), tmp_path / name, *options)
    assert outcome.status == 2 and cause in outcome.stderr
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_an_export_replaces_neither_its_source_nor_a_runs_curve(run_of, tmp_path):
    invoke("export", "kuhn", tmp_path / "kuhn.efg")
    assert "own file" in invoke("export", tmp_path / "kuhn.efg", tmp_path / "kuhn.efg").stderr
    assert "belongs to a run" in invoke("export", run_of("kuhn"), run_of("kuhn") / "gap.csv").stderr


def test_an_export_that_would_fill_the_disk_is_refused(run_of, tmp_path, monkeypatch):
    monkeypatch.setattr("efgsolve.runs.export.LEAST_LINE_BYTES", 2**60)
    outcome = invoke("export", run_of("leduc"), tmp_path / "all.csv")
    assert outcome.status == 2 and "choose a part" in outcome.stderr


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("leduc", []),
        ("leduc", ["--set", "abstraction={buckets: [2, 2]}"]),
        ("all-ins", []),
        ("board-first", []),
        ("turn", []),
        ("inspection", []),
        ("rock-paper-scissors", []),
        ("blotto-classic", SMALL_BLOTTO),
    ],
)
def test_a_game_written_as_efg_has_the_same_bounds_under_uniform_play(tmp_path, name, options):
    source = (
        name
        if name in ("inspection", "rock-paper-scissors", "blotto-classic")
        else game_file(tmp_path, name)
    )
    count = invoke("export", source, tmp_path / "game.efg", "--json", *options).json["nodes"]
    assert load_game(tmp_path / "game.efg").node_count() == count
    original = invoke("evaluate", source, "uniform", "--json", *options).json
    copy = invoke("evaluate", tmp_path / "game.efg", "uniform", "--json").json
    for bound in ("value", "lower", "upper"):
        assert copy[bound] == pytest.approx(original[bound], abs=1e-10)


def test_leduc_as_efg_has_leducs_value_and_loads_in_openspiel(run_of, tmp_path):
    pyspiel = pytest.importorskip("pyspiel")
    file = tmp_path / "leduc.efg"
    assert invoke("export", run_of("leduc"), file).status == 0
    solved = invoke("solve", file, "-m", "lp", "-o", tmp_path / "run", "--json").json
    assert solved["value"] == pytest.approx(-0.085606424078, abs=1e-8)
    game = pyspiel.load_efg_game(file.read_text())
    assert pyspiel.nash_conv(game, pyspiel.UniformRandomPolicy(game)) == pytest.approx(
        4.747222222222
    )


@pytest.mark.parametrize(
    ("game", "cause"),
    [("rhode-island", "the limit is"), ("blotto", "the limit is"), ("polymatrix", "two-player")],
)
def test_a_game_that_no_efg_can_hold_is_refused(tmp_path, game, cause):
    outcome = invoke("export", game, tmp_path / "game.efg")
    assert outcome.status == 2 and cause in outcome.stderr
    assert not list(tmp_path.iterdir())


def test_a_game_in_which_nobody_acts_exports_no_rows(tmp_path):
    run, table = tmp_path / "run", tmp_path / "all.csv"
    assert invoke("solve", "kuhn", "--set", "stack=1", "-o", run).status == 0
    assert invoke("export", run, table).status == 0
    assert table.read_text() == "player,hand,board,history,action,probability\n"
