"""What a hand pays: its chips less the rake, or in a tournament the prizes that those are worth.

A player's payoff counts from the `baseline`, which a split pot with no rake leaves unchanged.
Sums of payoffs then keep their digits, however small the pot is beside the prizes.
"""

from typing import NamedTuple

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.poker.rules.model import Rules
from efgsolve.poker.rules.prizes import equities_of, prize_equity


class Stakes(NamedTuple):
    """One player's, for each terminal."""

    folds: Array  # paid whatever the cards
    showdowns: Array  # won with the better hand, and lost with the worse
    ties: Array  # what a tie pays beyond the middle of those two


def stakes(rules: Rules, player: int, folds: Array, showdowns: Array, rake: Array) -> Stakes:
    """From the chips that Player 1 wins by a fold, and those at stake in a showdown.

    The winner pays the rake r. So a showdown is worth -r/2 + (stake - r/2) * (1, 0 or -1) chips.
    """
    is_played, halves = abs(folds) + showdowns > 0, np.where(showdowns > 0, rake / 2, 0)

    def sure_chips(own: int) -> Array:
        won = -folds if own else folds
        return won - np.where(won > 0, rake, halves) + rules.ante_saved(own) * is_played

    sure, swing = sure_chips(player), showdowns - halves
    if not rules.icm:
        return Stakes(sure, swing, np.zeros_like(sure))
    opposing = sure_chips(1 - player)
    loss, tie, win = (
        _prize_equity(rules, player, sure + result * swing, opposing - result * swing)
        for result in (-1, 0, 1)
    )
    middle = (win + loss) / 2
    return Stakes((middle - baseline(rules, player)) * is_played, (win - loss) / 2, tie - middle)


def baseline(rules: Rules, player: int) -> float:
    """What is added to a payoff when it is reported."""
    return float(_prize_equity(rules, player, np.zeros(1), np.zeros(1))[0]) if rules.icm else 0.0


def chip_worth(rules: Rules) -> float:
    """The payoff of one chip, over a swing of half the first pot, as the mean of both players."""
    if not rules.icm:
        return 1.0
    chips = np.array([rules.ante + sum(rules.blinds) / 2 or min(rules.icm.stacks)])
    chips = np.minimum(chips, min(rules.icm.stacks))
    swings = (stakes(rules, player, 0 * chips, chips, 0 * chips).showdowns for player in (0, 1))
    return float(sum(swings)[0] / (2 * chips[0]))  # type: ignore[index]


def equities_before(rules: Rules) -> list[float]:
    """Of the two players and then the others, who get the dead money back in equal parts."""
    assert rules.icm
    prizes, own, others = rules.icm.prizes, rules.icm.stacks, rules.icm.others
    return equities_of(prizes, [*own, *(s + (rules.dead or 0) / len(others) for s in others)])


def _prize_equity(rules: Rules, player: int, won: Array, opposing_won: Array) -> Array:
    """Chips that are won count half the dead money as the player's own."""
    assert rules.icm
    stacks = np.add(rules.icm.stacks, (rules.dead or 0) / 2)
    pairs, places = np.unique(won + 1j * opposing_won, return_inverse=True)
    own, opposing = stacks[player] + pairs.real, stacks[1 - player] + pairs.imag
    return prize_equity(rules.icm).of(own, opposing)[places]
