import numpy as np
import pandas
import pyspiel
import pytest
import yaml
from open_spiel.python import policy
from open_spiel.python.algorithms import exploitability
from scipy import sparse

import efgsolve
from efgsolve import InputError
from efgsolve.formats.bundled import bundled_games
from tests.cli.invoke import invoke

PENNIES = [[3, -1], [-2, 1]]  # worth 1/7
GAMES = ["leduc", "river-spot", "inspection", "rock-paper-scissors", "blotto", "polymatrix"]


def played(name):
    game = efgsolve.load_game(name)
    return game, efgsolve.solve(game, "auto" if name in GAMES[4:] else "cfr", iterations=3).strategy


@pytest.mark.parametrize("name", ["kuhn_poker", "leduc_poker", "liars_dice(dice_sides=3)"])
def test_a_random_policy_has_openspiels_nashconv_and_our_reply_earns_the_bound(name):
    source = pyspiel.load_game(name)
    theirs = policy.TabularPolicy(source)
    odds = (
        np.random.default_rng(0).random(theirs.legal_actions_mask.shape) * theirs.legal_actions_mask
    )
    theirs.action_probability_array = odds / odds.sum(axis=1, keepdims=True)
    game = efgsolve.load_game(source)
    bounds = efgsolve.evaluate(game, efgsolve.load_strategy(game, theirs))
    assert bounds.gap == pytest.approx(exploitability.nash_conv(source, theirs))
    assert efgsolve.evaluate(
        game, policy.python_policy_to_pyspiel_policy(theirs)
    ).gap == pytest.approx(bounds.gap)
    best = efgsolve.best_response(game, theirs)
    assert efgsolve.evaluate(game, (best, theirs)).value == pytest.approx(bounds.upper)
    assert efgsolve.evaluate(game, (theirs, best)).value == pytest.approx(bounds.lower)
    assert set(best.table()["probability"]) == {0, 1}


@pytest.mark.parametrize("name", GAMES)
def test_tables_come_back_and_best_responses_earn_the_bound(name):
    game, strategy = played(name)
    bounds, frame = efgsolve.evaluate(game, strategy), pandas.DataFrame(strategy.table())
    players = frame.player.unique()
    for source in (
        strategy.table(),
        frame,
        *[[frame[frame.player == p] for p in players]] * (name in GAMES[:4]),
    ):
        assert efgsolve.evaluate(game, source).gap == pytest.approx(bounds.gap)
    replying = efgsolve.best_response(game, strategy), *[strategy] * (len(players) - 1)
    assert efgsolve.evaluate(game, replying).value == pytest.approx(bounds.upper)


def test_a_mixture_earns_the_mean_of_its_parts():
    game, strategy = played("leduc")
    parts = {
        "always-raise": 1,
        efgsolve.best_response(game, strategy): 3,
    }
    values = [efgsolve.evaluate(game, (part, strategy)).value for part in parts]
    assert efgsolve.evaluate(game, (parts, strategy)).value == pytest.approx(
        np.average(values, weights=[1, 3])
    )


def test_a_table_that_tells_suits_apart_pairs_with_one_that_does_not():
    game, strategy = played("leduc")
    frame = pandas.DataFrame(strategy.table())
    frame.loc[(frame.hand == "Ks") & (frame.history == ""), "probability"] = [1.0, 0.0]
    edited = efgsolve.evaluate(game, frame).value
    assert efgsolve.evaluate(game, (frame, strategy)).value == pytest.approx(edited)
    assert edited != pytest.approx(efgsolve.evaluate(game, strategy).value)


@pytest.mark.parametrize(
    ("name", "where"), [("leduc", {"history": "b2-c/", "board": "Qh"}), ("inspection", {})]
)
def test_a_node_is_what_show_prints(name, where, tmp_path):
    result = efgsolve.solve(efgsolve.load_game(name), iterations=9, out=tmp_path, plot=False)
    options = [word for key, text in where.items() for word in (f"--{key}", text)]
    assert result.strategy.at(**where) == invoke("show", tmp_path, *options, "--json").json
    assert efgsolve.load_run(tmp_path).strategy.table() == result.strategy.table()
    assert efgsolve.info(result.strategy.game) == invoke("info", name, "--json").json


