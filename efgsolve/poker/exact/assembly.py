"""Betting times cards: a block for each board, and in the last round for each part of the lines."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.core.processes import Processes
from efgsolve.kernels.cards.product import Terminals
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
from efgsolve.poker.lines import RoundRows, TerminalRows, lay_out_rounds, split_lines, terminal_rows
from efgsolve.poker.rules.betting import BettingTree
from efgsolve.poker.rules.locks import NodeLock
from efgsolve.poker.rules.model import Rules
from efgsolve.sequence.blocks import LayoutBuilder
from efgsolve.sequence.order import Sequences

# The entries that tables of all-ins may have, for each sequence of the last round.
ALL_IN_SHARE = 1 / 8


class _Needs(NamedTuple):
    """What the cards ask of the betting's blocks."""

    rounds: int
    runs_out_all_ins: bool
    has_tables: bool  # if so, the round before the last pays its own all-ins
    takes_riders: bool
    terminals: int  # in a block of the last round


class _Betting(NamedTuple):
    """What is the same on every board."""

    parts: list[list[RoundRows]]  # each round's blocks
    stakes: list[Terminals]  # by player, with a span for each part
    net_stakes: list[Terminals]


def assemble(
    positions: Positions, locks: Sequence[NodeLock], processes: Processes
) -> KroneckerPayoffs:
    deals, cards = positions.cards.build()
    parts, *stakes = _shared_betting(positions, cards)
    deals = deals[: len(parts)]
    work = _leaf_work(parts[-1], deals[-1])
    own = [_blocks(player, parts, deals).finish(work, processes) for player in (0, 1)]
    blocks = _parts_and_boards(parts, deals)[:, own[0].numbers]
    plain, net = ([_by_block(side, *blocks) for side in sides] for sides in stakes)
    payoffs = KroneckerPayoffs([Sequences(part) for part in own], plain, cards, net)
    payoffs.locks = [player_locks(positions, locks, p, payoffs.sequences[p]) for p in (0, 1)]
    return payoffs


def _shared_betting(positions: Positions, cards: CardSide) -> _Betting:
    """The games of a batch share their tree, and mostly this too."""
    tree, signals, (*earlier, last) = positions.tree, positions.cards, positions.rounds
    sequences = sum(rows * signals.counts(p)[-1] for p, rows in enumerate(last.action_rows))
    goes_on = {tree.nodes[line.node].kind == "decision" for line in last.lines}
    has_both = bool(earlier) and goes_on == {True, False}
    has_tables = has_both and cards.tabulate_all_ins(int(ALL_IN_SHARE * sequences))
    rules = positions.rules
    any_cards = replace(rules, board=rules.deck[: len(rules.board)], ranges=None, locks=None)
    rounds = len(positions.rounds), signals.runs_out_all_ins
    needs = _Needs(*rounds, has_tables, cards.takes_riders, signals.terminals_per_block())
    return tree.derived(_betting, any_cards, needs)


def _betting(tree: BettingTree, rules: Rules, needs: _Needs) -> _Betting:
    parts, stakes, net_stakes = _parts(tree, needs), [], []
    for player in 0, 1:
        paid = [[payments_of(rules, player, part) for part in round_] for round_ in parts]
        stakes.append(terminals_of(one_lane_each(part) for round_ in paid for part in round_))
        if needs.takes_riders:
            net_stakes.append(terminals_of(_net_sweeps(tree, player, parts[-1], paid)))
    return _Betting(parts, stakes, net_stakes)


def _parts(tree: BettingTree, needs: _Needs) -> list[list[RoundRows]]:
    *earlier, last = lay_out_rounds(tree, needs.rounds, needs.runs_out_all_ins)
    lines = last.lines
    if needs.has_tables:
        all_ins = [line for line in lines if tree.nodes[line.node].kind != "decision"]
        lines = [line for line in lines if tree.nodes[line.node].kind == "decision"]
        showdowns = [terminal_rows(tree.nodes[node], rows) for node, rows in all_ins]
        earlier[-1] = replace(earlier[-1], terminals=earlier[-1].terminals + showdowns)
    takes_lane = _is_showdown if needs.takes_riders else bool
    split = split_lines(tree, len(earlier), lines, needs.terminals, takes_lane)
    return [*([rows] for rows in earlier), split]


def _is_showdown(terminal: TerminalRows) -> bool:
    return terminal.folded_in is None


def _net_sweeps(
    tree: BettingTree, player: int, last: list[RoundRows], paid: list[list[list[Payment]]]
) -> list[Sweeps]:
    """`paid` is by round and part. Rounds before the last have one part."""
    earlier, sweeps = [list(whole) for [whole] in paid[:-1]], []
    for part, payments in zip(last, paid[-1], strict=True):
        net, moved_up = net_payments(tree, player, part, payments, is_first=not earlier)
        sweeps.append(sharing_lanes(net))
        if earlier:
            earlier[-1] += moved_up
    return [*map(one_lane_each, earlier), *sweeps]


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


def _parts_and_boards(parts: list[list[RoundRows]], deals: list[list[Deal]]) -> Array:
    """(2, blocks) their numbers over all rounds. The root block is part 0."""
    found, first = [np.zeros((2, 1), np.int64)], np.array([[1], [0]])
    for round_, boards in zip(parts, deals, strict=True):
        found.append(first + np.indices((len(boards), len(round_)))[::-1].reshape(2, -1))
        first += [[len(round_)], [len(boards)]]
    return np.hstack(found)


def _by_block(stakes: Terminals, parts: Array, boards: Array) -> Terminals:
    spans = stakes.spans[parts]
    spans["board"] = boards
    return stakes._replace(spans=spans)


def _leaf_work(parts: list[RoundRows], boards: list[Deal]) -> Array:
    signals = [sum(parents.size for parents in board.parent_signals) for board in boards]
    return np.outer(signals, [len(part.terminals) for part in parts]).ravel()
