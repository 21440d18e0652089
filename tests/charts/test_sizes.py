"""The first round's sizes, by player and by the raises before."""

import pytest

from efgsolve import load_game
from tests.charts.small import as_options
from tests.cli.invoke import invoke


def actions(game, history):
    return game.tree.nodes[game.tree.find(history)].actions


def test_each_raise_has_its_own_sizes_and_a_players_own_count_first():
    first = (
        "rounds.1={open: [2.5bb], after_limp: [5bb], three_bet: [3x], raises: [allin],"
        " 1: {three_bet: [12bb]}, 2: {four_bet: [2x]}}"
    )
    game = load_game("texas-nolimit", [first])  # its big blind is 2
    expected = {
        "": "r5",
        "r5": "r15",
        "r5-r15": "r200",
        "c": "r10",
        "c-r10": "r24",
        "c-r10-r24": "r48",
    }
    assert {history: actions(game, history)[-1] for history in expected} == expected


def test_any_two_seats_can_play():
    """The cutoff opens, the button answers, and both blinds fold."""
    seats = ["blinds=[0, 0]", "dead=1.5bb", "big_blind=1", "remove=[x]", "ranges={1: '22+, AT+'}"]
    game = load_game("button-vs-blind", [*seats, "rounds.1.open=[2.5bb]"])
    assert (actions(game, ""), actions(game, "b2.5")) == (("b2.5",), ("f", "c", "r11"))
    assert game.tree.nodes[game.tree.find("b2.5-c")].pot == 6.5
    assert game.units["mbb"] == 0.001


@pytest.mark.parametrize("name", ["heads-up", "button-vs-blind"])
@pytest.mark.parametrize("stack", [1, 2, 3.5, 10, 20, 40, 100, 250])
def test_a_bundled_tree_is_sensible_at_any_depth(name, stack, caplog):
    game = load_game(name, [f"stack={stack}"])
    raises = [float(own[1:]) for own in actions(game, "") if own[1:]]
    assert (stack in raises) == (1 < stack <= 20)
    assert stack < 10 or 2 <= raises[0] <= 3.25
    assert len(game.tree.nodes) < 2000
    assert not caplog.records


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        (
            ["rounds.1.2={open: [3bb]}"],
            "(rounds.1.2.open): no node can use this: Player 2 acts second",
        ),
        (["rounds.1.1={after_limp: [3bb]}"], "Player 1 acts first"),
        (["remove=[c]"], "(rounds.1.after_limp): no node can use this: the limp is removed"),
        (["rounds.1.max_bets=2"], "(rounds.1.four_bet): no node can use this: `max_bets` is 2"),
        (["rounds.1.three_bet=[allin]"], "no size but all-in to three-bet with"),
        (["rounds.1.open=[1.5bb]"], "below the least legal raise, which is to 2"),
        (["rounds.1.three_bet=[3bb]"], "below the least legal raise, which is to 4"),
        (["rounds.2.three_bet=[3x]"], "is a raise of the first round"),
        (["rounds.1.1={three_bet: [3x]}", "rounds.1.2={three_bet: [3x]}"], "sizes of its own"),
        (["rounds.1.threebet=[3x]"], "three_bet"),
    ],
)
def test_a_size_that_no_node_can_use_is_refused(settings, words):
    outcome = invoke("info", "heads-up", *as_options(settings))
    assert (outcome.status, words in outcome.stderr) == (2, True), outcome.stderr
