"""A poker game or spot: in sequence form, as the methods solve it."""

from __future__ import annotations

import functools
import logging
from collections.abc import Collection, Iterator, Mapping
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.core.game import Bounds, Definition, Size, Strategy, Table
from efgsolve.core.lazy import imported
from efgsolve.core.problem import AnyProblem, Certificate, Traits
from efgsolve.core.processes import ALONE, Processes
from efgsolve.errors import InputError
from efgsolve.kernels.simd.lanes import LANES
from efgsolve.poker.cards.deck import hand_text
from efgsolve.poker.cards.suits import SuitChange
from efgsolve.poker.description import described
from efgsolve.poker.exact.assembly import assemble
from efgsolve.poker.exact.kronecker import KroneckerPayoffs
from efgsolve.poker.exact.positions import Positions
from efgsolve.poker.exact.real_hands import ExactSignals
from efgsolve.poker.exact.run_out import RunOutSignals, rounds_with_betting
from efgsolve.poker.exact.signals import Signals
from efgsolve.poker.exact.stored import StoredPolicy, tabulate
from efgsolve.poker.inspect.table import policy_table
from efgsolve.poker.lines import lay_out_rounds
from efgsolve.poker.policy import BlindPolicy, Policy
from efgsolve.poker.public import PublicGame
from efgsolve.poker.rules.betting import BettingTree, build_tree
from efgsolve.poker.rules.hand_play import HandPlay
from efgsolve.poker.rules.model import Rules
from efgsolve.poker.rules.payoffs import baseline, equities_before
from efgsolve.poker.rules.range_hands import every_hand
from efgsolve.poker.rules.referee import TreeTooLargeError
from efgsolve.poker.showdowns import MeanShowdowns, mean_showdowns
from efgsolve.sequence.blocks import padded
from efgsolve.sequence.game import SequenceGame
from efgsolve.sequence.problem import SequenceProblem

SINGLE_PRECISION_SEQUENCES = 20_000  # below this, calls cost more than arithmetic

# Stored evaluations go by a digest of the settings, so these are left out where they are not used.
LATER_KEYS = ("recall", "named_raises", "dead", "big_blind", "icm")

log = logging.getLogger(__name__)


