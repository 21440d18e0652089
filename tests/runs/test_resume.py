import shutil
import weakref

import numpy as np
import pytest

import efgsolve
from efgsolve.methods.registry import METHODS, method_class
from efgsolve.runs.goal import Goal
from efgsolve.runs.plan import make_plan
from efgsolve.runs.storage.archive import gathered
from tests.cli.invoke import invoke

VARIANTS = ["prpda:restart=true", "egt2:prox=euclidean", "pda:q=last"]


@pytest.fixture(scope="module")
def games():
    return [efgsolve.load_game("leduc"), efgsolve.load_game("blotto")]


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


def solve_kuhn(folder, *options):
    return invoke("solve", "kuhn", "-m", "cfr+", "-o", folder, "--json", *options)


@pytest.mark.parametrize("method", [*METHODS, *VARIANTS])
def test_stopping_and_resuming_changes_no_bit(method, games, tmp_path, monkeypatch):
    monkeypatch.setattr("efgsolve.runs.storage.store.MOST_TABLE_ROWS", 0)
    game = next(g for g in games if not method_class(method.partition(":")[0]).refusal(g.problem()))
    whole = efgsolve.solve(game, method, iterations=70)
    for iterations in (16, 37, 70):
        efgsolve.solve(game, method, iterations=iterations, out=tmp_path, resume=True)
    parts = efgsolve.load_run(tmp_path)
    for field in ("iterations", "matvecs", "value", "lower", "upper", "status"):
        assert getattr(parts, field) == getattr(whole, field)
    np.testing.assert_equal(dict(parts.strategy.arrays), dict(whole.strategy.arrays))
    assert np.all(np.diff(parts.curve.iteration) > 0)
    assert np.all(np.diff(parts.curve.seconds) >= 0)
    assert set(parts.curve.iteration) - {37} == set(whole.curve.iteration)


def test_a_finished_run_resumes_toward_a_tighter_target(tmp_path):
    first = solve_kuhn(tmp_path, "--gap", 1e-2, "--resume").json
    earlier_rows = (tmp_path / "gap.csv").read_text()
    second = solve_kuhn(tmp_path, "--gap", 1e-4, "--resume").json
    assert second["gap"] <= 1e-4 < first["gap"]
    assert second["seconds"] > first["seconds"]
    assert (tmp_path / "gap.csv").read_text().startswith(earlier_rows)


@pytest.mark.parametrize("goal", [("--gap", 1e-3), ("--iterations", 50)])
def test_a_requeued_job_that_had_finished_does_no_more_work(goal, tmp_path):
    first = solve_kuhn(tmp_path, *goal, "--resume").json
    rows = (tmp_path / "gap.csv").read_text().count("\n")
    again = solve_kuhn(tmp_path, *goal, "--resume")
    assert again.status == 0
    assert (again.json["iterations"], again.json["gap"]) == (first["iterations"], first["gap"])
    assert (tmp_path / "gap.csv").read_text().count("\n") == rows


def test_a_single_precision_run_stops_at_its_limit_and_goes_on_in_double(tmp_path):
    tight = ("-m", "pcfr+", "--gap", 1e-10)
    single = solve_kuhn(tmp_path, *tight, "--precision", "single")
    assert (single.status, single.json["stopped_by"]) == (3, "stall")
    assert 1e-10 < single.json["gap"] < 1e-5
    double = solve_kuhn(tmp_path, *tight, "--resume", "--iterations", 3 * single.json["iterations"])
    assert double.json["precision"] == "double"
    assert double.json["gap"] < single.json["gap"] / 5


@pytest.mark.parametrize(
    ("change", "named"),
    [
        (("-m", "dcfr"), "method was cfr+ and is now dcfr"),
        (("-m", "cfr+:q=3"), "options.q was 1"),
        (("--set", "ante=2"), "ante was 1"),
        (("--set", "rounds.1.bet=3"), "rounds.1.bet was 1"),
    ],
)
def test_a_changed_game_or_method_is_refused_by_name(change, named, tmp_path):
    solve_kuhn(tmp_path, "--iterations", 10)
    before = contents(tmp_path)
    refusal = solve_kuhn(tmp_path, "--iterations", 20, "--resume", *change)
    assert refusal.status == 2
    assert named in refusal.stderr
    assert contents(tmp_path) == before


def test_a_matrix_with_one_changed_payoff_is_refused_but_a_moved_one_is_not(tmp_path):
    def resume(name, text):
        (tmp_path / name).write_text(text)
        return invoke("solve", tmp_path / name, "--iterations", 9, "-o", tmp_path / "r", "--resume")

    assert resume("a.csv", "1,-1\n-1,2\n").status == 0
    assert resume("b.csv", "1,-1\n-1,2\n").status == 0
    assert "the game is not the checkpoint's" in resume("a.csv", "1,-1\n-1,3\n").stderr


@pytest.mark.parametrize("damage", ["truncated", "overwritten", "strategy"])
def test_a_damaged_checkpoint_is_reported_and_nothing_is_touched(damage, tmp_path):
    solve_kuhn(tmp_path, "--iterations", 10)
    file = tmp_path / "checkpoint.npz"
    whole = file.read_bytes()
    if damage == "strategy":
        shutil.copy(tmp_path / "strategy.npz", file)
    else:
        file.write_bytes(whole[:300] + (b"?" + whole[301:] if damage == "overwritten" else b""))
    before = contents(tmp_path)
    refusal = solve_kuhn(tmp_path, "--iterations", 20, "--resume")
    assert refusal.status == 2
    assert "checkpoint.npz: cannot resume" in refusal.stderr
    assert contents(tmp_path) == before
    assert solve_kuhn(tmp_path, "--iterations", 20, "--resume", "--force").status == 0


def test_results_whose_checkpoint_was_deleted_are_not_replaced_by_a_resume(tmp_path):
    solve_kuhn(tmp_path, "--iterations", 10)
    (tmp_path / "checkpoint.npz").unlink()
    before = contents(tmp_path)
    assert solve_kuhn(tmp_path, "--iterations", 5, "--resume").status == 2
    assert contents(tmp_path) == before


@pytest.mark.parametrize("method", ["auto", "egt2", "prpda", "mpl", "iterated-smoothing"])
def test_a_method_is_freed_without_waiting_for_the_garbage_collector(method, games):
    """Else a change of precision would hold both methods' arrays at once."""
    running = make_plan(games[0], method, Goal()).start_method("double", lambda: False)
    running.step()
    running.restore(gathered(running.state()))
    reference = weakref.ref(running)
    del running
    assert reference() is None
