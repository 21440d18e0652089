"""Every command on the bundled Blotto and polymatrix games."""

import csv

import pytest

from tests.cli.invoke import invoke


def test_info_counts_the_pure_strategies():
    assert "97,082,021,465" in invoke("info", "blotto").stdout
    assert invoke("info", "blotto", "--json").json["pure_strategies"] == [97_082_021_465] * 2


@pytest.mark.parametrize(
    ("game", "method", "those_that_apply"),
    [
        ("blotto", "cfr+", "auto, ellipsoid, column-generation"),
        ("polymatrix", "lp", "auto, ellipsoid, column-generation"),
        ("blotto-classic", "ellipsoid", "auto, column-generation"),
        ("kuhn", "ellipsoid", "auto, cfr"),
    ],
)
def test_method_that_does_not_apply_is_refused(tmp_path, game, method, those_that_apply):
    outcome = invoke("solve", game, "-m", method, "-o", tmp_path / "run")
    assert outcome.status == 2
    assert those_that_apply in outcome.stderr
    assert not (tmp_path / "run").exists()


def test_polymatrix_run_resumes_and_is_read_back_in_every_form(tmp_path):
    run = tmp_path / "run"
    early = invoke("solve", "polymatrix", "--iterations", 3, "-o", run, "--json").json
    assert early["gap"] == pytest.approx(sum(early["deviation_gains"]))
    assert early["gap"] > 0.1
    assert invoke("export", run, tmp_path / "out.csv").status == 0
    for strategy in (run, run / "strategy.csv", tmp_path / "out.csv"):
        bounds = invoke("evaluate", "polymatrix", strategy, "--json").json
        assert bounds["values"] == pytest.approx(early["values"])
        assert bounds["gap"] == pytest.approx(early["gap"])

    solved = invoke("solve", "polymatrix", "--gap", 1e-9, "--resume", "-o", run, "--json").json
    assert solved["status"] == "converged"
    assert sum(solved["values"]) == pytest.approx(0, abs=1e-12)
    with (run / "strategy.csv").open(encoding="utf-8-sig") as file:
        labels = {row["action_label"] for row in csv.DictReader(file) if row["player"] == "4"}
    assert labels and labels <= {"city", "coast", "hills"}


def test_compare_runs_both_methods(tmp_path):
    outcome = invoke("compare", "blotto", "--set", "fields=3", "-o", tmp_path / "runs", "--json")
    first, second = outcome.json["runs"]
    assert {first["method"], second["method"]} == {"ellipsoid", "column-generation"}
    assert max(first["lower"], second["lower"]) <= min(first["upper"], second["upper"]) + 1e-12
