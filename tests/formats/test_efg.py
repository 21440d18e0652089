import pytest

import efgsolve
from efgsolve.errors import InputError
from efgsolve.explicit import tree_builder
from tests.formats.samples import BLUFF, HEADER, exact_value, loaded

SAME_GAME = {
    "as it is": BLUFF,
    "on one line": BLUFF.replace("\n", " "),
    "a token a line": BLUFF.replace('" ', '"\n').replace("{ ", "{\n"),
    "no spaces at braces": BLUFF.replace("{ ", "{").replace(" }", "}"),
    "letter D": BLUFF.replace(" R ", " D "),
    "other letter case": BLUFF.swapcase(),
    "no comment": BLUFF.replace('"A comment on this game"', ""),
    "syntax in a string": BLUFF.replace("A comment", 'p \\"x\\" { 1 }\n# t "'.replace(' "', " ")),
    "comment lines": "# made by a script\n" + BLUFF.replace("\nt ", " # next\nt "),
    "no commas": BLUFF.replace(",", ""),
    "trailing commas": BLUFF.replace("2 }\n", "2, }\n"),
    "other numerals": BLUFF.replace("1/2", ".5").replace("{ 2, -2 }", "{ 0.2e1, -4/2 }"),
    "long fractions": BLUFF.replace("1/2", f"{10**400}/{2 * 10**400}"),
    "no infoset labels": BLUFF.replace('"deal" ', "").replace('"facing a bet" ', ""),
    "equal infoset labels": BLUFF.replace('2 "low"', '2 "high"'),
    "scattered numbers": BLUFF.replace('1 1 "high"', '1 70000000000 "high"'),
    "outcome given once": BLUFF.replace('2 "win" { 1, -1 }\np', "2\np"),
    "actions given once": BLUFF.replace('"facing a bet" { "call" "fold" } 0\nt "" 3', '0\nt "" 3'),
    "chance never picks": BLUFF.replace('"low" 1/2', '"low" 1/2 "joker" 0') + 't "" 9 { 99 -99 }',
}

TWO_LEAVES = 't "" 1 "" { 1 -1 }\nt "" 2 "" { 2 -2 }\n'
CHOICE = 'p "" 1 1 "" { "a" "b" } 0\n'
REFUSED = [
    ("", "the file is empty"),
    ("NFG 1 R", "line 1: expected a header that starts 'EFG 2 R'"),
    (BLUFF.replace('"B"', '"B" "C"'), "line 1: not a two-player game: it has 3 players"),
    (BLUFF.replace('"B"', ""), "not a two-player game: it has 1 player"),
    (BLUFF.replace("-2, 2", "-2, 3"), r"line 11 \(outcome 3\): not constant-sum: .* 1 here, .* 0"),
    (BLUFF.rpartition("t ")[0], "line 12: the file ends where a node .* truncated"),
    (BLUFF[:-15], "line 13: a string is never closed"),
    (BLUFF + 't "" 1', "line 14: expected the end of the file"),
    (BLUFF.replace("{ 2, -2 }", "{ 2 }"), "line 6: outcome 1 needs 2 payoffs.* has 1"),
    (BLUFF.replace("{ 2, -2 }", "{ 2,5 -2,5 }"), "has 4 .a comma separates payoffs"),
    (BLUFF.replace("{ 2,", "{ nan,"), "line 6: 'nan' is not a finite number"),
    (BLUFF.replace("{ 2,", "{ 1e999,"), "line 6: '1e999' is not a finite number"),
    (BLUFF.replace("2, -2", "1e300, -1e300"), "line 6 .* beyond the limit"),
    (BLUFF.replace("{ 2,", "{ 2/0,"), "divides by zero"),
    (BLUFF.replace("{ 2,", "{ two,"), "expected a payoff, found 'two'"),
    (BLUFF.replace('"low" 1/2', '"low" 0.4'), "line 3: the probabilities add up to 0.9, not 1"),
    (BLUFF.replace('"low" 1/2', '"low" 0.49'), "add up to 0.99, not 1"),
    (BLUFF.replace('1/2 "low" 1/2', '-1/2 "low" 3/2'), "-0.5 is not between 0 and 1"),
    (BLUFF.replace('p "" 2', 'p "" 3'), "line 5: there is no player 3"),
    (BLUFF.replace('t "" 4', 't "" 3'), "line 13: outcome 3 had the payoffs -2, 2 before"),
    (BLUFF.replace('t "" 4', 't "" 0'), "outcome 0 stands for no payoffs"),
    (BLUFF.replace('"loss" { -1, 1 }', "") + CHOICE, "the payoffs of outcome 4, which is new"),
    (HEADER + 'p "" 1 1 0', "the actions of infoset 1, which is new"),
    (HEADER + 'p "" 1 1 "" { } 0', "has no actions"),
    (HEADER + 'c "" 1 "" { } 0', "add up to 0, not 1"),
    (BLUFF.replace('"fold" } 0\nt "" 3', '} 0\nt "" 3'), "line 10: .* but 2 at line 5"),
    (
        BLUFF.replace('"call" "fold" } 0\nt "" 3', '"fold" "call" } 0\nt "" 3'),
        "line 10: infoset 1 of Player 2 lists its actions in another order",
    ),
    (
        HEADER + CHOICE + 2 * ('p "" 1 7 "lost" { "c" "d" } 0\n' + TWO_LEAVES),
        r"line 6: imperfect recall: infoset 7 \('lost'\) of Player 1 .* at line 3",
    ),
    (HEADER + CHOICE + CHOICE + TWO_LEAVES + 't "" 0', "imperfect recall: infoset 1 of Player 1"),
    (HEADER + CHOICE + CHOICE + TWO_LEAVES + 't "" 3 { 1 1 }', "not constant-sum"),
    (
        HEADER + 'p "" 1 1 { "" "" "" } 0 t 1 { 1e19 -1e19 } t 2 { 1 -1 } t 3 { 1 0 }',
        "not constant-sum",
    ),
]


