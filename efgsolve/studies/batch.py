"""A batch as a job. Any number of jobs may work on one folder, and each run is solved once."""

import logging
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from typing import Any, cast

from efgsolve.core.grouping import grouped
from efgsolve.core.memory import BASE_BYTES, shortage
from efgsolve.core.processes import ALONE, Processes
from efgsolve.core.threads import thread_count
from efgsolve.errors import InputError
from efgsolve.poker.cards.suits import ALL_SUIT_CHANGES
from efgsolve.poker.flop_sets import suit_changes
from efgsolve.poker.rules.ranges import range_text
from efgsolve.progress import progress
from efgsolve.runs.goal import Goal
from efgsolve.runs.interrupts import Interrupted, StopOnce, handling_signals
from efgsolve.runs.plan import Plan
from efgsolve.runs.storage.stored import finished_summary
from efgsolve.studies.entries import Entry, list_entries, stand_for_all
from efgsolve.studies.manifest import Manifest, SharedSpot, join_batch
from efgsolve.studies.membership import OLD_TREES, betting_digest, keeps_own_tree, why_foreign
from efgsolve.studies.task import Attempt, Task
from efgsolve.studies.tightening import is_enough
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
        self._boards_are_ours = stand_for_all(boards)
        self._are_all_flops = (boards or "").lower() == "all"
        self.attempts: dict[str, Attempt] = {}
        self._processes = processes
        by_setting = grouped(self.entries, (entry.setting for entry in self.entries))
        self._plans = {key: list(_plans(task, own)) for key, own in by_setting.items()}
        identities = {
            key: task.source.identity(own[0], self._plans[key][0].game)
            for key, own in by_setting.items()
        }
        first = next(iter(self._plans.values()))[0]
        if keep is None and _is_flop_spot(first):
            log.info("keeping the flop and turn of each run; `--keep all` saves the river too")
            keep = "turn"
        output = replace(task.output, keep=keep or "all")
        output.check_keep(first)
        self.task = replace(task, output=output, identities=identities)
        self.first_game = first.game

    def run(self) -> None:
        """Fills `attempts`, by the name of each run."""
        processes = self._processes
        self.entries, self.attempts = processes.on_first(self._join)
        if done := sum(bool(attempt.summary) for attempt in self.attempts.values()):
            log.info("%d of %d runs are done already", done, len(self.entries))
        own = [entry for entry in self.entries if entry.run not in self.attempts]
        # A process that has finished waits for the others, which must come even after a signal.
        with handling_signals(stop := StopOnce()):
            try:
                processes.from_each(None)  # none begins before all can take a signal
                self._work(own[processes.index :: processes.count])
                stop.raises = False
            except Interrupted as interruption:
                stop.raises, stop.received = False, interruption.number
            outcomes = processes.from_each((self.attempts, stop.received))
            if received := max(number for _, number in outcomes):
                raise Interrupted(received)
        for attempts, _ in outcomes:
            self.attempts |= attempts

    def goal(self, entry: Entry) -> Goal:
        return self._plans[entry.setting][0].goal

    def _join(self) -> tuple[list[Entry], dict[str, Attempt]]:
        """The entries with their names, and those that need no solving or must not have it."""
        output, attempts = self.task.output, {}
        manifest = join_batch(output.folder, self._manifest(), output, self._boards_are_ours)
        for entry in manifest.entries:
            run = output.folder / entry.run
            with suppress(InputError, OSError):  # a run without a readable strategy is solved
                if cause := why_foreign(manifest, entry, run):
                    remedy = "move that folder away, or delete it"
                    failure = f"the run in its folder is not this batch's: {cause}; {remedy}"
                    attempts[entry.run] = Attempt(failure=failure)
                elif (summary := finished_summary(run)) and is_enough(summary, self.goal(entry)):
                    attempts[entry.run] = Attempt(summary)
                if keeps_own_tree(manifest, run):
                    log.warning("%s; --force solves them all on today's tree", OLD_TREES)
        return manifest.entries, attempts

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
        return next((count for count in range(most, 1, -1) if not shortage(count * each)), 1)

    def _manifest(self) -> Manifest:
        task, first = self.task, next(iter(self._plans.values()))[0]
        options = {
            **first.method_fields,
            **task.limits,
            "precision": task.precision,
            "keep": task.output.keep,
            "varied": list(self.entries[0].settings),
        }
        identity, game = {"options": options, **task.identities}, self.first_game
        last = {own.setting: own for own in self.entries if own.board}
        spots = {setting: self._spot(entry) for setting, entry in last.items()}
        return Manifest(game.name, self.entries, identity, spots, sorted(game.reading.corrected))

    def _spot(self, entry: Entry) -> SharedSpot:
        rules = self.task.source.template(entry.settings).rules
        games = {len(p.game.rules.board): p.game for p in cast(Any, self._plans[entry.setting])}
        changes = suit_changes(rules) if self._are_all_flops else ALL_SUIT_CHANGES
        return SharedSpot(
            ranges=[range_text(dict(own)) for own in rules.ranges],
            betting=sorted(betting_digest(game.definition().settings) for game in games.values()),
            suit_changes=list(changes) if self._boards_are_ours else [],
        )


def _plans(task: Task, entries: list[Entry]) -> Iterator[Plan]:
    """On some of a setting's boards, one of which must give a game."""
    by_size = grouped(entries, (len(entry.board or "") for entry in entries)).values()
    spread = [entry for own in by_size for entry in own[:: -(-len(own) // SAMPLED_BOARDS)]]
    errors = []
    for entry in spread:
        try:
            yield task.plan(task.source.game(entry))
        except InputError as error:
            errors.append(error)
    if len(errors) == len(spread):
        raise errors[0]


def _is_flop_spot(plan: Plan) -> bool:
    return plan.game.is_spot and len(cast(Any, plan.game).rules.board) == 3
