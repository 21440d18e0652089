"""Some boards of each round, as a tree: all that follow a board, or a sample of them."""

import functools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.poker.cards.deck import card_masks, combinations
from efgsolve.poker.deals import BoardClass, Deals

EVERY_BOARD = 2**62  # as a count of draws
GOLDEN_RATIO = (5**0.5 - 1) / 2  # whose multiples leave the evenest gaps


class Dealt(NamedTuple):
    """One round's boards. Those with the same parent are neighbours."""

    cards: Array  # (boards, cards dealt in play)
    parents: Array  # (boards,) among the round before
    chances: Array  # (boards,) given the parent, for two hands that share no card with the board


Runouts = list[Dealt]


def one_board(sizes: Sequence[int], cards: Sequence[int]) -> Runouts:
    """A board as it stood in each round, when it had these sizes."""
    first, certain = np.zeros(1, np.int64), np.ones(1)
    return [Dealt(np.array([cards[:size]], np.uint8), first, certain) for size in sizes]


def sampled(
    deals: Deals, draws: Sequence[int], random: "np.random.Generator", start: Sequence[Dealt] = ()
) -> Runouts:
    """In each round after `start`, so many different boards follow each one, or all there are."""
    runouts, deck = list(start), np.array(deals.unseen, np.uint8)
    for round_ in range(len(start), len(draws)):
        before = runouts[-1].cards if runouts else np.zeros((1, 0), np.uint8)
        size, left = deals.rules.rounds[round_].board_cards, len(deck) - before.shape[1]
        ways, is_left = ways_to_draw(left, size), card_masks(before)[:, None] >> deck & 1 == 0
        count = min(draws[round_], len(ways))
        picks = [random.choice(len(ways), count, replace=False) for _ in before]
        new = np.vstack([deck[own][ways[pick]] for own, pick in zip(is_left, picks, strict=True)])
        parents = np.arange(len(before)).repeat(count)
        chance = len(ways) / count * deals.next_chance(round_)
        runouts.append(Dealt(np.hstack([before[parents], new]), parents, np.full(len(new), chance)))
    return runouts


def spread(deals: Deals, start: Sequence[Dealt], count: int, offset: float, turn: int) -> Runouts:
    """`start`, which has one board, up to the next round that deals, and there `count` boards.

    These lie evenly along a line of all such boards by kind. With a uniform `offset` each is as
    likely as any other, and the turns of one offset fill each other's gaps, so their luck cancels.
    """
    runouts, rounds = list(start), deals.rules.rounds
    before = runouts[-1].cards if runouts else np.zeros((1, 0), np.uint8)
    while not (size := rounds[len(runouts)].board_cards):
        chances = np.full(1, deals.next_chance(len(runouts)))
        runouts.append(Dealt(before, np.zeros(1, np.int64), chances))
    line = _by_kind(tuple(card for card in deals.unseen if card not in before[0]), size)
    count = min(count, len(line))
    places = (np.arange(count) + (offset + turn * GOLDEN_RATIO) % 1) * len(line) / count
    cards = np.hstack([before.repeat(count, axis=0), line[places.astype(int) % len(line)]])
    chances = np.full(count, len(line) / count * deals.next_chance(len(runouts)))
    return [*runouts, Dealt(cards, np.zeros(count, np.int64), chances)]


def order_by_kind(boards: Array) -> Array:
    """Paired boards lie together, then those of as many suits, and then those of like ranks."""
    ranks, suits = np.sort(boards // 4), np.sort(boards % 4)
    changes = (np.count_nonzero(np.diff(own), axis=1) for own in (suits, ranks))
    return np.lexsort([*ranks.T, *changes])


def of_classes(deals: Deals, boards: Sequence[BoardClass], parents: Sequence[BoardClass]) -> Dealt:
    """Each board stands for its class. Its field `parent` is a place in `parents`."""
    places, counts = np.array([(board.parent, board.count) for board in boards]).T.copy()
    copies = counts / np.array([parent.count for parent in parents])[places]
    cards = np.array([board.cards for board in boards], np.uint8)
    return Dealt(cards, places, copies * deals.next_chance(boards[0].round))


@functools.lru_cache(8)
def _by_kind(cards: tuple[int, ...], size: int) -> Array:
    boards = combinations(cards, size)
    return boards[order_by_kind(boards)]


@functools.cache
def ways_to_draw(cards: int, drawn: int) -> Array:
    return combinations(range(cards), drawn)
