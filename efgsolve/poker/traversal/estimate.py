"""Exploitability from a sample of first boards, with an interval.

A best response maximises in the opening, over means of outcomes. On sampled means that is biased
upward, as it exploits the noise. Choosing on all draws but one, and earning on that one, is biased
downward about as much. So the estimate is half way, and the interval reaches out from both.
"""

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.core.problem import Estimate
from efgsolve.poker.abstraction.dealer import thin
from efgsolve.poker.abstraction.strengths import board_strengths
from efgsolve.poker.traversal.responses import Responses

CONFIDENCE = 0.95
POWERS = (1, 2, 4, 8)  # of a hand's strength, from which its values are foretold
DRAWS_TO_FIT = 10  # with fewer, a fit would explain the noise away
NUDGE = 1e-6  # too small a step to change a choice


class Sample:
    """Boards drawn in proportion to their chance; or all of them, if that many are asked for."""

    def __init__(self, responses: Responses, count: int, seed: int) -> None:
        self._responses = responses
        counts = np.array([board.count for board in responses.first_boards])
        self._chances = counts / counts.sum()
        random = np.random.default_rng(seed)
        order = random.permutation(len(counts))
        drawn, self._draws = thin(counts[order], count, random)
        self.boards: Array = order[drawn]
        self.is_whole = count >= len(counts)

    def estimate(self, outcomes: Array) -> Estimate:
        """From the (boards, outcome) of `self.boards`."""
        from scipy.special import stdtrit

        sizes = len(self.boards), len(self._chances)
        if self.is_whole:
            exact = self._exploitability(outcomes.sum(axis=0))
            return Estimate(exact, (exact, exact), *sizes)
        boards, count = self.boards.repeat(self._draws), int(self._draws.sum())
        draws = outcomes.repeat(self._draws, axis=0) / self._chances[boards, None]
        if count >= DRAWS_TO_FIT:
            draws[:, 2:] -= self._luck(boards, draws[:, 2:])
        mean = draws.mean(axis=0)
        held_out = [self._earned((count * mean - draw) / (count - 1), draw) for draw in draws]
        low, high = sorted([float(np.mean(held_out)), self._exploitability(mean)])
        error = np.std(held_out, ddof=1) / np.sqrt(count)
        margin = float(stdtrit(count - 1, (1 + CONFIDENCE) / 2) * error)
        return Estimate(max((low + high) / 2, 0.0), (max(low - margin, 0.0), high + margin), *sizes)

    def _exploitability(self, outcome: Array) -> float:
        return sum(self._responses.certificate(outcome).gains) / 2

    def _earned(self, chosen_on: Array, outcome: Array) -> float:
        """While the opening's choices stay the same, exploitability is linear in the outcome."""
        before = self._exploitability(chosen_on)
        after = self._exploitability(chosen_on + NUDGE * (outcome - chosen_on))
        return before + (after - before) / NUDGE

    def _luck(self, boards: Array, values: Array) -> Array:
        """The part of each draw's values that comes of how well its board suits each hand.

        It has a mean of zero over all boards, so taking it away only lessens the noise.
        """
        live, powers = self._descriptions()
        values = values.reshape(len(boards), live.shape[1], -1)  # (draws, starting hands, lines)
        live_luck, power_luck = (x - np.tensordot(self._chances, x, 1) for x in (live, powers))
        live, powers = live[boards], powers[boards]
        held = np.maximum(live.sum(axis=0), 1e-9)
        value_means, power_means = values.sum(axis=0) / held, powers.sum(axis=0) / held
        slopes, *_ = np.linalg.lstsq(
            (powers - live * power_means).reshape(-1, len(POWERS)),
            (values - live * value_means).reshape(-1, values.shape[-1]),
            rcond=1e-6,
        )
        intercepts = value_means - power_means @ slopes
        return (power_luck[boards] @ slopes + live_luck[boards] * intercepts).reshape(
            len(boards), -1
        )

    def _descriptions(self) -> tuple[Array, Array]:
        """(all boards, starting hands, 1 or powers): means of being unblocked, and of strength."""
        deals, starting_hands = self._responses.deals, self._responses.starting_hands
        cards = np.array([board.cards for board in self._responses.first_boards], np.uint8)
        strengths = board_strengths(deals.rules, cards.shape[1], cards, deals.hands.cards)
        members = deals.images.min(axis=0)[:, None] == starting_hands
        means = members / members.sum(axis=0)
        powers = [np.nan_to_num(strengths) ** power @ means for power in POWERS]
        return (~np.isnan(strengths) @ means)[..., None], np.stack(powers, axis=-1)
