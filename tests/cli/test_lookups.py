"""The commands that solve nothing: info, evaluate, games and methods."""

from pathlib import Path

import pytest

from efgsolve.methods.registry import METHODS
from tests.cli.invoke import invoke


def test_info_gives_the_sizes_of_a_poker_game():
    sizes = invoke("info", "rhode-island", "--json").json
    assert sizes["sequences"] == [4_921_411, 4_921_411]
    assert sizes["signals"] == [13, 325, 9_997]
    assert "4,921,411" in invoke("info", "rhode-island").stdout


def test_the_memory_in_info_follows_method_and_precision():
    def memory(*options):
        return invoke("info", "rhode-island", "--json", *options).json["memory_bytes"]

    two_vectors = 2 * 2 * 4 * 4_921_411  # regrets and averages
    assert memory("-m", "cfr+", "--precision", "double") - memory("-m", "cfr+") >= two_vectors
    assert memory("-m", "egt2") > memory("-m", "cfr+")


def test_info_lists_the_betting_tree():
    assert len(invoke("info", "kuhn", "--tree", "--json").json["tree"]) == 9
    assert invoke("info", "kuhn", "--tree").stdout.startswith(invoke("info", "kuhn").stdout[:100])


def test_evaluate_gives_the_known_gap_of_the_uniform_strategy():
    assert invoke("evaluate", "kuhn", "uniform", "--json").json["gap"] == pytest.approx(11 / 12)
    assert "0.917" in invoke("evaluate", "kuhn", "uniform").stdout


def test_bounds_in_an_abstraction_never_pass_for_real_ones(tmp_path):
    lossy = ("leduc", "--set", "abstraction={buckets: [2, 1]}")
    solved = invoke("solve", *lossy, "-m", "cfr+", "--gap", 0.01, "-o", tmp_path)
    for outcome in (solved, invoke("evaluate", *lossy, tmp_path)):
        lines = [line for line in outcome.stdout.splitlines() if line.startswith(("gap", "expl"))]
        assert [line.endswith("inside the abstraction") for line in lines] == [True, True]
    real = invoke("evaluate", "leduc", tmp_path, "--json").json
    assert not real["abstracted"]
    assert real["gap"] > 0.1


def test_evaluate_says_what_is_wrong_with_a_strategy(tmp_path):
    assert "no such run directory" in invoke("evaluate", "kuhn", tmp_path / "none").stderr
    invoke("solve", "kuhn", "-m", "cfr+", "-o", tmp_path / "inner")
    assert "name one of them" in invoke("evaluate", "kuhn", tmp_path).stderr
    assert "another game" in invoke("evaluate", "leduc", tmp_path / "inner").stderr


def test_games_lists_every_bundled_file_with_its_title():
    games = {game["name"]: game for game in invoke("games", "--json").json["games"]}
    assert games["leduc"]["title"].startswith("Leduc")
    assert all(game["title"] and Path(game["file"]).is_file() for game in games.values())
    assert all(name in invoke("games").stdout for name in games)


def test_methods_lists_every_method_with_its_options():
    assert [each["name"] for each in invoke("methods", "--json").json["methods"]] == list(METHODS)
    assert "  restart=false" in invoke("methods").stdout


@pytest.mark.parametrize(
    ("game", "buckets", "is_refused"),
    [
        ("texas-limit", [14, 14, 14, 14], True),
        ("texas-limit", [7, 7, 7, 7], False),
        ("texas-limit", [1000, 4, 4, 4], False),  # there are only 169 starting hands
        ("leduc", [1000, 1000], False),
    ],
)
def test_info_says_when_there_are_too_many_buckets(game, buckets, is_refused, monkeypatch):
    monkeypatch.setattr("efgsolve.core.memory.available_bytes", lambda: 16 * 10**9)
    outcome = invoke("info", game, "--set", f"abstraction.buckets={buckets}", "--json")
    assert ("use fewer buckets" in (outcome.json["refusal"] or "")) == is_refused
    assert ("use fewer buckets" in outcome.stderr) == is_refused
