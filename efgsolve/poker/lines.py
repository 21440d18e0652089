"""The betting tree as rows of blocks. A line is one way for the betting to enter a round."""

import bisect
import functools
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from efgsolve.kernels.simd.lanes import LANES
from efgsolve.poker.rules.betting import BettingNode, BettingTree
from efgsolve.poker.rules.model import Rules
from efgsolve.poker.rules.payoffs import Stakes, stakes
from efgsolve.sequence.blocks import LayoutBuilder, NodeRows

Rows = tuple[int, int]  # each player's latest sequence


class Line(NamedTuple):
    node: int
    rows: Rows  # in the previous round's block


class TerminalRows(NamedTuple):
    rows: Rows
    fold_stake: float  # what Player 1 wins by a fold
    showdown_stake: float
    folded_in: int | None = None  # the round


@dataclass
class RoundRows:
    """What follows some lines within one round."""

    lines: list[Line]
    nodes: tuple[list[NodeRows], ...] = field(default_factory=lambda: ([], []))
    entering: tuple[list[Rows], ...] = field(default_factory=lambda: ([], []))  # those nodes
    terminals: list[TerminalRows] = field(default_factory=list)
    reached: list[Line] = field(default_factory=list)  # every node, depth first, with its rows here
    exits: list[Line] = field(default_factory=list)
    first_rows: dict[int, int] = field(default_factory=dict)  # of a decision, among action rows
    action_rows: list[int] = field(default_factory=lambda: [0, 0])

    @functools.cached_property
    def exit_numbers(self) -> dict[int, int]:
        """By node, its line in the next round."""
        return {line.node: number for number, line in enumerate(self.exits)}

    def line_of(self, node: int) -> int:
        """Nodes are numbered depth first, so it is the last line that starts no later."""
        return bisect.bisect_right(self.lines, node, key=lambda line: line.node) - 1


def lay_out_rounds(tree: BettingTree, rounds: int, run_out_all_ins: bool) -> list[RoundRows]:
    """Each round's betting. All-ins stay in their round, or go on as lines to the last one."""
    return tree.derived(_lay_out_rounds, rounds, run_out_all_ins)


def _lay_out_rounds(tree: BettingTree, rounds: int, run_out_all_ins: bool) -> list[RoundRows]:
    lines, laid_out = [Line(0, (LayoutBuilder.ROOT_ROW,) * 2)], []
    for round_ in range(rounds):
        if lines:
            showdowns = round_ == rounds - 1 or not run_out_all_ins
            laid_out.append(_lay_out(tree, round_, lines, showdowns))
            lines = laid_out[-1].exits
    return laid_out


def lay_out_line(tree: BettingTree, round_: int, line: Line, is_last: bool) -> RoundRows:
    """One line alone. All-ins go on to the last round."""
    return _lay_out(tree, round_, [line], is_last)


def split_lines(
    tree: BettingTree,
    round_: int,
    lines: list[Line],
    terminals: int,
    takes_lane: Callable[[TerminalRows], bool],
) -> list[RoundRows]:
    """The last round in parts of `terminals` to twice that, cut where groups come out fullest."""
    alone = (lay_out_line(tree, round_, line, True) for line in lines)
    counts = [sum(map(takes_lane, own.terminals)) for own in alone]
    parts, start = [], 0
    while start < len(counts):
        total, cuts = 0, []
        for end in range(start + 1, len(counts) + 1):
            total += counts[end - 1]
            if end == len(counts) and total <= 2 * terminals:
                cuts = [(0.0, end)]
            elif total >= terminals and (total <= 2 * terminals or not cuts):
                cuts.append((-total % LANES / total, end))
            if total > 2 * terminals:
                break
        _, end = min(cuts)
        parts.append(_lay_out(tree, round_, lines[start:end], True))
        start = end
    return parts


def terminal_rows(node: BettingNode, rows: Rows) -> TerminalRows:
    if node.kind == "showdown":
        return TerminalRows(rows, 0.0, min(node.committed))
    lost = node.committed[node.player]
    return TerminalRows(rows, lost if node.player else -lost, 0.0, node.round)


def stakes_of(rules: Rules, player: int, listed: list[TerminalRows]) -> Stakes:
    folds = np.array([terminal.fold_stake for terminal in listed], float)
    showdowns = np.array([terminal.showdown_stake for terminal in listed], float)
    rake = pots = 2 * (abs(folds) + showdowns) * bool(rules.rake)  # 0 for a blank
    if rules.rake:
        rake = np.array(list(map(rules.rake_on, pots, (own.folded_in for own in listed))))
    return stakes(rules, player, folds, showdowns, rake)


def node_stakes(rules: Rules, player: int, nodes: Iterable[BettingNode]) -> Stakes:
    return stakes_of(rules, player, [terminal_rows(node, (0, 0)) for node in nodes])


def payoff_at(rules: Rules, player: int, node: BettingNode, result: int) -> float:
    """`result` is 1 with the better hand, 0 with an equal one and -1 with the worse."""
    [sure], [step], [tie] = node_stakes(rules, player, [node])
    return float(sure + step * result + tie * (result == 0))


def _lay_out(tree: BettingTree, round_: int, lines: list[Line], showdowns: bool) -> RoundRows:
    laid_out = RoundRows(lines)
    pending = [Line(line.node, (row, row)) for row, line in enumerate(lines)][::-1]
    while pending:
        index, rows = here = pending.pop()
        laid_out.reached.append(here)
        node = tree.nodes[index]
        player = node.player
        if node.round > round_ or (node.kind == "showdown" and not showdowns):
            laid_out.exits.append(here)
        elif node.kind != "decision":
            laid_out.terminals.append(terminal_rows(node, rows))
        else:
            laid_out.first_rows[index] = first = laid_out.action_rows[player]
            laid_out.action_rows[player] += len(node.children)
            laid_out.nodes[player].append(NodeRows(len(node.children), rows[player]))
            laid_out.entering[player].append(rows)
            for row, child in reversed(list(enumerate(node.children, len(lines) + first))):
                pending.append(Line(child, (rows[0], row) if player else (row, rows[1])))
    return laid_out
