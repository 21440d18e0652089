"""What a finished batch allows: a tighter target, and reports across its boards."""

import itertools
import json
import shutil

import pytest

import efgsolve
from efgsolve.errors import InputError
from efgsolve.poker import flop_sets
from efgsolve.poker.cards.deck import cards_text, parse_cards
from efgsolve.poker.cards.suits import ALL_SUIT_CHANGES, in_suits
from efgsolve.runs.storage import store
from tests.cli.invoke import invoke

RIVERS = "Ks9h4s2c3c,Td8d5c2h2s"
FLOPS = "Ks9h4s", "7s5s3s"  # each the least of its class


def report(folder, *options):
    return invoke("report", folder, *options, "--json").json


@pytest.mark.parametrize("keep", [(), ("--keep", "all")])
def test_a_batch_goes_on_to_a_tighter_target(spot, tmp_path, keep):
    def batch(*limits):
        return invoke("batch", spot, "--boards", RIVERS, *keep, *limits, "-o", tmp_path, "--json")

    loose, tight = (batch("--gap", gap).json for gap in (5, 0.01))
    assert all(0.01 < run["gap"] <= 5 for run in loose["runs"])
    assert (tight["solved"], max(run["gap"] for run in tight["runs"]) <= 0.01) == (2, True)
    assert [row["gap"] for row in report(tmp_path)["rows"]] == [r["gap"] for r in tight["runs"]]
    assert [batch(*same).json["solved"] for same in [("--gap", 0.01), ("--gap", 5)]] == [0, 0]
    assert batch("--gap", 1e-7, "--iterations", 3).status == 3
    assert [batch("--iterations", 900).json["solved"] for _ in range(2)] == [2, 0]
    assert sorted(path.name for path in tmp_path.iterdir()) == [*RIVERS.split(","), "batch.json"]


def test_a_tighter_target_on_a_small_budget_keeps_the_better_strategy(spot, tmp_path):
    command = "batch", spot, "--boards", RIVERS, "-o", tmp_path
    invoke(*command, "--gap", 0.01)
    before, again = report(tmp_path), invoke(*command, "--gap", 1e-9, "--time", 1e-6)
    assert (again.status, report(tmp_path)) == (3, before)
    assert "2 short of the target" in again.stdout


@pytest.mark.parametrize("name", ["strategy.npz", "summary.json"])
def test_a_run_that_a_power_cut_left_unfinished_is_solved_again(spot, tmp_path, name):
    command = "batch", spot, "--boards", RIVERS, "--gap", 5, "-o", tmp_path, "--json"
    invoke(*command)
    before, file = report(tmp_path), tmp_path / RIVERS[:10] / name
    file.write_bytes(file.read_bytes()[:100])
    assert invoke(*command).json["solved"] == 1
    assert report(tmp_path) == before


def test_a_run_that_was_copied_in_is_named(spot, tmp_path):
    invoke("batch", spot, "--boards", RIVERS, "-o", tmp_path, "--gap", 5)
    shutil.copytree(tmp_path / RIVERS[:10], tmp_path / "copied")
    assert report(tmp_path)["notes"] == ["left out, as this batch did not make them: copied"]


def test_a_tighter_solve_that_fails_leaves_the_finished_runs(spot, tmp_path, monkeypatch):
    command = "batch", spot, "--boards", RIVERS, "-o", tmp_path, "--gap"
    invoke(*command, 5)
    before = report(tmp_path)

    def failing(*arguments):
        raise InputError("no space left")

    monkeypatch.setattr(store, "write_archive", failing)
    assert invoke(*command, 0.01).status == 2
    assert report(tmp_path) == before


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ("board=Ks9h4s2c3d", "its board is"),
        ("pot=120", "its pot is 120"),
        ("ranges.ip=KK", "other ranges"),
        ("bets=[33%]", "other betting"),
        ("stack=200", None),
    ],
)
def test_a_run_that_is_not_the_batchs_is_left_out_and_left_alone(spot, tmp_path, change, cause):
    command = "batch", spot, "--boards", RIVERS, "--iterations", 20, "-o", tmp_path, "--json"
    invoke(*command)
    run, settings = tmp_path / RIVERS[:10], ("--set", f"board={RIVERS[:10]}", "--set", change)
    invoke("solve", spot, *settings, "--iterations", 30, "--no-plot", "--force", "-o", run)
    found, strategy = report(tmp_path), (run / "strategy.npz").read_bytes()
    assert len(found["rows"]) == (1 if cause else 2)
    assert not cause or cause in found["notes"][0]
    assert list(invoke(*command).json["failed"]) == [run.name] * bool(cause)
    assert (run / "strategy.npz").read_bytes() == strategy


