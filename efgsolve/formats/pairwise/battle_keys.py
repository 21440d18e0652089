"""The keys that `kind: blotto` and `kind: polymatrix` share: budgets and payoff tables.

`where` is always the path of keys to the block in hand, for errors.
"""

from collections.abc import Iterator, Sequence
from typing import Annotated, Any, Literal, TypeVar

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.explicit.payoffs import MAX_PAYOFF
from efgsolve.formats.matrix.sources import listed_payoffs, read_payoff_file
from efgsolve.formats.text.reading import errors_in
from efgsolve.formats.text.schema import AnyCase, Before, Field, Key, Number, Schema
from efgsolve.formats.text.yaml_file import Document
from efgsolve.pairwise.player import Player
from efgsolve.pairwise.problem import Battle

MAX_FIELDS = 1000
MAX_STATES = 2**24  # of one player's knapsack recurrence
MAX_STEPS = 2**30  # of the same
MAX_ENTRIES = 2**25  # of all tables together
MAX_RANK = 1000
SOURCES = ("values", "random", "tables", "payoffs")

Item = TypeVar("Item")
Where = tuple[Key, ...]
# One entry stands for every field.
Listed = Before(lambda entry: [entry] if isinstance(entry, str) else entry)
Count = Annotated[int, Field(ge=0, le=10**15)]
FieldCount = Annotated[int, Field(ge=1, le=MAX_FIELDS)]
TableOrFile = list[list[Number]] | str


class BudgetKeys(Schema):
    budget: Count
    costs: Annotated[list[Count], Listed] = Field([1])
    caps: Annotated[list[Count], Listed] | None = None


class RandomTables(Schema):
    rank: int = Field(1, ge=1, le=MAX_RANK)
    distribution: Annotated[Literal["uniform", "normal", "monotone"], AnyCase] = "uniform"
    seed: int = Field(0, ge=0)


class PayoffKeys(Schema):
    values: (
        Annotated[list[Annotated[Number, Field(ge=-MAX_PAYOFF, le=MAX_PAYOFF)]], Listed] | None
    ) = None
    random: RandomTables | None = None
    tables: list[TableOrFile] | None = None
    payoffs: TableOrFile | None = None


