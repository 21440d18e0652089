"""`kind: polymatrix`: each player takes one strategy into zero-sum games with several others."""

from typing import Annotated, Any

from efgsolve.errors import excerpt, suggestion
from efgsolve.formats.pairwise.battle_keys import (
    BudgetKeys,
    Count,
    FieldCount,
    PayoffKeys,
    Where,
    budget_player,
    check_entries,
    pair_battles,
)
from efgsolve.formats.text.schema import Before, Field, Schema, fields_of
from efgsolve.formats.text.yaml_file import Document
from efgsolve.pairwise.game import PairwiseGame
from efgsolve.pairwise.player import Player

MAX_PLAYERS = 1000
MAX_ACTIONS = 10**6


def _numbered(actions: Any) -> Any:
    """A count stands for actions named 1, 2 and so on."""
    if not isinstance(actions, str):
        return actions
    if not (actions.isdecimal() and len(actions) < 20 and 1 <= int(actions) <= MAX_ACTIONS):
        raise ValueError(f"expected a list of names, or a count from 1 to {MAX_ACTIONS:,}")
    return [str(number + 1) for number in range(int(actions))]


class PlayerKeys(BudgetKeys):
    name: str | None = None
    budget: Count | None = None  # type: ignore[assignment]
    actions: Annotated[list[str], Field(fewest=1), Before(_numbered)] | None = None


class PairKeys(PayoffKeys):
    players: list[str] = Field(fewest=2, most=2)


class PolymatrixFile(Schema):
    kind: str
    name: str | None = None
    fields: FieldCount | None = None
    players: list[PlayerKeys] = Field(fewest=2, most=MAX_PLAYERS)
    games: list[PairKeys] = Field(fewest=1)


def read_polymatrix(document: Document) -> PairwiseGame:
    keys = document.validate(PolymatrixFile)
    players = [_player(document, keys, index) for index in range(len(keys.players))]
    known = _references(document, players)
    pairs = [
        _pair(document, ("games", index, "players"), game.players, known)
        for index, game in enumerate(keys.games)
    ]
    check_entries(document, [(players[first], players[second]) for first, second in pairs])
    battles = [
        battle
        for index, (game, pair) in enumerate(zip(keys.games, pairs, strict=True))
        for battle in pair_battles(document, ("games", index), game, players, *pair)
    ]
    return PairwiseGame(document.name, players, battles)


def _player(document: Document, file: PolymatrixFile, index: int) -> Player:
    keys, where = file.players[index], ("players", index)
    name = keys.name or f"Player {index + 1}"
    if keys.actions:
        if unused := sorted(filter(keys.has, fields_of(BudgetKeys))):
            raise document.error(f"a player with actions has no {unused[0]}", *where, unused[0])
        return Player.plain(name, tuple(keys.actions))
    if keys.budget is None:
        raise document.error("give the player either actions or a budget", *where)
    if file.fields is None:
        raise document.error("a budget needs the key 'fields' at the top", *where, "budget")
    return budget_player(document, where, name, keys, file.fields)


def _references(document: Document, players: list[Player]) -> dict[str, int]:
    """The index of each player, by number and by name in lower case."""
    known = {str(index + 1): index for index in range(len(players))}
    for index, player in enumerate(players):
        if (other := known.setdefault(player.name.lower(), index)) != index:
            cause = f"the name {excerpt(player.name)} already stands for player {other + 1}"
            raise document.error(cause, "players", index, "name")
    return known


def _pair(
    document: Document, where: Where, names: list[str], known: dict[str, int]
) -> tuple[int, int]:
    for position, name in enumerate(names):
        if name.lower() not in known:
            cause = f"unknown player {excerpt(name)}; {suggestion(name, known)}"
            raise document.error(cause, *where, position)
    first, second = (known[name.lower()] for name in names)
    if first == second:
        raise document.error("a game needs two different players", *where)
    return first, second
