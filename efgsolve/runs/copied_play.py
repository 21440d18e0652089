"""A run's play at one node, for a lock that is taken from it."""

import itertools
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.errors import InputError
from efgsolve.poker.cards.deck import cards_text
from efgsolve.poker.cards.suits import SuitChange
from efgsolve.poker.exact.stored import StoredPolicy
from efgsolve.poker.game import PokerGame
from efgsolve.poker.inspect.view import view_at, with_values
from efgsolve.poker.policy import Policy
from efgsolve.poker.rules.hand_play import HandPlay, moved_to
from efgsolve.poker.rules.history import after
from efgsolve.poker.rules.model import Lock
from efgsolve.poker.rules.situation import Situation, boards
from efgsolve.progress import track
from efgsolve.runs.storage.identity import fingerprint
from efgsolve.runs.storage.stored import stored_strategy

MOST_ENTRIES = 20_000_000
LEAST_SHARE = 1e-9  # that a hand which never comes is given, so that it changes with the others


def copied_lock(
    game: PokerGame, lock: Lock, index: int, frequencies: Array, run: Path
) -> tuple[Lock, Sequence[SuitChange]]:
    """The lock with each hand's play in the run, moved to the lock's frequencies if it has any.

    Also the changes of suits that leave this play as it is.
    """
    policy, node = _policy(run, game, index)
    if game.abstracted:
        if lock.play:
            raise InputError("in an abstraction a lock takes `from` or `play`, not both")
        return replace(lock, by_hand=_by_signal(policy, node)), policy.suit_changes
    return replace(lock, by_hand=_by_hand(policy, node, lock, frequencies)), policy.suit_changes


def _policy(run: Path, game: PokerGame, index: int) -> tuple[StoredPolicy, int]:
    """With the number that the node has in the run's tree."""
    strategy, history = stored_strategy(run), game.tree.history(index)
    if not strategy.policy:
        raise InputError(f"{run} is a run of {strategy.game.name}, which is not poker")
    solved = strategy.policy.game
    if _cards(solved) != _cards(game):
        board = f", on {cards_text(solved.rules.board)}" * bool(solved.rules.board)
        raise InputError(f"{run} was solved with other cards{board}")
    if game.abstracted and _abstraction(solved) != _abstraction(game):
        raise InputError(f"{run} was solved with another abstraction")
    try:
        node = solved.tree.find(history)
    except InputError as error:
        raise InputError(f"in {run}, {error.cause}") from None
    theirs, ours = solved.tree.nodes[node], game.tree.nodes[index]
    if (theirs.player, theirs.actions) != (ours.player, ours.actions):
        there, here = (" ".join(own.actions) or "none" for own in (theirs, ours))
        raise InputError(f"{after(history)} the actions are {here}, but in {run} they are {there}")
    return strategy.policy, node


def _cards(game: PokerGame) -> tuple[object, ...]:
    rules = game.rules
    return rules.deck, rules.hole_cards, set(rules.board), [r.board_cards for r in rules.rounds]


def _abstraction(game: PokerGame) -> object:
    return {k: own for k, own in fingerprint(game)["data"].items() if not k.startswith("lock")}


def _by_signal(policy: StoredPolicy, index: int) -> HandPlay:
    positions, node = policy.game.positions, policy.game.tree.nodes[index]
    signals = np.arange(positions.cards.counts(node.player)[node.round])
    first = positions.rounds[node.round].first_rows[index]
    played = policy.weights(node.player, node.round, signals)[first:][: len(node.actions)]
    return HandPlay(np.zeros((1, 0), np.uint8), np.zeros((0, 0), np.uint8), played[None])


def _by_hand(policy: Policy, index: int, lock: Lock, frequencies: Array) -> HandPlay:
    rules, hands, node = policy.game.rules, policy.game.hands, policy.game.tree.nodes[index]
    each = len(node.actions) * len(hands.cards)
    every = boards(rules, (*rules.board, *lock.board), node.round)
    listed = list(itertools.islice(every, MOST_ENTRIES // each + 1))
    if len(listed) * each > MOST_ENTRIES:
        raise InputError(f"this would lock over {MOST_ENTRIES:,} actions; choose one `board`")
    is_named = np.isin(np.arange(len(hands)), hands.numbers(np.array(lock.hands or hands.cards)))
    probabilities = np.full((len(listed), len(node.actions), len(hands.cards)), np.nan, np.float32)
    for place, board in enumerate(track(listed, "copying the run's play", len(listed))):
        view = with_values(policy, view_at(policy, Situation(index, board)))
        live = hands.live(node.player, board)
        if view.deals and (named := is_named[live]).any():
            played = view.strategy[:, named]
            if lock.play:
                shares = view.share[named] + LEAST_SHARE * hands.weights[node.player, live[named]]
                played = moved_to(frequencies, played, shares, view.action_values[:, named])
            probabilities[place][:, live[named]] = played
    dealt = np.array(listed, np.uint8).reshape(len(listed), -1)[:, len(rules.board) :]
    return HandPlay(dealt, hands.cards, probabilities)
