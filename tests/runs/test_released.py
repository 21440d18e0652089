"""Runs that released versions wrote, kept under released/FORMAT_VERSION. Never write them again."""

import json
import shutil
from pathlib import Path

import pytest

import efgsolve
from efgsolve.runs.storage.archive import FORMAT_VERSION
from tests.cli.invoke import invoke

RELEASED = Path(__file__).with_name("released")
STUDIES = RELEASED / "studies"  # batch.json 1 and evaluation.npz 2
each_run = pytest.mark.parametrize(
    "folder", sorted(RELEASED.glob("[0-9]/*")), ids=lambda path: f"{path.parent.name}-{path.name}"
)


def test_every_format_version_has_runs():
    versions = {int(folder.parent.name) for folder in RELEASED.glob("[0-9]/*")}
    assert versions == set(range(1, FORMAT_VERSION + 1))


@each_run
def test_the_strategy_still_has_its_bounds(folder):
    run = efgsolve.load_run(folder)
    bounds = efgsolve.evaluate(run.strategy.game, run.strategy)
    assert (bounds.lower, bounds.upper) == pytest.approx((run.lower, run.upper), abs=1e-6)


@pytest.mark.parametrize("file", sorted(RELEASED.glob("*/*/game.*")), ids=lambda f: f.parent.name)
def test_a_run_keeps_its_tree_though_its_file_now_gives_another(file, tmp_path, caplog):
    run, game = efgsolve.load_run(file.parent), efgsolve.load_game(file)
    assert game.tree != run.strategy.game.tree
    assert efgsolve.evaluate(game, file.parent).gap == pytest.approx(run.gap, rel=1e-6)
    copy = shutil.copytree(file.parent, tmp_path / "run")
    for iterations in 20, 30:
        resumed = efgsolve.solve(game, run.method, iterations=iterations, out=copy, resume=True)
        assert resumed.strategy.game.tree == run.strategy.game.tree
    assert "keeps its own tree" in caplog.text


@each_run
def test_the_checkpoint_resumes(folder, tmp_path):
    run = efgsolve.load_run(folder)
    copy = shutil.copytree(folder, tmp_path / "run")
    resumed = efgsolve.solve(run.strategy.game, run.method, iterations=60, out=copy, resume=True)
    assert resumed.curve.gap[: len(run.curve) - 1].tolist() == run.curve.gap[:-1].tolist()
    assert resumed.iterations > run.iterations
    assert resumed.gap < run.gap


def test_a_batch_of_small_saves_is_reported_shown_and_continued(tmp_path):
    folder = shutil.copytree(STUDIES / "batch", tmp_path / "batch")
    report, expected = invoke("report", folder, "--json").json, stored("report.json")
    assert report["mean"]["ev"] == pytest.approx(expected["mean"]["ev"])
    assert report["mean"]["frequencies"] == pytest.approx(expected["mean"]["frequencies"])
    river = invoke("show", folder / "Qs7h4h9c", "--history", "x-x/", "--board", "2c", "--json")
    assert river.json["solved_again"]["street"] == "river"
    options = "--boards", STUDIES / "boards.txt", "--keep", "turn", "--iterations", 20
    assert (
        invoke("batch", STUDIES / "spot.yaml", *options, "-o", folder, "--json").json["solved"] == 0
    )


def test_an_evaluation_resumes(tmp_path):
    folder = shutil.copytree(STUDIES / "evaluation", tmp_path / "evaluation")
    outcome = invoke(
        "evaluate", "leduc", RELEASED / "2/textures", "-o", folder, "--resume", "--json"
    )
    assert "resuming with 3 of 3" in outcome.stderr
    assert outcome.json["gap"] == pytest.approx(stored("evaluation/evaluation.json")["gap"])


def test_an_estimate_resumes_on_the_boards_that_it_drew(tmp_path):
    folder = shutil.copytree(STUDIES / "estimate", tmp_path / "estimate")
    command = "evaluate", "leduc-13", "always-call", "--flops", 5, "--json"
    outcome = invoke(*command, "-o", folder, "--resume")
    assert "resuming with 3 of 3" in outcome.stderr
    assert outcome.json["interval"] == pytest.approx(stored("estimate/evaluation.json")["interval"])
    assert invoke(*command).json["interval"] != pytest.approx(outcome.json["interval"])


