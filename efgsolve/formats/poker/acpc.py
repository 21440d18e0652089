"""Game definitions of the Annual Computer Poker Competition, limit and no-limit."""

import re
from pathlib import Path

from efgsolve.core import remarks
from efgsolve.core.numerals import parse_number
from efgsolve.errors import InputError, excerpt, suggestion
from efgsolve.formats.poker.fields import check_deck_suffices, warn_if_small_blind_opens
from efgsolve.formats.text.reading import errors_in, read_text
from efgsolve.poker.cards.deck import RANKS, make_deck
from efgsolve.poker.game import PokerGame
from efgsolve.poker.rules.model import BetSize, Round, Rules

MAX_BYTES = 2**20
MAX_ROUNDS = 100
DEFAULT_MAX_RAISES = 255
DEALER_ACTIONS = 64  # that the ACPC's dealer can record in a round
_LARGEST = 2**31 - 1

# The smallest and largest value of each key.
_KEYS = {
    "numPlayers": (0, _LARGEST),
    "numRounds": (1, MAX_ROUNDS),
    "stack": (1, _LARGEST),
    "blind": (0, _LARGEST),
    "raiseSize": (0, _LARGEST),
    "firstPlayer": (1, _LARGEST),
    "maxRaises": (0, _LARGEST),
    "numSuits": (1, 4),
    "numRanks": (1, len(RANKS)),
    "numHoleCards": (1, 2),
    "numBoardCards": (0, 52),
}
_SPELLINGS = {key.lower(): key for key in _KEYS}
_BETTING = "limit or nolimit"
HOW_TO_SHRINK = (
    "lower `stack` or `maxRaises`, or write the game as `kind: poker`, where you can choose a few "
    "bet sizes and an `abstraction`"
)


def read_acpc(path: Path) -> PokerGame:
    definition = _Definition(path)
    if not definition.lines:
        raise InputError("the file is empty, or holds only comments", path)
    if (players := definition.value("numPlayers")) != 2:
        raise definition.error(f"only two players are supported, not {players}", "numPlayers")
    rules = Rules(
        deck=make_deck(RANKS[-definition.value("numRanks") :], definition.value("numSuits")),
        hole_cards=definition.value("numHoleCards"),
        rounds=_rounds(definition),
        blinds=definition.by_seat("blind", default=0),
        stacks=definition.by_seat("stack") if "stack" in definition.lines else None,
    )
    with errors_in(path, definition.place("numRanks")):
        check_deck_suffices(rules)
    by_default = ["firstPlayer" not in definition.lines] * len(rules.rounds)
    warn_if_small_blind_opens(rules, by_default, "firstPlayer", path)
    with errors_in(path):
        return PokerGame(path.stem, rules, how_to_shrink=HOW_TO_SHRINK)


class _Definition:
    """The lines of a file by key, each with its number and the text after the key."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.no_limit = False
        self.lines: dict[str, tuple[int, str]] = {}
        opened = False
        for number, text in enumerate(read_text(path, MAX_BYTES).split("\n"), 1):
            line = text.partition("#")[0].strip()
            word = re.sub(r"[-\s]", "", line.lower())
            if word == "endgamedef":
                return
            if word == "gamedef":
                opened = True
            elif word in ("limit", "nolimit"):
                self._add(_BETTING, number, "")
                self.no_limit = word == "nolimit"
            elif line:
                self._read_line(line, number)
        if opened:
            raise InputError("the file is truncated: it has no END GAMEDEF", path, f"line {number}")

    def place(self, key: str) -> str | None:
        return f"line {self.lines[key][0]} ({key})" if key in self.lines else None

    def error(self, cause: str, key: str) -> InputError:
        return InputError(cause, self.path, self.place(key))

    def value(self, key: str) -> int:
        values = self._numbers(key, required=True)
        if len(values) != 1:
            raise self.error(f"expected one value, found {len(values)}", key)
        return values[0]

    def values(self, key: str, count: int, default: int | None = None) -> list[int]:
        """One value a round or seat. As in the ACPC's dealer, a default fills a short list."""
        values = self._numbers(key, required=default is None)
        counts = f"expected {count} values, found {len(values)}"
        if len(values) > count:
            remarks.warn(self.error(f"{counts}; the rest are not used", key))
        if default is not None:
            values += [default] * count
        if len(values) < count:
            raise self.error(counts, key)
        return values[:count]

    def by_seat(self, key: str, default: int | None = None) -> tuple[float, float]:
        first, second = self.values(key, 2, default)
        return float(first), float(second)

    def _read_line(self, line: str, number: int) -> None:
        word = re.split(r"[\s=\d]", line, maxsplit=1)[0]
        if word.lower() not in _SPELLINGS:
            hint = suggestion(word, [*_KEYS, "limit", "nolimit"])
            raise InputError(f"cannot read {excerpt(line)}; {hint}", self.path, f"line {number}")
        self._add(_SPELLINGS[word.lower()], number, line[len(word) :].strip().removeprefix("="))

    def _add(self, key: str, number: int, text: str) -> None:
        if key in self.lines:
            cause = f"{key} is given twice, first at line {self.lines[key][0]}"
            raise InputError(cause, self.path, f"line {number}")
        self.lines[key] = number, text

    def _numbers(self, key: str, required: bool) -> list[int]:
        if key not in self.lines:
            if required:
                raise self.error(f"the key '{key}' is missing", key)
            return []
        with errors_in(self.path, self.place(key)):
            return [_whole_number(word, *_KEYS[key]) for word in self.lines[key][1].split()]


def _whole_number(word: str, least: int, most: int) -> int:
    number = parse_number(word)
    if number % 1 or not least <= number <= most:
        raise InputError(f"expected a whole number from {least} to {most:,}, found {excerpt(word)}")
    return int(number)


def _rounds(definition: _Definition) -> tuple[Round, ...]:
    count = definition.value("numRounds")
    boards = definition.values("numBoardCards", count, default=0 if count == 1 else None)
    openers = definition.values("firstPlayer", count, default=1)
    if max(openers) > 2:
        raise definition.error(f"there is no player {max(openers)}", "firstPlayer")
    caps = definition.values("maxRaises", count, default=DEFAULT_MAX_RAISES)
    every = ((BetSize("every"),),) * 2 if definition.no_limit else ((), ())
    return tuple(
        Round(board, opener - 1, bet, cap, bets=every, raises=every, max_actions=DEALER_ACTIONS)
        for board, opener, bet, cap in zip(
            boards, openers, _fixed_bets(definition, caps), caps, strict=True
        )
    )


def _fixed_bets(definition: _Definition, caps: list[int]) -> list[float | None]:
    if definition.no_limit:
        if any(caps) and "stack" not in definition.lines:
            raise definition.error("a no-limit game with no 'stack' has no end", _BETTING)
        return [None] * len(caps)
    sizes = definition.values("raiseSize", len(caps))
    if any(cap and not size for cap, size in zip(caps, sizes, strict=True)):
        raise definition.error("a round that allows raises needs a size above 0", "raiseSize")
    return list(map(float, sizes))
