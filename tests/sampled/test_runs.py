"""`sampled-cfr` and `cfr-br` as ordinary runs."""

import contextlib
import csv
import json
import signal
import tracemalloc

import numpy as np
import pytest

import efgsolve
from efgsolve.core.memory import BASE_BYTES
from efgsolve.core.problem import Estimate
from efgsolve.methods.sampled import SampledCFR
from efgsolve.runs import real_judge
from tests.cli.invoke import invoke
from tests.sampled.small import ISLAND, ISLAND_FORGETS, LEDUC_FORGETS, limit_game

LEDUC_VALUE = -0.0856064
FLOPS = "deck={ranks: TJQKA, suits: 4}", "abstraction={recall: imperfect, buckets: [9, 9]}"
FORGETTING = (*ISLAND, "--set", ISLAND_FORGETS)


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("forgetting")
    assert invoke("solve", *FORGETTING, "--iterations", 300, "-o", folder).status == 0
    return folder


def test_unsampled_cfr_br_converges_to_the_value_of_leduc():
    game = efgsolve.load_game("leduc")
    early, late = (efgsolve.solve(game, "cfr-br", iterations=n) for n in (400, 10_000))
    assert late.lower <= LEDUC_VALUE <= late.upper
    assert late.gap < min(early.gap / 4, 0.03)


@pytest.mark.parametrize(
    "method", ["sampled-cfr", "cfr-br:sample=true", "cfr-br:sample=true,responding=2"]
)
def test_sampled_methods_converge_with_real_cards(method):
    game = efgsolve.load_game("rhode-island", ["deck={ranks: QKA, suits: 2}"])
    value = efgsolve.solve(game, "cfr+", gap=1e-2).value
    early, late = (efgsolve.solve(game, method, iterations=n) for n in (60, 2_000))
    assert late.lower <= value <= late.upper
    assert late.gap < early.gap / 3


def test_sampled_cfr_solves_a_raked_spot():
    game = efgsolve.load_game("river-spot", ["rake={rate: 5%}"])
    found = efgsolve.solve(game, "sampled-cfr", iterations=600)
    assert found.details["exploitability_percent_of_pot"] < 0.5
    assert sum(found.details["values"]) < 0


def test_cfr_br_concedes_less_than_the_equilibrium_of_its_buckets():
    real = efgsolve.load_game(ISLAND[0], [ISLAND[2]])
    game = efgsolve.load_game(ISLAND[0], [ISLAND[2], "abstraction={buckets: [2, 2, 2]}"])
    equilibrium, found = efgsolve.solve(game), efgsolve.solve(game, "cfr-br", iterations=400)
    conceded = efgsolve.evaluate(real, found.strategy).exploitability
    assert conceded == pytest.approx(found.exploitability)
    assert conceded < 0.8 * efgsolve.evaluate(real, equilibrium.strategy).exploitability


@pytest.mark.parametrize("method", ["sampled-cfr", "cfr-br:sample=true,by_bucket=true"])
def test_a_seed_makes_a_run_repeat_on_any_threads_and_across_a_resume(method, tmp_path):
    def arrays(method, **options):
        result = efgsolve.solve(limit_game(), method, iterations=21, plot=False, **options)
        return dict(result.strategy.arrays)

    first = arrays(method, threads=1)
    efgsolve.solve(limit_game(), method, iterations=9, threads=2, out=tmp_path)
    np.testing.assert_equal(arrays(method, threads=3, out=tmp_path, resume=True), first)
    reseeded = arrays(method + ",:"[":" not in method] + "seed=1")
    assert not np.array_equal(reseeded["player1"], first["player1"])


