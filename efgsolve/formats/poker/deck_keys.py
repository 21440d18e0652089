"""The keys `deck` and `ranking`."""

import re
from typing import Annotated

from efgsolve.errors import InputError, excerpt
from efgsolve.formats.poker.fields import joined
from efgsolve.formats.text.schema import After, Before, Field, Schema
from efgsolve.formats.text.yaml_file import Document
from efgsolve.poker.cards.deck import RANKS, SHORT_RANKS, make_deck, plain_spelling
from efgsolve.poker.rules.model import Ranking

NAMED_DECKS = {"standard": RANKS, "short": SHORT_RANKS}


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
    if deck.lower() not in NAMED_DECKS:
        raise InputError(
            f"expected standard, short or keys such as {{ranks: JQK, suits: 2}}, "
            f"found {excerpt(deck)}"
        )
    return {"ranks": NAMED_DECKS[deck.lower()]}


class DeckKeys(Schema):
    ranks: Annotated[str, Before(joined), After(_parse_ranks)]
    suits: int = Field(4, ge=1, le=4)

    @property
    def cards(self) -> tuple[int, ...]:
        return make_deck(self.ranks, self.suits)


WrittenDeck = Annotated[DeckKeys, Before(_spell_out_deck)]


def read_ranking(document: Document, deck: DeckKeys, ranking: Ranking | None) -> Ranking:
    if str(ranking).startswith("short-deck") and not set(deck.ranks) <= set(SHORT_RANKS):
        cause = f"the ranking {ranking} needs 'deck: short', or a deck with no rank below 6"
        raise document.error(cause, "ranking")
    is_short = str(document.data.get("deck")).lower() == "short"
    return ranking or ("short-deck" if is_short else "standard")
