"""What players call a hold'em hand on a board, and what kind of board that is."""

from collections import Counter
from collections.abc import Sequence

from efgsolve.poker.cards.deck import RANKS
from efgsolve.poker.rules.model import Rules

# A hand has the first that fits. Sets, trips and pairs count only if a hole card makes them.
CATEGORIES = (
    *("straight flush", "quads", "full house", "flush", "straight", "set", "trips", "two pair"),
    *("overpair", "top pair", "second pair", "weak pair"),
    *("combo draw", "flush draw", "open-ended draw", "gutshot", "ace high", "nothing"),
)
BOARD_KINDS = {
    "paired": ("unpaired", "paired", "trips"),
    "suits": ("rainbow", "two-tone", "three of a suit", "monotone"),
    "high card": (*(f"{rank}-high" for rank in "AKQJT"), "9-high or lower"),
    "connected": ("connected", "disconnected"),
}
_ACE, _SIX, _NINE = (RANKS.index(rank) for rank in "A69")


def has_categories(rules: Rules, board: Sequence[int]) -> bool:
    return rules.hole_cards == 2 and rules.ranking != "three-card" and len(board) >= 3


def category(rules: Rules, hand: Sequence[int], board: Sequence[int]) -> str:
    cards = [*hand, *board]
    counts, runs = Counter(card // 4 for card in cards), _straights(rules)
    suit, suited = Counter(card % 4 for card in cards).most_common(1)[0]
    flush_ranks = {card // 4 for card in cards if card % 4 == suit}
    most, second, *_ = *sorted(counts.values(), reverse=True), 0
    trips_first = rules.ranking == "short-deck-trips" and most == 3
    made = {
        "straight flush": any(run <= flush_ranks for run in runs),
        "quads": most == 4,
        "full house": most == 3 and second >= 2,
        "flush": suited >= 5,
        "straight": not trips_first and any(run <= counts.keys() for run in runs),
    }
    if name := next((name for name, fits in made.items() if fits), None):
        return name
    if paired := {card // 4 for card in hand if counts[card // 4] > 1}:
        return _pair_category(paired, counts, hand, board)
    if len(board) < len(rules.board) + sum(round_.board_cards for round_ in rules.rounds):
        on_board = {card // 4 for card in board}
        outs = len(_completing(runs, set(counts)) - _completing(runs, on_board))
        if suited == 4 and any(card % 4 == suit for card in hand):
            return "combo draw" if outs else "flush draw"
        if outs:
            return "open-ended draw" if outs > 1 else "gutshot"
    return "ace high" if max(hand) // 4 == _ACE else "nothing"


def board_kind(rules: Rules, board: Sequence[int]) -> dict[str, str]:
    """A value for each of `BOARD_KINDS`. A board is connected if some hand has a straight on it."""
    counts = Counter(card // 4 for card in board)
    suited = max(Counter(card % 4 for card in board).values())
    words = (
        min(max(counts.values()), 3) - 1,
        3 if suited == len(board) else min(suited, 3) - 1,
        _ACE - max(*counts, _NINE),
        not any(len(run - counts.keys()) <= 2 for run in _straights(rules)),
    )
    return {name: BOARD_KINDS[name][word] for name, word in zip(BOARD_KINDS, words, strict=True)}


def _pair_category(
    paired: set[int], counts: Counter[int], hand: Sequence[int], board: Sequence[int]
) -> str:
    if any(counts[rank] == 3 for rank in paired):
        return "set" if hand[0] // 4 == hand[1] // 4 else "trips"
    if len(paired) == 2:
        return "two pair"
    [rank], on_board = paired, {card // 4 for card in board}
    higher = sum(other > rank for other in on_board)
    if not higher:
        return "top pair" if rank in on_board else "overpair"
    return "second pair" if higher == 1 else "weak pair"


def _straights(rules: Rules) -> list[set[int]]:
    lowest = _SIX if rules.ranking.startswith("short-deck") else 0
    runs = [set(range(low, low + 5)) for low in range(lowest, _ACE - 3)]
    return [{_ACE, *range(lowest, lowest + 4)}, *runs]


def _completing(runs: list[set[int]], ranks: set[int]) -> set[int]:
    return {rank for run in runs if len(run - ranks) == 1 for rank in run - ranks}
