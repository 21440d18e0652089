"""`kind: postflop`: a heads-up no-limit hold'em spot, from a board and two ranges."""

import functools
import json
import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Annotated, Any, Literal, TypeVar

from efgsolve.core import remarks
from efgsolve.core.digests import text_digest
from efgsolve.core.remarks import Remarks
from efgsolve.formats.poker.amounts import big_blind_of, check_depth, check_units, read_big_blinds
from efgsolve.formats.poker.betting_keys import BettingKeys, Sizes, poker_game, read_sizes
from efgsolve.formats.poker.deck_keys import DeckKeys, WrittenDeck, read_ranking
from efgsolve.formats.poker.endgame import Spot, check_board, read_endgame
from efgsolve.formats.poker.fields import Chips, Count, PositiveChips, Words, located, warn
from efgsolve.formats.poker.icm_keys import read_icm
from efgsolve.formats.poker.range_keys import WrittenRange, read_range
from efgsolve.formats.text.schema import AnyCase, Schema
from efgsolve.formats.text.yaml_file import Document
from efgsolve.poker.cards.deck import RANKS, SHORT_RANKS, parse_cards
from efgsolve.poker.game import PokerGame
from efgsolve.poker.rules.model import BetSize, Round, Rules, SizesByPlayer
from efgsolve.poker.rules.range_forms import WholeRanges
from efgsolve.poker.rules.ranges import check_can_meet, check_not_empty
from efgsolve.poker.rules.situation import STREETS, Board

PLAYERS = ("oop", "ip")

Value = TypeVar("Value")


class RangeKeys(Schema):
    oop: WrittenRange
    ip: WrittenRange


class SizeKeys(Schema):
    bets: Sizes | None = None
    raises: Sizes | None = None
    bets_after_raise: Sizes | None = None
    raises_after_raise: Sizes | None = None


class OpenerKeys(SizeKeys):
    donks: Sizes | None = None


class StreetKeys(OpenerKeys):
    max_bets: Count | None = None
    allin_at: Count | None = None
    oop: OpenerKeys = OpenerKeys()
    ip: SizeKeys = SizeKeys()


class PostflopKeys(OpenerKeys, BettingKeys):
    name: str | None = None
    kind: str
    deck: WrittenDeck = DeckKeys(ranks=RANKS, suits=4)
    ranking: Annotated[Literal["standard", "short-deck", "short-deck-trips"], AnyCase] | None = None
    endgame: str | None = None
    board: Words | None = None
    pot: PositiveChips | None = None
    ranges: RangeKeys | None = None
    stack: Chips
    max_bets: Count | None = None
    allin_at: Count | None = None
    flop: StreetKeys = StreetKeys()
    turn: StreetKeys = StreetKeys()
    river: StreetKeys = StreetKeys()
    isomorphism: bool = True


def read_postflop(document: Document) -> PokerGame:
    template = SpotTemplate(document, remarks.current())
    if template.board is None:
        raise document.error("the key 'board' is missing", "board")
    return template.on_board(template.board)


class SpotTemplate:
    """A spot's file, read once for any number of boards. It need not have one of its own."""

    def __init__(self, document: Document, reading: Remarks) -> None:
        self._document, self._reading = document, reading
        with remarks.collecting(reading):
            self._read(document)

    def _read(self, document: Document) -> None:
        if not (big_blind := big_blind_of(document)):
            check_units(document)
        read_big_blinds(document, big_blind or 1.0)
        self._keys = keys = document.validate(PostflopKeys)
        deck = keys.deck.cards
        spot = _endgame(keys, deck, document) if keys.endgame else _spot(keys, deck, document)
        check_depth(document, spot.pot, keys.stack)
        self.board = spot.board or None
        stack = keys.stack + spot.pot / 2
        self.rules = Rules(  # before any board
            deck=deck,
            hole_cards=2,
            rounds=(),
            ranking=read_ranking(document, keys.deck, keys.ranking),
            ante=spot.pot / 2,
            stacks=(stack, stack),
            ranges=spot.ranges,
            isomorphism=keys.isomorphism,
            big_blind=keys.big_blind,
        )
        self.rules = replace(self.rules, icm=read_icm(document, keys.icm, self.rules))
        self.locks_name_cards = any(lock.board or lock.hands for lock in keys.locks or ())
        self._spot, self._ranges = spot, WholeRanges(spot.ranges)
        self._rounds = functools.cache(functools.partial(_rounds, keys, spot.pot, document))

    @functools.cached_property
    def identity(self) -> dict[str, Any]:
        """Plain JSON that is equal for files that give the same spot on every board."""
        keys = self._keys.changed()
        keys = {key: own for key, own in keys.items() if key not in ("name", "board", "ranges")}
        if keys.get("deck") == {"ranks": SHORT_RANKS}:  # as stored batches have it
            keys["deck"] = "short"
        ranges = text_digest(repr(self._spot.ranges))
        return {**json.loads(json.dumps(keys, default=str)), "ranges": ranges}

    def on_board(self, board: Board) -> PokerGame:
        ranges = self._ranges.clear_of(board)
        for player, held, live in zip(PLAYERS, self._spot.ranges, ranges, strict=True):
            with located(self._document, "ranges", player):
                check_not_empty(held, live)
        with located(self._document, "ranges"):
            check_can_meet(*ranges)
        with remarks.collecting(self._reading):
            rounds = self._rounds(len(board))
            rules = replace(self.rules, rounds=rounds, board=board, ranges=ranges)
            game = poker_game(self._document, self._keys, rules)
        game.reading = self._reading
        return game


