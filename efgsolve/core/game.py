"""What every game offers the run loop and the commands, however it is represented."""

from __future__ import annotations

import functools
import itertools
import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from efgsolve.core.arrays import Array
from efgsolve.core.lazy import imported
from efgsolve.core.memory import require_memory
from efgsolve.core.problem import AnyProblem, Certificate, Traits
from efgsolve.core.processes import ALONE, Processes
from efgsolve.core.remarks import Remarks
from efgsolve.errors import InputError

# The columns of strategy.csv for every game but poker.
INFOSET_HEADER = ("player", "infoset", "infoset_label", "action", "action_label", "probability")
SHOWN_ROWS = 1_000
BYTES_PER_CELL = 24


@dataclass(frozen=True)
class Bounds:
    """Player 1's payoff under two strategies, and against each one's exact best response.

    With rake or prizes there is no one value to bound: `lower` and `upper` are NaN, and `details`
    has each player's value and gain from a best response.
    """

    value: float
    lower: float
    upper: float
    details: Mapping[str, Any] = field(default_factory=dict)  # further output fields

    @property
    def gap(self) -> float:
        if math.isnan(self.lower) and "deviation_gains" in self.details:
            return float(sum(self.details["deviation_gains"]))
        return max(self.upper - self.lower, 0.0)

    @property
    def exploitability(self) -> float:
        return self.gap / 2


@dataclass(frozen=True)
class Size:
    """How large a game is, found without building it."""

    sequences: tuple[int, ...]
    infosets: tuple[int, ...]
    vector_entries: int  # in one vector for each player together, with padding
    held_bytes: int  # what the built game holds, whatever the method
    details: Mapping[str, Any] = field(default_factory=dict)  # further fields for `info`
    build_bytes: int = 0  # held while the game is built, and freed before a solve
    may_be_refused: str = ""  # why building the game may be refused, where only building can tell


class Definition(NamedTuple):
    """All that is needed to make a game again once its file is gone."""

    kind: str
    settings: Mapping[str, Any]  # plain JSON
    arrays: Mapping[str, Array] = {}


class Table(NamedTuple):
    """A strategy as strategy.csv shows it. Rows are made as they are read."""

    header: Sequence[str]
    row_count: int
    rows: Iterator[Sequence[str | int | float]]


@dataclass(frozen=True, eq=False)
class Strategy:
    """Every player's strategy, in the arrays that its game defines."""

    game: Game
    arrays: Mapping[str, Array] = field(repr=False)
    missing: str = field(default="", repr=False)  # what a run saved with --keep left out

    @functools.cached_property
    def policy(self) -> Any:
        """In poker the same play as a `Policy`, as all else reads it; otherwise `None`."""
        return self.game.policy_of(self)

    @functools.cached_property
    def lookup(self) -> Any:
        """In poker, what finds a typed history in the policy. It may run the solver."""
        return imported("runs.lookup:Lookup")(self.policy)

    def table(
        self, history: str = "", board: str | None = None, *, keep: str = "all", ev: bool = False
    ) -> dict[str, list[Any]]:
        """The columns of strategy.csv, as `pandas.DataFrame` takes them. Options are `export`'s."""
        table = self.game.part_of_table(self, history, board or "", keep, ev)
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
        off_tree: str = "resolve",
        real_cards: bool = False,
    ) -> dict[str, Any]:
        """What `show --json` prints. EVs are found at the first call, and then kept."""
        return self.game.node_fields(
            self, history, board or "", hand, player, ev, off_tree=off_tree, real_cards=real_cards
        )


