import csv
import os
from pathlib import Path

import pytest
from matplotlib.image import imread

from efgsolve.methods.registry import method_class
from tests.cli.invoke import invoke


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("efgsolve.runs.storage.store.plot_run", lambda *arguments: None)


def choosing(*methods):
    return [word for method in methods for word in ("-m", method)]


def test_the_default_methods_get_the_same_budget_and_a_run_directory_each():
    outcome = invoke("compare", "kuhn", "--matvecs", 300, "--json")
    runs, folder = outcome.json["runs"], Path("runs/kuhn-compare")
    assert outcome.status == 0
    assert [run["method"] for run in runs] == ["egt2", "prpda", "cfr+"]
    assert all(300 <= run["matvecs"] < 310 for run in runs)
    assert set(os.listdir(folder)) == {"egt2", "prpda", "cfr+", "compare.csv", "compare.png"}
    rows = csv.DictReader((folder / "compare.csv").read_text().splitlines())
    assert {row["method"]: float(row["gap"]) for row in rows} == {
        r["method"]: r["gap"] for r in runs
    }
    assert imread(folder / "compare.png").std() > 0.05

    assert invoke("compare", "kuhn", "--matvecs", 300).status == 2
    resumed = invoke("compare", "kuhn", "--matvecs", 400, "--gap", 1e-9, "--resume")
    assert resumed.status == 3
    assert resumed.stderr.count("resuming at iteration") >= 2


def test_a_method_that_does_not_apply_is_listed_and_costs_the_others_nothing():
    outcome = invoke("compare", "kuhn", *choosing("ellipsoid", "cfr+", "cfr+:q=3", "CFR+", "lp"))
    assert outcome.status == 0
    assert "skipping ellipsoid" in outcome.stderr
    assert [line.split()[:2] for line in outcome.stdout.splitlines()[1:5]] == [
        ["cfr+", "converged"],
        ["cfr+:q=3", "converged"],
        ["lp", "converged"],
        ["ellipsoid", "skipped"],
    ]


def test_a_method_that_fails_on_the_way_costs_the_others_nothing(monkeypatch):
    def out_of_memory(method):
        raise MemoryError

    monkeypatch.setattr(method_class("egt2"), "iterate", out_of_memory)
    outcome = invoke("compare", "kuhn", *choosing("egt2", "cfr+"), "-o", "both", "--json")
    assert outcome.status == 2
    assert outcome.json["failed"] == {"egt2": "MemoryError"}
    assert [run["status"] for run in outcome.json["runs"]] == ["converged"]
    assert Path("both/compare.png").exists()


@pytest.mark.parametrize("methods", [("cfr+", "cfr++"), ("ellipsoid",)])
def test_a_mistyped_method_or_none_that_applies_writes_nothing(methods):
    assert invoke("compare", "kuhn", *choosing(*methods)).status == 2
    assert os.listdir() == []


def test_the_default_methods_of_a_blotto_game_are_those_that_apply():
    runs = invoke("compare", "blotto", "--iterations", 3, "--json").json["runs"]
    assert [run["method"] for run in runs] == ["ellipsoid", "column-generation"]


def test_under_rake_the_regret_methods_run_and_the_value_is_named(tmp_path):
    options = "--set", "rake={rate: 5%}", "--iterations", 5, "--no-plot", "-o", tmp_path
    outcome = invoke("compare", "leduc", *options)
    assert "dcfr+" in outcome.stdout and "the value is Player 1's" in outcome.stdout
    assert not list(tmp_path.rglob("*.png"))
