"""Betting times cards: a block for each board, and in the last round for each part of the lines."""

from collections.abc import Sequence

import numpy as np

from efgsolve.core.arrays import Array, starts_of
from efgsolve.core.processes import Processes
from efgsolve.kernels.cards.product import SPAN, Terminals
from efgsolve.kernels.simd.lanes import LANES
from efgsolve.poker.exact.kronecker import KroneckerPayoffs
from efgsolve.poker.exact.locking import player_locks
from efgsolve.poker.exact.positions import Positions
from efgsolve.poker.exact.signals import Deal
from efgsolve.poker.lines import RoundRows, TerminalRows, split_lines, stakes_of
from efgsolve.poker.rules.locks import NodeLock
from efgsolve.poker.rules.model import Rules
from efgsolve.sequence.blocks import LayoutBuilder
from efgsolve.sequence.order import Sequences


def assemble(
    positions: Positions, locks: Sequence[NodeLock], processes: Processes
) -> KroneckerPayoffs:
    tree, rounds, signals = positions.tree, positions.rounds, positions.cards
    deals, cards = signals.build()
    parts = [[rows] for rows in rounds[:-1]]
    parts.append(split_lines(tree, len(rounds) - 1, rounds[-1], signals.terminals_per_block()))
    deals = deals[: len(rounds)]
    work = _leaf_work(parts[-1], deals[-1])
    own = [_blocks(player, parts, deals).finish(work, processes) for player in (0, 1)]
    groups = [[_grouped(part.terminals) for part in round_] for round_ in parts]
    spans = _spans(groups, deals)[own[0].numbers]
    listed = [terminal for round_ in groups for part in round_ for terminal in part]
    stakes = [_stakes(positions.rules, player, spans, listed) for player in (0, 1)]
    payoffs = KroneckerPayoffs([Sequences(part) for part in own], stakes, cards)
    payoffs.locks = [player_locks(positions, locks, p, payoffs.sequences[p]) for p in (0, 1)]
    return payoffs


def _blocks(player: int, parts: list[list[RoundRows]], deals: list[list[Deal]]) -> LayoutBuilder:
    builder, above = LayoutBuilder(), [0]
    for round_, boards in zip(parts, deals, strict=True):
        shapes = [
            builder.add_shape([line.rows[player] for line in part.lines], part.nodes[player])
            for part in round_
        ]
        added = []
        for board in boards:
            signals = builder.add_signals(board.parent_signals[player])
            added += [builder.add_block(shape, signals, above[board.parent]) for shape in shapes]
        above = added
    return builder


def _leaf_work(parts: list[RoundRows], boards: list[Deal]) -> Array:
    signals = [sum(parents.size for parents in board.parent_signals) for board in boards]
    return np.outer(signals, [len(part.terminals) for part in parts]).ravel()


def _grouped(terminals: list[TerminalRows]) -> list[TerminalRows]:
    """Folds come last, as a group of folds alone needs no ranking; blanks fill the last group."""
    blanks = [TerminalRows((0, 0), 0.0, 0.0)] * (-len(terminals) % LANES)
    return sorted(terminals, key=lambda terminal: not terminal.showdown_stake) + blanks


def _spans(groups: list[list[list[TerminalRows]]], deals: list[list[Deal]]) -> Array:
    spans, first_board, first_terminal = [(0, 0, 0)], 0, 0  # the root block has no terminal
    for parts, boards in zip(groups, deals, strict=True):
        counts = np.array([len(part) for part in parts])
        limits = list(zip(first_terminal + starts_of(counts), counts, strict=True))
        for board in range(first_board, first_board + len(boards)):
            spans += [(board, first, first + count) for first, count in limits]
        first_board += len(boards)
        first_terminal += counts.sum()
    return np.array(spans, SPAN)


def _stakes(rules: Rules, player: int, spans: Array, listed: list[TerminalRows]) -> Terminals:
    return Terminals(
        spans=spans,
        own_rows=np.array([terminal.rows[player] for terminal in listed], np.int32),
        other_rows=np.array([terminal.rows[1 - player] for terminal in listed], np.int32),
        **stakes_of(rules, player, listed)._asdict(),
    )
