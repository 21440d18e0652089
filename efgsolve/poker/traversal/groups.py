"""The betting tree as the groups of lines of `kernels/boards`."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from efgsolve.core.arrays import Array, aligned_copy, starts_of
from efgsolve.kernels.boards import layout
from efgsolve.kernels.boards.layout import EVERY_LANE, Lines
from efgsolve.kernels.simd.lanes import LANES
from efgsolve.poker.lines import RoundRows, lay_out_line, lay_out_rounds, node_stakes, stakes_of
from efgsolve.poker.public import PublicGame

FULL_ENOUGH = 12  # so many lines that leave a group by one exit stay together, in the same lanes


class Member(NamedTuple):
    line: int  # among the round's
    rows: RoundRows  # of this line alone


@dataclass(frozen=True)
class RoundGroups:
    rows: RoundRows
    members: list[list[Member]]  # by group and lane
    places: dict[int, tuple[int, int]]  # the group and the lane of the line that starts at a node
    # The showdowns of this round that take exact equities. In the flow that leaves the round,
    # they fill the lanes after the next round's groups.
    all_ins: list[int]

    @property
    def all_in_groups(self) -> int:
        return -(-len(self.all_ins) // LANES)

    def action_rows(self, player: int) -> Array:
        """(groups,)."""
        return np.array([group[0].rows.action_rows[player] for group in self.members], np.int64)

    def first_rows(self, player: int) -> Array:
        """(groups, LANES) where each line's actions start among the round's, and -1 for no line."""
        listed = sorted(
            (own.line, own.rows.action_rows[player]) for own in itertools.chain(*self.members)
        )
        lines, rows = np.array(listed).T
        starts = starts_of(rows)
        firsts = np.full((len(self.members), LANES), -1)
        for own, group in zip(firsts, self.members, strict=True):
            own[: len(group)] = starts[lines.searchsorted([member.line for member in group])]
        return firsts


def group_lines(game: PublicGame, exact: Container[int] = ()) -> list[RoundGroups]:
    """But for those of the `exact` rounds, all-ins go on to the last round, to be swept there."""
    rounds, nodes, found = len(game.rules.rounds), game.tree.nodes, []
    runs = [[0]]  # the nodes that the lanes of one group lead to by one exit

    def is_exact(node: int) -> bool:
        return nodes[node].kind == "showdown" and nodes[node].round in exact

    for round_, rows in enumerate(lay_out_rounds(game.tree, rounds, run_out_all_ins=True)):
        by_node = {
            line.node: Member(number, lay_out_line(game.tree, round_, line, round_ == rounds - 1))
            for number, line in enumerate(rows.lines)
        }
        if not (members := _grouped([[by_node[node] for node in run] for run in runs if run])):
            break
        places = {
            rows.lines[member.line].node: (group, lane)
            for group, own in enumerate(members)
            for lane, member in enumerate(own)
        }
        runs = [run for group in members for run in _runs(group)]
        all_ins = sorted(filter(is_exact, itertools.chain(*runs)))
        found.append(RoundGroups(rows, members, places, all_ins))
        runs = [[node for node in run if not is_exact(node)] for run in runs]
    return found


def all_in_stakes(game: PublicGame, groups: RoundGroups, player: int, dtype: DTypeLike) -> Array:
    """As `Lines.stakes`, with a group of all-ins in place of each terminal."""
    paid = np.zeros((3, groups.all_in_groups * LANES))
    nodes = (game.tree.nodes[node] for node in groups.all_ins)
    paid[:, : len(groups.all_ins)] = node_stakes(game.rules, player, nodes)
    return aligned_copy(paid.reshape(3, -1, LANES).transpose(1, 0, 2).ravel(), dtype)


def lines_of(
    game: PublicGame, rounds: Sequence[RoundGroups], round_: int, player: int, dtype: DTypeLike
) -> Lines:
    groups, nodes, terminals, exits, stakes = (list[Any]() for _ in range(5))
    sunk, earlier_rows = np.zeros((len(rounds[round_].members), LANES)), 0
    leaving = _later_places(rounds, round_)
    for group, own_sunk in zip(rounds[round_].members, sunk, strict=True):
        shape, starts = group[0].rows, (len(nodes), len(terminals), len(exits))
        ends = 1 + np.cumsum([node.actions for node in shape.nodes[player]], dtype=int)
        for node, end in zip(shape.nodes[player], ends.tolist(), strict=True):
            nodes.append((node.parent_row, end - node.actions, end))
        paid = np.zeros((len(shape.terminals), 3, LANES))
        for lane, (_, rows) in enumerate(group):
            paid[:, :, lane] = np.transpose(stakes_of(game.rules, player, rows.terminals))
            own_sunk[lane] = game.chip_worth * min(game.tree.nodes[rows.lines[0].node].committed)
        for index, own in sorted(enumerate(shape.terminals), key=lambda t: t[1].rows[player]):
            terminals.append((own.rows[player], own.rows[1 - player], own.folded_in is None))
            stakes.append(paid[index].ravel())
        for line, run in zip(shape.exits, _runs(group), strict=True):
            exits += [(line.rows[player], *own) for own in _ways_on(run, *leaving)]
        spans = zip(starts, (len(nodes), len(terminals), len(exits)), strict=True)
        groups.append((shape.action_rows[player], earlier_rows, *itertools.chain(*spans)))
        earlier_rows += shape.action_rows[player]
    return Lines(
        np.array(groups, layout.GROUP),
        np.array(nodes, layout.NODE),
        np.array(terminals, layout.TERMINAL),
        np.array(exits, layout.EXIT),
        aligned_copy(np.array(stakes).ravel(), dtype),
        aligned_copy(sunk.ravel(), dtype),
    )


def _runs(group: list[Member]) -> list[list[int]]:
    exits = ([line.node for line in member.rows.exits] for member in group)
    return list(map(list, zip(*exits, strict=True)))


def _later_places(
    rounds: Sequence[RoundGroups], round_: int
) -> tuple[dict[int, tuple[int, int]], Counter[int]]:
    """The group and lane of each node that leaves a round, and the lines in each such group."""
    later = rounds[round_ + 1 : round_ + 2]
    first = LANES * sum(len(own.members) for own in later)
    places = {node: divmod(k, LANES) for k, node in enumerate(rounds[round_].all_ins, first)}
    places |= later[0].places if later else {}
    return places, Counter(group for group, _ in places.values())


def _ways_on(
    run: list[int], places: Mapping[int, tuple[int, int]], sizes: Mapping[int, int]
) -> list[tuple[int, int, int]]:
    """A lane, and its group and lane in the next round."""
    group, _ = places[run[0]]
    ways = [(lane, *places[node]) for lane, node in enumerate(run)]
    stay_together = ways == [(lane, group, lane) for lane in range(sizes[group])]
    return [(EVERY_LANE, group, 0)] if stay_together else ways


def _grouped(runs: list[list[Member]]) -> list[list[Member]]:
    groups, loose = [], defaultdict(list)
    for run in runs:
        if len(run) >= FULL_ENOUGH and len(set(map(_shape, run))) == 1:
            groups.append(run)
        else:
            for member in run:
                loose[_shape(member)].append(member)
    for alike in loose.values():
        alike.sort(key=lambda member: member.line)  # neighbours are often unplayed together
        groups += [alike[start : start + LANES] for start in range(0, len(alike), LANES)]
    return groups


def _shape(member: Member) -> tuple[object, ...]:
    rows = member.rows
    terminals = tuple((own.rows, own.folded_in) for own in rows.terminals)
    return *map(tuple, rows.nodes), terminals, tuple(line.rows for line in rows.exits)
