"""A run's play at one node, for a lock that is taken from it."""

import itertools
from dataclasses import replace
from pathlib import Path

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.core.problem import PLAYERS
from efgsolve.errors import InputError
from efgsolve.poker.form.deals import Deals
from efgsolve.poker.game import PokerGame
from efgsolve.poker.inspect.solution import Solution
from efgsolve.poker.inspect.view import view_at, with_values
from efgsolve.poker.rules.cards import cards_text
from efgsolve.poker.rules.hand_play import HandPlay, moved_to
from efgsolve.poker.rules.history import after
from efgsolve.poker.rules.model import Lock
from efgsolve.poker.rules.situation import Situation, boards
from efgsolve.progress import track
from efgsolve.runs.resolving import solution_of
from efgsolve.runs.storage.identity import fingerprint_without_locks
from efgsolve.runs.storage.stored import stored_strategy

MOST_ENTRIES = 20_000_000
LEAST_SHARE = 1e-9  # that a hand which never comes is given, so that it changes with the others


def copied_lock(game: PokerGame, lock: Lock, index: int, frequencies: Array, run: Path) -> Lock:
    """The lock with each hand's play in the run, moved to the lock's frequencies if it has any."""
    solution, node = _solution(run, game, index)
    if game.abstracted:
        if lock.play:
            raise InputError("in an abstraction a lock takes `from` or `play`, not both")
        return replace(lock, by_hand=_by_signal(solution, node))
    by_hand = _by_hand(solution, node, lock, frequencies)
    suits = Deals(solution.game.rules).suit_changes
    return replace(lock, by_hand=by_hand, suit_changes=None if solution.game.abstracted else suits)


def _solution(run: Path, game: PokerGame, index: int) -> tuple[Solution, int]:
    """With the number that the node has in the run's tree."""
    strategy, history = stored_strategy(run), game.tree.history(index)
    if not isinstance(solved := strategy.game, PokerGame):
        raise InputError(f"{run} is a run of {solved.name}, which is not poker")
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
    return solution_of(strategy), node


def _cards(game: PokerGame) -> tuple[object, ...]:
    rules = game.rules
    return rules.deck, rules.hole_cards, set(rules.board), [r.board_cards for r in rules.rounds]


def _abstraction(game: PokerGame) -> object:
    return game.abstracted and fingerprint_without_locks(game)["data"]


def _by_signal(solution: Solution, index: int) -> HandPlay:
    positions, node = solution.game.positions, solution.game.tree.nodes[index]
    signals = np.arange(positions.cards.counts(node.player)[node.round])
    first = positions.rounds[node.round].first_rows[index]
    places = positions.of_signals(node.player, node.round, signals)[first:][: len(node.actions)]
    played = solution.strategy.arrays[PLAYERS[node.player]][places]
    return HandPlay(np.zeros((1, 0), np.uint8), np.zeros((0, 0), np.uint8), played[None])


def _by_hand(solution: Solution, index: int, lock: Lock, frequencies: Array) -> HandPlay:
    rules, hands, node = solution.game.rules, solution.hands, solution.game.tree.nodes[index]
    each = len(node.actions) * len(hands.cards)
    every = boards(rules, (*rules.board, *lock.board), node.round)
    listed = list(itertools.islice(every, MOST_ENTRIES // each + 1))
    if len(listed) * each > MOST_ENTRIES:
        raise InputError(f"this would lock over {MOST_ENTRIES:,} actions; choose one `board`")
    is_named = np.array([lock.hands is None or hand in lock.hands for hand in hands.index])
    probabilities = np.full((len(listed), len(node.actions), len(hands.cards)), np.nan, np.float32)
    for place, board in enumerate(track(listed, "copying the run's play", len(listed))):
        view = with_values(solution, view_at(solution, Situation(index, board)))
        live = hands.live(node.player, board)
        if view.deals and (named := is_named[live]).any():
            played = view.strategy[:, named]
            if lock.play:
                shares = view.share[named] + LEAST_SHARE * hands.weights[node.player, live[named]]
                played = moved_to(frequencies, played, shares, view.action_values[:, named])
            probabilities[place][:, live[named]] = played
    dealt = np.array(listed, np.uint8).reshape(len(listed), -1)[:, len(rules.board) :]
    return HandPlay(dealt, hands.cards, probabilities)