@pytest.mark.parametrize("game", [("kuhn", "ante"), ("random-matrix", "random.rows")])
def test_a_run_of_another_setting_is_left_out(tmp_path, game):
    name, key = game
    invoke("batch", name, "--vary", f"{key}=2,3", "--iterations", 5, "-o", tmp_path)
    shutil.copytree(tmp_path / f"{key}=2", tmp_path / f"{key}=3", dirs_exist_ok=True)
    assert "is not this batch's run" in report(tmp_path)["notes"][0]


@pytest.fixture(scope="module")
def flops(spot, tmp_path_factory):
    """A batch of two flops that stand for their classes, and one of every flop in those."""
    root = tmp_path_factory.mktemp("flops")
    options = "--set", "river.bets=[]", "--set", "turn.raises=[]", "--iterations", 3, "--threads", 1
    options = "batch", spot, *options, "--precision", "double"
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(flop_sets, "flop_subset", lambda *_: [(parse_cards(f), 1.0) for f in FLOPS])
        invoke(*options, "--boards", 2, "-o", root / "classes")
    members = itertools.product(map(parse_cards, FLOPS), ALL_SUIT_CHANGES)
    (root / "boards").write_text("\n".join(cards_text(in_suits(*each)) for each in members))
    invoke(*options, "--boards", root / "boards", "-o", root / "members")
    return root


def test_a_flop_of_a_subset_stands_for_all_its_suits(flops):
    after = "--history", "x-x/", "--board"
    means = [report(flops / "classes", *after, f"4{suit}")["mean"] for suit in "hsc"]
    every = report(flops / "members", *after, "4h")["mean"]
    for mean in means:
        assert mean["pot_share"] == pytest.approx(every["pot_share"], abs=1e-3)
        assert mean["frequencies"] == pytest.approx(every["frequencies"], abs=1e-3)
    by_card = report(flops / "classes", "--history", "x-x/", "--by", "card")
    fours = [row["pot_share"] for row in by_card["rows"] if row["card"][0] == "4"]
    assert (len(by_card["rows"]), fours) == (52, pytest.approx([every["pot_share"]] * 4, abs=1e-3))


def test_a_batch_of_the_last_release_stands_for_its_suits_too(flops, tmp_path):
    folder = shutil.copytree(flops / "classes", tmp_path / "batch")
    manifest = json.loads((folder / "batch.json").read_text())
    entries = [{k: v for k, v in own.items() if "suits" not in k} for own in manifest["entries"]]
    earlier = {"format_version": 1, "game": "spot", "identity": manifest["identity"]}
    (folder / "batch.json").write_text(json.dumps(earlier | {"entries": entries}))
    node = "--history", "x-x/", "--board", "2h"
    assert report(folder, *node) == report(flops / "classes", *node)


@pytest.mark.parametrize("by", ["category", "hand"])
def test_kinds_of_hand_add_up_to_the_batch(flops, by):
    whole, split = (report(flops / "classes", "--history", "x", "--by", k) for k in ("board", by))
    for key in "ev", "equity", "frequencies":
        assert split["mean"][key] == pytest.approx(whole["mean"][key])
    assert sum(r["probability"] for r in split["rows"]) == pytest.approx(
        whole["mean"]["probability"]
    )
    expected = {"hand": ["AQs", "KK", "JTs", "88", "44"], "category": ["flush", "set"]}[by]
    assert [row[by] for row in split["rows"]][: len(expected)] == expected
    assert expected[0] in invoke("report", flops / "classes", "--history", "x", "--by", by).stdout


def test_equity_realised_leaves_out_the_bet_that_is_faced(spot, tmp_path):
    game = efgsolve.load_game(spot, ["board=Ks9h4s2c3c", "raises=[3x, allin]"])
    efgsolve.solve(game, "dcfr+", iterations=3000, out=tmp_path, plot=False)
    for player, pot in (2, 100), (1, 160):
        mean = report(tmp_path, "--history", "b60", "--player", player)["mean"]
        assert mean["equity_realised"] == pytest.approx(mean["pot_share"] / (mean["equity"] * pot))
    rows = [
        row
        for history, player in itertools.product(["b60", "x-b60", "b60-r180", "b60-r200"], [1, 2])
        for row in report(tmp_path, "--history", history, "--player", player)["rows"]
    ]
    assert {row["equity_realised"] for row in rows if row["probability"] < 1e-7} == {None}