class PokerGame(PublicGame, SequenceGame):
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
        try:
            tree = tree or build_tree(rules)
        except TreeTooLargeError as error:
            raise InputError(f"{error}; {how_to_shrink or _less_betting(rules)}") from None
        self._cards: Any = _signals(rules, tree, abstraction)
        self._is_one_matrix = isinstance(self._cards, RunOutSignals)
        played = tree.ending_with(tree.last_choice) if self._is_one_matrix else tree
        super().__init__(name, rules, played)
        coarser = ", or a coarser `abstraction`" * (not self.is_spot)
        self.how_to_shrink = how_to_shrink or _less_betting(rules) + coarser
        self.suit_changes = self._cards.suit_changes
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

    def abstraction_arrays(self) -> dict[str, Array]:
        return dict(self._cards.abstraction.arrays()) if self.abstracted else {}

    def definition(self) -> Definition:
        arrays = self.abstraction_arrays()
        settings = asdict(replace(self.rules, deck=(), ranges=None))  # it is slow on those
        settings |= {"deck": self.rules.deck, "ranges": self.rules.ranges}
        for block in settings, settings["abstraction"], *settings["rounds"]:
            for key in (key for key in LATER_KEYS if isinstance(block, dict) and key in block):
                if block[key] is None:
                    del block[key]
        for number, lock in enumerate(settings["locks"] or ()):
            arrays.update(zip(_lock_arrays(number), lock.pop("by_hand") or (), strict=False))
        return Definition("poker", settings, arrays)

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

    def prepare(self, processes: Processes) -> None:
        if self.rules.forgets:
            self._cards.abstraction.arrays()
        else:
            super().prepare(processes)

    def problem(self, processes: Processes = ALONE) -> Any:
        problem = AnyProblem() if self.rules.forgets else super().problem(processes)
        problem.traits, problem.processes = self.traits(), processes
        problem.sampling = functools.cache(lambda: self.sampling(processes))
        return problem

    def sampling(self, processes: Processes = ALONE) -> Any:
        """A `BoardSampling`, whose kernels most runs need not import."""
        return imported("poker.traversal.sampling:BoardSampling")(self, self._cards, processes)

    def uniform(self) -> Strategy:
        if self.rules.forgets:
            return Strategy(self, tabulate(self, BlindPolicy(self, "uniform")))
        return super().uniform()

    def _idle_problem(self) -> SequenceProblem:
        if self.rules.forgets:
            cause = f"the abstraction of {self.name} forgets, so it has no sequence form"
            raise InputError(f"{cause}; `--set abstraction=none` gives the real game")
        return super()._idle_problem()

    def traits(self) -> Traits:
        return self._traits

    @functools.cached_property
    def _traits(self) -> Traits:
        return replace(
            super().traits(),
            poker=True,
            one_matrix=self._is_one_matrix,
            locked=bool(self.locks),
            forgets=self.rules.forgets,
            spot=self.is_spot,
        )

    def size(self) -> Size:
        return self._size

    @functools.cached_property
    def _size(self) -> Size:
        sequences, infosets, entries = [1, 1], [0, 0], 2 * LANES
        boards = self._cards.board_counts()
        for player in 0, 1:
            rounds = zip(self.positions.rounds, self._cards.counts(player), boards, strict=False)
            for rows, signals, board_count in rounds:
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
        refusal = self._cards.may_be_refused
        return Size(tuple(sequences), tuple(infosets), entries, held, details, building, refusal)

    @property
    def suits_single_precision(self) -> bool:  # type: ignore[override]
        return max(self.size().sequences) > SINGLE_PRECISION_SEQUENCES

    def bounds(self, certificate: Certificate) -> Bounds:
        if self.rules.icm:
            values = [own + baseline(self.rules, p) for p, own in enumerate(certificate.values)]
            certificate = Certificate.of_gains(values, list(certificate.gains))
        return super().bounds(certificate)

    def remarks(self, bounds: Bounds) -> Mapping[str, Any]:
        remarks: dict[str, Any] = {}
        if self.rules.icm:
            remarks["equities_before"] = equities_before(self.rules)
        elif self.is_spot and self.zero_sum:
            remarks["pot_share"] = bounds.value + self.rules.ante
        elif self.is_spot:
            remarks["pot_shares"] = [value + self.rules.ante for value in bounds.details["values"]]
        return remarks | ({"locked": True} if self.locks else {})

    def described(self) -> Iterator[str]:
        return described(self.rules, self.tree, self.player_names)

    def export_fields(self) -> dict[str, Any]:
        ranges = [{hand_text(hand): w for hand, w in own} for own in self.rules.ranges or ()]
        return super().export_fields() | ({"ranges": ranges} if ranges else {})

    def why_not_streamed(self) -> str | None:
        if self.abstracted:
            return f"{self.name} has no real cards (`--set abstraction=none` gives them)"
        if self._is_one_matrix:
            return f"nobody in {self.name} acts on a board"
        return super().why_not_streamed() if self.is_spot else None

    def mean_showdowns(self, hands: Array) -> MeanShowdowns | None:
        if not self._showdowns:
            return None
        numbers = every_hand(self.rules)[0].numbers(hands)
        return MeanShowdowns(*(own[np.ix_(numbers, numbers)] for own in self._showdowns))

    @functools.cached_property
    def _showdowns(self) -> MeanShowdowns | None:
        if self._is_one_matrix:
            return self._cards.showdowns
        has_all_ins = any(own.kind == "showdown" and not own.round for own in self.tree.nodes)
        return mean_showdowns(self.rules) if has_all_ins and self.rules.forgets else None

    def with_real_cards(self) -> PokerGame:
        return PokerGame(self.name, replace(self.rules, abstraction="none"))

    def with_suit_changes(self, allowed: Collection[SuitChange]) -> PokerGame:
        """This game, with its deals merged by these changes of suits at most."""
        kept = tuple(change for change in self.suit_changes if change in allowed)
        if kept == self.suit_changes:
            return self
        if self.abstracted:
            raise InputError("this play tells suits apart, so it needs `--set abstraction=none`")
        return PokerGame(self.name, replace(self.rules, suit_changes=kept))

    def policy_of(self, strategy: Strategy) -> Policy:
        """Solving a dropped street again takes the run loop, which lies above this package."""
        if self.rules.forgets:
            return imported("poker.forgetful:ForgetfulPolicy")(strategy)
        kind = imported("runs.resolving:ResolvingPolicy") if strategy.missing else StoredPolicy
        return kind(strategy)

    def tabulated(self, policy: Policy) -> Strategy:
        if isinstance(policy, StoredPolicy) and policy.game._merging == self._merging:
            return Strategy(self, policy.strategy.arrays)
        if policy.is_blind and policy.identity() == "uniform":
            return self.uniform()  # which keeps the locks
        if self.abstracted and not policy.is_blind:
            raise InputError("this play sees real cards, so it needs `--set abstraction=none`")
        game = self.with_suit_changes(policy.suit_changes)
        return Strategy(game, tabulate(game, policy))

    @property
    def _merging(self) -> object:
        """With the betting, it settles the stored order."""
        return self.rules.abstraction, self.suit_changes

    def table(self, strategy: Strategy) -> Table:
        return self.part_of_table(strategy)

    def part_of_table(self, strategy: Strategy, *part: Any) -> Table:
        return policy_table(strategy.policy, *part)

    def node_fields(self, strategy: Strategy, *node: Any, **ways: Any) -> dict[str, Any]:
        return strategy.lookup.report(*node, **ways).fields()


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
    if rules.forgets:
        from efgsolve.poker.exact.forgetful import ForgetfulSignals

        return ForgetfulSignals(rules, abstraction)
    if rules.abstraction != "none":
        from efgsolve.poker.exact.merged import MergedSignals

        return MergedSignals(rules, abstraction)
    rounds = rounds_with_betting(rules, tree)
    return RunOutSignals(rules, rounds) if rounds else ExactSignals(rules)
