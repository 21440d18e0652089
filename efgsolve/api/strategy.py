"""A strategy that can be read: as a table, or a node at a time."""

import functools
from dataclasses import dataclass
from typing import Any

from efgsolve.core import game
from efgsolve.core.memory import require_memory
from efgsolve.poker.game import PokerGame

BYTES_PER_CELL = 24


@dataclass(frozen=True, eq=False)
class Strategy(game.Strategy):
    @classmethod
    def of(cls, strategy: game.Strategy) -> "Strategy":
        return cls(strategy.game, strategy.arrays, strategy.missing)

    def table(
        self, history: str = "", board: str | None = None, *, keep: str = "all", ev: bool = False
    ) -> dict[str, list[Any]]:
        """The columns of strategy.csv, as `pandas.DataFrame` takes them. Options are `export`'s."""
        from efgsolve.runs.export import part_of_table

        table = part_of_table(self, history, board or "", keep, ev)
        needed = BYTES_PER_CELL * table.row_count * len(table.header)
        require_memory(needed, f"a table of {table.row_count:,} rows", "give a history and a board")
        columns: dict[str, list[Any]] = {name: [] for name in table.header}
        for row in table.rows:
            for column, cell in zip(columns.values(), row, strict=True):
                column.append(cell)
        return columns

    def at(
        self,
        history: str = "",
        board: str | None = None,
        *,
        hand: str | None = None,
        player: int | None = None,
        ev: bool = True,
    ) -> dict[str, Any]:
        """What `show --json` prints. EVs are found at the first call, and then kept."""
        from efgsolve.poker.inspect.node_report import report_on
        from efgsolve.runs.export import first_rows

        if not isinstance(self.game, PokerGame):
            return first_rows(self, player, is_poker_asked=bool(history or board or hand))
        return report_on(self._solution, history, board or "", hand, player, ev).fields()

    @functools.cached_property
    def _solution(self) -> Any:
        from efgsolve.runs.resolving import solution_of

        return solution_of(self)
