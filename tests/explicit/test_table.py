import pytest

import efgsolve
from efgsolve.errors import InputError
from efgsolve.formats.load import load_game
from efgsolve.formats.strategy.explicit import strategy_from_rows
from tests.formats.samples import BLUFF, loaded

EQUILIBRIUM = [
    ("1", "1", "1", 1),
    ("1", "2", "1", 1 / 3),
    ("1", "2", "2", 2 / 3),
    ("2", "1", "1", 2 / 3),
    ("2", "1", "2", 1 / 3),
]


def bounds(game, rows):
    entries = [(f"line {line}", *row) for line, row in enumerate(rows, 1)]
    return game.evaluate(strategy_from_rows(game, entries))


def test_rows_may_come_in_any_order_and_leave_out_unplayed_actions(tmp_path):
    found = bounds(loaded(tmp_path, "game.efg", BLUFF), EQUILIBRIUM[::-1])
    assert (found.lower, found.upper) == pytest.approx((1 / 3, 1 / 3))


def test_labels_may_stand_for_numbers_and_probabilities_be_rounded(tmp_path, caplog):
    rows = [("1", "High", "BET", 1), ("1", "low", "bet", 0.333), ("1", "low", "check", 0.666)]
    found = bounds(loaded(tmp_path, "game.efg", BLUFF), rows + EQUILIBRIUM[3:])
    assert found.gap == pytest.approx(0)
    assert "line 2 (infoset 2 of Player 1): the probabilities add up to 0.999" in caplog.text


def test_whole_numbers_may_come_as_decimals(tmp_path):
    names, columns = ("player", "infoset", "action", "probability"), zip(*EQUILIBRIUM, strict=True)
    table = {name: list(map(float, own)) for name, own in zip(names, columns, strict=True)}
    assert efgsolve.evaluate(loaded(tmp_path, "game.efg", BLUFF), table).gap == pytest.approx(0)


def test_infosets_that_a_player_avoids_need_no_rows():
    found = bounds(load_game("inspection"), [("1", "1", "cross", 1), ("2", "1", "patrol", 1)])
    assert found.value == pytest.approx(-1.25)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (EQUILIBRIUM[1:], "no rows for infoset 1 of Player 1"),
        (EQUILIBRIUM[:-1], r"line 4 \(infoset 1 of Player 2\): .* add up to 0.6666"),
        ([("3", "1", "1", 1)], "line 1: there is no player '3'"),
        ([("2", "2", "1", 1)], "Player 2 has no infoset '2'"),
        ([("2", "1", "0", 1)], "infoset 1 of Player 2 has no action '0'"),
        ([*EQUILIBRIUM, ("1", "1", "bet", 0.5)], "line 6: an earlier row gives"),
        ([("1", "1", "1", 2), ("1", "1", "2", -1)], "not between 0 and 1"),
    ],
)
def test_a_bad_table_is_refused(tmp_path, rows, message):
    with pytest.raises(InputError, match=message):
        bounds(loaded(tmp_path, "game.efg", BLUFF), rows)
