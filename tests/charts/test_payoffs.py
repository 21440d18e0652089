"""Dead money, starting ranges and prizes, in every way that a game is valued."""

import re

import numpy as np
import pytest

import efgsolve
from efgsolve.core.sampling import Scheme
from efgsolve.poker.deals import Deals
from efgsolve.poker.rules.prizes import equities_of
from efgsolve.poker.traversal import all_ins
from efgsolve.runs.evaluation import evaluation_fields
from tests.charts.small import TOURNAMENT, tiny_game
from tests.cli.invoke import invoke
from tests.poker.brute_force import WrittenOut, prize_equities
from tests.sampled.small import random_strategy, regrets_of_step

TWO_CARDS = {"deck": {"ranks": "KA", "suits": 4}, "hole_cards": 2, "ranking": "standard"}
GAMES = {
    "dead": {"dead": 1.5, "ante": [0, 1]},
    "ranges": {"ranges": {1: "A, K:0.5, Qs", 2: "K, Q:0.25"}},
    "prizes": {"icm": TOURNAMENT, "dead": 0.5, "ante": 0.25},
    "prizes and rake": {"icm": TOURNAMENT, "rake": {"rate": "5%"}, "ranges": {2: "A:0.5, K, Q"}},
    "two cards": {"icm": TOURNAMENT, **TWO_CARDS, "ranges": {1: "AA:0.5, AK, KK"}},
}
FORGETS = {"recall": "imperfect", "buckets": [2, 2, 2], "textures": [1, 2, 2], "boards": 50}


def values_and_best(fields):
    if "values" not in fields:
        return [fields["value"], -fields["value"], fields["upper"], -fields["lower"]]
    return [*fields["values"], *np.add(fields["values"], fields["deviation_gains"])]


@pytest.mark.parametrize("name", GAMES)
def test_bounds_in_memory_and_by_boards_are_those_of_brute_force(name, tmp_path):
    game = tiny_game(**GAMES[name])
    strategy = random_strategy(game, 1)
    expected = np.ravel(WrittenOut(game).values_and_best(strategy))
    assert values_and_best(evaluation_fields(game, strategy)) == pytest.approx(expected)
    output = efgsolve.runs.storage.output.Output(tmp_path)
    streamed = evaluation_fields(game, strategy, output=output)
    assert values_and_best(streamed) == pytest.approx(expected)
    assert strategy.at()["ev"] == pytest.approx(expected[0])


@pytest.mark.parametrize("name", GAMES)
def test_a_strategy_that_forgets_has_the_figures_of_its_real_play(name, tmp_path):
    strategy = random_strategy(tiny_game(**GAMES[name], abstraction=FORGETS), 2)
    real = efgsolve.load_strategy(tiny_game(**GAMES[name]), strategy)
    expected = np.ravel(WrittenOut(real.game).values_and_best(real))
    output = efgsolve.runs.storage.output.Output(tmp_path)
    found = evaluation_fields(strategy.game, strategy, output=output)
    assert values_and_best(found) == pytest.approx(expected)
    board = "As" if real.game.rules.hole_cards == 1 else "Ks"
    for node in ("", ""), ("allin", ""), ("c-x/allin", board):
        own, exact = (each.at(*node)["hands"] for each in (strategy, real))
        for hand, other in zip(own, exact, strict=True):
            assert hand["action_ev"] == pytest.approx(other["action_ev"])


@pytest.mark.parametrize("has_tables", [True, False])
@pytest.mark.parametrize("name", GAMES)
def test_exact_all_ins_teach_what_every_run_out_would(name, has_tables, monkeypatch):
    monkeypatch.setattr(all_ins, "MOST_TABLE_BYTES", all_ins.MOST_TABLE_BYTES * has_tables)
    game, every_board = tiny_game(**GAMES[name]), Scheme(0, 0, 0)
    strategy = random_strategy(game, 3)
    exact = regrets_of_step(game, every_board, strategy)
    monkeypatch.setattr("efgsolve.poker.traversal.sampling.exact_rounds", lambda rules: [])
    for own, run_out in zip(exact, regrets_of_step(game, every_board, strategy), strict=True):
        assert own == pytest.approx(run_out, abs=1e-6)
        assert abs(own).max() > 1e-3


def test_an_all_in_before_the_river_is_the_same_on_any_deal():
    game = tiny_game(remove=["c", "r2"], abstraction=FORGETS | {"buckets": [3, 2, 2]})
    runs = [efgsolve.solve(game, f"sampled-cfr:seed={n},deals=1", iterations=5) for n in (1, 2)]
    assert np.array_equal(*(run.strategy.arrays["player2"] for run in runs))


def test_hands_count_in_their_bucket_by_their_weight_in_the_range():
    """One bucket holds every card, and plays as the likelier of them would."""
    blind = FORGETS | {"buckets": [1, 1, 1], "textures": [1, 1, 1]}
    for held, calls in ("A, Q:0.02", 1), ("A:0.02, Q", 0):
        game = tiny_game(ranges={1: "K", 2: held}, remove=["f", "c", "r2"], abstraction=blind)
        run = efgsolve.solve(game, "sampled-cfr", iterations=200)
        assert run.strategy.at("r6", ev=False)["frequencies"]["c"] == pytest.approx(calls, abs=0.01)