def budget_player(
    document: Document, where: Where, name: str, keys: BudgetKeys, fields: int
) -> Player:
    costs = _per_field(document, (*where, "costs"), keys.costs, fields)
    if keys.caps is None and 0 in costs:
        raise document.error("units that cost nothing need caps", *where, "costs")
    limits = [keys.budget] if keys.caps is None else keys.caps
    caps = _per_field(document, (*where, "caps"), limits, fields)
    payable = [
        min(cap, keys.budget // cost) if cost else cap
        for cost, cap in zip(costs, caps, strict=True)
    ]
    player = Player(name, keys.budget, tuple(costs), tuple(payable))
    width = player.purse + 1
    if width * fields > MAX_STATES or width * (sum(payable) + fields) > MAX_STEPS:
        cause = (
            f"a best response may take at most {MAX_STATES:,} states (budget x fields) and "
            f"{MAX_STEPS:,} steps (budget x all caps); count in larger units, or set caps"
        )
        raise document.error(cause, *where, "budget")
    return player


def check_entries(document: Document, pairs: Sequence[tuple[Player, Player]]) -> None:
    """Refuse tables that are too large, before any is made."""
    entries = sum(rows * columns for pair in pairs for rows, columns in _shapes(*pair))
    if entries > MAX_ENTRIES:
        raise document.error(
            f"the payoff tables would have {entries:,} entries, and the limit is "
            f"{MAX_ENTRIES:,}; count in larger units, or set caps"
        )


def pair_battles(
    document: Document,
    where: Where,
    keys: PayoffKeys,
    players: Sequence[Player],
    first: int,
    second: int,
) -> list[Battle]:
    """A battle on each field. A player of plain actions brings the same action to all of them."""
    given = [source for source in SOURCES if getattr(keys, source) is not None]
    if len(given) != 1:
        cause = f"give one of {', '.join(SOURCES)}; found {' and '.join(given) or 'none'}"
        raise document.error(cause, *where, *given[1:2])
    pair = players[first], players[second]
    return [
        Battle(first, field % pair[0].fields, second, field % pair[1].fields, table)
        for field, table in enumerate(_tables(document, (*where, given[0]), keys, pair))
    ]


def _shapes(first: Player, second: Player) -> list[tuple[int, int]]:
    return [
        (first.caps[field % first.fields] + 1, second.caps[field % second.fields] + 1)
        for field in range(max(first.fields, second.fields))
    ]


def _tables(
    document: Document, where: Where, keys: PayoffKeys, pair: tuple[Player, Player]
) -> Iterator[Array]:
    shapes = _shapes(*pair)
    if keys.values is not None:
        if any(player.actions for player in pair):
            raise document.error("values need two players with budgets", *where)
        values = _per_field(document, where, keys.values, len(shapes))
        for value, (rows, columns) in zip(values, shapes, strict=True):
            yield value * np.sign(np.subtract.outer(np.arange(rows), np.arange(columns)))
    elif keys.random is not None:
        for field, shape in enumerate(shapes):
            yield _random_table(keys.random, field, shape)
    elif keys.tables is not None:
        if len(keys.tables) != len(shapes):
            cause = f"expected a table for each of {len(shapes)} fields, found {len(keys.tables)}"
            raise document.error(cause, *where)
        for field, (table, shape) in enumerate(zip(keys.tables, shapes, strict=True)):
            here = (*where, field)
            yield _fitted(document, here, _given_table(document, here, table), shape, pair)
    elif keys.payoffs is not None:
        shared = _given_table(document, where, keys.payoffs)
        yield from (_fitted(document, where, shared, shape, pair) for shape in shapes)


def _random_table(keys: RandomTables, field: int, shape: tuple[int, int]) -> Array:
    """A sum of `rank` products of a random column and a random row."""
    factors = []
    for side, size in enumerate(shape):
        generator = np.random.default_rng([keys.seed, field, side])
        if keys.distribution == "normal":
            factors.append(generator.standard_normal((size, keys.rank)))
        elif keys.distribution == "uniform":
            factors.append(generator.uniform(-1, 1, (size, keys.rank)))
        else:
            rising = np.sort(generator.random((size, keys.rank)), axis=0)
            factors.append(1 - rising if side else rising)
    return factors[0] @ factors[1].T


def _given_table(document: Document, where: Where, table: TableOrFile) -> Any:
    with errors_in(document.path, document.place(*where)):
        if isinstance(table, str):
            return read_payoff_file(document.beside(table))[0]
        return listed_payoffs(document, where, table)


def _fitted(
    document: Document, where: Where, table: Any, shape: tuple[int, int], pair: Sequence[Player]
) -> Array:
    """The part of a table that the budgets can reach."""
    for player, lines, found, needed in zip(
        pair, ("rows", "columns"), table.shape, shape, strict=True
    ):
        if player.actions and found != needed:
            cause = (
                f"expected {needed} {lines}, one for each action of {player.name}, found {found}"
            )
            raise document.error(cause, *where)
        if found < needed:
            cause = (
                f"expected {needed} {lines}, for 0 to {needed - 1} units of {player.name}, "
                f"found {found}; add {lines} or set caps"
            )
            raise document.error(cause, *where)
    part = table[: shape[0], : shape[1]]
    return part.copy() if isinstance(part, np.ndarray) else part.toarray()


def _per_field(document: Document, where: Where, entries: list[Item], fields: int) -> list[Item]:
    if len(entries) not in (1, fields):
        cause = f"expected one number, or one for each of {fields} fields, found {len(entries)}"
        raise document.error(cause, *where)
    return entries * (fields // len(entries))
