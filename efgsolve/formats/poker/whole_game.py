"""`kind: poker`: a whole heads-up game, from the deal to the showdown."""

import math
from dataclasses import replace
from typing import Annotated, Any, Literal

from efgsolve.formats.poker.amounts import big_blind_of, read_big_blinds
from efgsolve.formats.poker.betting_keys import BettingKeys, poker_game
from efgsolve.formats.poker.deck_keys import WrittenDeck, read_ranking
from efgsolve.formats.poker.fields import (
    Chips,
    PositiveChips,
    check_deck_suffices,
    located,
    warn_if_small_blind_opens,
)
from efgsolve.formats.poker.icm_keys import read_icm
from efgsolve.formats.poker.range_keys import WrittenRange, read_range
from efgsolve.formats.poker.round_keys import RoundKeys, check_raises_are_used, read_round
from efgsolve.formats.text.schema import AnyCase, Before, Field, Schema
from efgsolve.formats.text.yaml_file import Document
from efgsolve.poker.game import PokerGame
from efgsolve.poker.rules.history import tidy
from efgsolve.poker.rules.model import Buckets, Range, Ranking, Rules
from efgsolve.poker.rules.ranges import check_can_meet


def _for_each(amount: object) -> object:
    return amount if isinstance(amount, list) else [amount, amount]


class RangeKeys(Schema):
    player_1: WrittenRange = Field("any", alias="1")
    player_2: WrittenRange = Field("any", alias="2")


class BucketKeys(Schema):
    buckets: tuple[Annotated[int, Field(ge=1, lt=2**31)], ...]
    textures: tuple[Annotated[int, Field(ge=1, lt=2**31)], ...] | None = None
    recall: Annotated[Literal["perfect", "imperfect"], AnyCase] = "perfect"
    feature: Annotated[Literal["strength", "histogram"], AnyCase] | None = None
    boards: Annotated[int, Field(ge=1, lt=2**31)] | None = None
    seed: int = Field(0, ge=0, lt=2**63)


Abstraction = BucketKeys | Annotated[Literal["none", "gameshrink"], AnyCase]


class PokerKeys(BettingKeys):
    name: str | None = None
    kind: str
    deck: WrittenDeck
    hole_cards: int = Field(ge=1, le=2)
    ranking: Annotated[Ranking, AnyCase] | None = None
    ante: Annotated[tuple[Chips, Chips], Before(_for_each)] = (0.0, 0.0)
    blinds: tuple[Chips, Chips] = (0.0, 0.0)
    dead: Chips = 0.0
    stack: PositiveChips | None = None
    ranges: RangeKeys | None = None
    rounds: list[RoundKeys] = Field(fewest=1)
    isomorphism: bool = True
    abstraction: Abstraction = "none"


def read_poker(document: Document) -> PokerGame:
    read_big_blinds(document, big_blind_of(document))
    keys = document.validate(PokerKeys)
    rules = Rules(
        deck=keys.deck.cards,
        hole_cards=keys.hole_cards,
        rounds=(),
        ranking=read_ranking(document, keys.deck, keys.ranking),
        blinds=keys.blinds,
        **_antes_and_stacks(keys),
        isomorphism=keys.isomorphism,
        abstraction=_abstraction(keys, document),
        dead=keys.dead or None,
        big_blind=_table_blind(keys, document),
    )
    rounds = tuple(read_round(document, *own, rules) for own in enumerate(keys.rounds))
    rules = replace(rules, rounds=rounds, ranges=_ranges(keys.ranges, rules, document))
    rules = replace(rules, icm=read_icm(document, keys.icm, rules))
    with located(document, "deck"):
        check_deck_suffices(rules)
    if rules.abstraction != "none":
        from efgsolve.poker.abstraction.recipe import ForgettingRecipe, Recipe

        with located(document, "abstraction"):
            (ForgettingRecipe if rules.forgets else Recipe).of(rules)  # refuses one too large
    by_default = [not round_.has("first") for round_ in keys.rounds]
    warn_if_small_blind_opens(rules, by_default, "first", document.path)
    game = poker_game(document, keys, rules)
    check_raises_are_used(document, keys.rounds[0], game.rules)
    return game


def _table_blind(keys: PokerKeys, document: Document) -> float | None:
    if keys.big_blind and keys.big_blind < max(keys.blinds):
        raise document.error("this is less than one of the `blinds`", "big_blind")
    return None if keys.big_blind == max(keys.blinds) else keys.big_blind


def _antes_and_stacks(keys: PokerKeys) -> dict[str, Any]:
    """Unequal antes are dead money: only what the larger one leaves of a stack can be matched.

    Half of `dead` counts as each player's ante, and so as part of the stack too.
    """
    stack = keys.stack or math.inf
    if keys.icm and not keys.stack:
        stack = max(keys.icm.behind(keys.ante), 0) + max(map(min, keys.ante, keys.icm.stacks))
    first, second = (min(ante, stack) for ante in keys.ante)
    ante, antes = keys.ante[0], None
    if first != second:
        ante, antes = (first + second) / 2, (first, second)
        stack = tidy(stack - max(antes) + ante)
    if half := keys.dead / 2:
        ante, stack = tidy(min(ante, stack) + half), tidy(stack + half)
        antes = antes and (tidy(first + half), tidy(second + half))
    return {"ante": ante, "antes": antes, "stacks": (stack, stack) if stack < math.inf else None}


def _ranges(keys: RangeKeys | None, rules: Rules, document: Document) -> tuple[Range, Range] | None:
    """Ranges of all hands are no ranges."""
    if not keys:
        return None
    first = read_range(document, "1", keys.player_1, rules)
    second = read_range(document, "2", keys.player_2, rules)
    with located(document, "ranges"):
        check_can_meet(first, second)
    every = math.comb(len(rules.deck), rules.hole_cards)
    is_whole = all(sum(weight for _, weight in own) == every for own in (first, second))
    return None if is_whole else (first, second)


def _abstraction(keys: PokerKeys, document: Document) -> Buckets | Literal["none", "gameshrink"]:
    chosen = keys.abstraction
    if isinstance(chosen, str):
        return chosen
    textures = (1,) * len(keys.rounds) if chosen.textures is None else chosen.textures
    for key, counts in ("buckets", chosen.buckets), ("textures", textures):
        if len(counts) != len(keys.rounds):
            cause = f"give one count a round: {len(keys.rounds)}, not {len(counts)}"
            raise document.error(cause, "abstraction", key)
    splits = textures if max(textures) > 1 else None
    if chosen.recall == "imperfect":
        if chosen.feature == "strength":
            cause = "with `recall: imperfect`, hands are always clustered by `histogram`"
            raise document.error(cause, "abstraction", "feature")
        return Buckets(chosen.buckets, "histogram", chosen.boards, chosen.seed, splits, "imperfect")
    for index, (count, round_) in enumerate(zip(textures, keys.rounds, strict=True)):
        if count > 1 and not round_.board_cards:
            cause = f"round {index + 1} deals no board cards, so its count must be 1"
            raise document.error(cause, "abstraction", "textures", index)
    return Buckets(chosen.buckets, chosen.feature or "strength", chosen.boards, chosen.seed, splits)
