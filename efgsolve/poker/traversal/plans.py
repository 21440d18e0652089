"""One player's choices in a round, as the plans and tables of `kernels/cards/replies.py`.

Where an action leads to just one more choice, the two are merged: max(a, b + max(c, d)) is
max(a, b + c, b + d). That leaves a limit round with one or two choices, and nothing to pass up.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike
from scipy import sparse

from efgsolve.core.arrays import Array, aligned_zeros
from efgsolve.kernels.cards import replies
from efgsolve.kernels.cards.replies import FINAL, GOES_ON, Choices, PayoffTable
from efgsolve.kernels.simd.lanes import LANES
from efgsolve.poker.lines import RoundRows, stakes_of
from efgsolve.poker.rules.model import Rules

PlanRows = tuple[int, ...]  # the rows whose payoffs it collects; the last has its mass
Shape = tuple[int, ...]  # a line's `Choices.destinations`


class LinePlans(NamedTuple):
    plans: list[PlanRows]
    shape: Shape


class RoundPlans:
    def __init__(
        self,
        rules: Rules,
        rows: RoundRows,
        player: int,
        lines: Mapping[int, tuple[int, float]],
        later: "RoundPlans | None",
        follows: bool,
    ) -> None:
        """Only `lines` are valued, each as a multiple of one line, most often of itself.

        If it `follows`, the payoff of the player's own strategy is found too.
        """
        self.parts = replies.TIE + 1 if rules.icm else replies.PLAYED + follows
        lanes = {}
        self._plans: dict[int, PlanRows] = {}  # by cell
        groups, destinations = list[tuple[int, ...]](), list[int]()
        for shape, members in _grouped(rows, player, sorted({own for own, _ in lines.values()})):
            start = LANES * len(destinations)
            for lane, (line, plans) in enumerate(members):
                lanes[line] = len(groups), lane
                self._plans |= {start + LANES * k + lane: plan for k, plan in enumerate(plans)}
            groups.append((start, LANES * len(shape), 0, 0, max(shape) > FINAL))
            destinations += shape
        # For each line a group, a lane and a scale.
        self.lanes = {line: (*lanes[own], scale) for line, (own, scale) in lines.items()}
        records = np.array(groups, replies.GROUP)
        self.cells = int(records["cells"].sum())
        exits = self._exits(rows, player, later, records)
        self.choices = Choices(records, np.array(destinations, np.int64), exits)
        self._maps = self._table_maps(rules, rows, player)

    def table(self, own: Array, opposing: Array, dtype: DTypeLike) -> PayoffTable:
        """From each player's masses, as (rows, signals)."""
        masses, signals = np.vstack([opposing, own]), own.shape[1]
        entries, start = aligned_zeros(self.cells * self.parts * signals, dtype), 0
        for to_table in self._maps:
            block = (to_table @ masses).T
            entries[start : start + block.size].reshape(block.shape)[...] = block
            start += block.size
        return PayoffTable(entries, signals, self.parts)

    def _exits(
        self, rows: RoundRows, player: int, later: "RoundPlans | None", groups: Array
    ) -> Array:
        leaving = defaultdict(list)
        for line, lane in later.lanes.items() if later else ():
            leaving[rows.exits[line].rows[player]].append(lane)
        listed = [
            (cell, *lane)
            for cell, plan in sorted(self._plans.items())
            for row in plan
            for lane in leaving[row]
        ]
        exits = np.array(listed, replies.EXIT)
        groups["first_exit"] = np.searchsorted(exits["cell"], groups["first_cell"])
        groups["end_exit"] = np.r_[groups["first_exit"], len(exits)][1:]
        counts = groups["end_exit"] - groups["first_exit"]
        exits["cell"] -= groups["first_cell"].repeat(counts).astype(np.uint32)
        groups["has_gains"] |= counts > 0
        return exits

    def _table_maps(self, rules: Rules, rows: RoundRows, player: int) -> list[sparse.csr_array]:
        """For each group, the matrix from the opponent's masses and the player's to its table."""
        own, other = (len(rows.lines) + rows.action_rows[p] for p in (player, 1 - player))
        plans = self._plans.items()
        collects = _ones([(cell, row) for cell, plan in plans for row in plan], self.cells, own)
        joined = np.array([terminal.rows for terminal in rows.terminals], int).reshape(-1, 2).T
        folds, showdowns, ties = (
            collects
            @ sparse.csr_array((stakes, (joined[player], joined[1 - player])), (own, other + own))
            for stakes in stakes_of(rules, player, rows.terminals)
        )
        played = _ones([(cell, other + plan[-1]) for cell, plan in plans], self.cells, other + own)
        parts = [folds - showdowns, showdowns, played, ties][: self.parts]
        return [
            sparse.vstack([part[first : first + cells] for part in parts], "csr")
            for first, cells in self.choices.groups[["first_cell", "cells"]].tolist()
        ]


def _ones(places: list[tuple[int, int]], *shape: int) -> sparse.csr_array:
    rows, columns = np.array(places, int).reshape(-1, 2).T
    return sparse.csr_array((np.ones(len(places)), (rows, columns)), shape)


def _grouped(
    rows: RoundRows, player: int, lines: Sequence[int]
) -> list[tuple[Shape, list[tuple[int, list[PlanRows]]]]]:
    """Up to `LANES` lines of one shape at a time, with the plans of each."""
    choices_after, alike = choices_of(rows, player), defaultdict(list)
    for line in lines:
        plans, shape = line_plans(line, choices_after)
        alike[shape].append((line, plans))
    return [
        (shape, members[start : start + LANES])
        for shape, members in alike.items()
        for start in range(0, len(members), LANES)
    ]


def choices_of(rows: RoundRows, player: int) -> dict[int, list[range]]:
    """By row, the rows of each decision that may come next."""
    choices_after, first = defaultdict(list), len(rows.lines)
    for node in rows.nodes[player]:
        choices_after[node.parent_row].append(range(first, first + node.actions))
        first += node.actions
    return choices_after


def line_plans(entry_row: int, choices_after: dict[int, list[range]]) -> LinePlans:
    plans: list[PlanRows] = []
    destinations: list[int] = []  # as numbers of plans, which are listed from the last to the first
    # Some plan of every first choice is taken, so any one of them can collect the entry row.
    first, *others = choices_after[entry_row] or [range(0)]
    pending: list[tuple[list[PlanRows], int]] = [([(entry_row, row) for row in first], FINAL)]
    pending += [([(row,) for row in choice], FINAL) for choice in others]
    while pending:
        unmerged, destination = pending.pop()
        for plan in unmerged or [(entry_row,)]:
            after = choices_after[plan[-1]]
            if len(after) == 1:
                unmerged += [(*plan, row) for row in after[0]]
                continue
            pending += [([(row,) for row in choice], len(plans)) for choice in after]
            plans.append(plan)
            destinations.append(destination)
            destination = GOES_ON
    cells = [own if own < 0 else LANES * (len(plans) - 1 - own) for own in destinations]
    return LinePlans(plans[::-1], tuple(cells[::-1]))
