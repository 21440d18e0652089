"""The key `locks` of a poker file."""

import re
from contextlib import suppress
from typing import Annotated

from pydantic import BeforeValidator, Field

from efgsolve.errors import InputError
from efgsolve.explicit.probabilities import Normaliser
from efgsolve.formats.poker.fields import Share, Words, located, warn
from efgsolve.formats.text.reading import excerpt
from efgsolve.formats.text.yaml_file import Document, Key, Schema
from efgsolve.poker.game import PokerGame
from efgsolve.poker.rules.hands import Hands
from efgsolve.poker.rules.model import Hand, Lock
from efgsolve.poker.rules.ranges import named_hands
from efgsolve.poker.rules.situation import Board, parse_board

# `play: c` stands for `play: {c: 100%}`.
_Pure = BeforeValidator(lambda play: {play.lower(): "1"} if isinstance(play, str) else play)


class LockKeys(Schema):
    history: Annotated[str, BeforeValidator(lambda history: history or "")] = ""
    board: Words = ""
    hands: Words | None = None
    play: Annotated[dict[str, Share], _Pure, Field(min_length=1)]


def read_locks(document: Document, listed: list[LockKeys], game: PokerGame) -> tuple[Lock, ...]:
    """`game` has no locks yet. Making it anew with them checks their actions."""
    normalise = Normaliser()
    locks = tuple(
        _lock(document, ("locks", n), keys, game, normalise) for n, keys in enumerate(listed)
    )
    normalise.warn(document.path)
    return locks


def _lock(
    document: Document,
    where: tuple[Key, ...],
    keys: LockKeys,
    game: PokerGame,
    normalise: Normaliser,
) -> Lock:
    if game.abstracted and (keys.board or keys.hands is not None):
        cause = "an abstraction merges hands and boards, so a lock there holds for all of them"
        raise document.error(cause, *where, "board" if keys.board else "hands")
    with located(document, *where, "history"):
        player = game.tree.nodes[game.tree.find(keys.history)].player
    with located(document, *where, "board"):
        board = parse_board(game.rules, keys.board)
    hands = None
    if keys.hands is not None:
        with located(document, *where, "hands"):
            named = named_hands(
                game.rules, keys.hands, lambda text: warn(document, text, *where, "hands")
            )
            hands = _held(game, player, board, keys.hands, named)
    probabilities = normalise(list(keys.play.values()), lambda: str(document.place(*where, "play")))
    play = tuple(zip(keys.play, probabilities, strict=True))
    return Lock(keys.history, play, board[len(game.rules.board) :], hands)


def _held(
    game: PokerGame, player: int, board: Board, text: str, named: dict[Hand, float]
) -> tuple[Hand, ...]:
    """The named hands that the player can hold. Each entry must name some, or it may be a slip."""
    if any(0 < weight < 1 for weight in named.values()):
        raise InputError("a lock takes hands whole; leave out their weights")
    hands = Hands(game.rules)
    live = set(map(tuple, hands.cards[hands.live(player, board)].tolist()))
    chosen = live.intersection(hand for hand, weight in named.items() if weight)
    for entry in re.findall(r"[^,;\s]+", text) if chosen else [text]:
        own: dict[Hand, float] = dict.fromkeys(chosen, 1.0)
        with suppress(InputError):  # a piece of some dialect that means nothing alone
            own = named_hands(game.rules, entry, lambda _: None)
        if not chosen or (any(own.values()) and live.isdisjoint(own)):
            raise InputError(f"Player {player + 1} cannot hold {excerpt(entry)} here")
    return tuple(sorted(chosen))
