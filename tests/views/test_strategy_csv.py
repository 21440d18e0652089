import csv
import random
import re

import numpy as np
import pytest

from efgsolve.errors import InputError
from efgsolve.explicit.matrix_game import MatrixGame
from efgsolve.formats.load import load_game
from efgsolve.formats.strategy.csv_file import read_strategy_csv
from efgsolve.formats.text.csv_out import write_csv
from tests.cli.invoke import invoke
from tests.views.small import GAMES, Play, random_strategy, small_game

PAIRWISE_METHOD = ("-m", "column-generation", "--iterations", 20)
HEADER = "player,hand,board,history,action,probability\n"
# One of Kuhn's equilibria, as a terse program would write it: no rows for what never happens.
KUHN = HEADER + (
    "1,Js,,,x,1\n1,Qs,,,x,1\n1,Ks,,,x,1\n"
    "2,Js,,x,x,2/3\n2,Js,,x,b1,1/3\n2,Qs,,x,x,1\n2,Ks,,x,b1,1\n"
    "2,Js,,b1,f,1\n2,Qs,,b1,f,2/3\n2,Qs,,b1,c,1/3\n2,Ks,,b1,c,1\n"
    "1,Js,,x-b1,f,1\n1,Qs,,x-b1,f,2/3\n1,Qs,,x-b1,c,1/3\n1,Ks,,x-b1,c,1\n"
)


def bounds_of(game, path):
    strategy = read_strategy_csv(game, path)
    return strategy.game.evaluate(strategy)


def saved(folder, content):
    path = folder / "strategy.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def written(folder, header, rows):
    write_csv(folder / "strategy.csv", header, rows)
    return folder / "strategy.csv"


def assert_same(found, expected):
    for name in ("value", "lower", "upper"):
        assert getattr(found, name) == pytest.approx(getattr(expected, name), abs=1e-10)


@pytest.mark.parametrize("name", [*GAMES, "inspection", "rock-paper-scissors"])
def test_a_table_in_any_row_order_reads_back_to_the_same_bounds(tmp_path, name):
    game = small_game(tmp_path, name) if name in GAMES else load_game(name)
    strategy = random_strategy(game)
    table = game.table(strategy)
    rows = list(table.rows)
    random.Random(0).shuffle(rows)
    read = read_strategy_csv(game, written(tmp_path, table.header, rows))
    assert read.game is game
    assert_same(game.evaluate(read), game.evaluate(strategy))


def columns_reversed(text):
    return "\n".join(",".join(line.split(",")[::-1]) for line in text.splitlines())


def with_index_column(text):
    return "\n".join(f"{n or ''},{line}" for n, line in enumerate(text.splitlines()))


DIALECTS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16 with tabs": lambda text: text.replace(",", "\t").encode("utf-16"),
    "code page title": lambda text: ("Stratégie\n\n" + text).encode("cp1252"),
    "crlf, no last newline": lambda text: text.strip().replace("\n", "\r\n"),
    "decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "upper case": str.upper,
    "lower case": str.lower,
    "empty rows and a remark": lambda text: text.replace("\n", "\n,,,,,\n") + "solved today\n",
    "columns reversed": columns_reversed,
    "index column": with_index_column,
    "players as decimals": lambda text: re.sub(r"(?m)^(\d),", r"\1.0,", text),
    "players with exponents": lambda text: re.sub(r"(?m)^(\d),", r"\1E+00,", text),
    "written twice": lambda text: text + text,
}


@pytest.mark.parametrize("dialect", DIALECTS)
@pytest.mark.parametrize("name", ["leduc", "inspection"])
def test_a_table_saved_another_way_means_the_same(tmp_path, name, dialect):
    game = load_game(name)
    strategy = random_strategy(game)
    table = game.table(strategy)
    rows = ([re.sub("[,.]", "", c) if isinstance(c, str) else c for c in row] for row in table.rows)
    text = written(tmp_path, table.header, rows).read_text()
    assert_same(bounds_of(game, saved(tmp_path, DIALECTS[dialect](text))), game.evaluate(strategy))


def test_actions_without_rows_are_never_played(tmp_path):
    bounds = bounds_of(load_game("kuhn"), saved(tmp_path, KUHN))
    assert bounds.value == pytest.approx(-1 / 18) and bounds.gap < 1e-12


