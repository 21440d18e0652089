import pytest

from efgsolve.errors import InputError
from efgsolve.poker.cards.deck import SHORT_DECK, STANDARD_DECK, cards_text, hand_text, parse_cards


def test_every_card_reads_back_from_its_text():
    assert cards_text(STANDARD_DECK).startswith("2s2h2d2c3s")
    assert parse_cards(cards_text(STANDARD_DECK)) == STANDARD_DECK


@pytest.mark.parametrize("text", ["Td9sAh", "td 9S aH", "10d, 9s, Ah", "T♦9♠A♥"])
def test_a_board_keeps_its_order_however_it_is_spelt(text):
    assert cards_text(parse_cards(text)) == "Td9sAh"


def test_a_hand_is_written_high_card_first():
    assert [hand_text(parse_cards(text)) for text in ("KdAh", "AcAs")] == ["AhKd", "AsAc"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("AhK", "'K' is not a card"),
        ("AhKx", "'Kx' is not a card"),
        ("AhKdah", "Ah is repeated"),
        ("Ah5d", "5d is not in this game's deck"),
    ],
)
def test_bad_cards_are_named(text, message):
    with pytest.raises(InputError, match=message):
        parse_cards(text, SHORT_DECK)
