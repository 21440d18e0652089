"""Sets of flops that stand for all of them, and what card removal does to their weights."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.poker.cards.deck import card_masks
from efgsolve.poker.cards.suits import ALL_SUIT_CHANGES, SuitChange, card_maps, to_least
from efgsolve.poker.deals import Deals
from efgsolve.poker.rules.categories import board_kind
from efgsolve.poker.rules.model import Round, Rules
from efgsolve.poker.rules.situation import Board, highest_first

WeightedBoards = list[tuple[Board, float]]

# What a subset must get right beside mean equities, in proportion to those.
POLARITY, TEXTURE, SPREAD = 0.5, 0.1, 0.1
RIDGE = 0.01  # keeps the weights near to equal
SWAPPING_PASSES = 8


def all_flops(rules: Rules) -> WeightedBoards:
    """One for each class that the ranges tell apart, with the flops in it. `rules` has no board."""
    deals = _flop_deals(rules)
    return [(highest_first(flop.cards), flop.count) for flop in deals.children(deals.root)]


def flop_subset(rules: Rules, count: int) -> WeightedBoards:
    """Weighted flops whose mean description is nearest to that of all, whatever the ranges.

    With K the likeness of flops about their mean, that is the least of w K w. Flops are picked one
    at a time for equal weights, then swapped while that helps; last, the weights are fitted.
    """
    rules = replace(rules, ranges=None)
    flops = all_flops(rules)
    if count >= len(flops):
        return flops
    likeness = _likeness(rules, flops)
    chosen, pull = list[int](), np.zeros(len(flops))  # the sum of the chosen rows of K
    for step in range(count * SWAPPING_PASSES):
        if step >= count:
            pull -= likeness[chosen.pop(0)]
        costs = likeness.diagonal() + 2 * pull
        costs[chosen] = np.inf
        chosen.append(int(costs.argmin()))
        pull += likeness[chosen[-1]]
    chosen.sort(reverse=True)
    among = likeness[np.ix_(chosen, chosen)]
    weights = np.linalg.solve(among + RIDGE * among.trace() / count * np.eye(count), np.ones(count))
    weights = np.maximum(weights / weights.mean(), 0.2)
    return [(flops[index][0], float(weight)) for index, weight in zip(chosen, weights, strict=True)]


def pairs_left(rules: Rules, boards: Sequence[Board]) -> Array:
    """For each board, the weight of the pairs of hands that it leaves of the ranges."""
    deals, found = _flop_deals(rules), []
    for start in range(0, len(boards), 2000):
        masks = np.array([card_masks(np.array(board)) for board in boards[start : start + 2000]])
        is_live = masks[:, None] & deals.hands.masks == 0
        found.append(deals.pairs(deals.weights[:, None] * is_live))
    return np.maximum(np.concatenate(found), 0)


def suit_changes(rules: Rules) -> tuple[SuitChange, ...]:
    """Those that leave the ranges as they are."""
    return _flop_deals(rules).suit_changes


def treats_suits_alike(rules: Rules) -> bool:
    return len(suit_changes(rules)) == len(ALL_SUIT_CHANGES)


def is_least_of_its_class(board: Board) -> bool:
    """As are the flops that `all_flops` gives for ranges that treat suits alike."""
    return len(board) == 3 and bool(to_least(card_maps(ALL_SUIT_CHANGES), np.array(board))[0])


def _flop_deals(rules: Rules) -> Deals:
    return Deals(replace(rules, rounds=(Round(3), Round(1), Round(1)), isomorphism=True))


def _likeness(rules: Rules, flops: WeightedBoards) -> Array:
    """(flops, flops) products of descriptions, less the mean description."""
    from efgsolve.poker.abstraction.strengths import board_strengths  # and with it scipy

    deals, chances = _flop_deals(rules), np.array([count for _, count in flops], float)
    chances /= chances.sum()
    boards = np.array([flop for flop, _ in flops])
    strengths = board_strengths(deals.rules, 3, boards, deals.hands.cards)
    classes = deals.images.min(axis=0)
    members = (classes[:, None] == np.unique(classes)).astype(float)
    live = ~np.isnan(strengths) @ members

    def luck(figures: Array) -> Array:
        """How far each flop moves each starting hand's mean figure."""
        totals = np.nan_to_num(figures) @ members
        return (totals - live * (chances @ totals) / (chances @ live)) / (chances @ live)

    def centred(products: Array) -> Array:
        means = products @ chances
        products = products - means - means[:, None] + chances @ means
        return products / (chances @ products.diagonal())

    equity, strong = luck(strengths), luck(strengths**8)
    words = np.array([list(board_kind(rules, flop).values()) for flop, _ in flops])
    shared_words = sum((column[:, None] == column).astype(float) for column in words.T)
    linear = centred(equity @ equity.T)
    distances = linear.diagonal() + linear.diagonal()[:, None] - 2 * linear
    parts = (POLARITY, strong @ strong.T), (TEXTURE, shared_words), (SPREAD, np.exp(-distances))
    return linear + sum(weight * centred(np.asarray(part)) for weight, part in parts)