def test_a_run_that_is_killed_loses_only_the_work_since_its_checkpoint(tmp_path, monkeypatch):
    command = "solve", *FORGETTING, "-m", "sampled-cfr", "--iterations", 40, "--json", "--resume"
    whole, iterate, done = invoke(*command, "-o", tmp_path / "whole").json, SampledCFR.iterate, []

    def dying(method):
        done.append(method.iterations)
        if len(done) == 25:
            raise SystemExit(137)
        iterate(method)

    monkeypatch.setattr(SampledCFR, "iterate", dying)
    with contextlib.suppress(SystemExit):
        invoke(*command, "-o", tmp_path / "parts", "--checkpoint-every", 0)
    assert not (tmp_path / "parts/summary.json").exists()
    assert invoke(*command, "-o", tmp_path / "parts").json["gap"] == whole["gap"]
    assert done == [*range(1, 26), *range(25, 41)]
    monkeypatch.setattr(real_judge.RealJudge, "verdict", None)  # a finished job is not judged again
    assert invoke(*command, "-o", tmp_path / "parts").json["gap"] == whole["gap"]


def test_the_summary_has_an_estimate_in_place_of_bounds(run):
    summary = json.loads((run / "summary.json").read_text())
    assert summary["picked"] == ["cfr-br"]
    assert [summary[key] for key in ("estimated", "value", "lower", "upper")] == [True, *[None] * 3]
    exact = invoke("evaluate", *FORGETTING, run, "--json").json
    assert exact == invoke("evaluate", *ISLAND, run, "--json").json
    assert summary["interval_mbb"] == pytest.approx([exact["exploitability_mbb"]] * 2)
    curve = efgsolve.load_run(run).curve
    assert [own["iteration"] for own in summary["estimates"]] == curve.iteration.tolist()
    assert [2 * own["exploitability"] for own in summary["estimates"]] == curve.gap.tolist()


def test_a_large_game_is_judged_on_a_sample_that_grows_with_the_work(monkeypatch, tmp_path):
    monkeypatch.setattr(real_judge, "FREE_SECONDS", 0.0)
    monkeypatch.setattr(real_judge, "VERDICT_SHARE", 0.15)
    game = efgsolve.load_game("flop-holdem", FLOPS)
    efgsolve.solve(game, "sampled-cfr", iterations=500, out=tmp_path)
    result = efgsolve.solve(game, "sampled-cfr", iterations=2_500, out=tmp_path, resume=True)
    first, *_, last = estimates = result.details["estimates"]
    assert 500 in [own["iteration"] for own in estimates]
    assert first["flops"] < max(own["flops"] for own in estimates) < result.details["all_flops"]
    low, high = last["interval"]
    assert low < efgsolve.evaluate(game, result.strategy).exploitability < high < 4 * low


def test_it_is_shown_and_exported(run, tmp_path):
    node = ("--history", "b10-c/x-x/x", "--board", "QhJd")
    shown = invoke("show", run, *node, "--hand", "As", "--json").json["hands"][0]
    assert invoke("export", run, tmp_path / "part.csv", *node, "--ev").status == 0
    with (tmp_path / "part.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["hand"] == "As"][:2]
    assert {row["action"]: float(row["action_ev"]) for row in rows} == shown["action_ev"]


def test_its_whole_table_concedes_what_the_run_does(tmp_path):
    game = efgsolve.load_game("leduc", LEDUC_FORGETS)
    result = efgsolve.solve(game, iterations=20, out=tmp_path)
    assert efgsolve.evaluate(game, tmp_path / "strategy.csv").gap == pytest.approx(result.gap)


def test_a_batch_of_them_is_reported(tmp_path):
    options = "--vary", "ante=4,5", "--iterations", 5, "-o", tmp_path
    assert invoke("batch", *FORGETTING, *options).status == 0
    report = invoke("report", tmp_path, "--json").json
    assert (len(report["rows"]), report["mean"]["value"]) == (2, None)
    assert "gaps are estimates" in report["notes"][0]
    assert invoke("report", tmp_path).status == 0


def test_a_batch_keeps_a_longer_run_though_its_estimate_is_higher(tmp_path, monkeypatch):
    command = "batch", "leduc", "--set", LEDUC_FORGETS, "--vary", "ante=1,2", "-o", tmp_path
    invoke(*command, "--iterations", 5)
    monkeypatch.setattr(real_judge.RealJudge, "verdict", lambda *_: Estimate(9.0, (0, 20), 2, 3))
    invoke(*command, "--iterations", 9)
    assert efgsolve.load_run(tmp_path / "ante=1").iterations == 9


def test_compare_takes_the_methods_that_apply(tmp_path):
    done = invoke("compare", *FORGETTING, "--iterations", 20, "-o", tmp_path)
    assert done.status == 0
    assert "estimates, with real cards: sampled-cfr, cfr-br" in done.stdout
    assert (tmp_path / "compare.png").exists()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((*FORGETTING, "-m", "cfr+"), "needs a treeplex"),
        ((*FORGETTING, "-m", "egt2"), "These can: auto, sampled-cfr, cfr-br"),
        ((*FORGETTING, "--precision", "half"), "half precision"),
        ((*FORGETTING, "--set", "locks=[{history: x, play: {x: 1}}]"), "locks"),
        (("rock-paper-scissors", "-m", "cfr-br"), "needs a game of poker"),
        (("river-spot", "--set", "rake={rate: 5%}", "-m", "cfr-br"), "sum to zero"),
    ],
)
def test_what_does_not_apply_is_refused(arguments, cause, tmp_path):
    refusal = invoke("solve", *arguments, "-o", tmp_path)
    assert refusal.status == 2
    assert cause in refusal.stderr