@pytest.mark.parametrize("name", ["leduc", "turn-spot", "blotto", "texas-nolimit"])
def test_a_dictionary_is_read_as_its_file(name):
    keys = yaml.safe_load(bundled_games()[name].read_text())
    assert efgsolve.load_game(keys).size() == efgsolve.load_game(name).size()


@pytest.mark.parametrize("kind", [list, np.array, sparse.csr_matrix, pandas.DataFrame])
def test_a_matrix_of_any_kind(kind):
    game = efgsolve.load_game(kind(PENNIES))
    assert efgsolve.solve(game, "lp").value == pytest.approx(1 / 7)
    assert efgsolve.evaluate(game, ([1, 0], [0.5, 0.5])).value == 1


def test_a_callback_sees_each_check_and_stops_the_run(tmp_path):
    game, seen = efgsolve.load_game("leduc"), []

    def watch(progress):
        seen.append((progress.gap, efgsolve.evaluate(game, progress.strategy.table()).gap))
        return progress.iteration >= 16

    result = efgsolve.solve(game, "cfr+", iterations=999, callback=watch, out=tmp_path, plot=False)
    assert (result.iterations, result.details["stopped_by"]) == (16, "callback")
    np.testing.assert_allclose(seen, np.c_[result.curve.gap, result.curve.gap])
    assert efgsolve.solve(game, "cfr+", iterations=20, out=tmp_path, resume=True).iterations == 20


@pytest.mark.parametrize("method", ["auto", "rpda", "ipda", "pdal"])
def test_a_good_start_is_used(method):
    game = efgsolve.load_game("leduc")
    start = efgsolve.solve(game, gap=1e-4).strategy
    warm, cold = (
        efgsolve.solve(game, method, iterations=30, start=own).gap for own in (start, None)
    )
    assert warm < 1e-3 < cold


def test_results_read_well_in_a_notebook_and_names_stay_text():
    game = efgsolve.load_game("kuhn", {"name": "'<b>'"})
    comparison = efgsolve.compare(game, ["cfr+", "ellipsoid"], iterations=5)
    assert "&lt;b&gt;" in comparison["cfr+"]._repr_html_()
    assert "ellipsoid" in comparison._repr_html_() and "ellipsoid" in comparison.skipped
    assert repr(game) == "<Game '<b>', with 13 and 13 sequences>"


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda game: efgsolve.solve(game, "cfr+", start="uniform"), "these can: auto, pda"),
        (lambda game: efgsolve.load_game({"kind": "poker", "dek": 1}), "did you mean 'deck'"),
        (lambda game: efgsolve.load_game([[1, 2], [3]]), "differ in length"),
        (lambda game: efgsolve.load_game([[1, np.nan]]), "row 1, column 2"),
        (lambda game: efgsolve.load_game(None), "not NoneType"),
        (lambda game: efgsolve.load_strategy(game, ("uniform",)), "each of 2 players"),
        (lambda game: efgsolve.load_strategy(game, {"player": [1]}), "no column is named"),
        (lambda game: efgsolve.load_strategy(game, 3), "from int"),
        (lambda game: efgsolve.evaluate(game, played("leduc")[1]), "another game"),
        (lambda game: efgsolve.evaluate(efgsolve.load_game(PENNIES), ([1, 1], [1, 0])), "add up"),
        (
            lambda game: efgsolve.evaluate(
                game, pyspiel.UniformRandomPolicy(pyspiel.load_game("kuhn_poker"))
            ),
            "openspiel:GAME",
        ),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(InputError, match=cause):
        call(efgsolve.load_game("kuhn"))
