"""Poker as people type it: the game that they meant, or a word that names the other reading."""

import pytest

import efgsolve
from efgsolve.errors import InputError
from tests.cli.invoke import invoke
from tests.formats.poker_files import load_text

RIVER = """\
kind: postflop
board: Ks9d5c3h2s
pot: {pot}
stack: {stack}
ranges:
  oop: {oop}
  ip: {ip}
bets: {bets}
"""
USUAL = {"pot": 100, "stack": 300, "oop": "AA,76s,87s", "ip": "QQ,JJ", "bets": "[50%]"}
ANTES = "kind: poker\ndeck: {ranks: JQK, suits: 1}\nhole_cards: 1\nblinds: [1, 2]\nstack: 10\n"
ANTES += "rounds: [{raises: [allin]}]\n"
SMALL_DECK = "deck={ranks: 27QKA, suits: 2}"


@pytest.fixture
def river(tmp_path):
    return lambda *settings, **keys: load_text(tmp_path, RIVER.format(**USUAL | keys), *settings)


def value(game):
    return efgsolve.solve(game, "lp").value


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        *(
            (f"[{size}]", "[50%]")
            for size in ("1/2 pot", "half pot", "Half-Pot", "0.5 pot", "½ pot")
        ),
        ("[33% pot]", "[33%]"),
        ("33% of the pot, 2x pot", "[33%, 200%]"),
        ("[two thirds pot, pot-sized bet, jam]", "[67%, 100%, allin]"),
        ("33%, pot", "[33%, 100%]"),
        ("33%/66%/100%", "[33%, 66%, 100%]"),
        ("[2\N{MULTIPLICATION SIGN}pot, 50 chips]", "[200%, 50]"),
    ],
)
def test_sizes_in_words(river, caplog, typed, meant):
    assert river(bets=typed).tree == river(bets=meant).tree
    assert not caplog.text


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("99,A5-A2s", "99,A5s-A2s"),
        ("A5s-2s", "A5s-A2s"),
        ("98-65o", "98o-65o"),
        ("{ JJ+, AJs+, AKo }", "JJ+,AJs+,AKo"),
        ('"{JJ+, AKo:0.5}"', "JJ+,AKo:0.5"),
        ("0.8(AKs), 40%(QQ+, A5s - A4s), JJ", "AKs:0.8,QQ+:0.4,A5s-A4s:0.4,JJ"),
        ("any two cards", "any"),
        ("Kx+", "KK+,A2+,K2+"),
        ("Qxs+", "A2s+,K2s+,Q2s+"),
        ("5.9%, 22+", "22+"),
        ("22+ (78 combos)", "22+"),
        ("AA@50,KK@0.5", "AA:0.5,KK:0.005"),
    ],
)
def test_ranges_in_other_hands(river, caplog, typed, meant):
    assert river(oop=typed).rules.ranges == river(oop=meant).rules.ranges
    assert not caplog.text


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"bets": "[33% pot]"}, 3.49087),
        ({"stack": 100, "oop": "56.3%, 22+ Kx+ Q9s+ JTs", "ip": "JJ,TT,A9s"}, 17.5151),
        ({"stack": 100, "oop": "{ JJ+, AJs+, AKo }", "ip": "TT,KQs"}, 36.7257),
    ],
)
def test_values_from_an_independent_program(river, keys, expected):
    assert value(river(**keys)) == pytest.approx(expected, abs=1e-4)


def test_a_short_run_has_its_value(river):
    game = river("board=Kd9s4h2c7d", stack=100, oop="99,A5-A2s", ip="KQs,TT", bets="[100%]")
    assert (game.size().sequences, value(game)) == ((69, 37), pytest.approx(-23.529, abs=1e-3))


