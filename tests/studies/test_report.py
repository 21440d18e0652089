import csv
import itertools

import numpy as np
import pytest

import efgsolve
from tests.cli.invoke import invoke

BOARDS = {"Kh9h4s": 1, "7c7d2s": 2, "AsJsTs": 0.5}
FIGURES = "equity", "ev", "pot_share"


@pytest.fixture(scope="module")
def batch(spot, tmp_path_factory):
    root = tmp_path_factory.mktemp("report")
    (root / "boards.txt").write_text(
        "\n".join(f"{board}:{weight}" for board, weight in BOARDS.items())
    )
    outcome = invoke(
        "batch", spot, "--boards", root / "boards.txt", "--iterations", 20, "-o", root / "batch"
    )
    assert outcome.status == 0 and "keeping the flop and turn" in outcome.stderr
    return root / "batch"


def assert_same(row, node, tolerance=1e-6):
    assert [row[key] for key in FIGURES] == pytest.approx(
        [node[key] for key in FIGURES], abs=tolerance
    )
    assert row["frequencies"] == pytest.approx(node["frequencies"], abs=tolerance)


@pytest.mark.parametrize("history", ["", "x-b60"])
def test_each_row_is_the_single_solves_node_weighted_by_the_pairs_that_come(
    batch, spot, history, tmp_path
):
    report, weights = invoke("report", batch, "--history", history, "--json").json, []
    for row, (board, weight) in zip(report["rows"], BOARDS.items(), strict=True):
        game = efgsolve.load_game(spot, {"board": board})
        node = efgsolve.solve(game, iterations=20).strategy.at(history)
        assert row["board"] == board
        assert_same(row, node)
        pairs = sum(
            a * b
            for (one, a), (other, b) in itertools.product(*game.rules.ranges)
            if not {*one} & {*other}
        )
        weights.append(weight * pairs * node["probability"])
    np.testing.assert_allclose([row["weight"] for row in report["rows"]], weights / np.sum(weights))
    assert report["mean"]["equity"] == pytest.approx(
        np.average([r["equity"] for r in report["rows"]], weights=weights)
    )


def test_textures_add_up_to_the_mean(batch):
    report = invoke("report", batch, "--by", "texture", "--json").json
    assert "paired, rainbow, 9-high or lower, disconnected" in [
        row["texture"] for row in report["rows"]
    ]
    for rows in report["rows"], [row for row in report["features"] if row["feature"] == "paired"]:
        assert sum(row["weight"] * row["ev"] for row in rows) == pytest.approx(report["mean"]["ev"])


@pytest.mark.parametrize("player", [1, 2])
def test_rows_by_card_and_category_add_up_to_the_node(batch, player):
    run, where = batch / "Kh9h4s", ("--history", "x-x/", "--player", player, "--json")
    by_card, deal = invoke("report", run, *where).json, invoke("show", run, *where).json
    assert_same(by_card["mean"] | {"frequencies": {}}, deal, 1e-4)
    node = invoke("show", run, *where, "--board", "2h").json
    assert_same(next(row for row in by_card["rows"] if row["card"] == "2h"), node)
    by_category = invoke("report", run, *where, "--board", "2h").json
    assert_same(by_category["mean"], node)
    assert sum(row["probability"] for row in by_category["rows"]) == pytest.approx(
        node["probability"]
    )


def test_a_table_and_a_picture_keep_users_text_as_text(tmp_path):
    invoke("batch", "kuhn", "--vary", "name='=1+1',$x^$", "--vary", "ante=1,2", "-o", tmp_path)
    outcome = invoke("report", tmp_path, "--csv", tmp_path / "a.csv", "--plot", tmp_path / "a.png")
    rows = list(csv.DictReader((tmp_path / "a.csv").read_text().splitlines()))
    assert outcome.status == 0 and (tmp_path / "a.png").stat().st_size
    assert float(rows[0]["value"]) == pytest.approx(-1 / 18, abs=2e-3)
    assert [row["ante"] for row in rows] == ["1", "2", "1", "2", "mean"]


def test_a_batch_of_any_game_is_reported_by_value(tmp_path):
    invoke(
        "batch",
        "random-matrix",
        "--set",
        "random.rows=3",
        "--vary",
        "random.columns=2,3",
        "-o",
        tmp_path,
    )
    assert "random.columns" in invoke("report", tmp_path).stdout


@pytest.mark.parametrize(
    ("inner", "options", "cause"),
    [
        ("", ("--by", "card"), "one more card"),
        ("", ("--history", "b7"), "not an action"),
        ("Kh9h4s", ("--by", "board"), "folder of a batch"),
        ("Kh9h4s", ("--by", "card"), "one more card"),
        ("missing", (), "no such run"),
    ],
)
def test_refusals(batch, inner, options, cause):
    outcome = invoke("report", batch / inner, *options)
    assert (outcome.status, cause in outcome.stderr) == (2, True)
