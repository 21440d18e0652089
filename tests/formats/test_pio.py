"""PioSOLVER's trees. The lines are worked out by hand from its rules; values are an LP's."""

import pytest

import efgsolve
from efgsolve.errors import InputError
from efgsolve.poker.cards.deck import RANKS
from efgsolve.poker.rules.model import Rake
from efgsolve.poker.rules.ranges import parse_range
from tests.cli.invoke import invoke
from tests.formats.poker_files import last_bets, load_text

BOARDS = {"flop": "Kd 9s 4h", "turn": "Kd 9s 4h 2c", "river": "Kd 9s 4h 2c 7d"}
RAISE_WAR = "R.BetSize#50 R.RaiseSize#50 RI.RaiseSize#50"


def header(street, pot, stack, settings):
    """`R.` stands for `RiverConfig.`, `TI.` for `TurnConfigIP.`, and `~` for a space."""
    for letter, name in zip("FTR", ("Flop", "Turn", "River"), strict=True):
        settings = settings.replace(f"{letter}I.", f"{name}ConfigIP.")
        settings = settings.replace(f"{letter}.", f"{name}Config.")
    fixed = "Type#NoLimit Range0#AA,99,QJs,A5s Range1#KQs,TT,44 AllinThreshold#67"
    spot = f"Board#{BOARDS[street].replace(' ', '~')} Pot#{pot} EffectiveStacks#{stack}"
    return "".join(f"#{word}\n" for word in f"{fixed} {spot} {settings}".split()).replace("~", " ")