def test_rows_may_be_left_out_where_the_player_never_goes(tmp_path):
    text = re.sub(r"1,Ks,,x-b1.*\n", "", KUHN).replace("1,Ks,,,x", "1,Ks,,,b1")
    full = text + "1,Ks,,x-b1,f,1\n"
    game = load_game("kuhn")
    assert_same(bounds_of(game, saved(tmp_path, text)), bounds_of(game, saved(tmp_path, full)))


@pytest.mark.parametrize("decimals", [2, 3, 6])
def test_rounded_probabilities_are_accepted_with_one_warning(tmp_path, caplog, decimals):
    game = load_game("leduc")
    strategy = random_strategy(game)
    table = game.table(strategy)
    rows = ([*row[:5], round(row[5], decimals)] for row in table.rows)
    bounds = bounds_of(game, written(tmp_path, table.header, rows))
    assert bounds.gap == pytest.approx(game.evaluate(strategy).gap, abs=10 * 0.1**decimals)
    assert caplog.text.count("taken as rounded") == 1


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("1,Qs,,,x,1", "1,Qs,,,x,0.7", r"line 3 \(Player 1's Qs at the start\).*add up to 0.7"),
        ("1,Qs,,,x,1", "1,Qs,,,x,1.5\n1,Qs,,,b1,-0.5", "line 3.*not between 0 and 1"),
        ("1,Qs,,,x,1", "1,Qs,,,x,nan", "line 3, column 6.*not a finite number"),
        ("1,Qs,,,x,1", "1,Qs,,,x,", "line 3, column 6.*empty cell"),
        ("1,Qs,,,x,1", "1,Qs,,,x,1\n1,Qs,,,x,0.5", "line 4: an earlier row"),
        ("1,Qs,,,x,1", "2,Qs,,,x,1", "line 3: Player 1 acts here"),
        ("1,Qs,,,x,1", "1,As,,,x,1", "line 3: the card As is not in this game's deck"),
        ("1,Qs,,,x,1", "1,QsJs,,,x,1", "line 3: a hand has 1 card"),
        ("1,Qs,,,x,1", "1,Qs,Js,,x,1", "line 3: .* deals no board cards"),
        ("1,Qs,,,x,1", "1,Qs,,,b2,1", "line 3: 'b2' is not an action"),
        ("1,Qs,,,x,1", "1,Qs,,x-x,x,1", "line 3: nobody acts"),
        (
            "1,Qs,,x-b1,f,2/3\n1,Qs,,x-b1,c,1/3\n",
            "",
            "there are no rows for Player 1's Qs after 'x-b1'",
        ),
        ("history", "line", "line 1: no column is named 'history'"),
        ("board", "hand,board", "line 1: two columns are named 'hand'"),
        (HEADER, "", "no row names the columns"),
        (KUHN, HEADER, "there are no rows for Player 1's Ks at the start"),
    ],
)
def test_a_wrong_table_is_refused_with_its_place(tmp_path, old, new, cause):
    with pytest.raises(InputError, match=f"strategy.csv: {cause}"):
        read_strategy_csv(load_game("kuhn"), saved(tmp_path, KUHN.replace(old, new)))


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("1,2s2h,Td9d6dQd,,x,1", "2s2h is not in Player 1's range"),
        ("1,AsAh,Td9d6dQdAs,x-x/,x,1", "AsAh shares a card with the board"),
        ("1,AsAh,Td9d6dQd,x-x/,x,1", "the board must have 5 cards"),
    ],
)
def test_a_row_for_a_deal_that_cannot_happen_is_refused(tmp_path, row, cause):
    with pytest.raises(InputError, match=f"line 2: {cause}"):
        read_strategy_csv(small_game(tmp_path, "turn"), saved(tmp_path, HEADER + row))


def betting_one_king(table):
    for row in table.rows:
        yield (*row[:5], float(row[4] == "b2")) if row[1:4] == ("Ks", "", "") else row


def test_an_edit_to_one_suit_is_evaluated_as_written(tmp_path):
    game = load_game("leduc")
    strategy = random_strategy(game)
    table = game.table(strategy)
    rows = list(betting_one_king(table))
    outcome = invoke("evaluate", "leduc", written(tmp_path, table.header, rows), "--json")
    assert outcome.json["value"] == pytest.approx(Play(game, rows).game_value())
    assert abs(outcome.json["value"] - game.evaluate(strategy).value) > 1e-3


