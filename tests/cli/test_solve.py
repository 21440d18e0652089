import csv
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from matplotlib.image import imread

from tests.cli.invoke import invoke

SUMMARY_FIELDS = """format_version game method options status iterations matvecs seconds
    setup_seconds value lower upper gap exploitability sequences abstracted"""
RUN_FILES = {"summary.json", "gap.csv", "gap.png", "strategy.npz", "strategy.csv", "checkpoint.npz"}
KUHN = ("solve", "kuhn", "-m", "cfr+")


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_run_directory_has_every_file_and_they_agree():
    outcome = invoke(*KUHN, "--gap", 1e-3, "--json")
    summary, run = outcome.json, Path("runs/kuhn-cfr+")
    assert outcome.status == 0
    assert set(os.listdir(run)) == RUN_FILES
    assert json.loads((run / "summary.json").read_text()) == summary
    assert list(summary)[:16] == SUMMARY_FIELDS.split()
    assert (summary["status"], summary["sequences"]) == ("converged", [13, 13])
    assert summary["lower"] <= -1 / 18 <= summary["upper"]
    assert summary["gap"] == 2 * summary["exploitability"] <= 1e-3

    *_, last = csv.DictReader((run / "gap.csv").read_text().splitlines())
    assert int(last.pop("iteration")) == summary["iterations"]
    assert list(last) == ["matvecs", "seconds", "lower", "upper", "gap"]
    assert all(float(cell) == summary[column] for column, cell in last.items())
    assert imread(run / "gap.png").std() > 0.05
    for strategy in (run, run / "strategy.npz", run / "strategy.csv"):
        bounds = invoke("evaluate", "kuhn", strategy, "--json").json
        assert bounds["gap"] == pytest.approx(summary["gap"], abs=1e-9)


def test_with_no_options_it_says_which_target_and_method_it_chose():
    outcome = invoke("solve", "kuhn")
    assert outcome.status == 0
    assert "solving to a gap of" in outcome.stderr
    picked = json.loads(Path("runs/kuhn-auto/summary.json").read_text())["picked"]
    assert f"auto: {picked[0]}" in outcome.stdout
    assert "-0.05" in outcome.stdout
    assert invoke("solve", "kuhn", "--quiet", "--force").stderr == ""


def test_a_missed_target_gives_status_3_and_results():
    outcome = invoke(*KUHN, "--gap", 1e-9, "--matvecs", "1e2", "-o", "run", "--json")
    assert (outcome.status, outcome.json["status"], outcome.json["matvecs"]) == (3, "budget", 100)
    assert set(os.listdir("run")) == RUN_FILES


def test_a_target_below_double_precision_ends_with_a_message():
    outcome = invoke("solve", "leduc", "-m", "lp", "--gap", 1e-30)
    assert outcome.status == 3
    assert "may be out of reach" in outcome.stderr
    assert "gets no further" in outcome.stderr


@pytest.mark.parametrize(
    ("game", "settings", "text", "gap"),
    [
        ("kuhn", (), "0.01", 0.02),
        ("kuhn", ("--set", "blinds=[2, 4]"), "5 mbb", 2 * 0.005 * 4),
        ("river-spot", ("--set", "pot=300"), "0.5%", 3.0),
    ],
)
def test_exploitability_is_read_in_the_games_units(game, settings, text, gap):
    outcome = invoke(
        "solve", game, *settings, "--exploitability", text, "--iterations", 1, "--json"
    )
    assert outcome.json["target_gap"] == pytest.approx(gap)


def test_an_existing_run_is_replaced_only_with_force_and_other_files_stay():
    assert invoke(*KUHN, "--iterations", 50, "-o", "run").status == 0
    Path("run/notes.txt").write_text("mine")
    refusal = invoke(*KUHN, "--iterations", 5, "-o", "run")
    assert refusal.status == 2
    assert "--force" in refusal.stderr
    assert invoke("solve", "kuhn", "-m", "nonsense", "-o", "run", "--force").status == 2
    assert json.loads(Path("run/summary.json").read_text())["iterations"] == 50
    assert (
        invoke(*KUHN, "--iterations", 5, "-o", "run", "--force", "--json").json["iterations"] == 5
    )
    assert Path("run/notes.txt").read_text() == "mine"


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (("ledcu",), "leduc"),
        (("kuhn", "-m", "egt3"), "did you mean"),
        (("kuhn", "-m", "prpda:restrat=true"), "restart"),
        (("kuhn", "-m", "ellipsoid"), "These can"),
        (("kuhn", "--gap", "nan"), "at least 0"),
        (("kuhn", "--gap", 1, "--exploitability", 1), "not both"),
        (("kuhn", "--exploitability", "1 euro"), "cannot read"),
        (("blotto", "--exploitability", "1%"), "has no meaning"),
        (("kuhn", "--iterations", "2.5"), "whole number"),
        (("kuhn", "--time", -1), "above 0"),
        (("kuhn", "--threads", 0), "--threads"),
        (("kuhn", "--checkpoint-every", -1), "at least 0"),
        (("kuhn", "--set", "antee=2"), "ante"),
        (("kuhn", "--set", "rounds.1.bet=-2"), "bet"),
    ],
)
def test_bad_input_is_explained_with_status_2_and_writes_nothing(arguments, said):
    outcome = invoke("solve", *arguments, "--json")
    assert (outcome.status, outcome.stdout) == (2, "")
    assert said in outcome.stderr
    assert os.listdir() == []


@pytest.mark.parametrize("out", ["file", "file/run"])
def test_a_folder_that_cannot_be_made_is_found_before_solving(out):
    Path("file").write_text("mine")
    outcome = invoke(*KUHN, "--iterations", 10**12, "-o", out)
    assert outcome.status == 2
    assert f"error: {out}: " in outcome.stderr
    assert Path("file").read_text() == "mine"


def test_a_name_is_text_in_the_plot_and_on_the_terminal():
    Path("odd name.yaml").write_text('name: "$x^{ \\e[2J 日本 $"\nkind: matrix\npayoffs: [[0]]')
    outcome = invoke("solve", "odd name.yaml", "-m", "prpda:q=3")
    assert outcome.status == 0
    assert "$x^{  [2J 日本 $" in outcome.stdout
    assert Path("runs/odd-name-prpda-q=3/gap.png").exists()


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="no CPU affinity here")
def test_threads_follow_the_cpu_affinity_unless_given():
    cpus = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cpus)})
    try:
        assert invoke(*KUHN, "-o", "a", "--json").json["threads"] == 1
        assert invoke(*KUHN, "-o", "b", "--json", "--threads", 3).json["threads"] == 3
    finally:
        os.sched_setaffinity(0, cpus)


def test_numbas_switch_for_debugging_does_not_break_the_command(tmp_path):
    command = [sys.executable, "-m", "efgsolve", "solve", "kuhn", "--no-plot", "-o", tmp_path]
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert (done.returncode, "NUMBA_DISABLE_JIT is ignored" in done.stderr) == (0, True)


def test_figures_have_no_exponent_and_bets_have_their_share():
    assert "= 2,150 mbb/hand" in invoke("evaluate", "leduc", "call-raise").stdout
    assert "x b2 (100%)" in invoke("info", "leduc", "--tree").stdout
    assert invoke("info", "leduc", "--tree", "--json").json["tree"][0]["bet_shares"] == {"b2": 1}
