import itertools
import json
import pickle
import random

import pytest

from efgsolve.errors import InputError
from efgsolve.poker.cards.deck import SHORT_DECK, STANDARD_DECK, hand_text
from efgsolve.poker.rules.range_forms import WholeRanges, arrays_of
from efgsolve.poker.rules.ranges import parse_range, range_text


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


@pytest.mark.parametrize(
    ("pasted", "plain"),
    [
        ("AcKd: 0.53,AcKh: 1", "AcKd:0.53,AcKh"),
        ("AA,[50]AKs,AQs[/50],KK,[25%]T9o[/25%]", "AA,KK,AKs:0.5,AQs:0.5,T9o:0.25"),
        ("[12.5]22+[/12.5]", "22+:0.125"),
        ("100: AA, 88, 75: AQs, 65s, 25: 22", "AA,88,AQs:0.75,65s:0.75,22:0.25"),
        ("AA, ATs+; Weights: AQs:75%", "AA,AKs,AJs,ATs,AQs:0.75"),
        ("AA@100,Tx9x@50,AxKy@25", "AA,T9s:0.5,AKo:0.25"),
        ("AxKy-AxJy", "AKo,AQo,AJo"),
        ("AA\n1.0;2500\nT9s\n0.25;-13\n", "AA,T9s:0.25"),
        ("Ax", "AA,A2+"),
        ("Axs", "A2s+"),
        ("AhJh+", "AhJh,AhQh,AhKh"),
        ("random", "any"),
        ("*@50", "any:0.5"),
        ("75:0.5", "57:0.5"),
    ],
)
def test_other_tools_ranges_equal_their_plain_spelling(pasted, plain):
    assert read(pasted) == read(plain)


def test_a_list_of_weights_is_in_piosolvers_order():
    weights = ["0"] * 1326
    weights[0], weights[6], weights[28], weights[-1] = "1", "0.5", "0.25", "1"
    assert read(" ".join(weights)) == read("2d2c,3c2c:0.5,4c2c:0.25,AsAh")


def test_weights_that_can_only_be_percentages_are_read_so_and_warn():
    warnings = []
    assert read("AA,A5s:50,KK:100", warn=warnings.append) == read("AA,KK,A5s:0.5")
    assert "read as percentages" in warnings[0]


@pytest.mark.parametrize("seed", range(5))
def test_a_range_survives_being_written_out(seed):
    generator = random.Random(seed)
    weights = parse_range("22+,A2+,K9s+:0.3", STANDARD_DECK, pytest.fail)
    weights |= {hand: generator.random() for hand in generator.sample(sorted(weights), 20)}
    assert parse_range(range_text(weights), STANDARD_DECK, pytest.fail) == weights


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
        ("A5s-A2o", "not a run"),
        ("A5s-K2s", "not a run"),
        ("AA-A2", "not a run"),
        ("AKs" * 30, "put commas"),
        ("AA:50,KK:0.5", "from 0 to 1"),
        ("AA:1.5", "from 0 to 1"),
        ("AA@150", "from 0 to 100"),
        ("15%", "each tool has its own top hands"),
        ("[50]AA", "never closed"),
        ("[50]AA[/40]", "out of place"),
        ("[50]AA:0.5[/50]", "ambiguous"),
        ("1 " * 1325, "found 1,325 numbers"),
        ("[Flopzilla v1.8.5]", "Flopzilla's export"),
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


@pytest.mark.parametrize("seed", range(5))
def test_a_boards_part_of_the_ranges_is_the_same_in_every_form(seed):
    generator = random.Random(seed)
    hands = list(itertools.combinations(range(52), 2))
    ranges = [
        tuple((hand, generator.random()) for hand in sorted(generator.sample(hands, 200)))
        for _ in range(2)
    ]
    board = generator.sample(range(52), 5)
    left = tuple(tuple(own for own in held if not set(own[0]) & set(board)) for held in ranges)
    part = pickle.loads(pickle.dumps(WholeRanges(ranges).clear_of(board)))
    assert part == left
    assert part.json_text == json.dumps(left)
    for arrays, held in zip(arrays_of(part), left, strict=True):
        assert list(zip(map(tuple, arrays.cards), arrays.weights, strict=True)) == list(held)