@pytest.mark.parametrize(
    ("keys", "other_reading"),
    [
        ({"pot": 200, "bets": "[1.0]"}, "write 100%"),
        ({"pot": 2.5, "stack": 20, "bets": "[2/3]"}, "write 66.6667%"),
        ({"bets": "[0.75%]"}, "was 75% meant"),
        ({"pot": 1000, "stack": 3000, "bets": "[15]"}, "15%"),
        ({"bets": "[5000%]"}, "50 times the pot"),
        ({"bets": "[50%]\nraises: [3]"}, "write 3x"),
        ({"bets": "33% 75% pot"}, "2 sizes"),
        ({"bets": "[75 pot]"}, "2 sizes"),
        ({"bets": "[2e75]"}, "geometric"),
        ({"oop": "AA@0.5,76s"}, "for 50% of the hand write 50"),
        ({"oop": "[0.5]AA[/0.5],76s"}, "for 50% of the hand write 50"),
        ({"oop": '"0.5: AA, 1: KK"'}, "is a percentage"),
        ({"oop": "AA:0.005,KK:0.002"}, "no hand of this range has a weight above 0.5%"),
        ({"oop": "AKs 75, QQ"}, "AKs:75%"),
        ({"oop": "15%, AA"}, "not as top hands"),
        ({"pot": 5.5, "stack": 9750}, "big blinds"),
        ({"pot": 550, "stack": "100bb"}, "only one of pot and stack"),
        ({"pot": 550, "stack": 9750, "bets": "[3bb]"}, "the pot has no 'bb'"),
        ({"bets": "[50%]\nraises: [2.5%]"}, "write 2.5x"),
        ({"bets": "[50%]\nraises: [+100]"}, "write 100c"),
        ({"pot": "1.500"}, "for thousands write 1500"),
        ({"bets": "[50%]\nrake: {rate: 0.5}"}, "was 0.5% meant"),
    ],
)
def test_what_is_legal_but_implausible_draws_a_warning(river, caplog, keys, other_reading):
    assert river(**keys).reading.is_guessed
    assert "game.yaml: line" in caplog.text
    assert other_reading in caplog.text


@pytest.mark.parametrize("typed", ["[Kd 9s 4h] [2c] [7d]", "Kd9s4h|2c|7d", "Kd-9s-4h-2c-7d"])
def test_boards_as_hand_histories_give_them(river, typed):
    assert river(f"board={typed}").rules == river("board=Kd9s4h2c7d").rules


def test_amounts_in_big_blinds(river, caplog):
    assert river(pot="5.5bb", stack="97.5 BB").rules == river(pot=5.5, stack=97.5).rules
    assert river(pot="100bb", stack="300bb", bets="[40bb]").tree == river(bets="[40]").tree
    short = efgsolve.load_game("push-fold", "stack=7.5bb")
    assert (short.rules, caplog.text) == (efgsolve.load_game("push-fold", "stack=15").rules, "")
    with pytest.raises(InputError, match="no `blinds`"):
        efgsolve.load_game("kuhn", "ante=1bb")


@pytest.mark.parametrize(
    "typed",
    [
        "r:0:c:b50:b150:c:b300",
        "kb50b150c/b150",
        "check, bet 50, raise to 150, call, all-in",
        "x-b50%-r50%-c/allin",
    ],
)
def test_other_tools_histories(river, typed):
    tree = river("board=Ks9d5c3h", "raises=50%", "river.bets=allin").tree
    assert tree.history(tree.find(typed)) == "x-b50-r150-c/b150"


def test_pios_lines_carry_their_cards(river):
    played = efgsolve.solve(river("board=Ks9d5c3h"), iterations=5).strategy
    assert played.at("r:0:b50:c:2d:b150") == played.at("b50-c/b100", "2d")
    with pytest.raises(InputError, match="the history deals 2d, not 2h"):
        played.at("r:0:b50:c:2d", "2h")
    with pytest.raises(InputError, match="where it is 50 for the round; choose from x, b100"):
        played.game.tree.find("r:0:b50:c:2d:b100")
    assert played.at("r:0:b50:c:2d:b100", off_tree="translate")["history"] == "b50-c/b50"


