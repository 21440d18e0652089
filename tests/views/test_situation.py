import pytest

from efgsolve.errors import InputError
from efgsolve.formats.load import load_game
from efgsolve.poker.cards.deck import cards_text
from efgsolve.poker.rules.situation import parse_board
from tests.views.small import GAMES, small_game


@pytest.mark.parametrize("name", GAMES)
def test_every_history_leads_back_to_its_node(tmp_path, name):
    tree = small_game(tmp_path, name).tree
    for index in range(len(tree.nodes)):
        assert tree.find(tree.history(index)) == index


@pytest.mark.parametrize("typed", ["X-B2-C/B4", "x b2 c b4", "x-b2.0-c-b4", " x-b-c / b "])
def test_a_history_may_be_typed_loosely(typed):
    tree = load_game("leduc").tree
    assert tree.history(tree.find(typed)) == "x-b2-c/b4"


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("x-b3", "'b3' is not an action after 'x'; choose from x, b2"),
        ("f", "not an action at the start"),
        ("x/b2", "the round is not over after 'x'"),
        ("b2-f-x", "the hand is over after 'b2-f'"),
    ],
)
def test_a_wrong_history_is_refused_where_it_goes_wrong(typed, cause):
    with pytest.raises(InputError, match=cause):
        load_game("leduc").tree.find(typed)


def test_a_bare_bet_is_refused_where_there_are_several_sizes():
    with pytest.raises(InputError, match="choose from x, b"):
        load_game("river-spot").tree.find("b")


@pytest.mark.parametrize("typed", ["2c", "Td9d6dQd2c", "qd 6D td 9d 2C", "10d,9d,6d,Qd,2c"])
def test_a_spots_own_cards_may_be_left_out_or_in_any_order(tmp_path, typed):
    rules = small_game(tmp_path, "turn").rules
    assert cards_text(parse_board(rules, typed)) == cards_text(rules.board) + "2c"


def test_the_order_counts_between_rounds_but_not_within_the_flop():
    rules = load_game("texas-limit").rules
    assert cards_text(parse_board(rules, "2c Kh Ks 3d As")) == "KsKh2c3dAs"


@pytest.mark.parametrize("typed", ["Td", "2c3c", "Td9d6d", "Td9d6d2cQd", "AsKsQsJs2c"])
def test_a_board_that_a_spot_cannot_have_is_refused(tmp_path, typed):
    with pytest.raises(InputError, match="not a board of this game"):
        parse_board(small_game(tmp_path, "turn").rules, typed)