@pytest.mark.parametrize("seed", range(6))
def test_prize_equities_are_those_of_every_order_of_finishing(seed):
    random = np.random.default_rng(seed)
    stacks = tuple(10 ** random.uniform(-2, 4, random.integers(2, 7)))
    prizes = tuple(sorted(random.random(random.integers(1, len(stacks) + 1)), reverse=True))
    assert equities_of(prizes, stacks) == pytest.approx(prize_equities(stacks, prizes), abs=1e-11)


def test_a_large_field_shares_out_all_its_prizes():
    prizes, stacks = [100 / place for place in range(1, 31)], [1000] * 100 + [50, 90_000] * 50
    assert sum(equities_of(prizes, stacks)) == pytest.approx(sum(prizes), rel=1e-9)


def test_a_single_prize_is_worth_its_share_of_the_chips():
    icm = TOURNAMENT | {"prizes": [60]}  # for 30 chips and the dead one
    chips, prizes = tiny_game(dead=1), tiny_game(dead=1, icm=icm)
    strategy = random_strategy(chips, 4)
    plain = efgsolve.evaluate(chips, strategy)
    found = efgsolve.evaluate(prizes, efgsolve.Strategy(prizes, strategy.arrays))
    stacks = np.array(icm["stacks"]) + 0.5 + [plain.value, -plain.value]
    assert found.details["values"] == pytest.approx(stacks * 60 / 31)
    assert found.gap == pytest.approx(plain.gap * 60 / 31)


def test_prizes_in_a_spot_make_a_tie_worth_more_than_half_a_win():
    tied = {"kind": "postflop", "board": "AsKsQsJsTs", "pot": 4, "stack": 4, "icm": TOURNAMENT}
    game = efgsolve.load_game(tied | {"bets": ["allin"], "ranges": {"oop": "22", "ip": "33"}})
    before = prize_equities((9, 6, 4, 11), (50, 30, 20))[:2]
    assert efgsolve.solve(game).details["values"] == pytest.approx(before, abs=0.01)


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        (
            "icm={prizes: [5, 3, 2], stacks: [20, 30]}",
            "(icm.prizes): there are 3 prizes, but only 2",
        ),
        ("icm={prizes: [3, 5], stacks: [20, 30]}", "from the first place down"),
        ("icm={prizes: [5, 5], stacks: [20, 30]}", "nothing is at stake"),
        ("icm={prizes: [5], stacks: [12, 30]}", "the stack would be 12, and cannot be more"),
        ("icm={prizes: [5], stacks: [20, 30], others: [0]}", "greater than 0"),
        ("ranges={1: 'AA:0'}", "(ranges.1): the range is empty"),
        ("ranges={2: ''}", "(ranges.2): the range is empty"),
        ("ranges={1: AsKs, 2: AsQs}", "always collide"),
        ("ranges={oop: AA}", "unknown key 'oop'"),
        ("dead=-1", "(dead)"),
        ("big_blind=1", "less than one of the `blinds`"),
    ],
)
def test_bad_keys_are_refused_at_their_place(setting, words):
    outcome = invoke("info", "push-fold", "--set", setting)
    assert (outcome.status, words in outcome.stderr) == (2, True), outcome.stderr


@pytest.mark.parametrize("setting", ["ranges={1: AA}", "icm={prizes: [1], stacks: [200, 200]}"])
def test_buckets_that_remember_take_neither_ranges_nor_prizes(setting):
    outcome = invoke("info", "texas-nolimit", "--set", setting)
    assert (outcome.status, "`recall: imperfect`" in outcome.stderr) == (2, True)


@pytest.mark.parametrize("name", ["dead", "ranges", "prizes and rake"])
def test_an_estimate_knows_the_all_ins_before_the_first_board(name):
    game = tiny_game(**GAMES[name], remove=["c", "r2"])
    strategy = random_strategy(game, 5)
    exact = efgsolve.evaluate(game, strategy).exploitability
    assert evaluation_fields(game, strategy, flops=2)["interval"] == pytest.approx(
        [exact] * 2, abs=1e-4
    )


def test_a_game_file_for_gambit_pays_the_prizes(tmp_path):
    icm = "icm={prizes: [7, 3], stacks: [3, 5], others: [4]}"
    invoke("export", "kuhn", file := tmp_path / "kuhn.efg", "--set", icm)
    paid = re.findall(r"^ *t .*\{ *([-\d.e]+),? +([-\d.e]+) *\}", file.read_text(), re.MULTILINE)
    expected = {tuple(prize_equities((3 + won, 5 - won, 4), (7, 3))[:2]) for won in (-2, -1, 1, 2)}
    different = np.unique(np.array(paid, float).round(9), axis=0)
    assert different == pytest.approx(np.array(sorted(expected)))


def test_a_stack_below_the_other_players_ante_is_still_all_behind(caplog):
    game = tiny_game(stack=None, ante=[0, 5], icm=TOURNAMENT | {"stacks": [3, 20]})
    assert game.tree.nodes[0].actions[-1] == "r3"
    assert "the stack would be" not in caplog.text


def test_the_all_ins_of_a_round_list_no_later_boards(monkeypatch):
    """Hold'em's rivers would take half a minute and a gigabyte."""
    parents, children = [], Deals.children
    monkeypatch.setattr(
        Deals, "children", lambda *given: parents.append(given[1].round) or children(*given)
    )
    deals = Deals(tiny_game().rules)
    all_ins.ExactEquities(deals, 1).on(np.array([deals.unseen[:1]], np.uint8))
    assert max(parents) == 0