@pytest.mark.parametrize("form", SAME_GAME)
def test_every_way_of_writing_a_game_gives_its_value(tmp_path, form):
    assert exact_value(loaded(tmp_path, "game.efg", SAME_GAME[form])) == pytest.approx(1 / 3)


@pytest.mark.parametrize(("text", "message"), REFUSED, ids=[message for _, message in REFUSED])
def test_a_refusal_names_the_cause_and_the_place(tmp_path, text, message):
    with pytest.raises(InputError, match=rf"bad\.efg: .*{message}"):
        loaded(tmp_path, "bad.efg", text)


def test_outcomes_on_inner_nodes_add_up_to_a_constant_sum(tmp_path):
    text = (
        HEADER + 'p "" 2 1 "" { "a" "b" } 1 "fee" { 3, 0 }\nt "" 2 "" { 1, 6 }\nt "" 3 "" { 5, 2 }'
    )
    game = loaded(tmp_path, "game.efg", text)
    assert (exact_value(game), game.total) == (4, 10)


@pytest.mark.parametrize("thirds", ["0.333 0.333 0.333", ".33 .33 .33", "1/3 1/3 0.3333"])
def test_rounded_probabilities_are_scaled_with_a_warning(tmp_path, caplog, thirds):
    actions = " ".join(f'"" {third}' for third in thirds.split())
    text = HEADER + f'c "" 1 "" {{ {actions} }} 0\n' + 3 * 't "" 1 "" { 6 -6 }\n'
    assert exact_value(loaded(tmp_path, "game.efg", text)) == pytest.approx(6, abs=1e-12)
    assert "game.efg: line 2: the probabilities add up to 0.99" in caplog.text


def test_escaped_quotes_and_line_ends_stay_in_a_label(tmp_path):
    game = loaded(tmp_path, "game.efg", BLUFF.replace('1 "high" {', '1 "a \\"b\\"\n{c}\\d" {'))
    assert game.infosets[0].labels[0] == 'a "b"\n{c}\\d'


def test_a_game_of_one_terminal_solves(tmp_path):
    game = loaded(tmp_path, "game.efg", HEADER + 't "" 1 "" { 7 -7 }')
    assert efgsolve.solve(game, "cfr+", iterations=2).value == 7


def test_a_chain_ten_thousand_moves_deep_solves(tmp_path):
    moves = (
        f'p "" {1 + move % 2} {move + 1} "" {{ "stop" "go" }} 0 t "" {1 + move % 2}\n'
        for move in range(2, 10_000)
    )
    start = 'p 1 1 { "stop" "go" } 0 t 1 { -1 1 } p 2 2 { "stop" "go" } 0 t 2 { 1 -1 }\n'
    game = loaded(tmp_path, "chain.efg", HEADER + start + "".join(moves) + 't "" 3 { 0.25 -0.25 }')
    result = efgsolve.solve(game, "pcfr+:q=last", gap=1e-3, iterations=500)
    assert result.gap <= 1e-3
    assert result.value == pytest.approx(0.25, abs=1e-3)


def test_a_tree_past_the_node_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(tree_builder, "MAX_NODES", 10)
    with pytest.raises(InputError, match="limit of 10 nodes"):
        loaded(tmp_path, "game.efg", BLUFF)
