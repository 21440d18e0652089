"""A poker game or spot: its betting tree and its cards, in sequence form."""

from __future__ import annotations

import copy
import functools
import logging
from collections.abc import Iterator, Mapping
from dataclasses import asdict, replace
from typing import TYPE_CHECKING, Any

from efgsolve.core.arrays import Array
from efgsolve.core.game import Bounds, Definition, Size, Strategy, Table
from efgsolve.core.problem import Traits
from efgsolve.core.processes import Processes
from efgsolve.errors import InputError
from efgsolve.kernels.simd.lanes import LANES
from efgsolve.poker.description import described
from efgsolve.poker.form.assembly import assemble
from efgsolve.poker.form.exact import ExactSignals
from efgsolve.poker.form.kronecker import KroneckerPayoffs
from efgsolve.poker.form.lines import lay_out_rounds
from efgsolve.poker.form.positions import Positions
from efgsolve.poker.form.run_out import RunOutSignals, rounds_with_betting
from efgsolve.poker.form.signals import Signals
from efgsolve.poker.rules.betting import BettingTree, build_tree
from efgsolve.poker.rules.hand_play import HandPlay
from efgsolve.poker.rules.locks import node_locks
from efgsolve.poker.rules.model import Rules
from efgsolve.poker.rules.referee import TreeTooLargeError
from efgsolve.poker.table import strategy_table
from efgsolve.sequence.blocks import padded
from efgsolve.sequence.game import SequenceGame

if TYPE_CHECKING:
    from efgsolve.poker.form.merged import MergedSignals

SINGLE_PRECISION_SEQUENCES = 20_000  # below this, calls cost more than arithmetic

log = logging.getLogger(__name__)


