"""Betting times cards: a block for each board, and in the last round for each part of the lines."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.core.processes import Processes
from efgsolve.poker.exact.kronecker import CardSide, KroneckerPayoffs
from efgsolve.poker.exact.locking import player_locks
from efgsolve.poker.exact.payments import (
    Payment,
    Sweeps,
    net_payments,
    one_lane_each,
    payments_of,
    sharing_lanes,
    terminals_of,
)
from efgsolve.poker.exact.positions import Positions
from efgsolve.poker.exact.signals import Deal
from efgsolve.poker.lines import RoundRows, TerminalRows, split_lines, terminal_rows
from efgsolve.poker.rules.betting import BettingTree
from efgsolve.poker.rules.locks import NodeLock
from efgsolve.sequence.blocks import LayoutBuilder
from efgsolve.sequence.order import Sequences

# The entries that tables of all-ins may have, for each sequence of the last round.
ALL_IN_SHARE = 1 / 8


def assemble(
    positions: Positions, locks: Sequence[NodeLock], processes: Processes
) -> KroneckerPayoffs:
    deals, cards = positions.cards.build()
    parts = _parts(positions, cards)
    deals = deals[: len(parts)]
    work = _leaf_work(parts[-1], deals[-1])
    own = [_blocks(player, parts, deals).finish(work, processes) for player in (0, 1)]
    boards, stakes, net_stakes = [len(round_) for round_ in deals], [], []
    for player in 0, 1:
        paid = [[payments_of(positions.rules, player, part) for part in round_] for round_ in parts]
        listed = [list(map(one_lane_each, round_)) for round_ in paid]
        stakes.append(terminals_of(listed, boards, own[0].numbers))
        if cards.takes_riders:
            listed = _net_sweeps(positions.tree, player, parts[-1], paid)
            net_stakes.append(terminals_of(listed, boards, own[0].numbers))
    payoffs = KroneckerPayoffs([Sequences(part) for part in own], stakes, cards, net_stakes)
    payoffs.locks = [player_locks(positions, locks, p, payoffs.sequences[p]) for p in (0, 1)]
    return payoffs


def _parts(positions: Positions, cards: CardSide) -> list[list[RoundRows]]:
    """Each round's blocks on one board."""
    tree, signals, (*earlier, last) = positions.tree, positions.cards, positions.rounds
    lines = [line for line in last.lines if tree.nodes[line.node].kind == "decision"]
    all_ins = [line for line in last.lines if tree.nodes[line.node].kind != "decision"]
    sequences = sum(rows * signals.counts(p)[-1] for p, rows in enumerate(last.action_rows))
    if earlier and lines and all_ins and cards.tabulate_all_ins(int(ALL_IN_SHARE * sequences)):
        showdowns = [terminal_rows(tree.nodes[node], rows) for node, rows in all_ins]
        earlier[-1] = replace(earlier[-1], terminals=earlier[-1].terminals + showdowns)
    else:
        lines = last.lines
    takes_lane = _is_showdown if cards.takes_riders else bool
    split = split_lines(tree, len(earlier), lines, signals.terminals_per_block(), takes_lane)
    return [*([rows] for rows in earlier), split]


def _is_showdown(terminal: TerminalRows) -> bool:
    return terminal.folded_in is None


def _net_sweeps(
    tree: BettingTree, player: int, last: list[RoundRows], paid: list[list[list[Payment]]]
) -> list[list[Sweeps]]:
    """`paid` is by round and part, as is the result. Rounds before the last have one part."""
    earlier, sweeps = [list(whole) for [whole] in paid[:-1]], []
    for part, payments in zip(last, paid[-1], strict=True):
        net, moved_up = net_payments(tree, player, part, payments, is_first=not earlier)
        sweeps.append(sharing_lanes(net))
        if earlier:
            earlier[-1] += moved_up
    return [*([one_lane_each(payments)] for payments in earlier), sweeps]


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
