"""What both players see, a history and a board: reading one from text, and walking from one."""

import itertools
import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from efgsolve.errors import InputError
from efgsolve.poker.cards.deck import cards_text, parse_cards
from efgsolve.poker.rules.betting import BettingTree
from efgsolve.poker.rules.history import read_history
from efgsolve.poker.rules.model import Rules

Board = tuple[int, ...]  # a spot's own cards, then those of whole rounds in dealing order
STREETS = ("flop", "turn", "river")


class Situation(NamedTuple):
    node: int
    board: Board


def find_situation(rules: Rules, tree: BettingTree, history: str, board: str) -> Situation:
    """From what a user typed."""
    return Situation(tree.find(history), cards_of(rules, history, board))


def cards_of(rules: Rules, history: str, board: str) -> Board:
    """PioSOLVER's lines carry their own cards."""
    dealt = parse_board(rules, read_history(history).cards)
    shorter, longer = sorted([dealt, parse_board(rules, board)], key=len)
    if longer[: len(shorter)] != shorter:
        raise InputError(f"the history deals {cards_text(dealt[len(rules.board) :])}, not {board}")
    return longer


def parse_board(rules: Rules, text: str) -> Board:
    """Cards in dealing order, though in any order within a round; a spot's own may be left out."""
    cards = parse_cards(text, rules.deck)
    own = len(rules.board)
    if set(cards[:own]) == set(rules.board):
        cards = cards[own:]
    sizes = sorted({0, *(board_size(rules, r) - own for r in range(len(rules.rounds)))})
    if len(cards) not in sizes or not set(cards).isdisjoint(rules.board):
        legal = _legal_boards(rules, sizes)
        raise InputError(f"{text[:40]!r} is not a board of this game: {legal}")
    return (*rules.board, *in_order(rules, cards))


def in_order(rules: Rules, dealt: Board) -> Board:
    """The cards dealt in play, with each round's highest first."""
    ends = itertools.accumulate((round_.board_cards for round_ in rules.rounds), initial=0)
    return sum((highest_first(dealt[start:end]) for start, end in itertools.pairwise(ends)), ())


def board_size(rules: Rules, round_: int) -> int:
    """How many cards lie on the board during a round's betting."""
    return len(rules.board) + sum(each.board_cards for each in rules.rounds[: round_ + 1])


def street_of(rules: Rules, round_: int) -> str:
    size = board_size(rules, round_)
    return STREETS[size - 3] if 3 <= size <= 5 else f"round {round_ + 1}"


def rounds_up_to(rules: Rules, street: str) -> int:
    """At least one. `street` may be `all`."""
    if street not in ("flop", "turn", "all"):
        raise InputError(f"keep must be flop, turn or all, not {street!r}")
    most = {"flop": 3, "turn": 4}.get(street, math.inf)
    return max(sum(board_size(rules, round_) <= most for round_ in range(len(rules.rounds))), 1)


def unseen_cards(rules: Rules, board: Board) -> Board:
    return highest_first(set(rules.deck).difference(board))


def boards(rules: Rules, known: Board, round_: int) -> Iterator[Board]:
    """Every board of a round that agrees with the known cards, which may be fewer or more."""
    size = board_size(rules, round_)
    if len(known) >= size:
        yield known[:size]
        return
    for earlier in boards(rules, known, round_ - 1):
        for dealt in itertools.combinations(unseen_cards(rules, earlier), size - len(earlier)):
            yield earlier + dealt


def decisions_from(
    rules: Rules, tree: BettingTree, start: Situation, rounds: float = math.inf
) -> Iterator[Situation]:
    """Depth first, each decision of the first `rounds` from `start` on, on each agreeing board."""

    def entering(nodes: Iterable[int], board: Board) -> Iterator[Situation]:
        known = max(board, start.board, key=len)
        for node in nodes:
            if tree.nodes[node].kind == "decision" and tree.nodes[node].round < rounds:
                for board in boards(rules, known, tree.nodes[node].round):
                    yield Situation(node, board)

    pending = [entering([start.node], start.board)]
    while pending:
        if situation := next(pending[-1], None):
            yield situation
            pending.append(entering(tree.nodes[situation.node].children, situation.board))
        else:
            pending.pop()


def moves_before(
    rules: Rules, tree: BettingTree, situation: Situation, player: int
) -> Iterator[tuple[Situation, int]]:
    """Where a player acted on the way to a situation, with the action taken; the latest first."""
    index = situation.node
    while (above := tree.nodes[index].parent) >= 0:
        parent = tree.nodes[above]
        if parent.player == player:
            board = situation.board[: board_size(rules, parent.round)]
            yield Situation(above, board), parent.children.index(index)
        index = above


def highest_first(cards: Iterable[int]) -> Board:
    return tuple(sorted(cards, key=lambda card: (-(card // 4), card % 4)))


def _legal_boards(rules: Rules, sizes: list[int]) -> str:
    counts = " or ".join(map(str, sizes[1:]))
    if not rules.board:
        return f"the number of cards must be {counts}" if counts else "it deals no board cards"
    own = cards_text(rules.board)
    return f"give {own} and {counts} more, or just the further cards" if counts else f"it is {own}"