def test_an_edit_that_an_abstraction_cannot_hold_is_refused(tmp_path):
    game = load_game("leduc", ["abstraction={buckets: [2, 2]}"])
    table = game.table(random_strategy(game))
    with pytest.raises(InputError, match="abstraction=none"):
        read_strategy_csv(game, written(tmp_path, table.header, betting_one_king(table)))


def test_a_game_too_large_for_a_table_is_refused_at_once(tmp_path):
    with pytest.raises(InputError, match="evaluate the run directory"):
        read_strategy_csv(load_game("flop-holdem"), saved(tmp_path, KUHN))


def test_labels_stand_in_for_numbers(tmp_path):
    game = load_game("inspection")
    strategy = random_strategy(game)
    rows = ([row[0], row[1], row[4], row[5]] for row in game.table(strategy).rows)
    path = written(tmp_path, ["Player", "Infoset", "Action label", "Probability"], rows)
    assert_same(bounds_of(game, path), game.evaluate(strategy))


def test_labels_that_look_like_numbers_are_still_labels(tmp_path):
    game = MatrixGame("bids", np.array([[1.0], [5.0]]), ["2", "1"], ["pass"])
    path = saved(tmp_path, "player,infoset,action_label,probability\n1,1,1,1\n2,1,pass,1\n")
    assert bounds_of(game, path).value == 5


def test_rounding_is_allowed_for_where_zeros_at_the_end_were_dropped(tmp_path):
    rows = [[p, 1, a, share] for p in (1, 2) for a, share in enumerate([0.1, 0.2, 0.701], 1)]
    path = written(tmp_path, ["player", "infoset", "action", "probability"], rows)
    strategy = read_strategy_csv(load_game("rock-paper-scissors"), path)
    assert strategy.arrays["player1"][1:] == pytest.approx(np.array([0.1, 0.2, 0.701]) / 1.001)


@pytest.mark.parametrize("name", ["blotto", "polymatrix"])
def test_a_table_of_allocations_reads_back(run_of, name):
    run = run_of(name, *PAIRWISE_METHOD)
    from_table = invoke("evaluate", name, run / "strategy.csv", "--json").json
    assert from_table["gap"] == pytest.approx(invoke("evaluate", name, run, "--json").json["gap"])


def test_an_allocation_over_the_budget_is_refused(tmp_path):
    path = saved(tmp_path, "player,action_label,probability\n1,64 1 0 0 0 0 0 0 0,1\n")
    with pytest.raises(InputError, match=r"line 2: .* budget of 64"):
        read_strategy_csv(load_game("blotto"), path)


@pytest.mark.parametrize("name", ["leduc", "inspection", "polymatrix"])
def test_a_mangled_table_gives_a_strategy_or_a_clear_error(run_of, tmp_path, name):
    game, chance = load_game(name), random.Random(0)
    run = run_of(name, *PAIRWISE_METHOD * (name == "polymatrix"))
    pieces = re.split("([,\n])", (run / "strategy.csv").read_text()[:3000].rpartition("\n")[0])
    junk = ["", "0", "-1", "1e308", "9" * 50, "²", '"', ";", "\n", "/", "x-x/", "Ks", "nan"]
    refused = 0
    for _ in range(100):
        mangled = list(pieces)
        for place in chance.sample(range(len(pieces)), 2):
            mangled[place] = chance.choice(junk + pieces[:20])
        try:
            assert bounds_of(game, saved(tmp_path, "".join(mangled))).gap < np.inf
        except InputError as error:
            refused += 1
            assert error.file
    assert refused > 20


@pytest.mark.parametrize("label", ["=1+1", "+SUM(A1)", "-2", "@cmd", " =A1", "\t=A1", "a\r=A1"])
def test_a_label_never_starts_a_formula(tmp_path, label):
    with written(tmp_path, ["label", "number"], [[label, -2.5]]).open(newline="") as file:
        _, (cell, number) = csv.reader(file)
    assert cell[0] in "'a" and cell.split()[-1].endswith(label.split()[-1])
    assert number == "-2.5"
