"""A batch as a job. Any number of jobs may work on one folder, and each run is solved once."""

import json
import logging
import time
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
from efgsolve.runs.storage.identity import fingerprint
from efgsolve.studies.entries import Entry
from efgsolve.studies.manifest import Manifest, finished_summary, join_batch
from efgsolve.studies.task import Outcome, Task
from efgsolve.studies.workers import side_by_side

SMALL_ENTRIES = 4_000_000  # in a game whose solve gains little from threads
LEAST_SIDE_BY_SIDE = 8  # runs; fewer do not pay for starting the workers
SIZE_MARGIN = 2  # boards differ in size, and only some are measured
SAMPLED_BOARDS = 8
WAIT_SECONDS = 0.5  # for runs that other jobs have

log = logging.getLogger(__name__)


class Batch:
    def __init__(
        self, task: Task, entries: list[Entry], keep: str | None, processes: Processes = ALONE
    ) -> None:
        """Refuses whatever would fail on every board, before anything is written."""
        self.entries = entries
        self.outcomes: dict[str, Outcome] = {}
        self._processes = processes
        self._plans = self._sample_plans(task)
        first = next(iter(self._plans.values()))[0]
        if keep is None and _is_flop_spot(first):
            log.info("keeping the flop and turn of each run; `--keep all` saves the river too")
            keep = "turn"
        self.task = replace(task, output=replace(task.output, keep=keep or "all"))
        self.task.output.check_keep(first)
        self.name = first.game.name

    def run(self) -> None:
        """Fills `outcomes`. After a signal they are those so far."""
        processes, output = self._processes, self.task.output
        processes.on_first(lambda: join_batch(output.folder, self._manifest(), output.force))
        for entry in self.entries:
            if summary := finished_summary(output.folder / entry.run):
                self.outcomes[entry.run] = Outcome(summary)
        self.outcomes = processes.agree(self.outcomes)
        if self.outcomes:
            log.info("%d of %d runs are done already", len(self.outcomes), len(self.entries))
        own = [entry for entry in self.entries if entry.run not in self.outcomes]
        self._work(own[processes.index :: processes.count])
        for outcomes in processes.from_each(self.outcomes):
            self.outcomes |= outcomes

    def _work(self, entries: list[Entry]) -> None:
        left, workers = entries, self._workers(entries)
        with progress("solving", foretells=True) as report:
            done = 0
            while left:
                with closing(self._attempts(left, workers)) as attempts:
                    for entry, outcome in attempts:
                        if outcome.failure:
                            log.warning("%s failed: %s", entry.run, outcome.failure)
                        if outcome.summary or outcome.failure:
                            self.outcomes[entry.run], done = outcome, done + 1
                            report(done / len(entries), f"{done:,} of {len(entries):,} runs")
                left, workers = [entry for entry in left if entry.run not in self.outcomes], 1
                if left:
                    log.info("waiting for runs that another job is solving")
                    time.sleep(WAIT_SECONDS)

    def _attempts(self, entries: Sequence[Entry], workers: int) -> Any:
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

    def _sample_plans(self, task: Task) -> dict[str, list[Plan]]:
        """For each setting, on some of its boards. A setting must give a game on one of them."""
        by_setting: dict[str, list[Entry]] = {}
        for entry in self.entries:
            by_setting.setdefault(json.dumps(entry.settings), []).append(entry)
        return {key: list(_plans(task, entries)) for key, entries in by_setting.items()}

    def _manifest(self) -> Manifest:
        task, first = self.task, next(iter(self._plans.values()))[0]
        options = {
            **first.method_fields,
            **task.limits,
            "precision": task.precision,
            "keep": task.output.keep,
            "varied": list(self.entries[0].settings),
        }
        games = {key: self._game_identity(key, plans[0]) for key, plans in self._plans.items()}
        return Manifest(self.name, self.entries, {"options": options, **games})

    def _game_identity(self, settings: str, plan: Plan) -> dict[str, Any]:
        """A spot's is the same on any board."""
        if self.entries[0].board is None:
            return fingerprint(plan.game)
        return self.task.source.template(json.loads(settings)).identity()


def _plans(task: Task, entries: list[Entry]) -> Iterator[Plan]:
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
