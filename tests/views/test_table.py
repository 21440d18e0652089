import itertools
import math
import tracemalloc
from collections import Counter

import pytest

from efgsolve.formats.load import load_game
from efgsolve.poker.inspect.table import policy_table, row_count
from efgsolve.poker.rules.situation import Situation
from tests.views.small import GAMES, Play, random_strategy, small_game


@pytest.mark.parametrize("name", GAMES)
def test_playing_by_the_rows_earns_the_strategys_value(tmp_path, name):
    game = small_game(tmp_path, name)
    strategy = random_strategy(game)
    table = game.table(strategy)
    rows = list(table.rows)
    assert table.row_count == len(rows) == len({row[:5] for row in rows})
    assert Play(game, rows).game_value() == pytest.approx(game.evaluate(strategy).value)
    totals = Counter()
    for _, hand, board, history, _, probability in rows:
        totals[hand, board, history] += probability
        assert hand[:2] not in board and hand[-2:] not in board
    assert list(totals.values()) == pytest.approx([1] * len(totals), abs=1e-12)


@pytest.mark.parametrize(
    ("name", "history", "board", "full_board"),
    [
        ("leduc", "x-b2", "", ""),
        ("leduc", "", "Qh", "Qh"),
        ("leduc", "b2-c/x", "", ""),
        ("all-ins", "c", "JhKs", "KsJh"),
        ("board-first", "x", "Kh", "Kh"),
        ("turn", "x", "Ah", "Td9d6dQdAh"),
    ],
)
def test_a_subtree_has_just_the_rows_that_agree_with_it(tmp_path, name, history, board, full_board):
    game = small_game(tmp_path, name)
    strategy = random_strategy(game)
    part = policy_table(strategy.policy, history, board)
    expected = [
        row
        for row in game.table(strategy).rows
        if row[3].startswith(history) and row[2][: len(full_board)] == full_board[: len(row[2])]
    ]
    assert sorted(part.rows) == sorted(expected)
    assert part.row_count == len(expected) > 0


def test_the_rows_of_real_hold_em_are_counted_without_dealing():
    game = load_game("texas-limit")
    views = [1326 * boards for boards in (1, 19600, 19600 * 47, 19600 * 47 * 46)]
    expected = sum(len(node.actions) * views[node.round] for node in game.tree.nodes)
    assert math.comb(50, 3) == 19600
    assert row_count(game, Situation(0, ())) == expected


def test_rows_stream_in_constant_memory():
    game = load_game("rhode-island-gameshrink")
    rows = game.table(game.uniform()).rows
    held = []
    tracemalloc.start()
    for _ in range(2):
        assert sum(1 for _ in itertools.islice(rows, 20_000)) == 20_000
        held.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert held[1] - held[0] < 1_000_000