def test_a_run_that_forgets_keeps_its_buckets_and_resumes(tmp_path):
    run = efgsolve.load_run(RELEASED / "forgetting")
    assert efgsolve.evaluate(run.strategy.game, run.strategy).gap == pytest.approx(run.gap)
    copy = shutil.copytree(RELEASED / "forgetting", tmp_path / "run")
    resumed = efgsolve.solve(run.strategy.game, iterations=60, out=copy, resume=True)
    assert resumed.details["estimates"][0] == run.details["estimates"][0]
    assert resumed.gap < run.gap


def stored(name):
    return json.loads((STUDIES / name).read_text())


def test_a_short_stack_that_could_only_fold_is_kept_so():
    run = efgsolve.load_run(RELEASED / "short-stack")
    game = efgsolve.load_game(RELEASED / "short-stack/spot.yaml")
    assert (run.strategy.at()["actions"], game.tree.nodes[0].actions) == (["f"], ("f", "c"))
    assert efgsolve.evaluate(game, run.strategy).value == run.value == -1


@pytest.mark.parametrize(
    "command",
    [("kuhn", "--vary", "ante=1,2"), (RELEASED / "2/pio/game.txt", "--vary", "stack=500,975")],
    ids=["kuhn", "pio"],
)
def test_a_batch_of_settings_goes_on(command, tmp_path):
    name = "pio" if "stack" in command[2] else "kuhn"
    folder = shutil.copytree(STUDIES / name, tmp_path / "batch")
    assert invoke("batch", *command, "--iterations", 10, "-o", folder, "--json").json["solved"] == 0
    assert len(invoke("report", folder, "--json").json["rows"]) == 2


def test_a_tighter_target_leaves_an_earlier_releases_batch_its_tree(tmp_path):
    folder = shutil.copytree(STUDIES / "pio", tmp_path / "batch")
    before = efgsolve.load_run(folder / "stack=975")
    command = RELEASED / "2/pio/game.txt", "--vary", "stack=500,975", "--iterations", 30
    assert "keep the tree that an earlier release" in invoke("batch", *command, "-o", folder).stderr
    after = efgsolve.load_run(folder / "stack=975")
    assert (after.iterations, after.strategy.game.tree) == (30, before.strategy.game.tree)
    assert "earlier release" in invoke("report", folder, "--json").json["notes"][0]


@pytest.mark.parametrize("name", ["1/tree", "1/buckets"])
def test_a_run_goes_on_with_the_defaults_that_it_began_with(name, tmp_path):
    """Those of `prpda` and `egt2` were the papers' settings."""
    run, copy = (
        efgsolve.load_run(RELEASED / name),
        shutil.copytree(RELEASED / name, tmp_path / "run"),
    )
    game = run.strategy.game
    for iterations in 50, 60:
        resumed = efgsolve.solve(game, run.method, iterations=iterations, out=copy, resume=True)
    papers = efgsolve.solve(game, f"{run.method}-paper", iterations=60)
    assert resumed.gap == pytest.approx(papers.gap, rel=1e-4)


def test_normed_regrets_go_on_as_the_release_would_have(tmp_path):
    copy = shutil.copytree(RELEASED / "2/normed", tmp_path / "run")
    game = efgsolve.load_game("leduc")
    resumed = efgsolve.solve(game, "dcfr-norm", iterations=30, out=copy, resume=True)
    assert resumed.gap == pytest.approx(0.08167976, rel=1e-3)  # by c90cf39


def test_a_batch_that_began_under_earlier_defaults_is_continued(tmp_path):
    command = "batch", "kuhn", "-m", "prpda", "--iterations", 5, "-o", tmp_path, "--json", "--vary"
    invoke(*command, "ante=1,2")
    manifest = json.loads((tmp_path / "batch.json").read_text())
    earlier = {"q": 2.0, "restart": False, "stretch": 1.0, "rounds": "all", "relaxation": 1.5}
    manifest["identity"]["options"]["options"] = earlier
    (tmp_path / "batch.json").write_text(json.dumps(manifest))
    assert invoke(*command, "ante=1,2,3").json["solved"] == 1
