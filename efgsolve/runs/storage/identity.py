"""Whether a stored run is of the same game and method, and if not, what differs."""

import json
from collections.abc import Iterator
from typing import Any

from efgsolve.core.digests import digest_of
from efgsolve.core.game import Game
from efgsolve.core.processes import Processes
from efgsolve.errors import InputError
from efgsolve.poker.cards.deck import cards_text

MOST_NAMED = 3
LONGEST_VALUE = 40


def fingerprint(game: Game) -> dict[str, Any]:
    """Plain JSON that is equal for equal games, whatever their names and files."""
    definition = game.definition()
    digests = {name: digest_of(array) for name, array in definition.arrays.items()}
    return {"kind": definition.kind, **definition.settings, "data": digests}


def difference(stored: dict[str, Any], current: dict[str, Any]) -> str | None:
    """The first few differences in words. Of things of different kinds, only that is said."""
    stored, current = json.loads(json.dumps([stored, current]))
    for decisive in ("kind", "method"):
        if stored.get(decisive) != current.get(decisive):
            return _change(decisive, stored.get(decisive), current.get(decisive))
    if current.get("kind") == "poker":
        stored, current = _as_written(stored), _as_written(current)
    found = list(_differences(stored, current, ()))
    more = [f"and {len(found) - MOST_NAMED} more"] if len(found) > MOST_NAMED else []
    return "; ".join(found[:MOST_NAMED] + more) or None


def require_alike(processes: Processes, own: dict[str, Any], doing: str) -> None:
    """Each machine reads its own copy of the files, and builds its own abstraction."""
    first, *others = processes.from_each(own)
    for rank, other in enumerate(others, 1):
        if changed := difference(first, other):
            raise InputError(f"rank {rank} is not {doing} what rank 0 is: {changed}")


def _as_written(rules: dict[str, Any]) -> dict[str, Any]:
    """Poker rules with cards as text, and a spot's amounts under the keys of its file."""
    written: dict[str, Any] = (
        {"edition": 1} | rules | {key: cards_text(rules[key]) for key in ("deck", "board")}
    )
    if rules["board"] and rules["stacks"]:
        ante, (stack, _) = written.pop("ante"), written.pop("stacks")
        written |= {"pot": 2 * ante, "stack": stack - ante}
    return written


def _differences(stored: Any, current: Any, keys: tuple[str, ...]) -> Iterator[str]:
    if stored == current or (keys[-1:] == ("edition",) and {stored, current} == {2, 3}):
        return  # the few games that those editions tell apart go through `Game.as_stored` first
    if _holds_records(stored) and _holds_records(current) and len(stored) == len(current):
        stored, current = dict(enumerate(stored, 1)), dict(enumerate(current, 1))
    if isinstance(stored, dict) and isinstance(current, dict):
        for key in stored | current:
            yield from _differences(stored.get(key), current.get(key), (*keys, str(key)))
    else:
        yield _change(".".join(keys), stored, current)


def _holds_records(value: Any) -> bool:
    """Records are compared key by key, so that one that is missing equals one that is null."""
    return isinstance(value, list) and all(isinstance(i, dict) or _holds_records(i) for i in value)


def _change(key: str, stored: Any, current: Any) -> str:
    before, after = (json.dumps(value).strip('"') for value in (stored, current))
    if max(len(before), len(after)) > LONGEST_VALUE:
        return f"{key} changed"
    return f"{key} was {before} and is now {after}"
