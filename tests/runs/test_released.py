"""Runs that released versions wrote, kept under released/FORMAT_VERSION. Never write them again."""

import shutil
from pathlib import Path

import pytest

import efgsolve
from efgsolve.runs.storage.archive import FORMAT_VERSION

RELEASED = Path(__file__).with_name("released")
each_run = pytest.mark.parametrize(
    "folder", sorted(RELEASED.glob("*/*")), ids=lambda path: f"{path.parent.name}-{path.name}"
)


def test_every_format_version_has_runs():
    versions = {int(folder.parent.name) for folder in RELEASED.glob("*/*")}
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
