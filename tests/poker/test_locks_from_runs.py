"""A lock that is taken from a run."""

import shutil

import numpy as np
import pytest
from scipy.optimize import linprog

import efgsolve
from efgsolve.errors import InputError
from efgsolve.poker.rules.hand_play import moved_to
from tests.formats.poker_files import load_text

TURN = """\
kind: postflop
board: Ks8s5d2d
pot: 200
stack: 300
ranges: {oop: "AA,88,76s,A4s", ip: "KQs,55,JJ,T9s,AQo:0.5"}
bets: [50%]
raises: [allin]
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("turn")
    efgsolve.solve(load_text(folder, TURN), gap=0.01, out=folder / "run", plot=False)
    return folder


def locked(folder, keys, *settings):
    return load_text(folder, f"{TURN}locks:\n  - {{from: run, {keys}}}\n", *settings)


def by_hand(node):
    return {hand["hand"]: list(hand["strategy"].values()) for hand in node["hands"]}


@pytest.mark.parametrize(
    ("keys", "history", "board"),
    [
        ("history: b100", "b100", ""),
        ("history: x-x/, board: 7h", "x-x/", "7h"),
        ("history: x-x/b100", "x-x/b100", "Qc"),
    ],
)
def test_pasting_it_changes_nothing(folder, keys, history, board):
    run, result = efgsolve.load_run(folder / "run"), efgsolve.solve(locked(folder, keys), gap=0.01)
    assert result.value == pytest.approx(run.value, abs=0.02)
    expected = by_hand(run.strategy.at(history, board))
    for hand, played in by_hand(result.strategy.at(history, board)).items():
        assert played == pytest.approx(expected[hand], abs=1e-6)


def test_play_moves_the_range_and_the_cheapest_hands_go_first(folder):
    before = efgsolve.load_run(folder / "run").strategy.at("b100")
    folds = before["frequencies"]["f"] + 0.15
    scale = (1 - folds) / (1 - before["frequencies"]["f"])
    play = {action: scale * share for action, share in before["frequencies"].items()} | {"f": folds}
    game = locked(folder, f"history: b100, play: {play}")
    after = by_hand(efgsolve.solve(game, iterations=2).strategy.at("b100"))
    shares = {hand["hand"]: hand["share"] for hand in before["hands"]}
    assert sum(shares[hand] * np.array(own) for hand, own in after.items()) == pytest.approx(
        list(play.values()), abs=1e-5
    )
    assert after["5s5h"][0] < 1e-6  # a set never folds
    assert after["KhQh"] == after["KcQc"]


def test_hands_change_in_the_order_of_their_cost():
    played, values = (
        np.array([[0, 0, 0, 0, 1.0], [1, 1, 1, 1, 0]]),
        np.array([[0.0] * 5, [9, 1, 3, 3, -1]]),
    )
    moved = moved_to(np.array([0.6, 0.4]), played, np.full(5, 0.2), values)
    assert moved[0] == pytest.approx([0, 1, 0.5, 0.5, 1])


def test_the_locked_run_needs_its_source_no_more(folder, tmp_path):
    shutil.copytree(folder / "run", tmp_path / "run")
    game = locked(tmp_path, "history: x-x/b100, hands: JJ, play: c")
    options = {"iterations": 30, "plot": False}
    whole = efgsolve.solve(game, out=tmp_path / "whole", **options)
    efgsolve.solve(game, out=tmp_path / "small", keep="turn", **options)
    shutil.rmtree(tmp_path / "run")
    stored = efgsolve.load_run(tmp_path / "whole").strategy
    assert efgsolve.evaluate(stored.game, stored).gap == pytest.approx(whole.gap)
    assert efgsolve.evaluate(load_text(tmp_path, TURN), tmp_path / "whole").gap > whole.gap
    again = efgsolve.load_run(tmp_path / "small").strategy.at("x-x/b100", "Ah", hand="JhJc")
    assert again["hands"][0]["strategy"]["c"] == pytest.approx(1)


def test_an_abstraction_is_locked_bucket_by_bucket(tmp_path):
    keys = {"abstraction": {"buckets": [2, 2]}}
    run = efgsolve.solve(efgsolve.load_game("leduc-13", keys), gap=1e-4, out=tmp_path, plot=False)
    lock = {"history": "x-x/b4", "from": str(tmp_path)}
    result = efgsolve.solve(efgsolve.load_game("leduc-13", keys | {"locks": [lock]}), gap=1e-4)
    assert result.value == pytest.approx(run.value, abs=2e-4)
    played, expected = (by_hand(own.strategy.at("x-x/b4", "7h", ev=False)) for own in (result, run))
    assert np.array(list(played.values())) == pytest.approx(np.array(list(expected.values())))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ("locks.1.from=gone", "no such run directory"),
        ("board=Ks8s5d2h", "solved with other cards, on Ks8s5d2d"),
        ("raises=[]", "the actions are f c, but in .*run they are f c r300"),
    ],
)
def test_a_run_that_does_not_fit_is_refused(folder, settings, message):
    with pytest.raises(InputError, match=rf"game.yaml: .*locks.1.from\): .*{message}"):
        locked(folder, "history: b100", settings)


def test_hands_that_the_run_lacks_stay_free(folder, caplog):
    locked(folder, "history: b100", "ranges.ip=JJ,TT")
    assert "no play for 6 of these hands" in caplog.text


@pytest.mark.property
@pytest.mark.parametrize("seed", range(20))
def test_from_best_replies_the_move_costs_what_a_linear_programs_does(seed):
    generator = np.random.default_rng(seed)
    values, shares = (
        np.sort(generator.random(12)) * [[0], [1], [3]] - [[0], [0.3], [1.5]],
        generator.dirichlet([1] * 12),
    )
    wanted = generator.dirichlet([1] * 3)
    moved = moved_to(wanted, 1.0 * (values == values.max(axis=0)), shares, values)
    sums = np.vstack([np.kron(np.eye(3), np.ones(12)), np.kron(np.ones(3), np.eye(12))])
    best = linprog(-values.ravel(), A_eq=sums, b_eq=[*wanted, *shares])
    assert moved @ shares == pytest.approx(wanted)
    assert (moved * values).sum(axis=0) @ shares == pytest.approx(-best.fun, abs=1e-5)