def test_a_lock_takes_words_for_actions(river):
    def locked(play):
        return (
            river("raises=allin", f"locks=[{{history: bet, play: {play}}}]").locks[0].probabilities
        )

    assert locked("{fold: 1}").tolist() == [1, 0, 0]
    assert locked("{Call: 25%, all-in: 75%}").tolist() == [0, 0.25, 0.75]


def test_an_edit_that_may_mean_two_things_is_refused(river):
    with pytest.raises(InputError, match=r"write b\(50c\) for that size, or b50-c"):
        river("remove=b50c")


@pytest.mark.parametrize("stack", [2, 1.5, 1, 0.5])
def test_the_shortest_stacks_call_or_are_all_in(stack):
    game = efgsolve.load_game("push-fold", [SMALL_DECK, f"stack={stack}"])
    assert game.tree.nodes[0].actions == (("f", "c") if stack > 1 else ())
    free = efgsolve.load_game("push-fold", [SMALL_DECK, f"stack={stack}", "remove="])
    assert value(game) == pytest.approx(value(free), abs=1e-9)


def test_a_removed_call_of_a_bet_stays_removed(river):
    tree = river("remove=b300-c", bets="[allin]").tree
    assert tree.nodes[tree.find("b300")].actions == ("f",)


@pytest.mark.parametrize(("antes", "expected"), [("[0, 2]", 4 / 3), ("[2, 0]", -2 / 3)])
def test_an_ante_by_player_is_dead_money(tmp_path, antes, expected):
    game = load_text(tmp_path, ANTES, f"ante={antes}")
    result = efgsolve.solve(game, "lp", out=tmp_path / "run")
    assert (game.tree.nodes[0].actions, result.value) == (("f", "c", "r8"), pytest.approx(expected))
    assert result.strategy.at()["ev"] == pytest.approx(expected)
    assert result.strategy.at("f")["ev"] == -result.strategy.at()["committed"][0]
    invoke("export", tmp_path / "run", tmp_path / "game.efg")
    assert value(efgsolve.load_game(tmp_path / "game.efg")) == pytest.approx(expected)


@pytest.mark.parametrize(("preflop", "won"), [("true", 0.9), ("false", 1.0)])
def test_no_flop_no_drop(preflop, won):
    keys = [SMALL_DECK, f"rake={{rate: 5%, preflop: {preflop}}}"]
    folding = efgsolve.load_game("push-fold", [*keys, "locks=[{play: f}]"])
    assert efgsolve.evaluate(folding, "uniform").details["values"] == pytest.approx([-1, won])
    shoving = efgsolve.load_game("push-fold", keys)
    assert sum(efgsolve.evaluate(shoving, "always-raise").details["values"]) == pytest.approx(-2)


def test_info_always_says_what_it_read_and_solve_when_it_guessed(river, tmp_path):
    river(oop="AA:0.5,76s", bets="[33% pot, allin]\nraises: [3x]")
    file, solving = tmp_path / "game.yaml", ("--iterations", 1, "--no-plot", "--force")
    assert invoke("info", file, "--json").json["read_as"] == [
        "board Ks9d5c3h2s, pot 100, stack 300",
        "OOP has 10 combinations, 7 by weight; IP has 12 combinations",
        "river: OOP bets 33 (33%), 300 (300%, all-in) into 100; "
        "IP bets 33 (33%), 300 (300%, all-in) into 100; "
        "OOP raises a bet of 33 to 99 (40%); IP raises a bet of 33 to 99 (40%)",
        "'33% pot' is one size, 33%",
    ]
    assert (
        "Read as: board Ks9d5c3h2s" in invoke("solve", file, *solving, "-o", tmp_path / "a").stderr
    )
    river()
    assert "Read as: board Ks9d5c3h2s" in invoke("info", file).stdout
    assert "Read as" not in invoke("solve", file, *solving, "-o", tmp_path / "a").stderr
