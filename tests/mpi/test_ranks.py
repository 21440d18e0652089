"""Solves under mpiexec, on this machine alone, against the same solves in one process."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import efgsolve
from tests.cli.invoke import invoke
from tests.sampled.small import ISLAND, ISLAND_FORGETS

METHODS = ("egt2", "prpda", "cfr+")
# Several commands in one job, as starting the ranks takes longer than solving.
DRIVER = """
import json, sys
from efgsolve.cli.main import execute
{setup}
sys.exit(max(execute(command) for command in json.loads(sys.argv[1])))
"""
# With five bets a round there are betting lines enough for every rank to have some.
BUCKETED = (
    *("rhode-island-10k", "--precision", "double", "--set", "deck={ranks: TJQKA, suits: 2}"),
    *(word for n in (1, 2, 3) for word in ("--set", f"rounds.{n}.max_bets=5")),
)


def on_ranks(count, commands, setup=""):
    commands = json.dumps([[*map(str, command), "--mpi", "--quiet"] for command in commands])
    launcher = [Path(sys.executable).with_name("mpiexec"), "-n", str(count)]
    return subprocess.run(
        [*launcher, sys.executable, "-c", DRIVER.format(setup=setup), commands],
        env=os.environ | {"PYTHONPATH": str(Path(efgsolve.__file__).parents[1])},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=400,
    )


def bounds(fields):
    return pytest.approx([fields[key] for key in ("value", "lower", "upper")], abs=1e-9)


def saved_bounds(folder):
    summary = json.loads((folder / "summary.json").read_text())
    return [summary[key] for key in ("value", "lower", "upper")]


@pytest.fixture(scope="module")
def alone(tmp_path_factory):
    """Each command with its one-process summary; this also compiles the kernels just once."""
    commands = [
        ("solve", *game, "-m", method, "--iterations", 25)
        for game in (("leduc-13",), BUCKETED)
        for method in METHODS
    ]
    folder = tmp_path_factory.mktemp("alone")
    return {c: invoke(*c, "-o", folder, "--force", "--json").json for c in commands}


@pytest.mark.parametrize("count", [2, 3])
def test_ranks_give_the_bounds_of_one_process(count, alone, tmp_path):
    folders = [tmp_path / str(index) for index in range(len(alone))]
    done = on_ranks(count, [(*c, "-o", folder) for c, folder in zip(alone, folders, strict=True)])
    assert done.returncode == 0, done.stderr
    for summary, folder in zip(alone.values(), folders, strict=True):
        assert saved_bounds(folder) == bounds(summary)
        strategy = efgsolve.load_run(folder).strategy
        assert efgsolve.evaluate(strategy.game, strategy).gap == pytest.approx(summary["gap"])
    assert invoke("show", folders[0], "--history", "x").status == 0
    assert invoke("export", folders[0], tmp_path / "all.csv").status == 0


def test_a_checkpoint_moves_between_rank_counts(alone, tmp_path):
    command = ("solve", "leduc-13", "-m", "prpda", "--iterations")
    invoke(*command, 5, "-o", tmp_path)
    assert on_ranks(2, [(*command, 15, "-o", tmp_path, "--resume")]).returncode == 0
    invoke(*command, 25, "-o", tmp_path, "--resume")
    assert saved_bounds(tmp_path) == bounds(alone[*command, 25])


def test_ranks_share_the_boards_of_a_streamed_evaluation(tmp_path):
    textured = *BUCKETED, "--set", "abstraction.textures=[1, 2, 2]", "--iterations", 9
    real = "rhode-island", *BUCKETED[3:], tmp_path / "run"
    commands = [("solve", *textured, "-o", tmp_path / "run"), ("evaluate", *real, "-o", tmp_path)]
    done = on_ranks(3, commands)
    assert done.returncode == 0, done.stderr
    alone = invoke("solve", *textured, "-o", tmp_path / "alone", "--json").json
    assert saved_bounds(tmp_path / "run") == bounds(alone)
    streamed = json.loads((tmp_path / "evaluation.json").read_text())
    in_memory = invoke("evaluate", *real, "--json").json
    assert [streamed[key] for key in ("value", "lower", "upper")] == bounds(in_memory)


def test_a_rank_with_no_leaves_takes_part(tmp_path):
    done = on_ranks(2, [("solve", "kuhn", "-m", "cfr+", "--gap", 1e-3, "-o", tmp_path)])
    assert done.returncode == 0, done.stderr
    _, lower, upper = saved_bounds(tmp_path)
    assert lower <= -1 / 18 <= upper <= lower + 1e-3


def test_a_failing_rank_ends_the_job_with_its_error(tmp_path):
    setup = """
