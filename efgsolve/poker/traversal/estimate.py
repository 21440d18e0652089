"""Exploitability from a sample of first boards, with an interval.

A best response maximises in the opening, over means of outcomes. On sampled means that is biased
upward, as it exploits the noise. Choosing on all draws but one, and earning on that one, is biased
downward about as much. So the estimate is half way, and the interval reaches out from both.
"""

import copy
import functools

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.core.intervals import margin_of
from efgsolve.core.problem import Estimate
from efgsolve.poker.abstraction.dealer import thin
from efgsolve.poker.lines import node_stakes
from efgsolve.poker.runouts import order_by_kind
from efgsolve.poker.showdowns import mean_showdowns
from efgsolve.poker.traversal.all_ins import is_opening
from efgsolve.poker.traversal.luck import Luck
from efgsolve.poker.traversal.responses import Responses

DRAWS_TO_FIT = 8  # with fewer, there is too little to learn the luck from
NUDGE = 1e-6  # too small a step to change a choice


class Sample:
    """Boards drawn in proportion to their chance; or all of them, if that many are asked for.

    The boards are lined up by kind, and the draws are spread evenly along that line. With one seed,
    a smaller sample is the start of a larger one.
    """

    def __init__(self, responses: Responses, count: int, seed: int, by_kind: bool = True) -> None:
        """Stored evaluations that were not drawn `by_kind` can go on only with their own boards."""
        self._responses = responses
        listed, random = responses.first_boards, np.random.default_rng(seed)
        counts = np.array([board.count for board in listed])
        self._chances = counts / counts.sum()
        self.is_whole = count >= len(counts)
        if by_kind and not self.is_whole:
            order = order_by_kind(np.array([board.cards for board in listed], int))
            ends = self._chances[order].cumsum()[:-1]
            self._draws = order[np.searchsorted(ends, _spread(count, random), "right")]
        else:
            order = random.permutation(len(counts))
            drawn, times = thin(counts[order], count, random)
            self._draws = order[drawn].repeat(1 if self.is_whole else times)

    @property
    def boards(self) -> Array:
        """Each once, as they were first drawn."""
        return np.array(list(dict.fromkeys(self._draws.tolist())))

    def cut_to(self, boards: int) -> "Sample":
        """The start of this sample that has so many boards, or a new one in place of all boards."""
        if self.is_whole:
            return Sample(self._responses, boards, seed=0)
        shorter, is_kept = copy.copy(self), np.isin(self._draws, self.boards[:boards])
        shorter._draws = self._draws[np.logical_and.accumulate(is_kept)]
        return shorter

    def estimate(self, outcomes: Array) -> Estimate:
        """From the (boards, outcome) of `self.boards`."""
        sizes = len(self.boards), len(self._chances)
        if self.is_whole:
            exact = self._exploitability(outcomes.sum(axis=0))
            return Estimate(exact, (exact, exact), *sizes)
        rows, count = np.argmax(self._draws[:, None] == self.boards, axis=1), len(self._draws)
        draws = outcomes[rows] / self._chances[self._draws, None]
        if draws[:, 2:].size:
            self._remove_luck(draws)
        mean = draws.mean(axis=0)
        held_out = [self._earned((count * mean - draw) / (count - 1), draw) for draw in draws]
        low, high = sorted([float(np.mean(held_out)), self._exploitability(mean)])
        margin = float(margin_of(held_out))
        return Estimate(max((low + high) / 2, 0.0), (max(low - margin, 0.0), high + margin), *sizes)

    def _remove_luck(self, draws: Array) -> None:
        """An all-in of the opening has a known mean, so all else in it is luck."""
        responses, entries = self._responses, self._responses.entries()
        values = draws[:, 2:].reshape(len(draws), len(responses.starting_hands), -1)
        luck = np.zeros_like(values)
        if len(self.boards) >= DRAWS_TO_FIT:
            luck = Luck(responses, self._chances).of(self._draws, values)
        for line, means in self._all_in_means.items():
            luck[..., line] = values[..., line] - means
        draws[:, 2:] -= luck.reshape(len(draws), -1)
        classes = responses.starting_hands.searchsorted(responses.deals.images.min(axis=0))
        for line, entry in enumerate(entries * (not responses.game.zero_sum)):
            draws[:, entry.player] -= luck[..., line] @ np.bincount(classes, entry.own)

    @functools.cached_property
    def _all_in_means(self) -> dict[int, Array]:
        """By line, for each starting hand."""
        responses, rules = self._responses, self._responses.game.rules
        lines = {k: own for k, own in enumerate(responses.entries()) if own.node.kind == "showdown"}
        if not lines or not is_opening(rules, 0):
            return {}
        by_hand = responses.deals.hands.apart, *mean_showdowns(rules)
        matrices = np.array([own[responses.starting_hands] for own in by_hand])
        return {
            line: responses.opening_chance
            * np.ravel(node_stakes(rules, own.player, [own.node]))
            @ (matrices @ own.opposing)
            for line, own in lines.items()
        }

    def _exploitability(self, outcome: Array) -> float:
        return sum(self._responses.certificate(outcome).gains) / 2

    def _earned(self, chosen_on: Array, outcome: Array) -> float:
        """While the opening's choices stay the same, exploitability is linear in the outcome."""
        before = self._exploitability(chosen_on)
        after = self._exploitability(chosen_on + NUDGE * (outcome - chosen_on))
        return before + (after - before) / NUDGE


def _spread(count: int, random: np.random.Generator) -> Array:
    """Uniform points of [0, 1), of which the first 2^k lie one in each of 2^k equal stretches."""
    points = random.random(1)
    while len(points) < count:
        stretches = 2 * len(points)
        empty = (points * stretches).astype(int) ^ 1
        points = np.r_[points, (empty + random.random(len(empty))) / stretches]
    return points[:count]
