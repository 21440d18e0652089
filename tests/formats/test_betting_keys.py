"""Sizes, edits of the tree, rake and locks, as game files give them."""

import pytest

import efgsolve
from efgsolve.errors import InputError
from tests.formats.poker_files import NO_LIMIT, load_text

TURN = """\
kind: postflop
board: Ks8d5d2c
pot: 200
stack: 900
ranges:
  oop: "99+,ATs+,A5s-A4s,AQo+,KJs+,JTs,87s,76s"
  ip: "JJ-55,AQs-A9s,KTs+,QTs+,JTs,T9s,98s,AQo,KQo"
"""
TWO_SIZES = "bets: [50%, 100%]\nraises: [allin]\n"
TREE_RULES = """\
bets: [60%, e, a]
raises: [2.5x]
river: {donks: [50%]}
allin: {add: 150%, force: 15%}
merge: 10%
"""
LOCK = "locks: [{history: b100, play: {f: 70%, c: 25%, r900: 5%}}]"
RAKE = "rake: {rate: 5%, cap: 30}"


def actions(game, history):
    return " ".join(game.tree.nodes[game.tree.find(history)].actions)


@pytest.mark.parametrize(
    ("keys", "history", "expected"),
    [
        ('bets: "60% e, a"', "", "x b120 b216 b900"),  # postflop-solver's examples/basic.rs
        ("bets: [3e, 1e200%]", "", "x b115 b400"),
        ("bets: [50%]\nraises: [250, 250c]", "b100", "f c r250 r350"),
        ("bets: [50%]\nraises: [2x1r]", "b100-r200", "f c"),
        ("bets: [50%]\nriver: {donks: [25%]}", "x-b100-c/", "x b100"),
        ("bets: [50%]\nriver: {donks: [25%]}", "b100-c/", "x b200"),
        ("bets: [50%]\nriver: {donks: []}", "x-b100-c/", "x"),
        ("bets: [50%]\nallin: {add: 450%}", "", "x b100 b900"),
        ("bets: [50%]\nallin: {add: 449%}", "", "x b100"),
        ("bets: [600, 610]\nallin: {force: 21%}", "", "x b600 b900"),
        ("bets: [602, 603]\nallin: {committed: 67%}", "", "x b602 b900"),
        ("bets: [50%, 80%, 85%, 100%]\nmerge: 10%", "", "x b100 b160 b200"),
        ("bets: [33%]\nchip: 25", "", "x b75"),
        ("bets: [50%]\nraises: [10%]\nsmall_sizes: drop", "b100", "f c"),
        (f"{TWO_SIZES}remove: [x-b200]\nadd: [x-b60]", "x", "x b60 b100"),
        (f"{TWO_SIZES}add: [x-b60]", "x-b60", "f c r900"),
    ],
)
def test_the_sizes_at_a_node(tmp_path, keys, history, expected):
    assert actions(load_text(tmp_path, TURN + keys), history) == expected


def test_fractional_amounts_have_no_least_chip(tmp_path):
    game = load_text(tmp_path, TURN + "bets: [33%, 75%, 150%]", "pot=0.55", "stack=9.75")
    assert actions(game, "") == "x b0.1815 b0.4125 b0.825"


def test_completing_a_blind_is_no_part_of_a_raise(tmp_path):
    game = load_text(tmp_path, NO_LIMIT, "rounds.1.raises=[6]", "rounds.1.first=2")
    assert actions(game, "r6") == "f c r10"


@pytest.mark.parametrize(
    ("keys", "overrides", "warning"),
    [
        ("bets: [25%]", ["pot=5"], "a bet of 1.25 becomes 1; for finer ones set 'chip: 0.01'"),
        ("bets: [50%, 50.1%]", [], "both become 100"),
        ("bets: [33, 75]", ["pot=5.5"], "for shares of it write 33%, 75%"),
        ("bets: [50%]\nraises: [2,5x]", [], "'2,5x' is read as 2.5x"),
        ("bets: [33,3%]", [], "'33,3%' is read as 33.3%"),
    ],
)
def test_surprises_draw_a_warning(tmp_path, caplog, keys, overrides, warning):
    load_text(tmp_path, TURN + keys, *overrides)
    assert warning in caplog.text


