"""Exact equities, for the showdowns that come while there are still cards to deal."""

import math
import mmap
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from efgsolve.core.arrays import Array, starts_of
from efgsolve.core.cache import Cache, CachedArrays
from efgsolve.core.digests import digest_of
from efgsolve.kernels.boards.all_ins import AllIns, Sweeps, Tables
from efgsolve.kernels.cards.completions import (
    BATCH,
    KINDS,
    LISTED,
    Completions,
    list_completions,
    tally_wins,
)
from efgsolve.poker.cards.deck import suited_masks
from efgsolve.poker.cards.ranking import RANKING_CODES
from efgsolve.poker.counting import board_counts, signal_counts
from efgsolve.poker.deals import BoardClass, Deals, HandClasses
from efgsolve.poker.rules.model import Rules
from efgsolve.poker.rules.situation import board_size
from efgsolve.poker.runouts import ways_to_draw
from efgsolve.poker.showdowns import cards_to_come, mean_showdowns, run_out_count
from efgsolve.poker.traversal.boards import hand_numbers, slots_of

MOST_RUN_OUTS = 2_500  # of a dealt board; with more, an all-in goes on through the sampled boards
FEW_RUN_OUTS = 200  # so few are counted faster than their table is read
MOST_TABLE_BYTES = 1.3e9  # hold'em's flops take 1 GB
LARGE_TABLE_BYTES = 2**16
UNEVEN = 1.11  # boards differ in their classes, and the large tables outweigh the small

CACHE = Cache("all-ins", "table of equities")
VERSION = 1


def is_opening(rules: Rules, round_: int) -> bool:
    """Whether no card has been dealt in play yet."""
    return board_size(rules, round_) == len(rules.board)


def exact_rounds(rules: Rules) -> list[int]:
    """Those before the last whose all-ins can be valued exactly."""
    early = range(len(rules.rounds) - 1)
    return [r for r in early if is_opening(rules, r) or run_out_count(rules, r) <= MOST_RUN_OUTS]


def table_bytes(deals: Deals, round_: int) -> float:
    """About what the tables of all a round's boards hold, or infinity if they are swept instead."""
    rules = deals.rules
    if is_opening(rules, round_):
        return 8.0 * len(deals.hands) ** 2
    every = Deals(replace(rules, ranges=None, suit_changes=deals.suit_changes))
    boards, signals = board_counts(every)[round_], signal_counts(every, 0)[round_]
    held = UNEVEN * signals**2 / boards * (1 + bool(rules.icm))  # two bytes in half of the entries
    return held if held <= MOST_TABLE_BYTES * (1 + bool(rules.icm)) else math.inf


class _Table(NamedTuple):
    """One board's part of the kernels' `Tables`."""

    classes: Array
    sizes: Array
    wins: Array
    ties: Array


