"""The key `locks` of a poker file."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Annotated

import numpy as np

from efgsolve.core import remarks
from efgsolve.core.lazy import imported
from efgsolve.errors import InputError, excerpt
from efgsolve.explicit.probabilities import Normaliser
from efgsolve.formats.poker.fields import Share, Words, located, warn
from efgsolve.formats.text.schema import Before, Field, Key, Schema
from efgsolve.formats.text.yaml_file import Document
from efgsolve.poker.cards.deck import Hand, hand_text
from efgsolve.poker.cards.suits import SuitChange
from efgsolve.poker.game import PokerGame
from efgsolve.poker.rules.history import after, read_history
from efgsolve.poker.rules.locks import matched_lock
from efgsolve.poker.rules.model import Lock, Rules
from efgsolve.poker.rules.ranges import named_hands
from efgsolve.poker.rules.situation import Board

# `play: c` stands for `play: {c: 100%}`.
_Pure = Before(lambda play: {play.lower(): "1"} if isinstance(play, str) else play)


class LockKeys(Schema):
    history: Annotated[str, Before(lambda history: history or "")] = ""
    board: Words = ""
    hands: Words | None = None
    play: Annotated[dict[str, Share], _Pure, Field(fewest=1)] | None = None
    run: str | None = Field(None, alias="from")


def with_locks(document: Document, listed: list[LockKeys], game: PokerGame) -> Rules:
    """`game` has no locks yet. Making it anew with them checks their actions."""
    normalise = Normaliser()
    read = [_lock(document, ("locks", n), keys, game, normalise) for n, keys in enumerate(listed)]
    normalise.warn(document.path)
    kept = tuple(own for own in game.suit_changes if all(own in changes for _, changes in read))
    locks, changes = tuple(lock for lock, _ in read), None if kept == game.suit_changes else kept
    return replace(game.rules, locks=locks, suit_changes=changes)


def _lock(
    document: Document,
    where: tuple[Key, ...],
    keys: LockKeys,
    game: PokerGame,
    normalise: Normaliser,
) -> tuple[Lock, Sequence[SuitChange]]:
    """With the changes of suits that leave a run's play as it is."""
    if not (keys.play or keys.run):
        raise document.error("the key 'play' is missing; give that, 'from' or both", *where)
    history, cards = keys.history, read_history(keys.history).cards
    if game.abstracted and (keys.board or cards or keys.hands is not None):
        cause = "an abstraction merges hands and boards, so a lock there holds for all of them"
        raise document.error(cause, *where, "board" if keys.board else "hands")
    with located(document, *where, "history"):
        player = game.tree.nodes[game.tree.find(history)].player
    with located(document, *where, "board"):
        node, board = game.situation(history, keys.board)
    hands = None
    if keys.hands is not None:
        with located(document, *where, "hands"):
            named = named_hands(
                game.rules, keys.hands, lambda text: warn(document, text, *where, "hands")
            )
            hands = _held(game, player, board, keys.hands, named)
    play: tuple[tuple[str, float], ...] = ()
    if keys.play:
        shares = normalise(list(keys.play.values()), lambda: str(document.place(*where, "play")))
        play = tuple(zip(keys.play, shares, strict=True))
    history = game.tree.history(node) if cards else history
    lock = Lock(history, play, board[len(game.rules.board) :], hands)
    if not keys.run:
        return lock, game.suit_changes
    _, _, frequencies = matched_lock(game.rules, game.tree, lock, int(where[-1]))
    run, place = document.path_at(keys.run, *where, "from"), document.place(*where, "from")
    try:
        lock, changes = imported("runs.copied_play:copied_lock")(game, lock, node, frequencies, run)
    except InputError as error:
        raise InputError(str(error), document.path, place) from None
    if not game.abstracted:
        _warn_of_free_hands(document, where, game, player, lock)
    remarks.note(
        f"{after(history)}, each hand plays as in {run}" + ", moved to `play`" * bool(play)
    )
    return lock, changes


def _warn_of_free_hands(
    document: Document, where: tuple[Key, ...], game: PokerGame, player: int, lock: Lock
) -> None:
    hands, table = game.hands, lock.by_hand
    copied = table.hands[~np.isnan(table.probabilities).all(axis=(0, 1))]
    held = lock.hands or map(tuple, hands.cards[hands.live(player, lock.board)].tolist())
    if free := set(held).difference(map(tuple, copied.tolist())):
        cause = (
            f"the run has no play for {len(free)} of these hands, such as {hand_text(max(free))}"
        )
        warn(document, f"{cause}, so they are not locked", *where, "from")


def _held(
    game: PokerGame, player: int, board: Board, text: str, named: dict[Hand, float]
) -> tuple[Hand, ...]:
    """The named hands that the player can hold. Each entry must name some, or it may be a slip."""
    if any(0 < weight < 1 for weight in named.values()):
        raise InputError("a lock takes hands whole; leave out their weights")
    hands = game.hands
    live = set(map(tuple, hands.cards[hands.live(player, board)].tolist()))
    chosen = live.intersection(hand for hand, weight in named.items() if weight)
    for entry in re.findall(r"[^,;\s]+", text) if chosen else [text]:
        own: dict[Hand, float] = dict.fromkeys(chosen, 1.0)
        with suppress(InputError):  # a piece of some dialect that means nothing alone
            own = named_hands(game.rules, entry, lambda _: None)
        if not chosen or (any(own.values()) and live.isdisjoint(own)):
            raise InputError(f"Player {player + 1} cannot hold {excerpt(entry)} here")
    return tuple(sorted(chosen))
