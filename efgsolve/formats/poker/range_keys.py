"""A player's range, typed into a game file or kept in a file beside it."""

import functools
import os
from typing import Annotated, Any

from efgsolve.formats.poker.fields import Words, located, warn
from efgsolve.formats.text.reading import errors_in, read_text
from efgsolve.formats.text.schema import Before, Schema
from efgsolve.formats.text.yaml_file import Document
from efgsolve.poker.rules.model import Range, Rules
from efgsolve.poker.rules.ranges import live_range, parse_range, single_cards

MAX_RANGE_BYTES = 2**20


class RangeFile(Schema):
    file: str


def _as_text(entries: Any) -> Any:
    """Unquoted, YAML makes keys of `AcKd: 0.5`, and of PokerStove's `{ JJ+, AKo }`."""
    if isinstance(entries, dict) and all(key[:1] != "f" for key in entries):
        return ", ".join(f"{hand}:{weight}" if weight else hand for hand, weight in entries.items())
    return list(map(_as_text, entries)) if isinstance(entries, list) else entries


WrittenRange = Annotated[Words | RangeFile, Before(_as_text)]


def read_range(document: Document, player: str, written: str | RangeFile, cards: Rules) -> Range:
    """Of `cards`, only the deck and the hole cards count."""
    file = None
    if isinstance(written, RangeFile):
        file = document.beside(written.file)
        file = file if os.path.exists(file) else document.path_at(written.file, "ranges", player)
    with located(document, "ranges", player), errors_in(file or ""):
        text = read_text(file, MAX_RANGE_BYTES) if file else str(written)
        parse = parse_range if cards.hole_cards == 2 else single_cards
        warning = functools.partial(_warn, document, player)
        return live_range(parse(text, cards.deck, warning), ())


def _warn(document: Document, player: str, message: str) -> None:
    warn(document, message, "ranges", player)
