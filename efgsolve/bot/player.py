"""A strategy that answers for one hand, whatever was bet."""

import os

import numpy as np

from efgsolve.core.game import Strategy
from efgsolve.errors import InputError, excerpt
from efgsolve.poker.cards.deck import cards_text, parse_cards
from efgsolve.poker.policy import Policy
from efgsolve.poker.rules.history import after
from efgsolve.poker.rules.situation import Situation, board_size
from efgsolve.runs.off_tree import check_way
from efgsolve.runs.storage.stored import stored_strategy

FEW_DECISIONS = 100  # after so many, it pays to load what all boards need


class Player:
    """Plays either seat of a poker run, which `source` names or holds as a `Strategy`.

    Cards and histories are written as for `show`. `off_tree` says how a size that the run's tree
    lacks is answered: `resolve` solves the rest of the hand, and `translate` is instant.
    """

    def __init__(
        self, source: str | os.PathLike[str] | Strategy, seed: int = 0, off_tree: str = "resolve"
    ) -> None:
        check_way(off_tree)
        self.strategy = source if isinstance(source, Strategy) else stored_strategy(source)
        if not self.strategy.policy:
            raise InputError(f"a player plays poker, which {self.strategy.game.name} is not")
        self.off_tree = off_tree
        self._random = np.random.default_rng(seed)
        self._decisions = 0

    def probabilities(self, hand: str, board: str = "", history: str = "") -> dict[str, float]:
        """Of each action, for the player whose turn it is after the history."""
        policy, at = self.strategy.lookup.find(history, board or "", self.off_tree)
        cards = _hand_at(policy, at, hand)
        self._decisions += 1
        if self._decisions == FEW_DECISIONS:
            self.strategy.policy.expect_every_board()
        actions = policy.game.tree.nodes[at.node].actions
        return dict(zip(actions, policy.play(at, cards)[:, 0].tolist(), strict=True))

    def act(self, hand: str, board: str = "", history: str = "") -> str:
        """One action, drawn by those probabilities."""
        chances = self.probabilities(hand, board, history)
        return list(chances)[self._random.choice(len(chances), p=list(chances.values()))]


def _hand_at(policy: Policy, at: Situation, hand: str) -> np.ndarray:
    """(1, hole cards), once it is sure that this hand has a decision here."""
    game, node = policy.game, policy.game.tree.nodes[at.node]
    if not node.actions:
        raise InputError(f"the hand is over {after(game.tree.history(at.node))}")
    if len(at.board) < (size := board_size(game.rules, node.round)):
        where = after(game.tree.history(at.node))
        raise InputError(
            f"the board has {size} card{'s' * (size > 1)} {where}, not {len(at.board)}"
        )
    cards = parse_cards(hand, game.rules.deck)
    if len(cards) != game.rules.hole_cards:
        raise InputError(
            f"{excerpt(hand)} is not a hand: this game deals {game.rules.hole_cards} to each"
        )
    if not set(cards).isdisjoint(at.board):
        raise InputError(f"{hand} is blocked by the board {cards_text(at.board)}")
    [number] = game.hands.numbers(np.array([cards]))
    if number < 0 or not game.hands.weights[node.player, number]:
        raise InputError(f"{hand} is not in the range of {game.player_names[node.player]}")
    return game.hands.cards[[number]]