def test_a_target_ends_the_run_and_one_that_is_missed_is_reported(tmp_path):
    met = invoke("solve", *FORGETTING, "--exploitability", "900mbb", "-o", tmp_path / "a", "--json")
    assert (met.status, met.json["stopped_by"]) == (0, "target")
    limits = "--exploitability", "1mbb", "--iterations", 9
    assert invoke("solve", *FORGETTING, *limits, "-o", tmp_path / "b").status == 3


def test_with_no_target_a_run_has_a_budget_of_time(monkeypatch):
    monkeypatch.setattr("efgsolve.methods.sampled.MOST_SECONDS", 0.2)
    assert efgsolve.solve(limit_game()).details["stopped_by"] == "time"


def test_a_signal_has_its_checkpoint_written_before_the_slow_verdict(tmp_path, monkeypatch):
    iterate, verdict = SampledCFR.iterate, real_judge.RealJudge.verdict

    def signalled(method):
        iterate(method)
        if method.iterations == 5:
            signal.raise_signal(signal.SIGTERM)

    def checked(judge, method):
        assert (tmp_path / "checkpoint.npz").exists()
        return verdict(judge, method)

    monkeypatch.setattr(SampledCFR, "iterate", signalled)
    monkeypatch.setattr(real_judge.RealJudge, "verdict", checked)
    stopped = invoke("solve", *FORGETTING, "--time", 60, "-o", tmp_path, "--json")
    assert (stopped.status, stopped.json["status"]) == (143, "interrupted")


def test_after_a_signal_the_verdict_takes_few_flops(tmp_path, monkeypatch):
    monkeypatch.setattr(SampledCFR, "iterate", lambda _: signal.raise_signal(signal.SIGTERM))
    game = "flop-holdem", "--set", FLOPS[0], "--set", FLOPS[1], "-m", "sampled-cfr"
    stopped = invoke("solve", *game, "--time", 60, "-o", tmp_path, "--json").json
    assert 2 <= stopped["flops"] <= real_judge.LEAST_FLOPS
    assert stopped["interval"][0] < stopped["exploitability"] < stopped["interval"][1]
    limit = "--iterations", stopped["iterations"]
    again = invoke("solve", *game, *limit, "-o", tmp_path, "--json", "--resume").json
    assert again["flops"] > real_judge.LEAST_FLOPS


@pytest.mark.parametrize("method", ["sampled-cfr", "cfr-br:sample=true"])
def test_the_memory_that_info_gives_covers_a_run(method):
    keys = [
        "deck=standard",
        "abstraction={recall: imperfect, buckets: [13, 40, 40], textures: [1, 9, 90]}",
    ]
    options = ("rhode-island", "--set", keys[0], "--set", keys[1], "-m", method)
    declared = invoke("info", *options, "--json").json["memory_bytes"] - BASE_BYTES
    game = efgsolve.load_game("rhode-island", keys)
    efgsolve.solve(game, method, iterations=1)
    tracemalloc.start()
    efgsolve.solve(game, method, iterations=4)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert 0.6 * declared < peak < 1.1 * declared
