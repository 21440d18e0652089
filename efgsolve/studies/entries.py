"""The solves of a batch: each setting of the varied keys, on each board."""

import functools
import itertools
import json
import logging
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from efgsolve.core.game import Game
from efgsolve.errors import InputError
from efgsolve.formats.load import load_game, load_spot_template
from efgsolve.formats.poker.board_list import read_boards
from efgsolve.poker import flop_sets
from efgsolve.poker.cards.deck import cards_text, parse_cards
from efgsolve.runs.storage.identity import fingerprint

MOST_RUNS = 100_000

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Entry:
    settings: dict[str, str]
    board: str | None = None
    weight: float = 1.0  # against the other boards of its setting
    run: str = ""  # the folder's name, which the manifest gives
    stands_for_suits: bool = False  # whether the board stands for those in other suits too

    @property
    def setting(self) -> str:
        return json.dumps(self.settings)


@dataclass(frozen=True)
class Source:
    """A game as the command names it."""

    name: str
    overrides: tuple[str, ...] = ()

    def game(self, entry: Entry) -> Game:
        if entry.board is None:
            return load_game(self.name, self._overrides(entry.settings))
        return self.template(entry.settings).on_board(parse_cards(entry.board))

    def identity(self, entry: Entry, game: Game) -> dict[str, Any]:
        """Plain JSON that is the same on every board of a setting, until the file changes."""
        return fingerprint(game) if entry.board is None else self.template(entry.settings).identity

    def template(self, settings: dict[str, str]) -> Any:
        return self._templates(self._overrides(settings))

    @functools.cached_property
    def _templates(self) -> Any:
        return functools.lru_cache(16)(functools.partial(load_spot_template, self.name))

    def _overrides(self, settings: dict[str, str]) -> tuple[str, ...]:
        return (*self.overrides, *(f"{key}={value}" for key, value in settings.items()))


def list_entries(source: Source, boards: str | None, varied: Sequence[str]) -> list[Entry]:
    if boards is None and not varied:
        raise InputError("a batch needs --boards, --vary or both; `solve` takes a single game")
    choices = dict(map(_choices, varied))
    if len(choices) < len(varied):
        raise InputError("--vary names a key twice; give all its values together")
    if boards is not None and "board" in choices:
        raise InputError("give --boards or --vary board=..., not both")
    entries = []
    for values in itertools.product(*choices.values()):
        settings = dict(zip(choices, values, strict=True))
        entries += [Entry(settings)] if boards is None else _on_boards(source, settings, boards)
        if len(entries) > MOST_RUNS:
            raise InputError(f"a batch has at most {MOST_RUNS:,} runs")
    return entries


def stand_for_all(boards: str | None) -> bool:
    """Whether `--boards` asks for flops of our own choosing, and not for a file's."""
    return boards is not None and (boards.lower() == "all" or boards.isdecimal())


def with_shares(entries: Sequence[Entry]) -> list[Entry]:
    """With weights that add up to 1 in each setting."""
    totals: dict[str, float] = defaultdict(float)
    for entry in entries:
        totals[entry.setting] += entry.weight
    return [replace(own, weight=own.weight / (totals[own.setting] or 1)) for own in entries]


def _choices(text: str) -> tuple[str, list[str]]:
    """Commas inside brackets or quotes belong to a value."""
    key, _, listed = text.partition("=")
    values, depth = [""], 0
    for piece in re.findall(r""""[^"]*"|'[^']*'|.""", listed):
        depth += (piece in "[{") - (piece in "]}")
        if piece == "," and not depth:
            values.append("")
        else:
            values[-1] += piece
    values = [value.strip() for value in values]
    if not (key.strip() and all(values)) or depth:
        raise InputError(f"--vary {text[:60]}: write KEY=A,B,..., such as stack=100,200")
    return key.strip().lower(), list(dict.fromkeys(values))


def _on_boards(source: Source, settings: dict[str, str], boards: str) -> list[Entry]:
    template = source.template(settings)
    rules = template.rules
    if not stand_for_all(boards):
        weighted = read_boards(boards, rules.deck)
    else:
        weighted = _flops(rules, boards)
        if template.locks_name_cards:
            log.warning("the locks name cards, but these flops take all suits to be alike there")
        if len(template.board or ()) > 3:
            log.warning("the file's board has %d cards, but these are flops", len(template.board))
    cards = [board for board, _ in weighted]
    weights = flop_sets.pairs_left(rules, cards) * [weight for _, weight in weighted]
    return [
        Entry(settings, cards_text(board), float(weight), stands_for_suits=stand_for_all(boards))
        for board, weight in zip(cards, weights, strict=True)
    ]


def _flops(rules: Any, wanted: str) -> flop_sets.WeightedBoards:
    are_alike = flop_sets.treats_suits_alike(rules)
    if wanted.lower() == "all":
        flops = flop_sets.all_flops(rules)
        if not are_alike:
            log.warning("the ranges name suits, so %s flops differ", f"{len(flops):,}")
        return flops
    if not int(wanted):
        raise InputError("--boards takes a number above 0, `all` or a file")
    if not are_alike:
        log.warning("the ranges name suits, but a subset of flops takes all suits to be alike")
    return flop_sets.flop_subset(rules, int(wanted))
