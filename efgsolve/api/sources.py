"""Strategies from anywhere, and what can be done with one."""

from typing import Any

from efgsolve.core.game import Bounds, Game, Strategy
from efgsolve.core.problem import SaddleProblem
from efgsolve.runs import evaluation
from efgsolve.runs.match import match_fields
from efgsolve.runs.opening import strategy_in


def as_game(game: Any) -> Game:
    if isinstance(game, SaddleProblem):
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
    return strategy_in(as_game(game), source)


def evaluate(game: Any, strategy: Any, *, off_tree: str | None = None) -> Bounds:
    """Exact bounds in `game` of whatever `load_strategy` takes.

    A strategy of an abstraction of `game` is lifted, so that the bounds are the real game's. With
    `off_tree`, which is `resolve` or `translate`, the game may have more sizes than the strategy.
    """
    return evaluation.evaluate(as_game(game), strategy, off_tree)


def match(
    game: Any,
    a: Any,
    b: Any,
    *,
    flops: int | None = None,
    seed: int = 0,
    off_tree: str | None = None,
) -> dict[str, Any]:
    """What `a` wins from `b`, as `match --json` prints it. Each is what `load_strategy` takes."""
    return match_fields(as_game(game), a, b, flops, seed, off_tree)


def best_response(game: Any, strategy: Any) -> Strategy:
    """Each player's best reply to the other's part of `strategy`. It is pure, but for locks."""
    loaded = load_strategy(game, strategy)
    return loaded.game.best_response(loaded)
