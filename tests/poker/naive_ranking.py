"""Hand ranking as a rule book words it: try every choice of cards and keep the best."""

from collections import Counter
from itertools import combinations

ORDERS = {
    "standard": "high pair two-pair trips straight flush full-house quads straight-flush",
    "short-deck": "high pair two-pair trips straight full-house flush quads straight-flush",
    "short-deck-trips": "high pair two-pair straight trips full-house flush quads straight-flush",
    "three-card": "high pair flush straight trips straight-flush",
}
LOWEST_STRAIGHTS = {
    "standard": [12, 3, 2, 1, 0],
    "short-deck": [12, 7, 6, 5, 4],
    "short-deck-trips": [12, 7, 6, 5, 4],
    "three-card": [12, 1, 0],
}
REPEATS = {(4,): "quads", (3, 2): "full-house", (3,): "trips", (2, 2): "two-pair", (2,): "pair"}


def naive_strength(cards, ranking):
    size = min(len(cards), len(LOWEST_STRAIGHTS[ranking]))
    return max(_score(chosen, ranking) for chosen in combinations(cards, size))


def _score(cards, ranking):
    counts = Counter(card // 4 for card in cards)
    ranks = sorted(counts, key=lambda rank: (counts[rank], rank), reverse=True)
    name = REPEATS.get(tuple(counts[rank] for rank in ranks if counts[rank] > 1), "high")
    if len(ranks) == len(LOWEST_STRAIGHTS[ranking]):
        if ranks == LOWEST_STRAIGHTS[ranking]:
            ranks = [*ranks[1:], ranks[-1] - 1]
        straight = ranks[0] - ranks[-1] == len(ranks) - 1
        flush = len({card % 4 for card in cards}) == 1
        name = "-".join(["straight"] * straight + ["flush"] * flush) or name
    return ORDERS[ranking].split().index(name), ranks
