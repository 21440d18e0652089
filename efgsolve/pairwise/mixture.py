"""A mixed strategy as a short list of allocations with their probabilities."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.pairwise.player import Player


@dataclass(frozen=True)
class Mixture:
    allocations: Array  # int32[count, fields]
    probabilities: Array

    @classmethod
    def of(cls, allocations: Array, weights: Array) -> "Mixture":
        """In ascending order, with repeats merged, zeros left out and the weights normalised."""
        used = weights > 0
        distinct, repeats = np.unique(allocations[used], axis=0, return_inverse=True)
        merged = np.bincount(repeats.ravel(), weights[used])
        return cls(distinct.astype(np.int32), merged / merged.sum())

    @classmethod
    def pure(cls, allocation: Array) -> "Mixture":
        return cls.of(allocation[None], np.ones(1))

    def marginals(self, player: Player) -> Array:
        slots = (self.allocations + player.starts[:-1]).ravel()
        return np.bincount(slots, self.probabilities.repeat(player.fields), player.slots)

    def compressed(self, features: list[Array]) -> "Mixture":
        """At most K + 1 of the allocations, with the same mean of K features (Caratheodory).

        `features[f][n]` holds those of n units on field f.
        """
        if len(self.allocations) <= sum(rows.shape[1] for rows in features) + 1:
            return self
        columns = [rows[units] for rows, units in zip(features, self.allocations.T, strict=True)]
        points = np.column_stack([np.ones(len(self.allocations)), *columns])
        return Mixture.of(self.allocations, _sparse_weights(points, self.probabilities))


def mixture_arrays(mixtures: Iterable[Mixture]) -> dict[str, Array]:
    """Every player's mixture, as a `Strategy` holds them."""
    arrays = {}
    for number, mixture in enumerate(mixtures, 1):
        arrays[f"allocations{number}"] = mixture.allocations
        arrays[f"probabilities{number}"] = mixture.probabilities
    return arrays


def stored_mixtures(arrays: Mapping[str, Array], players: int) -> list[Mixture]:
    return [
        Mixture(np.array(arrays[f"allocations{n}"]), np.array(arrays[f"probabilities{n}"]))
        for n in range(1, players + 1)
    ]


def _sparse_weights(points: Array, weights: Array) -> Array:
    """Weights with the same weighted sum of the points, on no more points than coordinates.

    Each round thins out the means of groups of points, and so drops half of the points.
    """
    weights, coordinates = weights.copy(), points.shape[1]
    while (left := np.flatnonzero(weights)).size > coordinates:
        groups = np.array_split(left, min(left.size, 2 * coordinates))
        totals = np.array([weights[group].sum() for group in groups])
        for group, total in zip(groups, totals, strict=True):
            weights[group] /= total
        means = np.array([weights[group] @ points[group] for group in groups])
        for group, total in zip(groups, _thinned(means, totals), strict=True):
            weights[group] *= total
    return weights


def _thinned(points: Array, weights: Array) -> Array:
    """Move the weights along each linear dependence of the points until one of them is zero."""
    dependences = np.linalg.qr(points, mode="complete").Q[:, points.shape[1] :].T
    while len(dependences):
        move = dependences[0]
        falling = np.flatnonzero(move > 0)
        dropped = falling[np.argmin(weights[falling] / move[falling])]
        weights = np.maximum(weights - weights[dropped] / move[dropped] * move, 0)
        weights[dropped] = 0
        # Eliminate the dropped point from the other dependences, with partial pivoting.
        pivot = np.argmax(np.abs(dependences[:, dropped]))
        unit = dependences[pivot] / dependences[pivot, dropped]
        dependences = np.delete(dependences - np.outer(dependences[:, dropped], unit), pivot, 0)
    return weights
