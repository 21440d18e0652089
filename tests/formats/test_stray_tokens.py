"""A token slipped into a valid input gives a message, or leaves the game as it is."""

import random
import re

import pytest

import efgsolve
from efgsolve.errors import InputError
from efgsolve.formats.poker.board_list import read_boards
from efgsolve.runs.storage.identity import fingerprint
from tests.formats.poker_files import DESKTOP_POSTFLOP, PIO, TEXASSOLVER
from tests.formats.test_pio import header, script

pytestmark = pytest.mark.property

# None of these is a hand, a size, a card or a payoff, so none may change the game unremarked.
STRAY = ["pot", "of", "bb", "foo", "%", "?", "(", ")", "+", "@", "/", "min", "N/A", "=", "é"]
TRIALS = 120
SPOT = {"kind": "postflop", "board": "Ks9d5c3h", "pot": "100", "stack": "300"}
SPOT |= {"ranges": {"oop": "AA", "ip": "QQ"}, "bets": "50%", "raises": "allin"}


def with_stray(text, generator):
    """Between two tokens, with or without spaces, but not far into a long line."""
    ends = [m.end() for m in re.finditer(r"[\w.%]+|\S", text)]
    ends = [0, *(end for end in ends if end - text.rfind("\n", 0, end) < 200)]
    at, token = generator.choice(ends), generator.choice(STRAY)
    return text[:at] + generator.choice([" {} ", " {}", "{} "]).format(token) + text[at:]


def check(text, read, caplog):
    """`read` gives what was understood, and whether that was said to be a guess."""
    clean, generator = read(text)[0], random.Random(text)
    usual, refused = set(caplog.messages), 0
    for _ in range(TRIALS):
        changed = with_stray(text, generator)
        caplog.clear()
        try:
            found, notes = read(changed)
        except InputError:
            refused += 1
            continue
        is_told = set(caplog.messages) - usual or set(notes) - set(read(text)[1])
        assert found == clean or is_told, changed
    assert refused


def understood(game):
    return (fingerprint(game) | {"remove": None}, game.tree), game.reading.notes


@pytest.mark.parametrize(
    ("key", "text"),
    [
        ("bets", "33% 75%"),
        ("bets", "1/2 pot"),
        ("raises", "2.5x 120c a500%"),
        ("ranges.oop", "TT+, A5s-A2s, KQo:0.5 AhKh"),
        ("ranges.oop", "[50]AKs,AQs[/50],0.8(QQ+),Kx+@25"),
        ("board", "Ks 9d 5c 3h"),
        ("pot", "5.5"),
        ("remove", "x-b50-c"),
        ("remove", "r:0:c:b50"),
    ],
)
def test_keys_of_a_spot(caplog, key, text):
    check(text, lambda own: understood(efgsolve.load_game(SPOT, {key: f'"{own}"'})), caplog)


@pytest.mark.parametrize(
    "text",
    [
        PIO + "#RemovedLines_2#Check, Bet 33\n#AllinThreshold#67",
        header("river", 100, 300, "") + script("river", "add_line 0 50 150; remove_line 0 0"),
        TEXASSOLVER,
        DESKTOP_POSTFLOP,
    ],
    ids=["pio", "saved pio", "texassolver", "desktop-postflop"],
)
def test_other_solvers_files(tmp_path, caplog, text):
    def read(own):
        (tmp_path / "spot.txt").write_text(own, encoding="utf-8")
        return understood(efgsolve.load_game(tmp_path / "spot.txt"))

    check(text, read, caplog)


@pytest.mark.parametrize(
    "text",
    [
        "3,-1,0\n-2,4,1\n0,1,-5",
        "3 -1\n-2 4",
        ",a,b\nup,3,-1\ndown,-2,4",
        '"(7,3)","(2,8)"\n"(4,6)","(6,4)"',
        "[[3, -1], [-2, 4]]",
        "row,column,payoff\n1,1,4\n1,2,-2\n2,1,-1\n2,2,3",
    ],
)
def test_matrices(tmp_path, caplog, text):
    def read(own):
        (tmp_path / "game.csv").write_text(own, encoding="utf-8")
        game = efgsolve.load_game(tmp_path / "game.csv")
        return game.payoffs.tolist(), game.reading.notes

    check(text, read, caplog)


def test_lists_of_boards(tmp_path, caplog):
    def read(own):
        (tmp_path / "boards").write_text(own, encoding="utf-8")
        return read_boards(str(tmp_path / "boards"), range(52)), []

    check("Ah7d2c:1.5\nKs 7d 7c\n9h8h4s,Qs5s5d", read, caplog)


@pytest.mark.parametrize("text", ["x-b50-c/b100", "kb50c/b100", "check, bet 50, call"])
def test_histories(caplog, text):
    tree = efgsolve.load_game(SPOT).tree
    check(text, lambda own: (tree.find(own), []), caplog)
