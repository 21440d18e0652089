"""`kind: postflop`: a heads-up no-limit hold'em spot, from a board and two ranges."""

from collections.abc import Iterable
from typing import Annotated, Literal, TypeVar

from pydantic import BeforeValidator

from efgsolve.formats.poker.endgame import Spot, check_board, read_endgame
from efgsolve.formats.poker.fields import (
    Bets,
    Chips,
    Count,
    PositiveChips,
    Raises,
    joined,
    located,
    poker_game,
    warn,
)
from efgsolve.formats.text.yaml_file import AnyCase, Document, Schema
from efgsolve.poker.game import PokerGame
from efgsolve.poker.rules.cards import SHORT_DECK, STANDARD_DECK, parse_cards
from efgsolve.poker.rules.model import Range, Round, Rules
from efgsolve.poker.rules.ranges import check_can_meet, live_range, parse_range

STREETS = ("flop", "turn", "river")

Value = TypeVar("Value")
Words = Annotated[str, BeforeValidator(lambda words: joined(words or ""))]


class RangeKeys(Schema):
    oop: Words
    ip: Words


class SizeKeys(Schema):
    bets: Bets | None = None
    raises: Raises | None = None


class StreetKeys(SizeKeys):
    max_bets: Count | None = None
    oop: SizeKeys = SizeKeys()
    ip: SizeKeys = SizeKeys()


class PostflopKeys(SizeKeys):
    name: str | None = None
    kind: str
    deck: Annotated[Literal["standard", "short"], AnyCase] = "standard"
    endgame: str | None = None
    board: Words | None = None
    pot: PositiveChips | None = None
    ranges: RangeKeys | None = None
    stack: Chips
    max_bets: Count | None = None
    flop: StreetKeys = StreetKeys()
    turn: StreetKeys = StreetKeys()
    river: StreetKeys = StreetKeys()
    isomorphism: bool = True


def read_postflop(document: Document) -> PokerGame:
    keys = document.validate(PostflopKeys)
    deck = SHORT_DECK if keys.deck == "short" else STANDARD_DECK
    spot = _endgame(keys, deck, document) if keys.endgame else _spot(keys, deck, document)
    stack = keys.stack + spot.pot / 2
    rules = Rules(
        deck=deck,
        hole_cards=2,
        rounds=_rounds(keys, len(spot.board), document),
        ranking="short-deck" if keys.deck == "short" else "standard",
        ante=spot.pot / 2,
        stacks=(stack, stack),
        board=spot.board,
        ranges=spot.ranges,
        isomorphism=keys.isomorphism,
    )
    return poker_game(document.name, rules, document.path)


def _endgame(keys: PostflopKeys, deck: tuple[int, ...], document: Document) -> Spot:
    for key in Spot._fields:
        if getattr(keys, key) is not None:
            raise document.error(f"'{key}' comes from the endgame file; remove one of them", key)
    return read_endgame(document.beside(str(keys.endgame)), deck)


def _spot(keys: PostflopKeys, deck: tuple[int, ...], document: Document) -> Spot:
    if keys.board is None or keys.pot is None or keys.ranges is None:
        missing = next(key for key in Spot._fields if getattr(keys, key) is None)
        raise document.error(f"the key '{missing}' is missing", missing)
    with located(document, "board"):
        board = parse_cards(keys.board, deck)
        check_board(board)

    def read_range(player: str) -> Range:
        with located(document, "ranges", player):
            text = getattr(keys.ranges, player)
            weights = parse_range(text, deck, lambda note: warn(document, note, "ranges", player))
            return live_range(weights, board)

    ranges = read_range("oop"), read_range("ip")
    with located(document, "ranges"):
        check_can_meet(*ranges)
    return Spot(board, keys.pot, ranges)


def _rounds(keys: PostflopKeys, board_cards: int, document: Document) -> tuple[Round, ...]:
    now = board_cards - 3
    for street in STREETS[:now]:
        if street in keys.model_fields_set:
            warn(document, f"the board is past the {street}, so this block is not used", street)
    rounds = tuple(
        _round(keys, getattr(keys, street), board_cards=min(index, 1))
        for index, street in enumerate(STREETS[now:])
    )
    if keys.bets is None and not any(any(round_.bets) for round_ in rounds):
        warn(document, "no 'bets' are given, so both players can only check")
    return rounds


def _round(spot: PostflopKeys, street: StreetKeys, board_cards: int) -> Round:
    scopes = [(player, street, spot) for player in (street.oop, street.ip)]
    bets = [_first_given(keys.bets for keys in scope) or () for scope in scopes]
    raises = [_first_given(keys.raises for keys in scope) or () for scope in scopes]
    return Round(
        board_cards=board_cards,
        max_bets=_first_given([street.max_bets, spot.max_bets]),
        bets=(bets[0], bets[1]),
        raises=(raises[0], raises[1]),
    )


def _first_given(values: Iterable[Value | None]) -> Value | None:
    return next((value for value in values if value is not None), None)
