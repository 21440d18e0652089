"""What one policy wins from another on sampled boards, with all hands at once."""

from collections.abc import Sequence

import numpy as np

from efgsolve.core.arrays import Array, aligned_zeros, starts_of
from efgsolve.kernels.boards.layout import FOLLOWS, Side
from efgsolve.kernels.boards.tables import copy_table
from efgsolve.kernels.simd.lanes import LANES
from efgsolve.poker.policy import Policy
from efgsolve.poker.public import PublicGame
from efgsolve.poker.runouts import Runouts, sampled
from efgsolve.poker.traversal.all_ins import exact_rounds
from efgsolve.poker.traversal.boards import Seen
from efgsolve.poker.traversal.groups import group_lines
from efgsolve.poker.traversal.walker import Betting, Walk, Walker

LATER_DRAWS = 2  # in each round after the first that deals


class Meeting:
    """The policies may see the cards in any ways, as each board is made a texture of its own.
    Threads may share one."""

    def __init__(self, game: PublicGame, policies: Sequence[Policy]) -> None:
        self._policies = policies
        self._betting = Betting(game, group_lines(game, exact_rounds(game.rules)), None, np.float32)

    def values(self, seed: Sequence[int]) -> Array:
        """The first policy's payoff in each seat, on one first board and a few that follow it."""
        betting = self._betting
        rounds = self._betting.deals.rules.rounds[: len(self._betting.rounds)]
        first = next((r for r, own in enumerate(rounds) if own.board_cards), 0)
        draws = [1 if r <= first else LATER_DRAWS for r in range(len(rounds))]
        runouts = sampled(betting.deals, draws, np.random.default_rng(seed))
        own, other = (self._sides(policy, runouts) for policy in self._policies)
        deal, flows, found = betting.deal(runouts, approximates=False), betting.flows(runouts), []
        walker = Walker(betting, flows, 1)
        for seat, weights in enumerate(betting.deals.weights):
            betting.begin(flows[0], 1 - seat)
            walker.walk(deal, [Walk(seat, own[seat], other[1 - seat], flows)])
            found.append(weights @ flows[0].values[0, 0, ::LANES])
        return np.array(found)

    def _sides(self, policy: Policy, runouts: Runouts) -> list[list[Side]]:
        """By player and round."""
        betting, sides = self._betting, list[list[Side]]([[], []])
        for round_, (dealt, groups) in enumerate(zip(runouts, betting.rounds, strict=True)):
            plays = [
                policy.on_boards(round_, own[None], betting.deals.hands.cards)
                for own in dealt.cards
            ]
            counts = np.array([own.weights[0].shape[1] for own in plays])
            signals = np.vstack([own.signals for own in plays]).astype(np.int32)
            seen = Seen(starts_of(counts), counts, signals, int(counts.sum()))
            for player, listed in enumerate(sides):
                stored = np.concatenate(
                    [own.weights[player].ravel() for own in plays], dtype=np.float32
                )
                table = aligned_zeros(
                    int(groups.action_rows(player).sum()) * seen.signals * LANES, np.float32
                )
                lines = betting.lines[player][round_]
                copy_table(lines, groups.first_rows(player), counts, table, stored, False)
                listed.append(betting.side(player, round_, seen, FOLLOWS, table))
        return sides
