"""Spot files of PioSOLVER, TexasSolver and desktop-postflop."""

import pytest

import efgsolve
from efgsolve.errors import InputError
from efgsolve.poker.rules.model import Rake
from tests.cli.invoke import invoke
from tests.formats.poker_files import (
    DESKTOP_POSTFLOP,
    PIO,
    SOLVER_FILES,
    TEXASSOLVER,
    last_bets,
    load_text,
)

each_file = pytest.mark.parametrize("name", SOLVER_FILES)

OURS = """\
kind: postflop
board: Ks8d5d2c
pot: 200
stack: 900
ranges: {oop: "AA,QQ:0.5,T9s", ip: "KK,JTs:0.25"}
turn: {oop: {bets: [50%], raises: [3x]}, ip: {bets: [33%, 100%]}}
river: {bets: [75%], donks: [25%], ip: {bets: [75%, allin]}}
"""
DIFFERENCES = {
    "pio.txt": [],
    "texas.txt": ["turn.oop.raises=60%", "river.ip.raises=allin", "small_sizes=drop"],
    "desktop.json": ["ranges.oop=AA,QQ:0.5,T9s,KK:0.1"],
}


def actions(game, history):
    return " ".join(game.tree.nodes[game.tree.find(history)].actions)


@each_file
def test_a_file_gives_the_spot_that_it_describes(tmp_path, name):
    theirs = load_text(tmp_path, SOLVER_FILES[name], name=name)
    ours = load_text(tmp_path, OURS, *DIFFERENCES[name])
    assert theirs.tree == ours.tree
    assert (theirs.rules.board, theirs.rules.ranges) == (ours.rules.board, ours.rules.ranges)


@each_file
def test_a_converted_file_is_the_same_game(tmp_path, name):
    game = load_text(tmp_path, SOLVER_FILES[name], name=name)
    assert invoke("convert", tmp_path / name, tmp_path / "spot.yaml").status == 0
    assert efgsolve.load_game(tmp_path / "spot.yaml").rules == game.rules
    assert "this file exists" in invoke("convert", tmp_path / name, tmp_path / "spot.yaml").stderr


@each_file
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_on_windows_is_the_same_game(tmp_path, name, encoding):
    game = load_text(tmp_path, SOLVER_FILES[name], name=name)
    (tmp_path / name).write_text(SOLVER_FILES[name] + "\n", encoding, newline="\r\n")
    assert efgsolve.load_game(tmp_path / name).rules == game.rules


@pytest.mark.parametrize(
    ("text", "old", "new", "message"),
    [
        (PIO, "ICM.Enabled#False", "ICM.Enabled#True", "line 14: .*cannot honour ICM.Enabled"),
        (PIO, "ICM.Enabled#False", "Straddle#True", "cannot honour Straddle"),
        (PIO, "#Pot#200", "#Pot#200\n#Pot#300", "line 6: Pot is given twice"),
        (PIO, "#Pot#200\n", "", "Pot is missing"),
        (PIO, "3x", "2,5x", "line 8: .*ambiguous"),
        (PIO, "Ks 8d", "Ks Ks", "line 4.*repeated"),
        (TEXASSOLVER, "raise,60", "raise,2.5x", "line 7: .*ambiguous"),
        (TEXASSOLVER, "set_pot 200", "set_pot 2", "takes a pot of 1 or 2 for blinds"),
        (TEXASSOLVER, "build_tree", "set_icm 1", "line 14: unknown command 'set_icm'"),
        (TEXASSOLVER, "start_solve", "set_pot 50", "comes after build_tree"),
        (DESKTOP_POSTFLOP, '"rakeCap"', '"icm"', "line 6: .*cannot honour the setting 'icm'"),
    ],
    ids=lambda value: value[:20],
)
def test_what_cannot_be_honoured_is_refused_by_name(tmp_path, text, old, new, message):
    with pytest.raises(InputError, match=message):
        load_text(tmp_path, text.replace(old, new), name="a.json" if "{" in text else "a.txt")


@pytest.mark.parametrize(("threshold", "bets"), [("0.3", "x b66 b200"), ("0.299", "x b66 b900")])
def test_texassolvers_threshold_counts_half_the_pot_and_is_strict(tmp_path, threshold, bets):
    game = load_text(tmp_path, TEXASSOLVER.replace("1.0", threshold), name="texas.txt")
    assert actions(game, "x") == bets  # 100 + 200 against a share of 100 + 900


def test_texassolver_drops_a_small_raise_and_has_no_lead_without_donk_sizes(tmp_path):
    text = TEXASSOLVER.replace("raise,60", "raise,25").replace("donk,25", "donk,")
    game = load_text(tmp_path, text, name="texas.txt")
    assert (actions(game, "x-b66"), actions(game, "x-b200")) == ("f c r149", "f c")
    assert (actions(game, "x-b200-c/"), actions(game, "x-x/")) == ("x", "x b150")


def test_desktop_postflops_lines_and_rake(tmp_path):
    text = DESKTOP_POSTFLOP.replace('"addedLines": ""', '"addedLines": "B100-A900"')
    text = text.replace('"removedLines": ""', '"removedLines": "X-X|X-B150,X-B66"')
    text = text.replace('"rakePercent": 0, "rakeCap": 0', '"rakePercent": 5, "rakeCap": 30')
    game = load_text(tmp_path, text, name="desktop.json")
    found = [actions(game, history) for history in ("b100", "x-x/x", "x")]
    assert found == ["f c r900", "x b900", "x b200"]
    assert game.rules.rake == Rake(0.05, 30)


TEXAS_RIVER = """set_pot {}\nset_effective_stack {}\nset_board Qd,8s,3h,2c,6d
set_range_oop AA,88\nset_range_ip KQs,TT\n"""


@pytest.mark.parametrize(
    ("pot", "stack", "commands", "lines"),
    [
        (90, 400, "oop,river,bet,35 ip,river,bet,25", ["x-b23", "b31"]),
        (100, 220, "oop,river,bet,100 ip,river,raise,30 threshold=0.8", ["b100-r220"]),
        (100, 300, "oop,river,bet,100 ip,river,raise,30 threshold=0.8", ["b100"]),
        (100, 180, "oop,river,bet,100 ip,river,raise,30 threshold=0.8", ["b100"]),
        (100, 400, "oop,river,bet,50 ip,river,bet,50 ip,river,raise,50 limit=0", ["x-b50", "b50"]),
    ],
)
def test_texassolvers_trees(tmp_path, pot, stack, commands, lines):
    text = "\n".join(f"set_bet_sizes {w}" if "," in w else w for w in commands.split())
    text = text.replace("threshold=", "set_allin_threshold ").replace("limit=", "set_raise_limit ")
    game = load_text(tmp_path, TEXAS_RIVER.format(pot, stack) + text, name="texas.txt")
    assert last_bets(game) == lines


def test_desktop_postflop_rounds_doubles_as_they_come(tmp_path):
    text = DESKTOP_POSTFLOP.replace('"startingPot": 200', '"startingPot": 90')
    text = text.replace('"oopTurnBet": "50"', '"oopTurnBet": "35, 25"')
    assert actions(load_text(tmp_path, text, name="desktop.json"), "") == "x b23 b31"
