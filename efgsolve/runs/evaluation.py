"""The exact bounds of a strategy: in memory, or else a first board at a time."""

import logging
from typing import Any, cast

from efgsolve.core.game import Bounds, Game
from efgsolve.core.memory import shortage
from efgsolve.core.processes import ALONE, Processes
from efgsolve.core.threads import blas_threads, thread_count
from efgsolve.errors import InputError
from efgsolve.poker.game import PokerGame
from efgsolve.poker.translation import TranslatedPolicy
from efgsolve.runs.off_tree import SafePolicy
from efgsolve.runs.opening import needed_bytes, policy_in, strategy_in
from efgsolve.runs.result import bounds_fields
from efgsolve.runs.storage.output import Output

log = logging.getLogger(__name__)


def evaluate(game: Game, source: Any, off_tree: str | None = None) -> Bounds:
    """The strategy of an abstraction of `game` gets the bounds of the real game."""
    if _must_stream(game := _with_bounds(game)):
        return cast(Bounds, _streamed(game, source, off_tree).run()[0])
    strategy = strategy_in(game, source, off_tree=off_tree)
    with blas_threads(thread_count()):
        return strategy.game.evaluate(strategy)


def evaluation_fields(
    game: Game,
    source: Any,
    flops: int | None = None,
    seed: int = 0,
    output: Output | None = None,
    processes: Processes = ALONE,
    off_tree: str | None = None,
) -> dict[str, Any]:
    """What the command prints. Any of the options has the game taken a first board at a time."""
    game = _with_bounds(game)
    if flops is None and output is None and processes is ALONE and not _must_stream(game):
        return {"game": game.name, **bounds_fields(game, evaluate(game, source, off_tree))}
    if reason := game.why_not_streamed():
        cause = f"--flops, --out and --mpi take a game one first board at a time, but {reason}"
        raise InputError(cause)
    return _streamed(game, source, off_tree, flops, seed, output, processes).run()[1]


def _with_bounds(game: Game) -> Game:
    if not (isinstance(game, PokerGame) and game.rules.forgets):
        return game
    log.info("an abstraction that forgets has no bounds of its own, so these are with real cards")
    return game.with_real_cards()


def _must_stream(game: Game) -> bool:
    return not game.why_not_streamed() and bool(shortage(needed_bytes(game)))


def _streamed(game: Any, source: Any, off_tree: str | None, *options: Any) -> Any:
    from efgsolve.runs.streaming import StreamedJob

    game, policy = policy_in(game, source, off_tree)
    if isinstance(policy, SafePolicy | TranslatedPolicy):
        cause = "--off-tree writes out the play on every board, so the game must be held in memory"
        raise InputError(f"{cause}; use a spot, and no --flops, --out or --mpi")
    return StreamedJob(game, policy, *options)
