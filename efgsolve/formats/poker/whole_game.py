"""`kind: poker`: a whole heads-up game, from the deal to the showdown."""

import functools
import math
import re
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Discriminator, Field, Tag

from efgsolve.core.numerals import parse_number
from efgsolve.errors import InputError, excerpt
from efgsolve.formats.poker.amounts import read_big_blinds
from efgsolve.formats.poker.betting_keys import BettingKeys, Sizes, poker_game, read_sizes
from efgsolve.formats.poker.fields import (
    Chips,
    Count,
    PositiveChips,
    check_deck_suffices,
    joined,
    located,
    warn,
    warn_if_small_blind_opens,
)
from efgsolve.formats.text.yaml_file import AnyCase, Document, Schema
from efgsolve.poker.cards.deck import RANKS, SHORT_RANKS, make_deck, plain_spelling
from efgsolve.poker.game import PokerGame
from efgsolve.poker.rules.history import tidy
from efgsolve.poker.rules.model import Buckets, Ranking, Round, Rules

_NAMED_DECKS = {"standard": RANKS, "short": SHORT_RANKS}


def _parse_ranks(text: str) -> str:
    ranks = re.sub(r"[\s,]", "", plain_spelling(text)).upper()
    if not ranks or not set(ranks) <= set(RANKS):
        raise InputError(f"expected ranks from {RANKS}, such as JQK, found {excerpt(text)}")
    if len(set(ranks)) < len(ranks):
        raise InputError(f"a rank is repeated in {excerpt(text)}")
    return ranks


def _spell_out_deck(deck: object) -> object:
    if not isinstance(deck, str):
        return deck
    if deck.lower() not in _NAMED_DECKS:
        raise InputError(
            f"expected standard, short or keys such as {{ranks: JQK, suits: 2}}, "
            f"found {excerpt(deck)}"
        )
    return {"ranks": _NAMED_DECKS[deck.lower()]}


def _for_each(amount: object) -> object:
    return amount if isinstance(amount, list) else [amount, amount]


class DeckKeys(Schema):
    ranks: Annotated[str, BeforeValidator(joined), AfterValidator(_parse_ranks)]
    suits: int = Field(4, ge=1, le=4)


class RoundKeys(Schema):
    board_cards: Count = 0
    first: int = Field(1, ge=1, le=2)
    bet: PositiveChips | None = None
    max_bets: Count | None = None
    bets: Sizes | None = None
    raises: Sizes | None = None
    donks: Sizes | None = None


class BucketKeys(Schema):
    buckets: tuple[Annotated[int, Field(ge=1, lt=2**31)], ...]
    textures: tuple[Annotated[int, Field(ge=1, lt=2**31)], ...] | None = None
    recall: Annotated[Literal["perfect", "imperfect"], AnyCase] = "perfect"
    feature: Annotated[Literal["strength", "histogram"], AnyCase] | None = None
    boards: Annotated[int, Field(ge=1, lt=2**31)] | None = None
    seed: int = Field(0, ge=0, lt=2**63)


Abstraction = Annotated[
    Annotated[Literal["none", "gameshrink"], AnyCase, Tag("word")]
    | Annotated[BucketKeys, Tag("block")],
    Discriminator(lambda entry: "word" if isinstance(entry, str) else "block"),
]


class PokerKeys(BettingKeys):
    name: str | None = None
    kind: str
    deck: Annotated[DeckKeys, BeforeValidator(_spell_out_deck)]
    hole_cards: int = Field(ge=1, le=2)
    ranking: Annotated[Ranking, AnyCase] | None = None
    ante: Annotated[tuple[Chips, Chips], BeforeValidator(_for_each)] = (0.0, 0.0)
    blinds: tuple[Chips, Chips] = (0.0, 0.0)
    stack: PositiveChips | None = None
    rounds: list[RoundKeys] = Field(min_length=1)
    isomorphism: bool = True
    abstraction: Abstraction = "none"


def read_poker(document: Document) -> PokerGame:
    read_big_blinds(document, _big_blind(document))
    keys = document.validate(PokerKeys)
    rules = Rules(
        deck=make_deck(keys.deck.ranks, keys.deck.suits),
        hole_cards=keys.hole_cards,
        rounds=tuple(_round(keys, index, document) for index in range(len(keys.rounds))),
        ranking=_ranking(keys, document),
        blinds=keys.blinds,
        **_antes_and_stacks(keys),
        isomorphism=keys.isomorphism,
        abstraction=_abstraction(keys, document),
    )
    with located(document, "deck"):
        check_deck_suffices(rules)
    if rules.abstraction != "none":
        from efgsolve.poker.abstraction.recipe import ForgettingRecipe, Recipe

        with located(document, "abstraction"):
            (ForgettingRecipe if rules.forgets else Recipe).of(rules)  # refuses one too large
    by_default = ["first" not in round_.model_fields_set for round_ in keys.rounds]
    warn_if_small_blind_opens(rules, by_default, "first", document.path)
    return poker_game(document, keys, rules)


def _big_blind(document: Document) -> float:
    """In chips; 1 if the blinds themselves are in big blinds, and 0 if there are none."""
    blinds = document.data.get("blinds")
    try:
        return max(map(parse_number, map(str, blinds))) if isinstance(blinds, list) else 0.0
    except ValueError:  # any other fault is reported later
        return 1.0


def _antes_and_stacks(keys: PokerKeys) -> dict[str, Any]:
    """Unequal antes are dead money: only what the larger one leaves of a stack can be matched."""
    stack = keys.stack or math.inf
    first, second = (min(ante, stack) for ante in keys.ante)
    ante, antes = keys.ante[0], None
    if first != second:
        ante, antes = (first + second) / 2, (first, second)
        stack = tidy(stack - max(antes) + ante)
    return {"ante": ante, "antes": antes, "stacks": keys.stack and (stack, stack)}


def _round(game: PokerKeys, index: int, document: Document) -> Round:
    keys = game.rounds[index]
    sizes = functools.partial(
        read_sizes, document, sum(game.ante + game.blinds), max(game.blinds), "rounds", index
    )
    bets, raises, donks = sizes("bets") or (), sizes("raises") or (), sizes("donks")
    with located(document, "rounds", index):
        _check_betting(keys, has_stack=game.stack is not None)
    if index == 0 and any(game.blinds) and not set(bets) <= set(raises):
        message = "a blind is a bet, so this round takes its sizes from 'raises' alone"
        warn(document, message, "rounds", index, "bets")
    return Round(
        board_cards=keys.board_cards,
        first=keys.first - 1,
        bet=keys.bet,
        max_bets=keys.max_bets,
        bets=(bets, bets),
        raises=(raises, raises),
        donks=donks,
    )


def _check_betting(keys: RoundKeys, has_stack: bool) -> None:
    no_limit = any(sizes is not None for sizes in (keys.bets, keys.raises, keys.donks))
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


def _ranking(keys: PokerKeys, document: Document) -> Ranking:
    if str(keys.ranking).startswith("short-deck") and not set(keys.deck.ranks) <= set(SHORT_RANKS):
        raise document.error("short-deck ranking needs a deck with no rank below 6", "ranking")
    is_short = str(document.data["deck"]).lower() == "short"
    return keys.ranking or ("short-deck" if is_short else "standard")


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
