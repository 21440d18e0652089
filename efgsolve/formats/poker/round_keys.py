"""One round of `kind: poker`, with its sizes for both players and for each."""

import functools
from collections.abc import Callable, Iterator

from efgsolve.errors import InputError
from efgsolve.formats.poker.betting_keys import Sizes, read_sizes
from efgsolve.formats.poker.fields import Count, PositiveChips, located, warn
from efgsolve.formats.text.schema import Field, Key, Schema, fields_of
from efgsolve.formats.text.yaml_file import Document
from efgsolve.poker.rules.model import RAISE_NAMES, BetSize, NamedRaise, Round, Rules
from efgsolve.poker.rules.named_raises import why_unused

PLAYER_KEYS = ("1", "2")


class SizeKeys(Schema):
    bets: Sizes | None = None
    raises: Sizes | None = None
    open: Sizes | None = None
    after_limp: Sizes | None = None
    three_bet: Sizes | None = None
    four_bet: Sizes | None = None
    five_bet: Sizes | None = None


class RoundKeys(SizeKeys):
    board_cards: Count = 0
    first: int = Field(1, ge=1, le=2)
    bet: PositiveChips | None = None
    max_bets: Count | None = None
    allin_at: Count | None = None
    donks: Sizes | None = None
    player_1: SizeKeys = Field(SizeKeys(), alias="1")
    player_2: SizeKeys = Field(SizeKeys(), alias="2")

    def written(self, names: tuple[str, ...]) -> Iterator[tuple[str, ...]]:
        """The keys that lead to each of these lists that is given."""
        for block, path in (self, ()), (self.player_1, ("1",)), (self.player_2, ("2",)):
            yield from ((*path, name) for name in names if getattr(block, name, None) is not None)


def read_round(document: Document, index: int, keys: RoundKeys, game: Rules) -> Round:
    """`game` has all but its rounds."""
    where, pot = ("rounds", index), 2 * game.ante + sum(game.blinds)
    sizes = functools.cache(
        functools.partial(read_sizes, document, pot, game.largest_blind, *where)
    )
    bets, raises = (
        (_narrowest(sizes, 0, key) or (), _narrowest(sizes, 1, key) or ())
        for key in ("bets", "raises")
    )
    donks = sizes("donks")
    with located(document, *where):
        _check_betting(keys, has_stack=game.stacks is not None)
    if index and (path := next(keys.written(RAISE_NAMES), None)):
        cause = f"`{path[-1]}` is a raise of the first round; later ones take `bets` and `raises`"
        raise document.error(cause, *where, *path)
    if index == 0 and any(game.blinds) and not set(sum(bets, ())) <= set(sum(raises, ())):
        message = "a blind is a bet, so this round takes its sizes from 'raises' alone"
        warn(document, message, *where, "bets")
    named = tuple(
        NamedRaise(name, player, own)
        for name in RAISE_NAMES
        for player in (0, 1)
        if (own := _narrowest(sizes, player, name)) is not None
    )
    return Round(
        board_cards=keys.board_cards,
        first=keys.first - 1,
        bet=keys.bet,
        max_bets=keys.max_bets,
        bets=bets,
        raises=raises,
        donks=donks,
        allin_at=keys.allin_at or None,
        named_raises=named or None,
    )


def check_raises_are_used(document: Document, keys: RoundKeys, rules: Rules) -> None:
    """A list that both players share needs only one of them to use it."""
    written = set(keys.written(RAISE_NAMES))
    for *block, name in sorted(written, key=lambda path: RAISE_NAMES.index(path[-1])):
        own = [
            p
            for p, key in enumerate(PLAYER_KEYS)
            if [key] == block or not (block or (key, name) in written)
        ]
        if cause := why_unused(rules, name, own):
            raise document.error(f"no node can use this: {cause}", "rounds", 0, *block, name)


def _narrowest(
    sizes: Callable[..., tuple[BetSize, ...] | None], player: int, key: Key
) -> tuple[BetSize, ...] | None:
    own, shared = sizes(PLAYER_KEYS[player], key), sizes(key)
    return shared if own is None else own


def _check_betting(keys: RoundKeys, has_stack: bool) -> None:
    no_limit = bool(keys.allin_at or list(keys.written((*fields_of(SizeKeys), "donks"))))
    if no_limit and keys.bet is not None:
        raise InputError("give either 'bet' (limit) or 'bets' and 'raises' (no-limit), not both")
    if no_limit and not has_stack:
        raise InputError("no-limit betting needs the key 'stack' at the top of the file")
    if not no_limit and keys.bet is None and keys.max_bets != 0:
        raise InputError(
            "a round needs 'bet' (limit), 'bets' and 'raises' (no-limit), or 'max_bets: 0'"
        )
    if keys.max_bets is None and not has_stack:
        raise InputError("the key 'max_bets' is missing; without it the raising never ends")