from efgsolve.methods.regret import RegretMethod
iterate = RegretMethod.iterate
def failing(method):
    if method.setting.problem.processes.index == 1 and method.iterations == 3:
        raise MemoryError("no room for the regrets")
    iterate(method)
RegretMethod.iterate = failing
"""
    done = on_ranks(2, [("solve", "leduc", "-m", "cfr+", "-o", tmp_path)], setup)
    assert done.returncode != 0
    assert "rank 1: no room for the regrets" in done.stderr


def test_bad_input_is_reported_once(tmp_path):
    done = on_ranks(2, [("solve", "leduc", "--set", "antes=1", "-o", tmp_path / "run")])
    assert done.returncode == 2
    assert done.stderr.count("did you mean") == 1
    assert not (tmp_path / "run").exists()


def test_a_launcher_with_more_tasks_than_ranks_is_refused(tmp_path):
    command = [sys.executable, "-m", "efgsolve", "solve", "kuhn", "--mpi", "-o", tmp_path / "run"]
    variables = os.environ | {"SLURM_STEP_NUM_TASKS": "2"}
    done = subprocess.run(command, env=variables, capture_output=True, text=True)
    assert done.returncode == 2
    assert "started 2 tasks" in done.stderr
    assert "--mpi=pmi2" in done.stderr
    assert not (tmp_path / "run").exists()


def test_ranks_with_different_games_are_refused(tmp_path):
    setup = """
from mpi4py import MPI
sys.argv[1] = sys.argv[1].replace("ante=1", f"ante={1 + MPI.COMM_WORLD.rank}")
"""
    done = on_ranks(2, [("solve", "leduc", "--set", "ante=1", "--gap", 1, "-o", tmp_path)], setup)
    assert done.returncode == 2
    assert "rank 1 is not solving what rank 0 is: ante was 1.0 and is now 2.0" in done.stderr


# Odd ranks get kernels without fused multiply-add.
MIXED_ROUNDING = """
import os
if int(os.environ["PMI_RANK"]) % 2:
    os.environ["NUMBA_CPU_NAME"] = "generic"
"""


def mixed_commands(folder):
    targets = {"dcfr-norm": 2e-3, "egt2": 2e-2, "prpda:restart=true": 2e-2, "pdal": 0.1}
    solve = "solve", "leduc-13", "--precision", "single"
    return [
        (*solve, "-m", method, "--gap", str(gap), "-o", str(folder / str(index)))
        for index, (method, gap) in enumerate(targets.items())
    ]


@pytest.fixture(scope="module")
def generic_kernels(tmp_path_factory):
    """Compiled beforehand, as the other ranks would spin all the while."""
    commands = json.dumps(mixed_commands(tmp_path_factory.mktemp("generic")))
    command = sys.executable, "-c", DRIVER.format(setup=""), commands
    subprocess.run(command, env=os.environ | {"NUMBA_CPU_NAME": "generic"}, check=True)


@pytest.mark.usefixtures("generic_kernels")
@pytest.mark.parametrize("count", [2, 3])
def test_ranks_that_round_differently_finish_with_exact_bounds(count, tmp_path):
    done = on_ranks(count, commands := mixed_commands(tmp_path), MIXED_ROUNDING)
    assert done.returncode == 0, done.stderr
    for command in commands:
        run = efgsolve.load_run(command[-1])
        exact = efgsolve.evaluate(run.strategy.game, run.strategy)
        assert (run.lower, run.upper) == pytest.approx((exact.lower, exact.upper), abs=1e-6)


def test_ranks_share_the_deals_of_a_game_that_forgets(tmp_path):
    def command(name, iterations=400):
        game = *ISLAND, "--set", ISLAND_FORGETS, "-m", "sampled-cfr"
        return "solve", *game, "--iterations", iterations, "-o", tmp_path / name, "--resume"

    half = invoke(*command("half", 200), "--json").json
    exact = (
        "solve",
        "leduc",
        "-m",
        "cfr-br:sample=true",
        "--iterations",
        200,
        "-o",
        tmp_path / "leduc",
    )
    done = on_ranks(2, [command("whole"), command("parts", 90), command("parts"), exact])
    assert done.returncode == 0, done.stderr
    whole, parts = (efgsolve.load_run(tmp_path / name) for name in ("whole", "parts"))
    assert (
        whole.gap
        == parts.gap
        == pytest.approx(efgsolve.evaluate(whole.strategy.game, whole.strategy).gap)
    )
    assert whole.gap < half["gap"]  # which is what each rank's own deals would give
    _, lower, upper = saved_bounds(tmp_path / "leduc")
    assert lower <= -0.0856 <= upper < lower + 1
