"""A poker strategy from rows that name real hands, boards and histories."""

import dataclasses
import functools
import logging
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.core.game import Strategy
from efgsolve.errors import InputError, excerpt
from efgsolve.explicit.probabilities import EXACT, Normaliser
from efgsolve.poker.cards.deck import cards_text, hand_text, parse_cards
from efgsolve.poker.game import PokerGame
from efgsolve.poker.inspect.table import row_count
from efgsolve.poker.rules.situation import (
    Situation,
    board_size,
    decisions_from,
    find_situation,
    moves_before,
)

log = logging.getLogger(__name__)

MAX_ROWS = 20_000_000
SAME = 1e-9  # merged deals may differ by this much, as spreadsheets keep only 15 digits

# A line number; the player, hand, board, history and action as written; the probability.
PokerRow = tuple[int, Sequence[str], float]


@dataclass
class _Given:
    """What a table says about one situation."""

    probabilities: Array  # [actions, hands]; NaN where there is no row
    lines: Array  # [hands]; each one's first line, or 0


def check_readable(game: PokerGame) -> None:
    """The limit also bounds the game with no suits merged, which has a sequence for each row."""
    rows = row_count(game, Situation(0, game.rules.board))
    if rows > MAX_ROWS:
        raise InputError(
            f"a table of this game has {rows:,} rows, and the limit for reading one is "
            f"{MAX_ROWS:,}; evaluate the run directory instead"
        )


def strategy_from_rows(game: PokerGame, entries: Iterable[PokerRow]) -> Strategy:
    """Rows that treat suit-equivalent deals differently give a strategy of the unmerged game."""
    reader = _Reader(game)
    for line, cells, probability in entries:
        try:
            reader.add(line, cells, probability)
        except InputError as error:
            raise InputError(error.cause, place=f"line {line}") from None
    reader.normalise()
    reader.check_complete()
    strategy = reader.strategy_in(game)
    clash = reader.first_clash(game, strategy)
    if clash is None:
        return strategy
    if game.abstracted:
        raise InputError(
            "this deal is played unlike another that the abstraction merges it with; "
            "evaluate the file in the real game, with --set abstraction=none",
            place=clash,
        )
    log.info("%s: the same deal in other suits is played otherwise, so none are merged", clash)
    unmerged = dataclasses.replace(game.rules, isomorphism=False)
    return reader.strategy_in(PokerGame(game.name, unmerged))


class _Reader:
    def __init__(self, game: PokerGame) -> None:
        self.rules, self.tree = game.rules, game.tree
        self.hands = game.hands
        self.given: dict[Situation, _Given] = {}
        # The same few texts fill row after row.
        self.situation = functools.cache(self._situation)
        self.hand = functools.cache(self._hand)
        self.action = functools.cache(game.tree.find_action)

    def add(self, line: int, cells: Sequence[str], probability: float) -> None:
        player, hand_name, board, history, action_name = cells
        at, live = self.situation(player, board, history)
        hand, action = self.hand(hand_name), self.action(at.node, action_name)
        if hand not in live:
            raise InputError(self._why_not_live(hand_name, at))
        given = self.given[at]
        earlier = given.probabilities[action, hand]
        if abs(earlier - probability) > SAME:
            raise InputError(f"an earlier row gives this action the probability {earlier:g}")
        given.probabilities[action, hand] = probability
        given.lines[hand] = given.lines[hand] or line

    def normalise(self) -> None:
        """Actions without a row get probability 0."""
        normalise = Normaliser()
        for at, given in self.given.items():
            table = np.nan_to_num(given.probabilities, copy=False)
            in_doubt = (np.abs(table.sum(axis=0) - 1) > EXACT) | (table < 0).any(axis=0)
            for hand in np.flatnonzero(in_doubt & (given.lines > 0)).tolist():
                place = functools.partial(self._place, at, hand)
                table[:, hand] = normalise(table[:, hand].tolist(), place)
        normalise.warn()

    def check_complete(self) -> None:
        """A hand may lack rows only where its player's own choices never bring it."""
        for at in decisions_from(self.rules, self.tree, Situation(0, self.rules.board)):
            player = self.tree.nodes[at.node].player
            missing = self.hands.live(player, at.board)
            if at in self.given:
                missing = missing[self.given[at].lines[missing] == 0]
            for earlier, action in moves_before(self.rules, self.tree, at, player):
                if earlier in self.given:
                    missing = missing[self.given[earlier].probabilities[action, missing] > 0]
            if missing.size:
                raise InputError(f"there are no rows for {self._describe(at, missing[0])}")

    def strategy_in(self, game: PokerGame) -> Strategy:
        arrays = {name: np.array(array, float) for name, array in game.uniform().arrays.items()}
        for at, given in self.given.items():
            hands = np.flatnonzero(given.lines)
            positions = game.positions.of(at, self.hands.cards[hands])
            player = self.tree.nodes[at.node].player
            arrays[f"player{player + 1}"][positions] = given.probabilities[:, hands]
        return Strategy(game, arrays)

    def first_clash(self, game: PokerGame, strategy: Strategy) -> str | None:
        """A deal whose rows were overwritten by those of a deal that `game` merges it with."""
        for at, given in self.given.items():
            hands = np.flatnonzero(given.lines)
            kept = game.positions.stored(strategy, at, self.hands.cards[hands])
            lost = hands[np.abs(kept - given.probabilities[:, hands]).max(axis=0) > SAME]
            if lost.size:
                return self._place(at, lost[0])
        return None

    def _situation(self, player: str, board: str, history: str) -> tuple[Situation, set[int]]:
        """Also the hands that may be held there."""
        at = find_situation(self.rules, self.tree, history, board)
        node = self.tree.nodes[at.node]
        if node.kind != "decision":
            raise InputError(f"nobody acts after {excerpt(history)}: the hand is over")
        if player != str(node.player + 1):
            raise InputError(f"Player {node.player + 1} acts here, not {excerpt(player)}")
        if len(at.board) != (size := board_size(self.rules, node.round)):
            raise InputError(f"the board must have {size} card{'s' * (size != 1)} in this round")
        count = len(self.hands.cards)
        blank = _Given(np.full((len(node.actions), count), np.nan), np.zeros(count, int))
        self.given.setdefault(at, blank)
        return at, set(self.hands.live(node.player, at.board).tolist())

    def _hand(self, name: str) -> int:
        cards = parse_cards(name, self.rules.deck)
        if len(cards) != (size := self.rules.hole_cards):
            raise InputError(f"a hand has {size} card{'s' * (size != 1)}, unlike {excerpt(name)}")
        return int(self.hands.numbers(np.array(cards)))

    def _why_not_live(self, name: str, at: Situation) -> str:
        cards, player = parse_cards(name), self.tree.nodes[at.node].player + 1
        if set(cards).isdisjoint(at.board):
            return f"{hand_text(cards)} is not in Player {player}'s range"
        return f"{hand_text(cards)} shares a card with the board {cards_text(at.board)}"

    def _place(self, at: Situation, hand: int) -> str:
        return f"line {self.given[at].lines[hand]} ({self._describe(at, hand)})"

    def _describe(self, at: Situation, hand: int) -> str:
        board = f" on {cards_text(at.board)}" if at.board else ""
        history = f"after {self.tree.history(at.node)!r}" if at.node else "at the start"
        player = self.tree.nodes[at.node].player + 1
        return f"Player {player}'s {self.hands.texts[hand]}{board} {history}"
