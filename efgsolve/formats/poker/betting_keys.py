"""The keys that `kind: poker` and `kind: postflop` share: sizes, edited lines, payoffs, locks."""

import functools
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, Any, Literal

from efgsolve.core import remarks
from efgsolve.errors import InputError
from efgsolve.formats.poker.fields import Chips, PositiveChips, Share, located, warn
from efgsolve.formats.poker.icm_keys import IcmKeys
from efgsolve.formats.poker.lock_keys import LockKeys, with_locks
from efgsolve.formats.poker.sizes import parse_sizes
from efgsolve.formats.text.reading import errors_in
from efgsolve.formats.text.schema import AnyCase, Before, Field, Key, Schema
from efgsolve.formats.text.yaml_file import Document
from efgsolve.poker.game import PokerGame
from efgsolve.poker.rules.history import RuleError, read_history
from efgsolve.poker.rules.model import RAISE_NAMES, BetSize, Conventions, Rake, Round, Rules
from efgsolve.poker.rules.size_words import FORMS
from efgsolve.poker.rules.sizing import usual_chip

MOST_RAKE = 0.25  # that is plausible


def _texts(written: Any) -> Any:
    if not all(isinstance(item, str) for item in (written if type(written) is list else [written])):
        raise InputError(f"expected sizes such as {FORMS}")
    return written


def _as_list(entries: Any) -> Any:
    return entries.split(",") if isinstance(entries, str) else entries or []


Sizes = Annotated[str | list[str], Before(_texts)]  # for `read_sizes`
Histories = Annotated[tuple[str, ...], Before(_as_list)]


class AllInKeys(Schema):
    add: Share | None = None
    force: Share | None = None
    committed: Share | None = None


class RakeKeys(Schema):
    rate: Annotated[Share, Field(lt=1)]
    cap: Chips | None = None
    preflop: bool = True


class BettingKeys(Schema):
    chip: Annotated[PositiveChips, Field(ge=1e-12)] | None = None
    small_sizes: Annotated[Literal["lift", "drop"], AnyCase] = "lift"
    conventions: Annotated[Conventions, AnyCase] | None = None
    allin: AllInKeys = AllInKeys()
    merge: Share | None = None
    add: Histories = ()
    remove: Histories = ()
    big_blind: PositiveChips | None = None
    rake: RakeKeys | None = None
    icm: IcmKeys | None = None
    locks: list[LockKeys] | None = None


def read_sizes(
    document: Document, pot: float, big_blind: float, *where: Key
) -> tuple[BetSize, ...] | None:
    """The sizes at these keys, if they are given. `pot` is the one at the start."""
    written: Any = functools.reduce(_entry, where, document.data)
    if written is None:
        return None
    are_raises = str(where[-1]).startswith(("raises", *RAISE_NAMES))
    with located(document, *where):
        return parse_sizes(
            written, are_raises, pot, big_blind, lambda warning: warn(document, warning, *where)
        )


def poker_game(document: Document, keys: BettingKeys, rules: Rules) -> PokerGame:
    """The game of these rules, with what the shared keys say."""
    for key in "add", "remove":
        for number, history in enumerate(getattr(keys, key)):
            with located(document, key, number):
                _check_edit(history)
    rules = replace(
        rules,
        rounds=tuple(_with_all_in(round_, keys.allin.add) for round_ in rules.rounds),
        chip=None if keys.chip == usual_chip(rules) else keys.chip,
        drops_small_sizes=keys.small_sizes == "drop" or None,
        allin_force=keys.allin.force,
        allin_committed=keys.allin.committed,
        merge=keys.merge,
        conventions=keys.conventions,
        add=keys.add or None,
        remove=keys.remove or None,
        rake=_rake(keys.rake, document),
    )
    with errors_in(document.path):
        try:
            game = PokerGame(document.name, rules)
            if keys.locks:
                game = PokerGame(document.name, with_locks(document, keys.locks, game))
        except RuleError as error:
            raise document.error(error.cause, *error.keys) from None
    _warn_of_surprises(document, keys, game)
    return game


def _check_edit(history: str) -> None:
    steps, cards = read_history(history)
    if not steps:
        raise InputError("expected a history such as x-b100")
    if cards:
        raise InputError(f"a line is edited on every board, so leave out the cards {cards}")
    if match := re.search(r"(?i)(?<![^-/ ])([br])([\d.]+c)(?![^-/ ])", history):
        readings = f"{match[1]}({match[2]}) for that size, or {match[0][:-1]}-c for the call"
        raise InputError(f"{match[0]!r} is ambiguous: write {readings}")


def _entry(block: Any, key: Key) -> Any:
    return block[int(key)] if isinstance(block, list) else (block or {}).get(key)


def _with_all_in(round_: Round, most: float | None) -> Round:
    if most is None or round_.bet is not None:
        return round_

    def extended(sizes: Sequence[BetSize]) -> tuple[BetSize, ...]:
        return (*sizes, BetSize("allin", most=most))

    changes: dict[str, Any] = {
        key: tuple(map(extended, by_player))
        for key in ("bets", "raises", "bets_after_raise", "raises_after_raise")
        if (by_player := getattr(round_, key))
    }
    donks = None if round_.donks is None else extended(round_.donks)
    named = tuple(replace(own, sizes=extended(own.sizes)) for own in round_.named_raises or ())
    return replace(round_, donks=donks, named_raises=named or None, **changes)


def _rake(keys: RakeKeys | None, document: Document) -> Rake | None:
    if keys and keys.rate and keys.cap == 0:
        warn(document, "a cap of 0 leaves no rake; for no cap, leave the key out", "rake", "cap")
    if not (keys and keys.rate and keys.cap != 0):
        return None
    if keys.rate > MOST_RAKE:
        cause = f"the rake is {100 * keys.rate:g}% of the pot; was {keys.rate:g}% meant?"
        warn(document, cause, "rake", "rate")
    return Rake(keys.rate, keys.cap, needs_board=not keys.preflop or None)


def _warn_of_surprises(document: Document, keys: BettingKeys, game: PokerGame) -> None:
    """Whoever sets `chip` expects sizes to move, but perhaps not to vanish."""
    surprises = game.tree.surprises
    if rounding := surprises.get("merged") or (not keys.chip and surprises.get("moved")):
        finer = (keys.chip or 1) / 100
        cause = f"sizes are rounded to whole chips, so {rounding}"
        warn(document, f"{cause}; for finer ones set 'chip: {finer:g}'", "chip")
    if dropped := surprises.get("dropped"):
        warn(document, f"{dropped}, and is dropped like any such size", "small_sizes")
    if unedited := surprises.get("unedited"):
        remarks.note(unedited)
