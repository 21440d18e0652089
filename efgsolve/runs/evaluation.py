"""Exact bounds of a strategy from anywhere: a run, a table, or an abstraction of the game."""

import logging
import os
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from efgsolve.core.game import Bounds, Game, Strategy
from efgsolve.core.memory import require_memory, shortage
from efgsolve.core.processes import ALONE, Processes
from efgsolve.core.threads import blas_threads, thread_count
from efgsolve.errors import InputError
from efgsolve.poker.blind import BLIND_STRATEGIES, blind_strategy
from efgsolve.poker.form.run_out import RunOutSignals
from efgsolve.poker.game import PokerGame
from efgsolve.runs.result import bounds_fields
from efgsolve.runs.storage.identity import difference, fingerprint, fingerprint_without_locks
from efgsolve.runs.storage.output import Output
from efgsolve.runs.storage.stored import stored_strategy

if TYPE_CHECKING:
    from efgsolve.poker.streamed.policies import Policy

BYTES_PER_ENTRY = 16  # the strategies as given and as laid out, at worst in double precision

Source = Strategy | str | os.PathLike[str]

log = logging.getLogger(__name__)


def evaluate(game: Game, strategy: Source) -> Bounds:
    """Exact bounds in `game`.

    `strategy` is a result's, or a run directory, a strategy.csv, "uniform", or in poker
    "always-call", "always-raise" or "call-raise". If it solved an abstraction of `game` it is
    lifted, so that the bounds are those of the real game.
    """
    if _must_stream(game):
        from efgsolve.runs.streaming import StreamedJob

        return cast(Bounds, StreamedJob(game.name, _policy(game, strategy)).run()[0])
    strategy = strategy_in(game, strategy)
    with blas_threads(thread_count()):
        return strategy.game.evaluate(strategy)


def evaluation_fields(
    game: Game,
    strategy: Source,
    flops: int | None = None,
    seed: int = 0,
    output: Output | None = None,
    processes: Processes = ALONE,
) -> dict[str, Any]:
    """What the command prints. Any of the options has the game taken a first board at a time."""
    if flops is None and output is None and processes is ALONE and not _must_stream(game):
        return {"game": game.name, **bounds_fields(game, evaluate(game, strategy))}
    if reason := _why_not_streamed(game):
        cause = f"--flops, --out and --mpi take a game one first board at a time, but {reason}"
        raise InputError(cause)
    from efgsolve.runs.streaming import StreamedJob

    return StreamedJob(game.name, _policy(game, strategy), flops, seed, output, processes).run()[1]


def strategy_in(game: Game, source: Source) -> Strategy:
    """The strategy as one of `game`, whole in memory."""
    advice = "use a smaller game"
    if isinstance(game, PokerGame) and (reason := _why_not_streamed(game)):
        advice += f"; it cannot be taken a board at a time, as {reason}"
    require_memory(_needed_bytes(game), f"evaluating a strategy of {game.name}", advice)
    if source == "uniform":
        return game.uniform()
    if source in BLIND_STRATEGIES:
        if not isinstance(game, PokerGame):
            raise InputError(f"`{source}` is a strategy of poker, which {game.name} is not")
        return blind_strategy(game, str(source))
    return _carried_over(_read(source, game), game)


def _needed_bytes(game: Game) -> int:
    return game.size().held_bytes + BYTES_PER_ENTRY * game.size().vector_entries


def _must_stream(game: Game) -> bool:
    return not _why_not_streamed(game) and bool(shortage(_needed_bytes(game)))


def _why_not_streamed(game: Game) -> str | None:
    if not isinstance(game, PokerGame) or game.rules.ranges:
        return f"{game.name} is not of `kind: poker`"
    if game.abstracted:
        return f"{game.name} has no real cards (`--set abstraction=none` gives them)"
    if game.locks:
        return f"{game.name} has locks"
    if isinstance(game.positions.cards, RunOutSignals):
        return f"nobody in {game.name} acts on a board"
    return None


def _policy(game: Game, source: Source) -> "Policy":
    from efgsolve.poker.inspect.lift import abstraction_of
    from efgsolve.poker.streamed.policies import AbstractPolicy, BlindPolicy, ExactPolicy

    if source in BLIND_STRATEGIES:
        return BlindPolicy(cast(PokerGame, game), str(source))
    strategy = _read(source, game)
    if not strategy.game.abstracted:
        return ExactPolicy(_carried_over(strategy, game))
    strategy = _without_locks(strategy)
    abstraction_of(strategy, game.as_stored(fingerprint(strategy.game)))
    return AbstractPolicy(strategy)


def _read(source: Source, game: Game) -> Strategy:
    strategy = source if isinstance(source, Strategy) else _from_file(source, game)
    strategy.require_whole("evaluating or reusing it")
    return strategy


def _from_file(source: str | os.PathLike[str], game: Game) -> Strategy:
    path = Path(source)
    if not os.path.exists(path):
        names = ", ".join(BLIND_STRATEGIES if isinstance(game, PokerGame) else ["uniform"])
        raise InputError(f"no such run directory or strategy file; by name there is {names}", path)
    if path.is_dir() or path.suffix.lower() == ".npz":
        return stored_strategy(path)
    from efgsolve.formats.strategy.csv_file import read_strategy_csv

    require_memory(_needed_bytes(game), f"a table of {game.name}", "give a run directory")
    return read_strategy_csv(game, path)


def _without_locks(strategy: Strategy) -> Strategy:
    if not (isinstance(strategy.game, PokerGame) and strategy.game.rules.locks):
        return strategy
    log.info("evaluating the strategy without the locks that it was solved under")
    return replace(strategy, game=strategy.game.without_locks())


def _is_unmerged(solved: Game, game: Game) -> bool:
    """Whether it is `game` with no suits merged, as for a table that tells them apart."""
    if not (isinstance(solved, PokerGame) and isinstance(game, PokerGame)):
        return False
    return solved.rules == replace(game.rules, isomorphism=False)


def _carried_over(strategy: Strategy, game: Game) -> Strategy:
    """The strategy as one of `game`."""
    solved = strategy.game
    if solved is game or _is_unmerged(solved, game):
        return strategy
    game = game.as_stored(fingerprint(solved))
    if isinstance(solved, PokerGame) and solved.rules.locks and not fingerprint(game).get("locks"):
        strategy = _without_locks(strategy)
        solved = strategy.game
        if not difference(fingerprint_without_locks(solved), fingerprint(game)):
            return strategy
    if solved.abstracted and not game.abstracted:
        from efgsolve.poker.inspect.lift import lift

        log.info("lifting the strategy from its abstraction to the real game")
        return lift(strategy, game)
    if changed := difference(fingerprint(solved), fingerprint(game)):
        raise InputError(f"the strategy is of another game ({solved.name}): {changed}")
    return Strategy(game, strategy.arrays)
