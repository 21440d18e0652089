"""Exact bounds of a strategy from anywhere: a run, a table, or an abstraction of the game."""

import logging
import os
from pathlib import Path

from efgsolve.core.game import Bounds, Game, Strategy
from efgsolve.core.memory import require_memory
from efgsolve.core.threads import blas_threads, thread_count
from efgsolve.errors import InputError
from efgsolve.poker.game import PokerGame
from efgsolve.runs.storage.identity import difference, fingerprint
from efgsolve.runs.storage.stored import load_strategy

BYTES_PER_ENTRY = 16  # the strategies as given and as laid out, at worst in double precision

log = logging.getLogger(__name__)


def evaluate(game: Game, strategy: Strategy | str | os.PathLike[str]) -> Bounds:
    """Exact bounds in `game`, in double precision.

    `strategy` is a result's, or a run directory, a strategy.csv, or "uniform". If it solved an
    abstraction of `game` it is lifted, so that the bounds are those of the real game.
    """
    size = game.size()
    needed = size.held_bytes + BYTES_PER_ENTRY * size.vector_entries
    require_memory(needed, f"evaluating a strategy of {game.name}", "use a smaller game")
    if isinstance(strategy, Strategy):
        strategy = _carried_over(strategy, game)
    else:
        strategy = _read(os.fspath(strategy), game)
    with blas_threads(thread_count()):
        return strategy.game.evaluate(strategy)


def _read(source: str, game: Game) -> Strategy:
    if source == "uniform":
        return game.uniform()
    path = Path(source)
    if not os.path.exists(path):
        raise InputError("no such run directory or strategy file, and not `uniform`", source)
    if path.is_dir() or path.suffix.lower() == ".npz":
        return _carried_over(load_strategy(path), game)
    from efgsolve.formats.strategy.csv_file import read_strategy_csv

    return read_strategy_csv(game, path)


def _carried_over(strategy: Strategy, game: Game) -> Strategy:
    """The strategy as one of `game`."""
    solved = strategy.game
    if solved is game:
        return strategy
    game = game.as_stored(fingerprint(solved))
    if isinstance(solved, PokerGame) and solved.rules.locks and not fingerprint(game).get("locks"):
        log.info("evaluating the strategy without the locks that it was solved under")
        strategy = solved.unlocked(strategy)
        solved = strategy.game
        if not difference(fingerprint(solved) | {"locks": None}, fingerprint(game)):
            return strategy
    if solved.abstracted and not game.abstracted:
        from efgsolve.poker.inspect.lift import lift

        log.info("lifting the strategy from its abstraction to the real game")
        return lift(strategy, game)
    if changed := difference(fingerprint(solved), fingerprint(game)):
        raise InputError(f"the strategy is of another game ({solved.name}): {changed}")
    return Strategy(game, strategy.arrays)
