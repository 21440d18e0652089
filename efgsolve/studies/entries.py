"""The solves of a batch: each setting of the varied keys, on each board."""

import functools
import itertools
import logging
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from efgsolve.core.game import Game
from efgsolve.errors import InputError
from efgsolve.formats.load import load_game, load_spot_template
from efgsolve.formats.poker.board_list import read_boards
from efgsolve.poker import flop_sets
from efgsolve.poker.rules.cards import cards_text, parse_cards
from efgsolve.runs.storage.folder import folder_name

MOST_RUNS = 100_000

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Entry:
    run: str  # the folder's name
    settings: dict[str, str]
    board: str | None = None
    weight: float = 1.0  # among the boards of one setting, where the weights add up to 1


@dataclass(frozen=True)
class Source:
    """A game as the command names it."""

    name: str
    overrides: tuple[str, ...] = ()

    def game(self, entry: Entry) -> Game:
        if entry.board is None:
            return load_game(self.name, self._overrides(entry.settings))
        return self.template(entry.settings).on_board(parse_cards(entry.board))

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
        own = [Entry("", settings)] if boards is None else _on_boards(source, settings, boards)
        entries += own
        if len(entries) > MOST_RUNS:
            raise InputError(f"a batch has at most {MOST_RUNS:,} runs")
    return _named(entries)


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
    if boards.lower() != "all" and not boards.isdecimal():
        weighted = read_boards(Path(boards), rules.deck)
    else:
        weighted = _flops(rules, boards)
        if len(template.board or ()) > 3:
            log.warning("the file's board has %d cards, but these are flops", len(template.board))
    cards = [board for board, _ in weighted]
    weights = flop_sets.pairs_left(rules, cards) * [weight for _, weight in weighted]
    weights /= weights.sum() or 1
    return [
        Entry("", settings, cards_text(b), float(w)) for b, w in zip(cards, weights, strict=True)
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


def _named(entries: list[Entry]) -> list[Entry]:
    taken, named = set(), []
    for entry in entries:
        words = [*(f"{key}={value}" for key, value in entry.settings.items()), entry.board]
        stem = "_".join(folder_name(word)[:40] for word in words if word)[:120]
        names = itertools.chain([stem], (f"{stem}_{number}" for number in itertools.count(2)))
        name = next(name for name in names if name.lower() not in taken)
        taken.add(name.lower())
        named.append(replace(entry, run=name))
    return named