class PokerGame(SequenceGame):
    splits_over_processes = True

    def __init__(
        self,
        name: str,
        rules: Rules,
        abstraction: Mapping[str, Array] | None = None,
        how_to_shrink: str = "",
        tree: BettingTree | None = None,
    ) -> None:
        """`tree` stands in for the betting of the rules, in a game that is never stored."""
        self.name = name
        self.rules = rules
        try:
            self.tree = tree or build_tree(rules)
        except TreeTooLargeError as error:
            raise InputError(f"{error}; {how_to_shrink or _less_betting(rules)}") from None
        self.abstracted = rules.abstraction != "none"
        self.how_to_shrink = how_to_shrink or _less_betting(rules) + (
            "" if rules.ranges else ", or a coarser `abstraction`"
        )
        self.zero_sum = rules.rake is None
        self._cards: Any = _signals(rules, self.tree, abstraction)
        if isinstance(self._cards, RunOutSignals):
            self.tree = self.tree.ending_with(self.tree.last_choice)
        self.locks = node_locks(rules, self.tree)
        kept_rounds = len(self._cards.board_counts())
        rounds = lay_out_rounds(self.tree, kept_rounds, self._cards.runs_out_all_ins)
        self.positions = Positions(rules, self.tree, rounds, self._cards)

    @classmethod
    def from_definition(cls, name: str, definition: Definition) -> PokerGame:
        rules = _rules_reader().validate_python({"edition": 1, **definition.settings})
        arrays, locks = dict(definition.arrays), list(rules.locks or ())
        for number, lock in enumerate(locks):
            if (names := _lock_arrays(number))[0] in arrays:
                locks[number] = replace(lock, by_hand=HandPlay(*map(arrays.pop, names)))
        return cls(name, replace(rules, locks=tuple(locks) or None), arrays or None)

    @property
    def merged_signals(self) -> MergedSignals:
        """Those of an abstracted game."""
        return self._cards

    def definition(self) -> Definition:
        arrays = self.merged_signals.abstraction.arrays() if self.abstracted else {}
        settings = asdict(replace(self.rules, ranges=None))  # it is slow on those
        for number, lock in enumerate(settings["locks"] or ()):
            arrays.update(zip(_lock_arrays(number), lock.pop("by_hand") or (), strict=False))
        return Definition("poker", settings | {"ranges": self.rules.ranges}, arrays)

    def as_stored(self, settings: Mapping[str, Any]) -> PokerGame:
        rules = self.rules.in_edition(settings.get("edition", 1))
        if rules is self.rules or settings["kind"] != "poker":
            return self
        stored = _rules_reader().validate_python({"edition": 1, **settings})
        rules = replace(rules, **{name: getattr(stored, name) for name in self.reading.corrected})
        earlier = PokerGame(self.name, rules)
        if earlier.tree != self.tree:
            log.warning(
                "the run was begun before a rule of betting or of reading was corrected, and keeps "
                "its own tree; a new run of %s gets another",
                self.name,
            )
        return earlier

    def build(self, processes: Processes) -> KroneckerPayoffs:
        return assemble(self.positions, self.locks, processes)

    def traits(self) -> Traits:
        one_matrix = isinstance(self._cards, RunOutSignals)
        return replace(super().traits(), poker=True, one_matrix=one_matrix, locked=bool(self.locks))

    def size(self) -> Size:
        return self._size

    @functools.cached_property
    def _size(self) -> Size:
        sequences, infosets, entries = [1, 1], [0, 0], 2 * LANES
        boards = self._cards.board_counts()
        for player in 0, 1:
            counts = self._cards.counts(player)
            for rows, signals, board_count in zip(
                self.positions.rounds, counts, boards, strict=False
            ):
                width = signals + board_count * LANES // 2
                if board_count == 1 or self.abstracted:  # all boards have equally many
                    width = board_count * padded(signals // board_count)
                sequences[player] += signals * rows.action_rows[player]
                infosets[player] += signals * len(rows.nodes[player])
                entries += width * rows.action_rows[player]
        decisions = sum(node.kind == "decision" for node in self.tree.nodes)
        details = {
            "signals": self._cards.counts(0),
            "boards": boards,
            "decision_nodes": decisions,
            "terminal_nodes": len(self.tree.nodes) - decisions,
        }
        if self.abstracted:
            del details["boards"]
            details |= {"textures": boards} if boards[-1] > 1 else {}
        held, building = self._cards.held_bytes(), self._cards.build_bytes()
        doubt = self._cards.doubt if self.abstracted else ""
        return Size(tuple(sequences), tuple(infosets), entries, held, details, building, doubt)

    @property
    def suits_single_precision(self) -> bool:  # type: ignore[override]
        return max(self.size().sequences) > SINGLE_PRECISION_SEQUENCES

    @functools.cached_property
    def payoff_range(self) -> float:
        return 2 * max(min(node.committed) for node in self.tree.nodes if node.kind != "decision")

    @property
    def units(self) -> Mapping[str, float]:
        rules = self.rules
        big_blind = 0 if rules.ranges else max(rules.blinds) or rules.ante
        units = {"mbb": big_blind / 1000, "%": (2 * rules.ante + sum(rules.blinds)) / 100}
        return {name: chips for name, chips in units.items() if chips}

    def remarks(self, bounds: Bounds) -> Mapping[str, Any]:
        remarks: dict[str, Any] = {}
        if self.rules.ranges and self.zero_sum:
            remarks["pot_share"] = bounds.value + self.rules.ante
        elif self.rules.ranges:
            remarks["pot_shares"] = [value + self.rules.ante for value in bounds.details["values"]]
        return remarks | ({"locked": True} if self.locks else {})

    def described(self) -> Iterator[str]:
        return described(self.rules, self.tree, [self.player_name(0), self.player_name(1)])

    def player_name(self, player: int) -> str:
        return ("OOP", "IP")[player] if self.rules.ranges else f"Player {player + 1}"

    def without_locks(self) -> PokerGame:
        """This game with its deals merged as they are, though no lock holds."""
        game = copy.copy(self)
        game.locks, game._built = [], None
        return game

    def table(self, strategy: Strategy) -> Table:
        strategy.require_whole("a table")
        return strategy_table(self.positions, strategy)


@functools.cache
def _rules_reader() -> Any:
    from pydantic import TypeAdapter

    return TypeAdapter(Rules)


def _lock_arrays(number: int) -> list[str]:
    return [f"lock{number + 1}_{part}" for part in HandPlay._fields]


def _less_betting(rules: Rules) -> str:
    is_limit = all(round_.bet or round_.max_bets == 0 for round_ in rules.rounds)
    return "lower `max_bets`" if is_limit else "use fewer bet sizes, a lower `max_bets` or `stack`"


def _signals(rules: Rules, tree: BettingTree, abstraction: Mapping[str, Array] | None) -> Signals:
    if rules.abstraction != "none":
        from efgsolve.poker.form.merged import MergedSignals

        return MergedSignals(rules, abstraction)
    rounds = rounds_with_betting(rules, tree)
    return RunOutSignals(rules, rounds) if rounds else ExactSignals(rules)
