"""Strategies from memory, and what can be done with one."""

import os
import re
from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np

from efgsolve.api.strategy import Strategy
from efgsolve.core import game as core
from efgsolve.core.game import Bounds, Game
from efgsolve.core.problem import PLAYERS, Problem
from efgsolve.errors import InputError
from efgsolve.explicit.matrix_game import MatrixGame
from efgsolve.runs import evaluation


def as_game(game: Any) -> Game:
    if isinstance(game, Problem):
        from efgsolve.convex.game import ProblemGame

        return ProblemGame.of(game)  # type: ignore[arg-type]
    if not isinstance(game, Game):
        raise TypeError(f"this takes a game from load_game, not {type(game).__name__}")
    return game


def load_strategy(game: Any, source: Any) -> Strategy:
    """A strategy of `game` from any of these, or from a pair with one of them for each player:

    - all that `evaluate` takes: a `Strategy`, a run directory, a strategy.csv or a name;
    - a table such as `Strategy.table` gives, or a pandas frame;
    - an OpenSpiel policy, for a game from OpenSpiel;
    - a mixture: a dictionary from strategies, or their names, to their weights;
    - in a pair, for a matrix or a `Problem`, the player's vector.
    """
    game = as_game(game)
    if isinstance(source, list | tuple):
        return Strategy.of(_by_player(game, source))
    return Strategy.of(_loaded(game, source))


def evaluate(game: Any, strategy: Any) -> Bounds:
    """Exact bounds in `game` of whatever `load_strategy` takes.

    A strategy of an abstraction of `game` is lifted, so that the bounds are the real game's.
    """
    game = as_game(game)
    is_named = isinstance(strategy, core.Strategy | str | os.PathLike)
    return evaluation.evaluate(game, strategy if is_named else load_strategy(game, strategy))


def best_response(game: Any, strategy: Any) -> Strategy:
    """Each player's best reply to the other's part of `strategy`. It is pure, but for locks."""
    loaded = load_strategy(game, strategy)
    return Strategy.of(loaded.game.best_response(loaded))


def _loaded(game: Game, source: Any, player: int | None = None) -> core.Strategy:
    if isinstance(source, core.Strategy | str | os.PathLike):
        return evaluation.strategy_in(game, source)
    if hasattr(source, "action_probabilities"):
        from efgsolve.formats.strategy.openspiel import policy_strategy

        return policy_strategy(game, source, (0, 1) if player is None else [player])
    if isinstance(source, Mapping) and all(isinstance(own, Real) for own in source.values()):
        return _mixture(game, source, player)
    if hasattr(source, "keys") and getattr(source, "ndim", 2) == 2:
        from efgsolve.formats.strategy.csv_file import strategy_from_columns

        fills_in = player is not None and (uniform := game.uniform()).arrays
        return strategy_from_columns(game, source, uniform if fills_in else None)
    raise InputError(f"cannot read a strategy from {type(source).__name__}; see load_strategy")


def _mixture(game: Game, weights: Mapping[Any, float], player: int | None) -> core.Strategy:
    """Each player draws one strategy at the start, and follows it throughout."""
    total = sum(weights.values())
    if not (0 < total < np.inf and min(weights.values()) >= 0):
        raise InputError("the weights of a mixture must be at least 0, and not all 0")
    parts = _of_one_game([_loaded(game, own, player) for own, weight in weights.items() if weight])
    game, shares = parts[0].game, [weight / total for weight in weights.values() if weight]
    mixed: list[Any] = [0, 0]
    for part, share in zip(parts, shares, strict=True):
        mixed = [old + share * new for old, new in zip(mixed, game.vectors_of(part), strict=True)]
    return game.strategy_of(mixed)


def _by_player(game: Game, sources: Sequence[Any]) -> core.Strategy:
    if len(sources) != (players := len(game.size().sequences)):
        raise InputError(f"give one source for each of {players} players, not {len(sources)}")
    parts = _of_one_game([_own_part(game, *each) for each in enumerate(sources)])
    arrays: dict[str, Any] = {}
    for number, part in enumerate(parts, 1):
        if not part.arrays:
            raise InputError(f"in {game.name}, `uniform` stands only for all players at once")
        arrays |= {k: own for k, own in part.arrays.items() if re.fullmatch(rf"\D+{number}", k)}
    return core.Strategy(parts[0].game, arrays)


def _own_part(game: Game, player: int, source: Any) -> core.Strategy:
    is_series = getattr(source, "ndim", 0) == 1
    if not (isinstance(source, list | tuple | np.ndarray) or is_series):
        return _loaded(game, source, player)
    try:
        vector, uniform = np.array(source, float).ravel(), game.uniform()
    except (TypeError, ValueError):
        raise InputError(f"Player {player + 1}'s vector must hold only numbers") from None
    if isinstance(game, MatrixGame):
        if hasattr(source, "keys"):
            vector = vector[_label_order(game, player, [*map(str, source.keys())])]
        actions = game.payoffs.shape[player]
        if not (vector.size == actions and vector.min() >= 0 and abs(vector.sum() - 1) < 1e-6):
            raise InputError(f"Player {player + 1} needs {actions} probabilities that add up to 1")
        vector = np.r_[1.0, vector]
    elif game.definition().kind != "problem":
        raise InputError(f"only a matrix or a Problem takes vectors, and {game.name} is neither")
    return core.Strategy(game, {**uniform.arrays, PLAYERS[player]: vector})


def _label_order(game: MatrixGame, player: int, labels: list[str]) -> list[int]:
    """A series goes by its index if that names the actions, and else by position."""
    actions = list(game.infosets[player].action_labels)
    numbers = [str(number) for number in range(len(labels))]
    for names in actions, numbers:
        if sorted(labels) == sorted(set(names)):
            return [labels.index(name) for name in names]
    if any(actions):
        raise InputError(f"Player {player + 1}'s series must have the index {actions[:20]}")
    return list(range(len(labels)))


def _of_one_game(parts: list[core.Strategy]) -> list[core.Strategy]:
    """A poker table that tells suits apart belongs to a twin of the game that merges none."""
    finest = max((part.game for part in parts), key=lambda game: sum(game.size().sequences))
    if all(part.game.size().sequences == finest.size().sequences for part in parts):
        return parts
    from efgsolve.poker.inspect.lift import lift

    return [lift(part, finest) for part in parts]
