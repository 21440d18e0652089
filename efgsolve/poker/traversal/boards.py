"""Runouts as the kernels take them: the hands on each board, and what each player sees of them."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from efgsolve.core.arrays import Array, starts_of
from efgsolve.kernels.boards.by_bucket import BLOCK, BucketBoards, fill_boards
from efgsolve.kernels.boards.by_hand import SLOTS, HandBoards
from efgsolve.kernels.cards import holdings
from efgsolve.kernels.cards.holdings import Boards
from efgsolve.kernels.cards.showdowns import HAND, HAND_BITS
from efgsolve.kernels.simd.lanes import LANES
from efgsolve.poker.cards.deck import suited_masks
from efgsolve.poker.cards.hands import Hands
from efgsolve.poker.cards.ranking import rated_hands
from efgsolve.poker.deals import BoardClass, Deals
from efgsolve.poker.runouts import Dealt, Runouts
from efgsolve.poker.sight import Sight


class Seen(NamedTuple):
    """By one player, on a round's boards. These are the fields of the kernels' `Side`."""

    firsts: Array
    counts: Array
    buckets: Array
    signals: int


def seen_in(sight: Sight, player: int, runouts: Runouts, hands: Array) -> list[Seen]:
    found = []
    for round_, (textures, buckets) in enumerate(sight.sort(player, runouts, hands)):
        counts = sight.by_board(player, round_).astype(np.int64)
        buckets = np.ascontiguousarray(buckets, np.int32)
        found.append(
            Seen(starts_of(counts)[textures], counts[textures], buckets, int(counts.sum()))
        )
    return found


def weights_of(runouts: Runouts) -> list[Array]:
    """By round, each board's chance since the start."""
    weights = [np.ones(1)]
    for dealt in runouts:
        weights.append(weights[-1][dealt.parents] * dealt.chances)
    return weights[1:]


def strengths_on(deals: Deals, round_: int, cards: Array) -> Array:
    """(boards, hands), -1 for a blocked hand. Before the last round all others tie."""
    rules, masks = deals.rules, suited_masks(cards)
    if round_ + 1 == len(rules.rounds):
        return (
            rated_hands(rules.ranking, masks | suited_masks(rules.board), deals.hands) >> HAND_BITS
        )
    return -(masks[:, None] & deals.hands.suited_masks != 0).astype(np.int64)


def by_hand(deals: Deals, round_: int, dealt: Dealt, weights: Array, order: Array) -> HandBoards:
    strengths = strengths_on(deals, round_, dealt.cards)
    keys = np.sort(strengths.astype(np.uint32).astype(np.int64) << HAND_BITS | hand_numbers(deals))
    hands, live = (keys & HAND).astype(np.uint16), (strengths >= 0).sum(axis=1)
    fields = hands, keys >> HAND_BITS, live, slots_of(deals)
    return HandBoards(order, dealt.parents, dealt.chances, weights, *fields)


def by_bucket(deals: Deals, dealt: Dealt, weights: Array, seen: Seen, dtype: DTypeLike) -> Any:
    (count, hands), buckets = seen.buckets.shape, -(-int(seen.counts[0]) // BLOCK) * BLOCK
    boards = BucketBoards(
        order=np.zeros(count, np.int64),
        parents=dealt.parents,
        chances=dealt.chances,
        weights=weights,
        hands=np.zeros((count, hands), np.uint16),
        copies=np.zeros((count, hands), dtype),
        ends=np.zeros((count, buckets), np.uint64),
        sizes=np.zeros((count, buckets), dtype),
        pairs=np.zeros((count, buckets // BLOCK, buckets + BLOCK, BLOCK), dtype),
        slots=slots_of(deals),
        every_hand=hand_numbers(deals),
    )
    held, met = (
        np.empty((SLOTS + 1, buckets), np.int32),
        np.zeros((count, buckets, buckets), np.int32),
    )
    order = boards.order[: fill_boards(seen.firsts, seen.buckets.copy(), held, met, boards)]
    return boards._replace(order=order[np.lexsort([seen.firsts[order], dealt.parents[order]])])


def swept_boards(hands: Hands, strengths: Array, signals: Array, chances: Array) -> Boards:
    """For best replies. `strengths` and `signals` are (boards, hands)."""
    shape, (cards, slots) = signals.shape, np.unique(hands.slots, return_inverse=True)
    keys = (strengths << holdings.SIGNAL_BITS | signals) << HAND_BITS | np.arange(shape[1])
    keys.sort()
    boards = Boards(
        chances=chances,
        held=np.empty(shape, holdings.HELD),
        holdings=np.empty((shape[0], 3 * shape[1] + holdings.FETCHED_AHEAD), holdings.HOLDING),
        ties=np.empty(shape, holdings.TIE_ENDS),
        tie_counts=np.empty(shape[0], np.int64),
        slots=len(cards) + 1,
    )
    from_one = slots.reshape(-1, 2).astype(np.uint8) + 1
    holdings.list_holdings(keys, from_one, np.empty(boards.slots, np.int64), boards)
    return boards


def suit_classes(deals: Deals, boards: Sequence[BoardClass]) -> tuple[Array, Array]:
    """The arguments `least` and `shares` of the kernel `share_values`."""
    least = np.array([deals.images[board.symmetries].min(axis=0) for board in boards])
    return least, np.array([1 / np.bincount(own)[own] for own in least])


def hand_numbers(deals: Deals) -> Array:
    return np.arange(len(deals.hands), dtype=np.uint16)


def slots_of(deals: Deals) -> Array:
    return deals.hands.slots.astype(np.uint16) * np.uint16(LANES)