class Game(ABC):
    """Cheap to make: whatever is large is built on first use. Threads may share one."""

    name: str
    abstracted = False  # whether bounds hold in an abstraction only
    zero_sum = True
    is_spot = False
    suits_single_precision = False
    splits_over_processes = False
    how_to_shrink = "make the game smaller"  # in the words of the file that it came from
    reading = Remarks()  # of the reader that made it

    def __repr__(self) -> str:
        sequences = " and ".join(f"{count:,}" for count in self.size().sequences)
        return f"<Game {self.name!r}, with {sequences} sequences>"

    @abstractmethod
    def size(self) -> Size: ...

    @property
    @abstractmethod
    def payoff_range(self) -> float:
        """Player 1's largest payoff less the smallest, or a close bound on that."""

    @property
    def units(self) -> Mapping[str, float]:
        """The payoff that one `mbb` or one `%` of the pot stands for, where those have meaning."""
        return {}

    def read_as(self) -> list[str]:
        """What was understood of the user's input."""
        return [*self.described(), *self.reading.notes]

    def described(self) -> Iterable[str]:
        infosets = " and ".join(f"{count:,}" for count in self.size().infosets)
        return [f"{infosets} infosets, and payoffs that range over {self.payoff_range:g}"]

    def traits(self) -> Traits:
        dimensions, entries = self.size().sequences, self.size().vector_entries
        return Traits(self.payoff_range, dimensions, entries, zero_sum=self.zero_sum)

    def prepare(self, processes: Processes) -> None:  # noqa: B027
        """Build now what the first solve would."""

    @abstractmethod
    def problem(self, processes: Processes = ALONE) -> AnyProblem:
        """A new one, with scratch memory of its own."""

    def bounds(self, certificate: Certificate) -> Bounds:
        """A certificate as it is reported."""
        details = {"values": list(certificate.values), "deviation_gains": list(certificate.gains)}
        if not self.zero_sum:
            return Bounds(certificate.value, math.nan, math.nan, details)
        shown = details if len(certificate.values) > 2 else {}
        return Bounds(certificate.value, certificate.lower, certificate.upper, shown)

    def remarks(self, bounds: Bounds) -> Mapping[str, Any]:
        """Further output fields that follow from the bounds, such as a spot's pot share."""
        return {}

    @abstractmethod
    def definition(self) -> Definition: ...

    def as_stored(self, settings: Mapping[str, Any]) -> Game:
        """This game under the rules of the release that stored a run with these settings."""
        return self

    @abstractmethod
    def uniform(self) -> Strategy: ...

    @abstractmethod
    def evaluate(self, strategy: Strategy) -> Bounds:
        """Exact bounds, in double precision, of a strategy of this very game."""

    def best_response(self, strategy: Strategy) -> Strategy:
        """Each player's best reply to the others."""
        raise InputError(f"{self.name} gives no best responses")

    def vectors_of(self, strategy: Strategy) -> list[Array]:
        """As points of the problem's domains, where mixing them mixes the strategies."""
        raise InputError(f"the strategies of {self.name} are too long to hold as vectors")

    def strategy_of(self, vectors: Sequence[Array]) -> Strategy:
        raise NotImplementedError

    @abstractmethod
    def table(self, strategy: Strategy) -> Table: ...

    def export_fields(self) -> dict[str, Any]:
        """What a JSON export says of the game."""
        return {"game": self.name, "abstracted": self.abstracted}

    # Poker overrides the rest.

    def policy_of(self, strategy: Strategy) -> Any:
        return None

    def why_not_streamed(self) -> str | None:
        return f"{self.name} is not of `kind: poker`"

    def part_of_table(
        self, strategy: Strategy, history: str, board: str, keep: str, with_ev: bool
    ) -> Table:
        self.refuse_poker_options(history, board, keep != "all", with_ev)
        return self.table(strategy)

    def node_fields(
        self,
        strategy: Strategy,
        history: str,
        board: str,
        hand: str | None,
        player: Any,
        ev: bool,
        **ways: Any,
    ) -> dict[str, Any]:
        """The first rows of the table."""
        self.refuse_poker_options(history, board, hand)
        table = self.table(strategy)
        chosen = (dict(zip(table.header, row, strict=True)) for row in table.rows)
        chosen = (row for row in chosen if player in (None, row["player"]))
        rows = list(itertools.islice(chosen, SHOWN_ROWS))
        return {"game": self.name, "complete": next(chosen, None) is None, "rows": rows}

    def refuse_poker_options(self, *given: object) -> None:
        if any(given):
            cause = "--history, --board, --hand, --keep, --ev and --plot are for poker"
            raise InputError(f"{cause}, which {self.name} is not")
