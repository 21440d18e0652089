import pytest

from efgsolve.errors import InputError
from efgsolve.poker.cards.deck import cards_text, hand_text
from efgsolve.poker.rules.model import BetSize
from tests.formats.poker_files import SPOT, endgame_text, load_text

ENDGAME = "kind: postflop\nendgame: hands/end.txt\nstack: 1000\nbets: [100%]\n"


def ranges_of(game):
    return [{hand_text(hand): weight for hand, weight in held} for held in game.rules.ranges]


def load_endgame(folder, text, *overrides):
    (folder / "hands").mkdir()
    (folder / "hands" / "end.txt").write_text(text)
    return load_text(folder, ENDGAME, *overrides)


def test_the_pot_is_split_and_the_stack_is_behind(tmp_path):
    rules = load_text(tmp_path, SPOT).rules
    assert (cards_text(rules.board), rules.ante, rules.stacks) == ("Td9d6hQc", 100, (1000, 1000))
    assert [round_.board_cards for round_ in rules.rounds] == [0, 1]


def test_the_narrowest_block_gives_the_sizes(tmp_path):
    turn, river = load_text(tmp_path, SPOT, "river.bets=75%", "turn.oop.raises=[]").rules.rounds
    all_in = (BetSize("allin"),)
    assert (turn.bets, turn.raises) == (((BetSize("pot", 0.5),),) * 2, ((), all_in))
    assert river.bets == ((BetSize("pot", 0.75),), (BetSize("chips", 120), *all_in))
    assert river.raises == (all_in, all_in)


def test_a_street_may_have_its_own_cap(tmp_path):
    rounds = load_text(tmp_path, SPOT, "max_bets=2", "river.max_bets=0").rules.rounds
    assert [round_.max_bets for round_ in rounds] == [2, 0]


def test_hands_that_the_board_blocks_are_left_out(tmp_path):
    oop, _ = ranges_of(load_text(tmp_path, SPOT, "ranges.oop=TT,QcJc"))
    assert oop == {"TsTh": 1, "TsTc": 1, "ThTc": 1}


@pytest.mark.parametrize(
    ("typed", "count", "weight"),
    [("22", 6, 1), ("32", 16, 1), ("22:0.5", 6, 0.5), ("[22, 33]", 12, 1), ("22,33", 12, 1)],
)
def test_ranges_that_look_like_numbers_mean_what_was_typed(tmp_path, typed, count, weight):
    oop, _ = ranges_of(load_text(tmp_path, SPOT.replace('"TT+,A5s-A4s,AhKh:0.5"', typed)))
    assert list(oop.values()) == [weight] * count


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("AhKh", "AhAh", r"line 6 \(ranges.oop\): the card Ah is repeated"),
        ("Qc", "Td", r"line 2 \(board\): the card Td is repeated"),
        ("6hQc", "", r"line 2 .*3 to 5 cards, not 2"),
        ("QQ-JJ,87o:0.25", "", r"line 7 .*range is empty"),
        ('"QQ-JJ,87o:0.25"', "", r"line 7 .*range is empty"),
        ("QQ-JJ,87o:0.25", "QQ:0", r"line 7 .*range is empty"),
        ("QQ-JJ,87o:0.25", "AdTd", r"line 7 .*every hand holds a card of the board"),
        ("pot: 200", "deck: short\npot: 200", r"line 7 .*'A5s-A4s' holds a 4"),
        ("Qc", "5c\ndeck: short", r"line 2 .*5c is not in this game's deck"),
        ("pot: 200", "pot: 0", r"line 3 .*greater than 0"),
        ("pot: 200\n", "", "'pot' is missing"),
        ("ip: {bets", "ip: {bet", r"line 11 .*did you mean 'bets'"),
        ("pot: 200", "pot: 200\nendgame: end.txt", r"line 2 .*comes from the endgame file"),
    ],
)
def test_mistakes_are_located(tmp_path, old, new, message):
    with pytest.raises(InputError, match=f"game.yaml: .*{message}"):
        load_text(tmp_path, SPOT.replace(old, new))


def test_ranges_that_always_collide_are_refused(tmp_path):
    with pytest.raises(InputError, match=r"line 5 \(ranges\): the ranges always collide"):
        load_text(tmp_path, SPOT, "ranges.oop=AhKh,AhAs", "ranges.ip=AhQd")


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("ranges.ip=T9s+", "(ranges.ip): T9s+ is read as"),
        ("flop.bets=33%", "past the flop"),
        ("board=Td9d6hQc2s", None),
    ],
)
def test_warnings(tmp_path, caplog, override, message):
    load_text(tmp_path, SPOT, override)
    assert message in caplog.text if message else not caplog.text


def test_an_endgame_file_gives_board_pot_and_ranges(tmp_path):
    game = load_endgame(tmp_path, endgame_text({0: 0.5, 51: "2.8E-10", 7: 1, 2651: 1}))
    assert (cards_text(game.rules.board), game.rules.ante) == ("4s8hTc9h7d", 250)
    assert ranges_of(game) == [{"2s2h": 0.5, "2h2d": 2.8e-10}, {"AdAc": 1}]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("-round 4", "-round 3", r"line 1 .*5 cards is round 4"),
        ("-pot 500\n", "", "'-pot' is missing"),
        ("-pot 500", "-pot -5", r"line 3 .*greater than 0"),
        ("-pot", "-pots", "line 3: .*did you mean '-pot'"),
        ("-pot", "-board", "line 3: .*twice"),
        (" 0.5", "", r"line 4 .*found 2,651"),
        (" 0.5", " -0.5", r"line 4 .*negative"),
        (" 0.5", " NaN", r"line 4 .*not a finite number"),
        (" 0.5", " 0", r"line 4 .*range is empty"),
    ],
)
def test_mistakes_in_an_endgame_file_are_located(tmp_path, old, new, message):
    with pytest.raises(InputError, match=f"end.txt: .*{message}"):
        load_endgame(tmp_path, endgame_text({0: 0.5, 2651: 1}).replace(old, new))