@pytest.mark.parametrize("keys", [TWO_SIZES, TREE_RULES, "bets: [100, 150]", "bets: [33%,75%]"])
def test_ordinary_sizes_draw_none(tmp_path, caplog, keys):
    load_text(tmp_path, TURN + keys)
    assert not caplog.text


def test_a_small_blind_who_opens_the_flop_by_default_draws_a_warning(tmp_path, caplog):
    load_text(tmp_path, NO_LIMIT.replace("first: 2, ", ""))
    assert "first" in caplog.text


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("remove: [x-b150]", "'b150' is not an action after 'x'"),
        ("add: [b100-r150]", "r150"),
        ("remove: [b100-f, b100-c, b100-r900]", "action"),
        ("rake: {rate: 150%}", "rake"),
        ("locks: [{history: b150, play: c}]", "'b150' is not an action"),
        ("locks: [{history: b100-f, play: c}]", "the hand is over"),
        ("locks: [{history: b100, play: {r300: 1}}]", "'r300' is not an action"),
        ("locks: [{history: b100, play: {f: 0.5, c: 0.2}}]", "add up"),
        ("locks: [{history: b100, hands: AA, play: c}]", "Player 2 cannot hold 'AA'"),
        ("locks: [{history: b100, board: Ah, play: c}]", "the board has only 4 cards"),
    ],
)
def test_what_does_not_exist_is_a_located_error(tmp_path, keys, message):
    with pytest.raises(InputError, match=f"game.yaml: line 10.*{message}"):
        load_text(tmp_path, TURN + TWO_SIZES + keys)


def test_a_range_may_be_unquoted_or_in_a_file(tmp_path):
    spot = TURN[: TURN.index("ranges")] + "bets: [50%]\nranges:\n  ip: KK\n  oop: "
    (tmp_path / "oop.txt").write_text("AcAd,\r\nTs9s:0.5\r\n", "utf-16")
    forms = "{file: oop.txt}", "AcAd: 1,Ts9s: 0.5", "[50]Ts9s[/50],AcAd", '"AcAd,Ts9s:0.5"'
    assert len({load_text(tmp_path, spot + form).rules for form in forms}) == 1


@pytest.mark.parametrize(
    ("keys", "nodes", "lower", "upper"),
    [(TREE_RULES, (75, 111), 17.9845, 18.0046), (TWO_SIZES + LOCK, (60, 97), 87.3471, 87.3665)],
    ids=["tree rules", "locked"],
)
def test_values_are_those_of_postflop_solver(tmp_path, keys, nodes, lower, upper):
    game = load_text(tmp_path, TURN + keys)
    details = game.size().details
    assert (details["decision_nodes"], details["terminal_nodes"]) == nodes
    result = efgsolve.solve(game, gap=0.1)
    assert result.lower <= upper and lower <= result.upper
    assert result.details.get("locked", False) == ("locks" in keys)


def test_raked_values_are_those_of_postflop_solver(tmp_path):
    game = load_text(tmp_path, TURN + TWO_SIZES + RAKE)
    summary = efgsolve.solve(game, gap=0.1, out=tmp_path / "run").summary()
    assert summary["values"] == pytest.approx([9.448, -26.795], abs=0.1)
    assert summary.keys().isdisjoint({"lower", "upper", "pot_share"})
    assert efgsolve.load_run(tmp_path / "run").summary() == summary
    resumed = efgsolve.solve(game, gap=0.08, out=tmp_path / "run", resume=True)
    assert resumed.gap <= 0.08 and resumed.iterations > summary["iterations"]


@pytest.mark.parametrize("method", ["egt2", "prpda", "lp"])
def test_methods_for_zero_sum_games_refuse_rake(tmp_path, method):
    with pytest.raises(InputError, match="rake"):
        efgsolve.solve(load_text(tmp_path, TURN + TWO_SIZES + RAKE), method, iterations=1)
