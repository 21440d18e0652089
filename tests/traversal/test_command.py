import json
import os
import signal

import pytest

import efgsolve
from efgsolve.poker.traversal.responses import Responses
from efgsolve.runs import evaluation, streaming
from efgsolve.system.files import cache_folder
from tests.cli.invoke import invoke

SMALL_HOLDEM = (
    *("flop-holdem", "--set", "deck={ranks: 9TJQKA, suits: 4}"),
    *("--set", "rounds.1.max_bets=2", "--set", "rounds.2.max_bets=1"),
)
BOUNDS = "value", "lower", "upper", "exploitability_mbb"


def bounds(outcome):
    assert outcome.status == 0, outcome.stderr
    return [outcome.json[key] for key in BOUNDS]


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("run")
    invoke("solve", *SMALL_HOLDEM, "--set", "abstraction={buckets: [4, 4]}", "-o", folder)
    return folder


@pytest.fixture(scope="module")
def exact(run):
    return bounds(invoke("evaluate", *SMALL_HOLDEM, run, "--json"))


def stop_at_board(monkeypatch, number):
    outcome, seen = Responses.outcome, []

    def counted(self, board):
        seen.append(board)
        if len(seen) == number:
            os.kill(os.getpid(), signal.SIGINT)
            streaming.time.sleep(0.3)
        return outcome(self, board)

    monkeypatch.setattr(Responses, "outcome", counted)
    monkeypatch.setattr(streaming, "MEETING_SECONDS", 0.01)
    return seen


def test_any_threads_give_the_same_bits_and_the_bounds_in_memory(run, exact, tmp_path):
    one, three = (
        invoke("evaluate", *SMALL_HOLDEM, run, "-o", tmp_path / str(n), "--threads", n, "--json")
        for n in (1, 3)
    )
    assert bounds(one) == bounds(three) == pytest.approx(exact, abs=1e-9)
    assert not one.json["abstracted"]
    assert json.loads((tmp_path / "1/evaluation.json").read_text())["upper"] == one.json["upper"]


def test_an_interrupted_evaluation_goes_on_where_it_stopped(run, exact, tmp_path, monkeypatch):
    command = "evaluate", *SMALL_HOLDEM, run, "-o", tmp_path, "--threads", 1, "--json"
    seen = stop_at_board(monkeypatch, 50)
    assert invoke(*command).status == 130
    assert "--resume" in invoke(*command).stderr
    assert "another evaluation" in invoke(*command, "--resume", "--flops", 9).stderr
    resumed = invoke(*command, "--resume")
    assert bounds(resumed) == pytest.approx(exact, abs=1e-9)
    assert "resuming with 49 of" in resumed.stderr
    assert len(seen) == len({board.cards for board in seen}) + 1


def test_a_game_too_large_for_memory_is_streamed_and_resumes_unasked(run, exact, monkeypatch):
    monkeypatch.setattr(evaluation, "shortage", lambda needed: "too large")
    monkeypatch.setattr(streaming, "LONG_SECONDS", 0)
    stop_at_board(monkeypatch, 20)
    command = "evaluate", *SMALL_HOLDEM, run, "--threads", 1, "--json"
    stopped, resumed = invoke(*command), invoke(*command)
    assert "will take about" in stopped.stderr
    assert "--flops" in stopped.stderr
    assert "resuming with 19" in resumed.stderr
    assert bounds(resumed) == pytest.approx(exact, abs=1e-9)
    assert not list(cache_folder("evaluations").iterdir())


def test_intervals_cover_the_exact_figure_and_estimates_are_not_biased(run, exact):
    found = [
        invoke("evaluate", *SMALL_HOLDEM, run, "--flops", 25, "--seed", seed, "--json").json
        for seed in range(20)
    ]
    truth, intervals = exact[-1], [each["interval_mbb"] for each in found]
    assert sum(low <= truth <= high for low, high in intervals) >= 17
    assert max(high - low for low, high in intervals) < 3 * truth
    assert sum(each["exploitability_mbb"] for each in found) / 20 == pytest.approx(truth, rel=0.12)
    assert all(each["estimated"] and not {"lower", "upper", "gap"} & set(each) for each in found)


def test_an_estimate_is_never_called_a_bound_even_from_every_flop(run, exact):
    assert "not a bound" in invoke("evaluate", *SMALL_HOLDEM, run, "--flops", 5).stdout
    whole = invoke("evaluate", *SMALL_HOLDEM, run, "--flops", 10_000, "--json").json
    assert whole["interval_mbb"] == pytest.approx([exact[-1]] * 2)


@pytest.mark.parametrize(
    ("name", "value", "lower", "upper"),
    [
        # By hand. Against a caller, a king bets and the others check. Against a raiser a jack
        # folds, a queen calls and a king calls.
        ("always-call", 0, -1 / 3, 1 / 3),
        ("always-raise", 0, -1 / 3, 1 / 3),
    ],
)
def test_blind_strategies_in_kuhn(name, value, lower, upper):
    found = efgsolve.evaluate(efgsolve.load_game("kuhn"), name)
    assert (found.value, found.lower, found.upper) == pytest.approx((value, lower, upper))


@pytest.mark.parametrize("name", ["always-call", "always-raise", "call-raise"])
def test_blind_strategies_agree_with_openspiel(name):
    import pyspiel
    from open_spiel.python import policy

    game, raising = (
        pyspiel.load_game("leduc_poker"),
        {"always-call": 0, "always-raise": 1}.get(name, 0.5),
    )
    theirs = policy.TabularPolicy(game)
    for row, legal in zip(theirs.action_probability_array, theirs.legal_actions_mask, strict=True):
        row[:] = [0, 1 - raising, raising] if legal[2] else [0, 1, 0]
    expected = pyspiel.nash_conv(game, policy.python_policy_to_pyspiel_policy(theirs))
    assert efgsolve.evaluate(efgsolve.load_game("leduc"), name).gap == pytest.approx(expected)


@pytest.mark.parametrize("game", ["river-spot", "push-fold", "rhode-island-10k"])
def test_blind_strategies_serve_every_kind_of_poker(game):
    small = ("--set", "deck={ranks: 89TJQKA, suits: 3}") * (game == "push-fold")
    assert invoke("evaluate", game, "always-raise", *small, "--json").json["gap"] > 0


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("texas-limit", "uniform", "--flops", 5), "abstraction=none"),
        (("river-spot", "uniform", "--flops", 5), "kind: poker"),
        (("leduc", "uniform", "--flops", 1), "at least 2"),
        (("inspection", "always-call"), "a strategy of poker"),
        (("leduc", "always-fold"), "always-call"),
    ],
)
def test_refusals(arguments, cause):
    outcome = invoke("evaluate", *arguments)
    assert outcome.status == 2
    assert cause in outcome.stderr
