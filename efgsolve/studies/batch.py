"""A batch as a job. Any number of jobs may work on one folder, and each run is solved once."""

import logging
import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from typing import Any

from efgsolve.core.memory import BASE_BYTES, shortage
from efgsolve.core.processes import ALONE, Processes
from efgsolve.core.threads import thread_count
from efgsolve.errors import InputError
from efgsolve.poker.game import PokerGame
from efgsolve.progress import progress
from efgsolve.runs.plan import Plan
from efgsolve.studies.entries import Entry, list_entries, stand_for_all
from efgsolve.studies.manifest import Manifest, finished_summary, join_batch
from efgsolve.studies.task import Attempt, Task
from efgsolve.studies.workers import side_by_side

SMALL_ENTRIES = 4_000_000  # in a game whose solve gains little from threads
LEAST_SIDE_BY_SIDE = 8  # runs; fewer do not pay for starting the workers
SIZE_MARGIN = 2  # boards differ in size, and only some are measured
SAMPLED_BOARDS = 8
WAIT_SECONDS = 0.5  # for runs that other jobs have

log = logging.getLogger(__name__)


class Batch:
    def __init__(
        self,
        task: Task,
        boards: str | None,
        varied: Sequence[str],
        keep: str | None,
        processes: Processes = ALONE,
    ) -> None:
        """Refuses whatever would fail on every board, before anything is written."""
        self.entries = processes.on_first(lambda: list_entries(task.source, boards, varied))
        self._replaces_boards = stand_for_all(boards)
        self.attempts: dict[str, Attempt] = {}
        self._processes = processes
        by_setting = defaultdict(list)
        for entry in self.entries:
            by_setting[entry.setting].append(entry)
        self._plans = {key: list(_plans(task, own)) for key, own in by_setting.items()}
        identities = {
            key: task.source.identity(own[0], self._plans[key][0].game)
            for key, own in by_setting.items()
        }
        first = next(iter(self._plans.values()))[0]
        if keep is None and _is_flop_spot(first):
            log.info("keeping the flop and turn of each run; `--keep all` saves the river too")
            keep = "turn"
        self.task = replace(
            task, output=replace(task.output, keep=keep or "all"), identities=identities
        )
        self.task.output.check_keep(first)
        self.name = first.game.name

    def run(self) -> None:
        """Fills `attempts`, by the name of each run."""
        processes, output = self._processes, self.task.output
        self.entries = processes.on_first(
            lambda: join_batch(output.folder, self._manifest(), output, self._replaces_boards)
        )
        for entry in self.entries:
            if summary := finished_summary(output.folder / entry.run):
                self.attempts[entry.run] = Attempt(summary)
        self.attempts = processes.agree(self.attempts)
        if self.attempts:
            log.info("%d of %d runs are done already", len(self.attempts), len(self.entries))
        own = [entry for entry in self.entries if entry.run not in self.attempts]
        self._work(own[processes.index :: processes.count])
        for attempts in processes.from_each(self.attempts):
            self.attempts |= attempts

    def _work(self, entries: list[Entry]) -> None:
        left, workers = entries, self._workers(entries)
        with progress("solving", foretells=True) as report:
            done = 0
            while left:
                with closing(self._in_turn(left, workers)) as attempts:
                    for entry, attempt in attempts:
                        if attempt.failure:
                            log.warning("%s failed: %s", entry.run, attempt.failure)
                        if attempt.summary or attempt.failure:
                            self.attempts[entry.run], done = attempt, done + 1
                            report(done / len(entries), f"{done:,} of {len(entries):,} runs")
                left, workers = [entry for entry in left if entry.run not in self.attempts], 1
                if left:
                    log.info("some runs are with another job, or lost their worker; trying again")
                    time.sleep(WAIT_SECONDS)

    def _in_turn(self, entries: Sequence[Entry], workers: int) -> Any:
        if workers > 1:
            return side_by_side(self.task, entries, workers)
        return ((entry, self.task.attempt(entry)) for entry in entries)

    def _workers(self, entries: Sequence[Entry]) -> int:
        plans = [plan for own in self._plans.values() for plan in own]
        is_small = max(plan.game.size().vector_entries for plan in plans) <= SMALL_ENTRIES
        if not is_small or len(entries) < LEAST_SIDE_BY_SIDE or self._processes.count > 1:
            return 1
        each = BASE_BYTES + SIZE_MARGIN * max(p.array_bytes(p.first_precision) for p in plans)
        most = min(thread_count(), len(entries) // 2)
        return next(
            count for count in range(most, 0, -1) if count == 1 or not shortage(count * each)
        )

    def _manifest(self) -> Manifest:
        task, first = self.task, next(iter(self._plans.values()))[0]
        options = {
            **first.method_fields,
            **task.limits,
            "precision": task.precision,
            "keep": task.output.keep,
            "varied": list(self.entries[0].settings),
        }
        return Manifest(self.name, self.entries, {"options": options, **task.identities})


def _plans(task: Task, entries: list[Entry]) -> Iterator[Plan]:
    """On some of a setting's boards, one of which must give a game."""
    spread = entries[:: -(-len(entries) // SAMPLED_BOARDS)]
    errors = []
    for entry in spread:
        try:
            yield task.plan(task.source.game(entry))
        except InputError as error:
            errors.append(error)
    if len(errors) == len(spread):
        raise errors[0]


def _is_flop_spot(plan: Plan) -> bool:
    game = plan.game
    return isinstance(game, PokerGame) and bool(game.rules.ranges) and len(game.rules.board) == 3
