import pytest

from efgsolve.errors import InputError
from efgsolve.poker.rules.cards import SHORT_DECK, STANDARD_DECK, hand_text
from efgsolve.poker.rules.ranges import parse_range


def read(text, deck=STANDARD_DECK, warn=pytest.fail):
    return {hand_text(hand): weight for hand, weight in parse_range(text, deck, warn).items()}


def test_the_cells_of_the_grid_hold_their_combinations():
    assert set(read("22")) == {"2s2h", "2s2d", "2s2c", "2h2d", "2h2c", "2d2c"}
    assert set(read("AKs")) == {"AsKs", "AhKh", "AdKd", "AcKc"}
    assert set(read("AK")) == {f"A{first}K{second}" for first in "shdc" for second in "shdc"}
    assert set(read("AKo")) == set(read("AK")) - set(read("AKs"))
    assert (len(read("any")), len(read("any", SHORT_DECK))) == (1326, 630)


@pytest.mark.parametrize(
    ("short", "spelt_out"),
    [
        ("TT+", "TT,JJ,QQ,KK,AA"),
        ("A8s+", "A8s,A9s,ATs,AJs,AQs,AKs"),
        ("96o+", "96o,97o,98o"),
        ("AKs+, AA+", "AKs,AA"),
        ("QQ-99", "QQ,JJ,TT,99"),
        ("99-QQ", "QQ,JJ,TT,99"),
        ("A5s-A2s", "A5s,A4s,A3s,A2s"),
        ("KQ-KT", "KQ,KJ,KT"),
        ("98o-65o", "98o,87o,76o,65o"),
        ("J9s-86s", "J9s,T8s,97s,86s"),
        ("kaS kdah; a10O,\n qq \N{EN DASH} jj,", "AKs,AhKd,ATo,QQ,JJ"),
        ("KK+ : 10%", "AA:0.1,KK:.1"),
        ("AA, KK+", "AA,KK"),
    ],
)
def test_shorthand_means_the_hands_spelt_out(short, spelt_out):
    assert read(short) == read(spelt_out)


def test_weights_are_kept_exactly():
    weights = read("AhKh:0.5, 87o:0.0003, 22:1e-10, QQ")
    assert [weights[hand] for hand in ("AhKh", "8s7d", "2s2h", "QsQh")] == [0.5, 0.0003, 1e-10, 1]


def test_connectors_with_a_plus_climb_together_and_warn():
    warnings = []
    assert read("QJs+", warn=warnings.append) == read("QJs,KQs,AKs")
    assert warnings == ["QJs+ is read as AKs-QJs, but some tools read it as QJs alone"]


def test_the_later_of_two_weights_counts_and_warns():
    warnings = []
    weights = read("AK, AKs:0.25, AhKh:0", warn=warnings.append)
    assert [weights[hand] for hand in ("AsKh", "AsKs", "AhKh")] == [1, 0.25, 0]
    assert len(warnings) == 1 and "'AKs:0.25' overlaps" in warnings[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("AhAh", "Ah is repeated"),
        ("AAs", "a pair takes neither"),
        ("AKx", "cannot read 'AKx'"),
        ("A", "cannot read 'A'"),
        ("QQ-", "cannot read 'QQ-'"),
        ("AhKh+", "cannot read"),
        ("A5s-A2o", "not a run"),
        ("A5s-K2s", "not a run"),
        ("AA-A2", "not a run"),
        ("AKs" * 30, "put commas"),
        ("AA:50", "from 0 to 1"),
        ("AA:-0.5", "from 0 to 1"),
        ("AA:nan", "from 0 to 1"),
        ("AA:", "from 0 to 1"),
        ("AA:0,75", "ambiguous"),
    ],
)
def test_bad_entries_are_named(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize("text", ["55", "A5s", "A5s+", "Ah5h", "77-55"])
def test_the_short_deck_refuses_a_five(text):
    with pytest.raises(InputError, match=r"5.* not in .*deck"):
        read(text, SHORT_DECK)
