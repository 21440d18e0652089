import numpy as np
import pytest

from efgsolve.errors import InputError
from efgsolve.formats.load import load_game
from efgsolve.poker import equity
from efgsolve.poker.cards.deck import parse_cards
from efgsolve.poker.inspect.view import view_at, with_values
from efgsolve.poker.rules.situation import Situation, parse_board
from tests.views.small import Play, deals, hand_weights, random_strategy, small_game

POINTS = [
    ("leduc", "", ""),
    ("leduc", "x-b2", ""),
    ("leduc", "b2-r4-c/x-b4", "Qh"),
    ("leduc", "b2-c/", ""),
    ("leduc", "x-x/b4-f", "Ks"),
    ("leduc", "x-x/b4-c", "Js"),
    ("all-ins", "r7", ""),
    ("all-ins", "r7-c", ""),
    ("all-ins", "r7-c", "AhJs"),
    ("all-ins", "c-x/x", "JhKs"),
    ("board-first", "", ""),
    ("board-first", "b1.5-c/x", "Kh"),
    ("board-first", "x-x/x-x/b2", "KhQh"),
    ("turn", "", ""),
    ("turn", "x-b20", ""),
    ("turn", "x-x/x", "Ks"),
    ("turn", "x-x/x-b20", "2c"),
]


def viewed(game, strategy, history, board, player=None):
    at = Situation(game.tree.find(history), parse_board(game.rules, board))
    view = view_at(policy := strategy.policy, at, player)
    return at, with_values(policy, view)


@pytest.mark.parametrize("player", [0, 1])
@pytest.mark.parametrize(("name", "history", "board"), POINTS)
def test_every_figure_equals_that_found_deal_by_deal(tmp_path, name, history, board, player):
    game = small_game(tmp_path, name)
    strategy = random_strategy(game)
    play = Play(game, game.table(strategy).rows)
    (index, board), view = viewed(game, strategy, history, board, player)
    node, sign = game.tree.nodes[index], 1 - 2 * player
    dealt = dict(deals(game.rules, board))
    arriving = {
        pair: weight * play.reach(index, 0, pair[0], board) * play.reach(index, 1, pair[1], board)
        for pair, weight in dealt.items()
    }
    assert view.probability == pytest.approx(sum(arriving.values()) / sum(dealt.values()))

    weights = hand_weights(game.rules, player)
    hands = list(map(tuple, view.hands.tolist()))
    assert sorted(hands) == sorted(hand for hand in weights if set(hand).isdisjoint(board))
    for k, hand in enumerate(hands):
        pairs = [pair for pair in arriving if pair[player] == hand]
        mass = np.array([arriving[pair] for pair in pairs])
        assert view.reach[k] == pytest.approx(
            weights[hand] * play.reach(index, player, hand, board)
        )
        assert view.share[k] == pytest.approx(mass.sum() / sum(arriving.values()))
        mean = sign * mass / mass.sum()
        assert view.equity[k] == pytest.approx(
            0.5 + mean @ [play.showdown(pair, board) for pair in pairs] / 2
        )
        if view.cards_due <= 1:
            expected = mean @ [play.value(index, pair, board) for pair in pairs]
            assert view.values[k] == pytest.approx(expected, abs=1e-9)
        for a, action in enumerate(view.actions):
            assert view.strategy[a, k] == pytest.approx(
                play.probability(index, hand, board, action)
            )
            expected = mean @ [play.value(node.children[a], pair, board) for pair in pairs]
            assert view.action_values[a, k] == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    ("name", "abstraction"),
    [("leduc", "none"), ("leduc", "{buckets: [2, 2]}"), ("turn", None), ("all-ins", "none")],
)
def test_the_mean_ev_at_the_root_is_the_value(tmp_path, name, abstraction):
    game = small_game(tmp_path, name, *[f"abstraction={abstraction}"] * bool(abstraction))
    strategy = random_strategy(game)
    _, view = viewed(game, strategy, "", "")
    assert view.average(view.values) == pytest.approx(game.evaluate(strategy).value)


def test_a_hand_that_blocks_the_whole_opposing_range_has_no_equity(tmp_path):
    game = small_game(tmp_path, "turn", "ranges.ip=AsKs:0.3,AhKc:0.1")
    _, view = viewed(game, game.uniform(), "", "")
    aces = view.hands.tolist().index(sorted(parse_cards("AsAh"), reverse=True))
    assert np.isnan(view.equity[aces]) and np.isnan(view.values[aces]) and view.share[aces] == 0
    assert np.isfinite(view.average(view.values))


def test_a_river_that_leaves_no_deal_is_refused(tmp_path):
    game = small_game(tmp_path, "turn", "ranges.ip=JsTs")
    with pytest.raises(InputError, match="cannot meet on this board"):
        game.uniform().at("x-x/", "Js")


def test_sampled_equity_of_aces_before_the_flop_is_the_known_85_percent(monkeypatch):
    monkeypatch.setattr(equity, "MAX_RUN_OUTS", 2000)
    game = load_game("texas-limit")
    hands = game.hands
    found = equity.equities(game, (), hands.weights[1])
    assert found.sampled and found.run_outs == 2000
    assert list(hands.texts[:2]) == ["AsAh", "AsAd"]
    assert found.shares[:6].mean() == pytest.approx(0.852, abs=0.01)


def test_terminals_with_nothing_at_stake_count_in_an_ev():
    game = load_game("leduc", {"ante": 0})
    strategy = random_strategy(game)
    _, view = viewed(game, strategy, "", "")
    assert view.average(view.values) == pytest.approx(game.evaluate(strategy).value)
    _, view = viewed(game, strategy, "x-b2", "")
    assert view.action_values[view.actions.index("f")] == pytest.approx(0)
