"""What a lock taken from a run holds: each hand's own play at the node."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.poker.cards.hands import Hands

LEAST_COST = 1e-7  # of the largest
NEGLIGIBLE = 1e-14  # of the range


class HandPlay(NamedTuple):
    """In an abstraction there is one board without cards, and signals stand in place of hands."""

    boards: Array  # (boards, cards dealt in play)
    hands: Array  # (hands, hole cards)
    probabilities: Array  # (boards, actions, hands); NaN where a hand is not locked

    def play(self, dealt: tuple[int, ...], hands: Array) -> Array:
        """Each round's cards come highest first, as in `boards`."""
        board = max(np.flatnonzero((self.boards == dealt).all(axis=1)), default=-1)
        numbers = Hands(self.hands).numbers(hands)
        play = self.probabilities[board][:, numbers].astype(float)
        return np.where((numbers < 0) | (board < 0), np.nan, play / play.sum(axis=0))

    def after(self, dealt: tuple[int, ...]) -> "HandPlay":
        """On the boards that start with these cards, which are then no longer dealt in play."""
        agree = (self.boards[:, : len(dealt)] == dealt).all(axis=1)
        return HandPlay(self.boards[agree, len(dealt) :], self.hands, self.probabilities[agree])


def moved_to(frequencies: Array, played: Array, shares: Array, values: Array) -> Array:
    """The play that has these overall frequencies, reached from `played` at the least cost.

    Hands change from actions that are played too often to those that are played too seldom, the
    cheapest change first. That may be a chain: for fewer raises and more folds, a strong hand calls
    and a weak caller folds. Hands that a change costs the same change alike. `played` and its
    `values` are (actions, hands), and `shares` says how often each hand is held.
    """
    masses = played * shares / shares.sum()
    surplus = masses.sum(axis=1) - frequencies
    losses = np.nan_to_num(values[:, None] - values)  # (from, to, hands)
    losses /= np.abs(losses).max() or 1
    costs = np.maximum(losses, 0) + LEAST_COST * (2 + losses)  # no change is free, so none circles
    while min(surplus.max(), -surplus.min()) > NEGLIGIBLE:
        offers = np.where(masses[:, None] > 0, costs, np.inf)
        cheapest = offers.min(axis=2)
        path = _cheapest_path(cheapest, surplus)
        steps = [(a, b, masses[a] * (offers[a, b] == cheapest[a, b])) for a, b in pairwise(path)]
        amount = min(surplus[path[0]], -surplus[path[-1]], *(held.sum() for *_, held in steps))
        for source, target, held in steps:
            moving = held * (amount / held.sum())
            masses[source] -= moving
            masses[target] += moving
        surplus[[path[0], path[-1]]] += -amount, amount
    masses[frequencies == 0] = 0  # what rounding left
    totals = masses.sum(axis=0)
    return np.where(totals > 0, masses / np.where(totals > 0, totals, 1), frequencies[:, None])


def _cheapest_path(costs: Array, surplus: Array) -> list[int]:
    """Through the actions, from one that is played too often to one that is played too seldom."""
    from scipy.sparse import csgraph, csr_array

    graph, sources = csr_array(np.nan_to_num(costs, posinf=0)), np.flatnonzero(surplus > NEGLIGIBLE)
    distances, before, _ = csgraph.dijkstra(graph, True, sources, True, min_only=True)
    path = [int(np.where(surplus < -NEGLIGIBLE, distances, np.inf).argmin())]
    while before[path[0]] >= 0:
        path.insert(0, int(before[path[0]]))
    return path
