"""A poker game or spot in sequence form.

Its stored order of sequences is: the empty one, then by round, board, decision (depth first),
action and signal.
"""

from __future__ import annotations

import dataclasses
import functools
import logging
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.core.game import Bounds, Definition, Size, Strategy, Table
from efgsolve.core.processes import Ranks
from efgsolve.errors import InputError
from efgsolve.kernels.simd.lanes import LANES
from efgsolve.kernels.treeplex.strategies import Follow
from efgsolve.poker.form.assembly import assemble
from efgsolve.poker.form.exact import ExactSignals
from efgsolve.poker.form.kronecker import KroneckerOperator
from efgsolve.poker.form.lines import lay_out_rounds
from efgsolve.poker.form.signals import Signals
from efgsolve.poker.rules.betting import TreeTooLargeError, build_tree
from efgsolve.poker.rules.model import Rules
from efgsolve.poker.rules.situation import board_size
from efgsolve.poker.table import strategy_table
from efgsolve.sequence.blocks import padded
from efgsolve.sequence.game import DOUBLE, PLAYERS, SequenceForm, SequenceGame, playing

SINGLE_PRECISION_SEQUENCES = 20_000  # below this, calls cost more than arithmetic

log = logging.getLogger(__name__)


class PokerGame(SequenceGame):
    splits_over_ranks = True

    def __init__(
        self,
        name: str,
        rules: Rules,
        abstraction: Mapping[str, Array] | None = None,
        how_to_shrink: str = "",
    ) -> None:
        self.name = name
        self.rules = rules
        try:
            self.tree = build_tree(rules)
        except TreeTooLargeError as error:
            raise InputError(f"{error}; {how_to_shrink or _less_betting(rules)}") from None
        self.abstracted = rules.abstraction != "none"
        self.how_to_shrink = how_to_shrink or _less_betting(rules) + (
            "" if rules.ranges else ", or a coarser `abstraction`"
        )
        self._cards: Any = _signals(rules, abstraction)
        self._rounds = lay_out_rounds(self.tree, len(rules.rounds), self._cards.runs_out_all_ins)

    @classmethod
    def from_definition(cls, name: str, definition: Definition) -> PokerGame:
        from pydantic import TypeAdapter

        rules = TypeAdapter(Rules).validate_python({"edition": 1, **definition.settings})
        return cls(name, rules, definition.arrays or None)

    def definition(self) -> Definition:
        arrays = self._cards.abstraction.arrays() if self.abstracted else {}
        return Definition("poker", dataclasses.asdict(self.rules), arrays)

    def as_stored(self, settings: Mapping[str, Any]) -> PokerGame:
        rules = self.rules.in_edition(settings.get("edition", 1))
        if rules == self.rules or settings["kind"] != "poker":
            return self
        earlier = PokerGame(self.name, rules)
        if earlier.tree != self.tree:
            log.warning(
                "the run was begun before a rule of betting was corrected, and keeps its own tree; "
                "a new run of %s gets another",
                self.name,
            )
        return earlier

    def build(self, ranks: Ranks) -> SequenceForm:
        return assemble(self.tree, self._rounds, self._cards, ranks)

    def size(self) -> Size:
        return self._size

    @functools.cached_property
    def _size(self) -> Size:
        sequences, infosets, entries = [1, 1], [0, 0], 2 * LANES
        boards = self._cards.board_counts()
        for player in 0, 1:
            counts = self._cards.counts(player)
            for betting, signals, board_count in zip(self._rounds, counts, boards, strict=False):
                width = padded(signals) if board_count == 1 else signals + board_count * LANES // 2
                sequences[player] += signals * betting.action_rows[player]
                infosets[player] += signals * len(betting.nodes[player])
                entries += width * betting.action_rows[player]
        decisions = sum(node.kind == "decision" for node in self.tree.nodes)
        details = {
            "signals": self._cards.counts(0),
            "boards": boards,
            "decision_nodes": decisions,
            "terminal_nodes": len(self.tree.nodes) - decisions,
        }
        if self.abstracted:
            del details["boards"]
        held, building = self._cards.table_bytes(), self._cards.build_bytes()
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

    def remarks(self, bounds: Bounds) -> Mapping[str, float]:
        return {"pot_share": bounds.value + self.rules.ante} if self.rules.ranges else {}

    def table(self, strategy: Strategy) -> Table:
        return strategy_table(self, strategy)

    def signals(self, player: int, round_: int, board: Sequence[int], hands: Array) -> Array:
        """Each hand's signal among the round's, or -1 if it is blocked or out of range."""
        before, _, signals = self._locate(player, round_, board, hands)
        return np.where(signals < 0, -1, before + signals)

    def positions(self, node: int, board: Sequence[int], hands: Array) -> Array:
        """(actions, hands) places in the acting player's stored order; -1 as for `signals`."""
        decision = self.tree.nodes[node]
        player, betting = decision.player, self._rounds[decision.round]
        before, count, signals = self._locate(player, decision.round, board, hands)
        earlier = zip(self._rounds[: decision.round], self._cards.counts(player), strict=False)
        start = 1 + sum(each.action_rows[player] * signals for each, signals in earlier)
        start += before * betting.action_rows[player]
        rows = betting.first_rows[node] + np.arange(len(decision.actions))[:, None]
        return np.where(signals < 0, -1, start + rows * count + signals)

    def probabilities(
        self, strategy: Strategy, node: int, board: Sequence[int], hands: Array
    ) -> Array:
        """(actions, hands), zero for a hand that is blocked or out of range."""
        positions = self.positions(node, board, hands)
        stored = strategy.arrays[PLAYERS[self.tree.nodes[node].player]]
        return np.where(positions < 0, 0, stored[np.maximum(positions, 0)])

    def action_values(
        self, strategy: Strategy, player: int, node: int, board: Sequence[int], hands: Array
    ) -> Array:
        """(actions, hands) expected net chips at the player's decision; NaN if it never comes."""
        form = self.form()
        assert isinstance(form.operator, KroneckerOperator)
        weights, treeplex = form.weights(strategy), form.treeplexes[player]
        positions = self.positions(node, board, hands)
        values, sums = treeplex.vector(DOUBLE), []
        for operator in form.operator, form.operator.chances():
            sink = Follow(weights[player], values)
            operator.relay(player, playing(weights[1 - player]), sink, DOUBLE)
            sums.append(values[treeplex.slots_of(np.maximum(positions, 0))])
        chips, chances = sums
        reached = (positions >= 0) & (chances > 0)
        return np.divide(chips, chances, out=np.full(chips.shape, np.nan), where=reached)

    def _locate(
        self, player: int, round_: int, board: Sequence[int], hands: Array
    ) -> tuple[int, int, Array]:
        dealt = tuple(board[: board_size(self.rules, round_)])
        return self._cards.locate(player, round_, dealt, hands)


def _less_betting(rules: Rules) -> str:
    is_limit = all(round_.bet or round_.max_bets == 0 for round_ in rules.rounds)
    return "lower `max_bets`" if is_limit else "use fewer bet sizes, a lower `max_bets` or `stack`"


def _signals(rules: Rules, abstraction: Mapping[str, Array] | None) -> Signals:
    if rules.abstraction == "none":
        return ExactSignals(rules)
    from efgsolve.poker.form.merged import MergedSignals

    return MergedSignals(rules, abstraction)
