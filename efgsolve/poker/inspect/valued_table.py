"""A poker strategy's table, with each hand's reach, equity and EVs."""

from collections.abc import Iterator
from typing import Any

from efgsolve.core.game import Table
from efgsolve.poker.inspect.node_report import NodeReport
from efgsolve.poker.inspect.solution import Solution
from efgsolve.poker.inspect.view import view_at, with_values
from efgsolve.poker.rules.situation import Situation, decisions_from, find_situation
from efgsolve.poker.table import HEADER, row_count

VALUE_COLUMNS = ("reach", "equity", "ev", "action_ev")


def valued_table(solution: Solution, history: str, board: str, rounds: float) -> Table:
    """The figures are those of `show`; one that is not known is `None`."""
    game = solution.game
    start = find_situation(game.rules, game.tree, history, board)
    decisions = decisions_from(game.rules, game.tree, start, rounds)
    rows = (row for at in decisions for row in _rows(solution, at))
    count = row_count(game.positions, solution.hands, start, rounds)
    return Table((*HEADER, *VALUE_COLUMNS), count, rows)


def _rows(solution: Solution, at: Situation) -> Iterator[list[Any]]:
    node = NodeReport(solution, with_values(solution, view_at(solution, at))).fields()
    for hand in node["hands"]:
        place = [node["player"], hand["hand"], node["board"], node["history"]]
        for action, probability in hand["strategy"].items():
            figures = hand["reach"], hand["equity"], hand["ev"], hand["action_ev"][action]
            yield [*place, action, probability, *figures]
