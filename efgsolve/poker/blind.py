"""Strategies that ignore the cards. A raise is the smallest one, or a call where there is none."""

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.core.game import Strategy
from efgsolve.core.problem import PLAYERS
from efgsolve.poker.game import PokerGame

RAISE_CHANCES = {"always-call": 0.0, "always-raise": 1.0, "call-raise": 0.5}
BLIND_STRATEGIES = ("uniform", *RAISE_CHANCES)


def blind_strategy(game: PokerGame, name: str) -> Strategy:
    positions, arrays = game.positions, {}
    for player, key in enumerate(PLAYERS):
        pieces = [np.ones(1, np.float32)]
        for round_ in range(len(positions.rounds)):
            odds = blind_odds(game, name, player, round_).astype(np.float32)
            pieces += [odds.repeat(count) for count in positions.cards.by_board(player, round_)]
        arrays[key] = np.concatenate(pieces)
    return Strategy(game, arrays)


def blind_odds(game: PokerGame, name: str, player: int, round_: int) -> Array:
    """For each of a player's action rows in a round."""
    nodes = game.tree.nodes
    decisions = [node for node in nodes if node.round == round_ and node.player == player]
    return np.array([each for node in decisions for each in _odds(node.actions, name)], float)


def _odds(actions: tuple[str, ...], name: str) -> list[float]:
    if name == "uniform":
        return [1.0] * len(actions)
    call = next((action for action in actions if action in ("x", "c")), None)
    raise_ = next((action for action in actions if action[0] in "br"), None)
    if not (call and raise_):  # lines may have been removed
        return [float(action == (call or raise_ or "f")) for action in actions]
    chances = {call: 1 - RAISE_CHANCES[name], raise_: RAISE_CHANCES[name]}
    return [chances.get(action, 0.0) for action in actions]