class ExactEquities:
    """Of one round. Threads may share one."""

    def __init__(self, deals: Deals, round_: int) -> None:
        self._deals = deals
        self._round = round_
        self._has_tables = table_bytes(deals, round_) < math.inf
        self._chance = 1 / run_out_count(deals.rules, round_, 2 * deals.rules.hole_cards)
        self._made: dict[int, _Table] = {}  # by board; a cached method would outlive its run

    def on(self, boards: Array) -> AllIns:
        """`boards` is (boards, cards dealt in play)."""
        deals, masks = self._deals, suited_masks(boards)
        counts = self._tables(boards) if self._has_tables else _sweeps(deals, boards)
        is_live = masks[:, None] & deals.hands.suited_masks == 0
        return AllIns(counts, self._chance, is_live, hand_numbers(deals), slots_of(deals))

    def _tables(self, boards: Array) -> Tables:
        hands, listed = self._deals.hands, []
        classes, leaders, sizes = np.zeros((3, len(boards), len(hands)), np.int32)
        for row, cards in enumerate(boards.tolist()):
            index, symmetry = self._deals.find(self._round, cards)
            if index not in self._made:
                self._made[index] = self._make_table(index)
            listed.append(table := self._made[index])
            own = table.classes[hands.numbers(symmetry[hands.cards])]
            live = np.flatnonzero(own >= 0)
            classes[row, live], leaders[row, own[live]] = own[live], live
            sizes[row, : len(table.sizes)] = table.sizes
        starts = starts_of(np.array([own.wins.size for own in listed]))
        wins, ties = (np.concatenate(own) for own in list(zip(*listed, strict=True))[2:])
        return Tables(classes, leaders, sizes, starts, wins, ties)

    def _make_table(self, index: int) -> _Table:
        deals, rules = self._deals, self._deals.rules
        board = deals.boards_in(self._round)[index]
        classes, names = deals.classes(board), ["wins", "ties"][: 1 + bool(rules.icm)]

        def count() -> CachedArrays:
            return dict(zip(names, self._counts(board, classes), strict=False))

        if board.cards and not rules.board and run_out_count(rules, self._round) > FEW_RUN_OUTS:
            cards = rules.deck, rules.hole_cards, rules.ranking, board.cards, cards_to_come(rules)
            content = {"all-ins": VERSION, "cards": cards, "classes": digest_of(classes.of_hand)}
            counts = CACHE.get(content | {"of": names}, count)
        else:
            counts = count()
        wins = _in_own_pages(counts["wins"])
        ties = _in_own_pages(counts.get("ties", wins[:0]))
        return _Table(classes.of_hand, classes.sizes, wins, ties)

    def _counts(self, board: BoardClass, classes: HandClasses) -> Iterator[Array]:
        """The wins less losses, and then the ties."""
        deals, leaders, sizes = self._deals, classes.hands, classes.sizes
        live = np.flatnonzero(classes.of_hand >= 0)
        by_class = live[np.argsort(classes.of_hand[live], kind="stable")]
        is_kept = np.tri(len(leaders), dtype=bool)
        apart = deals.hands.masks[leaders, None] & deals.hands.masks == 0

        def summed(rows: Array) -> Array:
            return np.add.reduceat((rows * apart).take(by_class, axis=1), starts_of(sizes), axis=1)

        if not board.cards:
            yield from (
                summed(own[leaders] / self._chance)[is_kept] for own in mean_showdowns(deals.rules)
            )
            return
        [masks] = _completed(deals, np.array([board.cards], np.uint8))
        wins, levels = np.zeros(apart.shape, np.int16), np.empty((BATCH, apart.shape[1]), np.int16)
        tally_wins(_completions(deals, masks), leaders, levels, wins)
        won = summed(wins)
        lost = won.T * sizes // sizes[:, None]
        dtype = np.int16 if len(deals.symmetries) / self._chance < 2**15 else float
        yield (won - lost)[is_kept].astype(dtype)
        yield (round(1 / self._chance) * summed(apart) - won - lost)[is_kept].astype(dtype)


def _in_own_pages(table: Array) -> Array:
    """Between a thread's passing arrays, its memory would not come back when the run ends."""
    if table.nbytes < LARGE_TABLE_BYTES:
        return table
    copy = np.frombuffer(mmap.mmap(-1, table.nbytes, access=mmap.ACCESS_COPY), table.dtype)
    copy[:] = table
    return copy


def _sweeps(deals: Deals, boards: Array) -> Sweeps:
    following = _completed(deals, boards)
    masks, rows = np.unique(following, return_inverse=True)
    return Sweeps(_completions(deals, masks), rows.reshape(following.shape))


def _completed(deals: Deals, boards: Array) -> Array:
    """(boards, run-outs) suited masks of all the cards dealt in play."""
    masks, deck = suited_masks(boards)[:, None], np.array(deals.unseen, np.uint8)
    drawn = suited_masks(
        deck[ways_to_draw(len(deck), cards_to_come(deals.rules) - boards.shape[1])]
    )
    return (masks | drawn)[masks & drawn == 0].reshape(len(boards), -1)


def _completions(deals: Deals, masks: Array) -> Completions:
    rules, hands = deals.rules, deals.hands
    shape = len(masks), len(hands)
    found = Completions(np.empty(shape, LISTED), np.empty(np.add(shape, [0, 1]), np.uint16))
    boards, scratch = masks | suited_masks(rules.board), np.empty((5, KINDS), np.int32)
    list_completions(
        RANKING_CODES[rules.ranking],
        boards,
        hands.cards.astype(np.int64),
        slots_of(deals),
        scratch,
        found,
    )
    return found
