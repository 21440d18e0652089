"""Playing an abstraction's strategy with real cards."""

import dataclasses
from typing import cast

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.core.game import Game, Strategy
from efgsolve.core.problem import PLAYERS
from efgsolve.errors import InputError
from efgsolve.poker.form.deals import Deals
from efgsolve.poker.form.exact import ExactSignals
from efgsolve.poker.game import PokerGame
from efgsolve.progress import track

_CARD_MERGING = ("abstraction", "isomorphism")


def lift(strategy: Strategy, game: Game) -> Strategy:
    """The strategy of the exact `game` in which every hand plays as its abstract signal does."""
    solved = abstraction_of(strategy, game)
    assert isinstance(game, PokerGame)
    signals = _abstract_signals(solved, cast(ExactSignals, game.positions.cards).deals)
    arrays = {
        name: _spread(strategy.arrays[name], solved, player, signals)
        for player, name in enumerate(PLAYERS)
    }
    return Strategy(game, arrays)


def abstraction_of(strategy: Strategy, game: Game) -> PokerGame:
    """The strategy's game, which may differ from `game` only in how it merges cards."""
    solved = strategy.game
    if not (isinstance(solved, PokerGame) and isinstance(game, PokerGame)):
        raise InputError(f"the strategy is of another game ({solved.name})")
    if differences := _differences(solved, game):
        raise InputError(
            f"the strategy is of {solved.name}, which is not an abstraction of {game.name}: "
            f"they differ in {', '.join(differences)}"
        )
    return solved


def _differences(solved: PokerGame, game: PokerGame) -> list[str]:
    names = [field.name for field in dataclasses.fields(game.rules)]
    changed = [name for name in names if getattr(solved.rules, name) != getattr(game.rules, name)]
    allowed = (*_CARD_MERGING, *["locks"] * (not solved.locks and not game.locks))
    allowed += ("edition",) * (solved.tree == game.tree)
    return [name for name in changed if name not in allowed]


def _abstract_signals(solved: PokerGame, deals: Deals) -> list[list[Array]]:
    """For each round and exact board, the abstract signal of each exact one."""
    return [
        [
            solved.positions.signals(
                0, round_, board.cards, deals.hands[deals.classes(board).hands]
            )
            for board in track(boards, f"lifting round {round_ + 1}", len(boards))
        ]
        for round_, boards in enumerate(deals.boards)
    ]


def _spread(stored: Array, solved: PokerGame, player: int, signals: list[list[Array]]) -> Array:
    """Both stored orders have rows of actions by signals for each board of each round."""
    positions = solved.positions
    pieces = [
        stored[positions.of_signals(player, round_, own)].ravel()
        for round_, boards in enumerate(signals[: len(positions.rounds)])
        for own in boards
    ]
    return np.concatenate([np.ones(1, stored.dtype), *pieces])
