"""A streamed evaluation as a job: on threads and processes, with progress and checkpoints."""

import logging
import time
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import ExitStack
from typing import Any, cast

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.core.digests import digest_of
from efgsolve.core.game import Bounds
from efgsolve.core.problem import Estimate
from efgsolve.core.processes import ALONE, Processes
from efgsolve.core.threads import blas_threads, thread_count, using_threads
from efgsolve.poker.game import PokerGame
from efgsolve.poker.policy import Policy
from efgsolve.poker.traversal.estimate import Sample
from efgsolve.poker.traversal.forgetful import responses_to
from efgsolve.progress import duration_text, progress
from efgsolve.runs.interrupts import Interrupted, Interrupts, handling_signals
from efgsolve.runs.result import bounds_fields, estimate_fields
from efgsolve.runs.storage.identity import fingerprint, require_alike
from efgsolve.runs.storage.outcomes import OutcomeFiles, Outcomes
from efgsolve.runs.storage.output import Output

CHECKPOINT_EVERY = 30.0  # seconds
MEETING_SECONDS = 0.5  # between exchanges among the processes
LONG_SECONDS = 60.0
PARTS_OF_RANGE = 2.0**60  # of the payoff range, in the stored sums

log = logging.getLogger(__name__)


class StreamedJob:
    """Each process owns whole first boards. The first one keeps the files."""

    def __init__(
        self,
        game: PokerGame,
        policy: Policy,
        flops: int | None = None,
        seed: int = 0,
        output: Output | None = None,
        processes: Processes = ALONE,
    ) -> None:
        self._game = game
        self._processes = processes
        self._responses = responses = responses_to(game, policy)
        self._unit = (responses.game.payoff_range or 1.0) / PARTS_OF_RANGE
        self._played: dict[str, Any] = {
            "game": fingerprint(cast(PokerGame, policy.game)),
            "locked game": fingerprint(game) if game.locks else None,
            "strategy": policy.identity(),
        }
        # An estimate that an earlier release began keeps the boards that it drew.
        self._choose(
            None if flops is None else Sample(responses, flops, seed, by_kind=False), output
        )
        if flops is not None and not processes.on_first(self._files.can_resume):
            self._choose(Sample(responses, flops, seed), output)
        every = output.checkpoint_every if output else None
        self._checkpoint_every = CHECKPOINT_EVERY if every is None else every

    def _choose(self, sample: Sample | None, output: Output | None) -> None:
        """Settle the boards, and so the files."""
        self._sample, responses = sample, self._responses
        everything = np.arange(len(responses.first_boards))
        self._boards = self._processes.agree(sample.boards if sample else everything)
        self._identity = self._played | {
            "boards": digest_of(self._boards),
            "estimated": sample is not None,
            "single precision": responses.tables.is_single,
            "entries": responses.outcome_size,
        }
        self._files = OutcomeFiles(self._identity, output)

    def run(self) -> tuple[Bounds | Estimate, dict[str, Any]]:
        """The result, and its output fields. A signal raises `Interrupted` after a checkpoint."""
        processes, count = self._processes, len(self._boards)
        require_alike(processes, self._identity, "evaluating")
        shape = count if self._sample else 1, self._responses.outcome_size
        blank = Outcomes(np.zeros(count, bool), np.zeros(shape, np.int64))
        with ExitStack() as stack:
            processes.on_first(lambda: stack.enter_context(self._files.holding()))
            outcomes = processes.on_first(lambda: self._files.earlier(blank))
            self._foretell(outcomes)
            self._work(outcomes)
            result, fields = self._result(outcomes.sums * self._unit)
            processes.on_first(lambda: self._files.finish(outcomes, fields))
        return result, fields

    def _result(self, sums: Array) -> tuple[Bounds | Estimate, dict[str, Any]]:
        game = self._game
        precision = {"precision": "single" if self._responses.tables.is_single else "double"}
        if self._sample:
            estimate = self._sample.estimate(sums)
            return estimate, {"game": game.name, **estimate_fields(game, estimate), **precision}
        bounds = game.bounds(self._responses.certificate(sums[0]))
        return bounds, {"game": game.name, **bounds_fields(game, bounds), **precision}

    def _foretell(self, outcomes: Outcomes) -> None:
        cores = sum(self._processes.from_each(thread_count()))
        left, tables = np.count_nonzero(~outcomes.done), self._responses.tables
        seconds = tables.seconds * left / len(self._responses.first_boards) / min(cores, left or 1)
        if seconds > LONG_SECONDS:
            log.info(
                "%s first boards will take about %s on %d %s. Ctrl-C keeps the work so far%s",
                f"{left:,}",
                duration_text(seconds),
                cores,
                "core" if cores == 1 else "cores",
                "" if self._sample else "; `--flops 100` gives an estimate much sooner",
            )

    def _work(self, outcomes: Outcomes) -> None:
        processes, interrupts = self._processes, Interrupts()
        left = np.flatnonzero(~outcomes.done)
        # Shuffled, because boards differ in work, and the time left is judged from those done.
        own = np.random.default_rng(0).permutation(left)[processes.index :: processes.count]
        with ExitStack() as stack:
            stack.enter_context(handling_signals(interrupts))
            stack.enter_context(blas_threads(1))
            report = stack.enter_context(progress("best responses", foretells=True))
            pool = ThreadPoolExecutor(thread_count())
            stack.callback(pool.shutdown, cancel_futures=True)
            pending = {pool.submit(self._outcome, index): index for index in own.tolist()}
            saved_at = time.monotonic()
            while not outcomes.done.all():
                received = self._exchange(pending, outcomes, interrupts)
                done = np.count_nonzero(outcomes.done)
                report(outcomes.done[left].mean(), f"{done:,} of {outcomes.done.size:,} boards")
                is_due = time.monotonic() > saved_at + self._checkpoint_every
                if received or processes.agree(is_due):
                    processes.on_first(lambda: self._files.save(outcomes))
                    saved_at = time.monotonic()
                if received:
                    raise Interrupted(received)

    def _exchange(
        self, pending: dict[Future[Array], int], outcomes: Outcomes, interrupts: Interrupts
    ) -> int:
        """Count what any process has finished. Returns a signal that any has received."""
        finished, _ = wait(pending, MEETING_SECONDS)
        news = [(pending.pop(future), future.result()) for future in finished]
        messages = self._processes.from_each((news, interrupts.received))
        for index, outcome in (each for news, _ in messages for each in news):
            outcomes.done[index] = True
            outcomes.sums[index if self._sample else 0] += outcome
        return max(received for _, received in messages)

    def _outcome(self, index: int) -> Array:
        with using_threads(1):
            outcome = self._responses.outcome(self._responses.first_boards[self._boards[index]])
        return np.rint(outcome / self._unit).astype(np.int64)
