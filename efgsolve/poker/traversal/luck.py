"""The part of a first board's outcome that comes of how well the board suits each hand.

A hand's value in a line is foretold from what is cheap to know on every board: the histogram of its
final strength, the share of the opponent's range that it is ahead of, and how strong that range is.
What is foretold, less its mean over all boards, is luck. Taking it away only lessens the noise.
"""

import functools

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.kernels.cards.showdowns import HAND_BITS
from efgsolve.poker.abstraction.store import in_batches
from efgsolve.poker.abstraction.strengths import board_histograms
from efgsolve.poker.cards.ranking import scores
from efgsolve.poker.traversal.responses import Responses

RIDGE = 0.1  # over the count of draws, and of each clue's own variance
SQUARINGS = 4  # the share of the range that a hand leads enters to the powers 1, 2, 4 and 8


class Luck:
    def __init__(self, responses: Responses, chances: Array) -> None:
        """`chances` are those of all first boards."""
        self._deals = deals = responses.deals
        self._chances = chances
        self._cards = np.array([board.cards for board in responses.first_boards], np.uint8)
        self._ranges = np.array([own.opposing for own in responses.entries()], np.float32)
        members = deals.images.min(axis=0)[:, None] == responses.starting_hands
        self._to_classes = (members / members.sum(axis=0)).astype(np.float32)
        self._histograms = board_histograms(deals.rules, self._cards, deals.hands.cards)

    def of(self, boards: Array, values: Array) -> Array:
        """`values` is (draws, starting hands, lines), from these boards, and so is the result.

        Each draw's luck is fitted on the other draws, so that no noise is explained away.
        """
        drawn, rows = np.unique(boards, return_inverse=True)
        luck = np.zeros_like(values)
        for line, (opposing, mean) in enumerate(zip(self._ranges, self._means, strict=True)):
            clues = np.stack([own @ self._to_classes for own in self._clues(drawn, opposing)], -1)
            luck[..., line] = _fitted_luck(clues[rows].astype(float), mean, values[..., line], rows)
        return luck

    @functools.cached_property
    def _means(self) -> Array:
        """(lines, starting hands, clues) over all boards."""
        boards, chances = np.arange(len(self._cards)), self._chances.astype(np.float32)

        def total(batch: slice) -> Array:
            by_line = (self._clues(boards[batch], opposing) for opposing in self._ranges)
            return np.array([[chances[batch] @ own for own in clues] for clues in by_line], float)

        totals = in_batches(total, len(boards), 4 * len(self._deals.hands), "describing boards")
        return (sum(totals) @ self._to_classes).transpose(0, 2, 1)  # type: ignore[no-any-return]

    def _clues(self, boards: Array, opposing: Array) -> list[Array]:
        """Each is (boards, hands), times the range that the hand meets. The first is just that."""
        bins, hands = self._histograms[:, boards], self._deals.hands
        strengths, is_live = bins.mean(axis=0), bins[0] >= 0
        ranked = self._ranked[boards]
        met, leads = (scores(ranked, hands, opposing, own) for own in [(1, 1, 1), (0, 0.5, 1)])
        shares = np.divide(leads, met, np.zeros_like(met), where=met > 0).clip(0, 1)
        clues = [met, *(met * bins)]
        for _ in range(SQUARINGS):
            clues.append(met * shares)
            shares = shares * shares
        held = is_live * opposing
        for power in strengths, strengths * strengths * strengths:
            theirs = (held * power).sum(axis=1) / np.maximum(held.sum(axis=1), 1e-20)
            clues += [own := met * theirs[:, None], own * strengths]
        return clues

    @functools.cached_property
    def _ranked(self) -> Array:
        """The hands on every board by mean strength, as `scores` takes them."""
        strengths = np.floor(2**20 * self._histograms.mean(axis=0)).astype(np.int64).clip(-1)
        return np.sort(strengths << HAND_BITS | np.arange(strengths.shape[1]))


def _fitted_luck(clues: Array, means: Array, values: Array, rows: Array) -> Array:
    """By least squares, with a level for each starting hand and slopes that all share.

    `clues` is (draws, hands, clues) with `means` (hands, clues), and `values` is (draws, hands).
    Draws of one board have the same entry in `rows`.
    """
    met, rest, surprises = clues[..., 0], clues[..., 1:], clues - means
    all_met = np.maximum(met.sum(axis=0), 1e-20)
    levels, usual = values.sum(axis=0) / all_met, rest.sum(axis=0) / all_met[:, None]
    x, y = rest - met[..., None] * usual, values - met * levels
    squares, products = x.transpose(0, 2, 1) @ x, np.einsum("dhc,dh->dc", x, y)
    ridge = np.diag(RIDGE / len(x) * squares.sum(axis=0).diagonal() + 1e-30)
    others = rows[:, None] != rows
    slopes = np.linalg.solve(
        np.tensordot(others, squares, 1) + ridge, (others @ products)[..., None]
    )
    levels = levels - (usual @ slopes)[..., 0]
    return (surprises[..., 1:] @ slopes)[..., 0] + surprises[..., 0] * levels
