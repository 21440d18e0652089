"""Tables that hold more than one payoff matrix's numbers."""

import io

import pandas
import pytest

import efgsolve
from efgsolve.errors import InputError

MATRIX = [[7, 2], [4, 6]]


def load(folder, text):
    (folder / "game.csv").write_text(text, encoding="utf-8")
    return efgsolve.load_game(folder / "game.csv")


@pytest.mark.parametrize(
    ("text", "total"),
    [
        (',Early,Late\nNorth,"(7,3)","(2,8)"\nSouth,"(4,6)","(6,4)"', 10),
        ("(7, -7),(2, -2)\n(4, -4),(6, -6)", 0),
        (";a;b\nu;7,-7;2,-2\nd;4,-4;6,-6", 0),
        (',a,b\nu,"7, 3","2, 8"\nd,"4, 6","6, 4"', 10),
        ("7/93,2/98\n4/96,6/94", 100),
        ("7-3\t2-8\n4-6\t6-4", 10),
        ("[[(7, 3), (2, 8)], [(4, 6), (6, 4)]]", 10),
        ("2 2\n\n7 2\n4 6\n\n-7 -2\n-4 -6\n", 0),
        ("2 2\n7 2\n4 6\n3 8\n6 4\n", 10),
        ("2 2\n\n7 2\n4 6\n", 0),
        ("7 2\n4 6\n\n-7 -2\n-4 -6\n", 0),
        ("row,column,payoff\n1,1,7\n1,2,2\n2,1,4\n2,2,6", 0),
        (",i,j,u1,u2\n0,1,1,7,3\n1,2,1,4,6\n2,1,2,2,8\n3,2,2,6,4", 10),
        ("up,left,7\nup,right,2\ndown,left,4\ndown,right,6", 0),
        (",a,b,Average\nu,7,2,4.5\nd,4,6,5", 0),
        (",Overall,a,b\nu,0.4,7,2\nd,0.6,4,6", 0),
        (",a,b,Row min\nu,7,2,2\nd,4,6,4\nCol max,7,6", 0),
        (",a,b\nu,7,2\nd,4,6\nTotal,11,8", 0),
        ("id,a,b\n1,7,2\n2,4,6", 0),
        (",a,b,EV\nu,7,2,4.5\nd,4,6,5", 0),
    ],
)
def test_the_matrix_is_found_and_the_reading_is_told(tmp_path, text, total):
    game = load(tmp_path, text)
    assert (game.payoffs.tolist(), game.total, game.reading.is_guessed) == (MATRIX, total, True)
    assert game.read_as()[0].startswith("a 2 x 2 matrix")


def test_labels_may_come_last(tmp_path):
    game = load(tmp_path, "a,b,\n7,2,up\n4,6,down")
    assert (game.payoffs.tolist(), game.read_as()[1]) == (MATRIX, "rows: up, down")


def test_a_markdown_table_keeps_its_labels(tmp_path):
    game = load(tmp_path, "| | A | B |\n|---|:-:|---|\n| u | 7 | 2 |\n| d | 4 | 6 |")
    assert (game.payoffs.tolist(), game.read_as()[2]) == (MATRIX, "columns: A, B")


@pytest.mark.parametrize(
    "text",
    [",a,b\n0,7,2\n1,4,6", "name,a,b\nu,7,2\nd,4,6", "i,j,payoff\n1,1,7\n1,2,2\n2,1,4\n2,2,6"],
)
def test_a_frame_is_read_as_its_file_is(text):
    assert efgsolve.load_game(pandas.read_csv(io.StringIO(text))).payoffs.tolist() == MATRIX


def test_pairs_have_their_value(tmp_path):
    game = load(tmp_path, '"(7,3)","(2,8)"\n"(4,6)","(6,4)"')
    assert efgsolve.solve(game, "lp").value == pytest.approx(34 / 7)


@pytest.mark.parametrize(
    ("text", "shape", "other_reading"),
    [
        ("0,1\n7,2\n4,6", (3, 2), "first row counts up"),
        ("2 2\n7 2\n4 6", (3, 2), "may be the matrix's size"),
        ("1,1,7\n1,2,2\n2,1,4\n2,2,6", (4, 3), "add a header"),
        ("7,3;2,8\n4,6;6,4", (2, 2), "put it in brackets"),
        ("12/8,9/6\n3/14,10/11", (2, 2), "wins and losses"),
        (",Nice,Mean\nu,7,2\nd,4,6", (2, 2), "'Mean' is read as an action"),
        ("7,2,9\n4,6,10\n1,0,1", (3, 3), "the mean or the sum"),
        ('"2,2","0,3"\n"3,0","1,1"', (2, 2), "put it in brackets"),
        (",a,b,Pick\na,7,2,0.3\nb,4,6,0.7", (2, 3), "which the opponent lacks"),
        (",a,b,c\nu,7,2,4.5\nd,4,6,5", (2, 3), "the mean or the sum"),
        ("7 2\n4 6\n\n1 2\n3 5", (4, 2), "read as more actions"),
    ],
)
def test_a_second_reading_is_named(tmp_path, caplog, text, shape, other_reading):
    assert load(tmp_path, text).payoffs.shape == shape
    assert other_reading in caplog.text


@pytest.mark.parametrize(
    "text",
    ["0,1\n1,0", "1,-1\n-1,1", "1/3,2/3\n1/2,1/4", ",Min,Pot\nu,1,2\nd,5,3", "1,5;(2,5)\n3;4"],
)
def test_an_ordinary_matrix_draws_no_word(tmp_path, caplog, text):
    assert (load(tmp_path, text).payoffs.shape, caplog.text) == ((2, 2), "")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",a,b,c\na,,0.6,0.4\nb,0.4,,0.7\nc,0.6,0.3,", "line 2, column 2: .*empty cell"),
        (",a,b\na,,60%\nb,40%,", "line 2, column 2: .*empty cell"),
        (",a,b\na,0.5,0.6\nb,0.4,", "line 3, column 3: .*blank"),
        ('"(3,3)","(0,5)"\n"(5,0)","(1,1)"', "line 1: .*differ in their sum"),
        ("2 3\n1 2 3\n4 5 6\n1 1 1\n2 2 2", "line 4: .*no constant sum"),
        ("a,b,win rate\nx,y,1\ny,x,0\nx,z,1\nz,y,2", "none gives 'x' against 'x'"),
    ],
)
def test_what_is_wrong_is_named(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        load(tmp_path, text)