def weights(text):
    """In PioSOLVER's order: 2d2c, 2h2c, 2h2d, 2s2c, ..."""
    held, cards = parse_range(text, range(52), print), range(4 * len(RANKS))
    ours = [4 * (card // 4) + 3 - card % 4 for card in cards]
    hands = (tuple(sorted((ours[hi], ours[lo]), reverse=True)) for hi in cards for lo in range(hi))
    return " ".join(f"{held.get(hand, 0):g}" for hand in hands)


def script(street, lines, oop="AA,99,QJs,A5s", ip="KQs,TT,44"):
    board = BOARDS[street].replace(" ", "")
    opening = f"set_range OOP {weights(oop)}\nset_range IP {weights(ip)}\nset_board {board}\n"
    opening += "set_eff_stack 300\nset_isomorphism 1 0\nset_pot 0 0 100\nclear_lines \n"
    return opening + lines.replace("; ", "\n") + "\nbuild_tree \n"


def node_counts(game):
    return game.size().details["decision_nodes"], game.size().details["terminal_nodes"]


HEADERS = [
    (("river", 100, 300, "R.BetSize#50 RI.BetSize#50 R.RaiseSize#ai RI.RaiseSize#ai"), "x-b50-r300 b50-r300", (6, 9)),
    (("turn", 100, 600, "T.BetSize#e50 R.BetSize#e50"), "x-x/b50 b50-c/b100", (9, 7)),
    (("turn", 100, 400, "T.BetSize#33,2e"), "b33 b100", (10, 5)),
    (("turn", 100, 600, "T.BetSize#2e75"), "b75", (7, 3)),
    (("river", 100, 2000, "R.BetSize#50 R.RaiseSize#3x RI.RaiseSize#3x"), "b50-r150-r350-r750-r2000", (7, 11)),
    (("river", 100, 5000, "R.BetSize#50 R.RaiseSize#2e RI.RaiseSize#50"), "b50-r150-r955-r1960-r3136-r5000", (8, 13)),
    (("river", 55, 975, "R.BetSize#70 RI.BetSize#50 R.RaiseSize#52 RI.RaiseSize#52"), "x-b28-r86-r204-r445-r975 b38-r106-r245-r528-r975", (12, 21)),
    # 25 and then 52.5 make 77.5 since the root, which goes to 78; 52.5 alone would go to 52.
    (("turn", 100, 900, "T.BetSize#25 R.BetSize#35"), "x-x/b35 b25-c/b53", (9, 7)),
    (("river", 100, 100, "R.BetSize#67 RI.BetSize#68"), "x-b100 b67", (4, 5)),
    (("river", 200, 600, "RemovedLines#Check,~Bet~50 R.BetSize#25,~50 RI.BetSize#25,~50"), "x-b50 b50 b100", (5, 7)),
    (("river", 200, 900, r"RemovedLines_2#Bet~75,~Raise~50\\0Check,~Bet~25\\0 ExtraLines_2#Check,~Bet~10\\0 R.BetSize#25,~75 RI.BetSize#25,~75 RI.RaiseSize#50"), "x-b20 x-b150 b50-r200 b150", (7, 11)),
    (("river", 200, 900, r"ExtraLines_2#Bet~50c\\0Bet~50c,~Raise~3x"), "b50-r150", (4, 5)),
    (("turn", 100, 2000, rf"CapEnabled#True CapPerStreet#0\n3\n2 CapMode#NoLimit T.BetSize#50 T.RaiseSize#50 TI.RaiseSize#50 {RAISE_WAR}"), "x-x/b50-r2000 b50-c/b100-r1950 b50-r150-r2000", (15, 15)),
    (("river", 100, 900, r"CapEnabled#True CapPerStreet#0\n0\n2 R.BetSize#50"), "b50-r900", (4, 5)),
    (("river", 100, 500, f"CapEnabled#True Cap#0 CapMode#NoLimit {RAISE_WAR}"), "b50-r150-r500", (5, 7)),
    (("flop", 100, 300, "ForceOOPBet#True F.BetSize#50 T.BetSize#50"), "b50-c/b100", (9, 4)),
    (("flop", 100, 300, "ForceIPBet#True FI.BetSize#50 TI.BetSize#50"), "x-b50-c/x-b100", (10, 4)),
    (("turn", 100, 1500, "UseUnifiedRaiseAfterRaise#True UnifiedRaiseAfterRaise#100 T.BetSize#50 T.RaiseSize#50 TI.RaiseSize#50 RI.BetSize#25 R.RaiseSize#50"), "x-x/x-b25-r100-r400-r1500 b50-c/x-b50-r200-r800-r1450 b50-r150-c/x-b100-r700-r1350 b50-r150-r550-c/x-b300-r950 b50-r150-r550-r1500", (27, 35)),
    (("river", 100, 300, "R.BetSize#50 R.AddAllin#True AddAllinOnlyIfLessThanThisTimesThePot#300"), "b50", (3, 3)),
    (("river", 100, 299, "R.BetSize#50 R.AddAllin#True AddAllinOnlyIfLessThanThisTimesThePot#300"), "b50 b299", (4, 5)),
    (("river", 100, 900, "R.BetSize#50~65~61 MergeSimilarBets#True MergeSimilarBetsThreshold#10"), "b50 b65", (4, 5)),
]  # fmt: skip
PRESUMED = [
    (("river", 100, 2000, f"CapEnabled#True Cap#3 CapMode#NoLimit {RAISE_WAR}"), "b50-r150-r2000", (5, 7)),
    (("turn", 100, 1500, "UseUnifiedBetAfterRaise#True UnifiedBetAfterRaise#75 T.BetSize#50 TI.RaiseSize#50 RI.BetSize#25"), "x-x/x-b25 b50-c/x-b50 b50-r150-c/x-b300", (13, 11)),
]  # fmt: skip


@pytest.mark.parametrize(("spot", "lines", "counts"), HEADERS + PRESUMED)
def test_a_header_gives_pios_tree_and_converting_keeps_it(tmp_path, caplog, spot, lines, counts):
    game = load_text(tmp_path, header(*spot), name="pio.txt")
    assert (last_bets(game), node_counts(game)) == (lines.split(), counts)
    assert ("not confirmed" in caplog.text) == ((spot, lines, counts) in PRESUMED)
    assert invoke("convert", tmp_path / "pio.txt", tmp_path / "spot.yaml").status == 0
    assert efgsolve.load_game(tmp_path / "spot.yaml").tree == game.tree


def test_a_saved_trees_commands_count_and_not_its_header(tmp_path, caplog):
    lines = "add_line 0 0 0 50; add_line 0 0 50; add_line 0 50 50 50 150; add_line 40 120 300"
    text = "# Edited by hand.\n#\n" + header("turn", 100, 300, "T.BetSize#50 RI.BetSize#50")
    text += script("turn", f"{lines}; add_line 40 40 130; add_line 0 0 50", "AA,QJs:0.5", "TT")
    game = load_text(tmp_path, text, name="pio.txt")
    assert last_bets(game) == [
        "x-x/x-b50",
        "x-x/b50",
        "x-b50-c/x-b100",
        "b40-c/b90",
        "b40-r120-r300",
    ]
    assert node_counts(game) == (18, 17)
    assert [sum(weight for _, weight in own) for own in game.rules.ranges] == [8, 6]
    assert "line 4: the commands below give another Range0" in caplog.text
    assert invoke("convert", tmp_path / "pio.txt", tmp_path / "spot.yaml").status == 0
    assert efgsolve.load_game(tmp_path / "spot.yaml").rules == game.rules


@pytest.mark.parametrize("rake", ["header", "command"])
def test_removed_lines_and_rake(tmp_path, caplog, rake):
    lines = "add_line 0 50 150 300; add_line 50 150 300; remove_line 0 0; remove_line 50 150 300"
    keys = "Rake.Enabled#True Rake.Fraction#0.05 Rake.Cap#8" * (rake == "header")
    text = header("river", 100, 300, keys) + script("river", lines)
    game = load_text(tmp_path, text + "set_rake 0.05 8" * (rake == "command"), name="pio.txt")
    assert (last_bets(game), node_counts(game)) == (["x-b50-r150-r300", "b50-r150"], (7, 10))
    assert (game.rules.rake, caplog.text) == (Rake(0.05, 8), "")
    shares = efgsolve.solve(game, gap=0.01).details["pot_shares"]
    assert shares == pytest.approx([67.8, 25.4], abs=0.1)


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ("add_line 50 150; add_line 80; force_line 50 150", {"": "b50", "b50": "r150"}),
        ("add_line 50; remove_line 50 0", {"b50": "c"}),
        ("add_line 50; remove_line 50; add_line 60", {"": "x b60"}),
        ("remove_line 0 0; add_line 0 9; add_line 0 0", {"x": "x b9"}),
        ("add_line 50; clear_lines; add_line 70", {"": "x b70"}),
    ],
)
def test_commands_act_in_order_in_a_bare_script(tmp_path, lines, expected):
    tree = load_text(tmp_path, script("river", lines) + "go\n", name="script.txt").tree
    assert {own: " ".join(tree.nodes[tree.find(own)].actions) for own in expected} == expected


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("add_line 50 20", "line 8: 20, the line's number 2, is too small"),
        ("add_line 50 50 90", "line 8: the hand is over"),
        ("add_line 50; add_line 400", "line 9.*cannot be added at the start"),
        ("add_line 50; remove_line 60", "line 9: there is no b60"),
        ("add_line 50 x", "line 8: expected a number"),
        ("set_pot 10 20 100", "only a dead pot"),
        ("set_icm OOP 1 2", "cannot honour the command 'set_icm'"),
        ("build_tree; set_board AsKsQs", "keep one spot a file"),
    ],
)
def test_a_faulty_command_is_located(tmp_path, lines, message):
    with pytest.raises(InputError, match=message):
        load_text(tmp_path, script("river", lines), name="script.txt")