def _endgame(keys: PostflopKeys, deck: tuple[int, ...], document: Document) -> Spot:
    for key in Spot._fields:
        if getattr(keys, key) is not None:
            raise document.error(f"'{key}' comes from the endgame file; remove one of them", key)
    return read_endgame(document.beside(str(keys.endgame)), deck)


def _spot(keys: PostflopKeys, deck: tuple[int, ...], document: Document) -> Spot:
    if keys.pot is None or keys.ranges is None:
        missing = "pot" if keys.pot is None else "ranges"
        raise document.error(f"the key '{missing}' is missing", missing)
    with located(document, "board"):
        board = parse_cards(re.sub(r"[\[\]|/-]", " ", keys.board or ""), deck)
        if keys.board is not None:
            check_board(board)
    cards, ranges = Rules(deck, 2, ()), keys.ranges
    first, second = (read_range(document, own, getattr(ranges, own), cards) for own in PLAYERS)
    return Spot(board, keys.pot, (first, second))


def _rounds(
    keys: PostflopKeys, pot: float, document: Document, board_size: int
) -> tuple[Round, ...]:
    now = board_size - 3
    sizes = functools.cache(functools.partial(read_sizes, document, pot, keys.big_blind or 1.0))
    rounds = [_round(keys, street, sizes, street == STREETS[now]) for street in STREETS][now:]
    for street in STREETS[:now]:
        if keys.has(street):
            warn(document, f"the board is past the {street}, so this block is not used", street)
    if sizes(STREETS[now], "donks") or sizes(STREETS[now], "oop", "donks"):
        cause = "the spot starts here, with no call before, so 'bets' count and not 'donks'"
        warn(document, cause, STREETS[now], "donks")
    can_bet = any(any(round_.bets) or round_.allin_at == 1 for round_ in rounds)
    if keys.bets is None and not (can_bet or keys.add or keys.allin.add):
        warn(document, "no 'bets' are given, so both players can only check")
    return tuple(rounds)


def _round(
    keys: PostflopKeys,
    street: str,
    sizes: Callable[..., tuple[BetSize, ...] | None],
    is_first: bool,
) -> Round:
    def narrowest(player: str, key: str) -> tuple[BetSize, ...] | None:
        return _first_given([sizes(street, player, key), sizes(street, key), sizes(key)])

    def by_player(*choices: str) -> SizesByPlayer:
        first, second = (_first_given(narrowest(p, key) for key in choices) for p in PLAYERS)
        return first or (), second or ()

    def after_raise(key: str) -> SizesByPlayer | None:
        changed = by_player(f"{key}_after_raise", key)
        return None if changed == by_player(key) else changed

    return Round(
        board_cards=0 if is_first else 1,
        max_bets=_first_given([getattr(keys, street).max_bets, keys.max_bets]),
        bets=by_player("bets"),
        raises=by_player("raises"),
        donks=None if is_first else narrowest("oop", "donks"),
        allin_at=_first_given([getattr(keys, street).allin_at, keys.allin_at]) or None,
        bets_after_raise=after_raise("bets"),
        raises_after_raise=after_raise("raises"),
    )


def _first_given(values: Iterable[Value | None]) -> Value | None:
    return next((value for value in values if value is not None), None)
