import pytest

from efgsolve.errors import InputError
from tests.formats.samples import OUTCOME_NFG, PAYOFF_NFG, exact_value, loaded


def test_player_one_varies_fastest_in_a_payoff_body(tmp_path):
    assert loaded(tmp_path, "game.nfg", PAYOFF_NFG).payoffs.tolist() == [[1, 2, 3], [4, 5, 6]]


def test_outcomes_count_from_one_and_zero_is_null(tmp_path):
    game = loaded(tmp_path, "game.nfg", OUTCOME_NFG)
    assert game.payoffs.tolist() == [[1, 0, 0.5], [0.5, 1, 0]]
    assert game.infosets[1].action_labels == ["left", "middle", "right"]


def test_either_body_goes_with_either_list_of_strategies(tmp_path):
    named = PAYOFF_NFG.replace("{ 2 3 }", '{ { "a" "b" } { "c" "d" "e" } }')
    counted = 'NFG 1 D "" { "" "" } { 1 2 } { { "" 3 -3 } { 4 -4 } } 2 1'
    assert loaded(tmp_path, "named.nfg", named).payoffs.shape == (2, 3)
    assert loaded(tmp_path, "counted.nfg", counted).payoffs.tolist() == [[4, 3]]


def test_a_constant_sum_game_is_solved_in_player_ones_payoffs(tmp_path):
    game = loaded(tmp_path, "game.nfg", 'NFG 1 R "" { "" "" } { 2 2 } 10 0 0 10 0 10 10 0')
    assert exact_value(game) == pytest.approx(5)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PAYOFF_NFG.replace('"B"', '"B" "C"'), "not a two-player game"),
        (PAYOFF_NFG.replace("5 -5", "5 -4"), r"strategies 2, 2\): not constant-sum"),
        (PAYOFF_NFG[:-4], "line 3: expected 12 payoffs.* found 11; is the file truncated"),
        (PAYOFF_NFG + "7", "expected 12 payoffs.* found 13"),
        (PAYOFF_NFG.replace("-3", "-inf"), "line 3: '-inf' is not a finite number"),
        (PAYOFF_NFG.replace("{ 2 3 }", "{ 2 0 }"), "matrix is empty"),
        (PAYOFF_NFG.replace("{ 2 3 }", "{ 2 3 1 }"), "strategies for 2 players, found 3"),
        (PAYOFF_NFG.replace("{ 2 3 }", "{ 999999 999999 }"), "more than the limit"),
        (OUTCOME_NFG.replace("1 2 0 1", "1 3 0 1"), "line 5: there is no outcome 3"),
        (OUTCOME_NFG.replace("1, -1", "1"), "line 4: outcome 1 needs 2 payoffs"),
        (OUTCOME_NFG[:-3], "expected 6 outcome numbers.* found 5"),
    ],
)
def test_a_refusal_names_the_cause_and_the_place(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        loaded(tmp_path, "bad.nfg", text)
