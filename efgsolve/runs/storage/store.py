"""Where a run keeps what it finds: in a run directory, or only in memory."""

import json
import logging
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from functools import cached_property
from pathlib import Path
from typing import Any, cast

from efgsolve.core.arrays import Array
from efgsolve.core.game import Strategy
from efgsolve.errors import InputError
from efgsolve.formats.text.csv_out import write_csv
from efgsolve.methods.options import option_fields
from efgsolve.poker.exact.stored import early_streets, streets_after
from efgsolve.runs.plan import FLOORS, Plan
from efgsolve.runs.result import CurvePoint, Result, curve_rows
from efgsolve.runs.storage import checkpoint, folder, stored
from efgsolve.runs.storage.archive import Members, drain, gathered, write_archive
from efgsolve.runs.storage.checkpoint import History
from efgsolve.runs.storage.folder import writing
from efgsolve.runs.storage.identity import fingerprint
from efgsolve.runs.storage.output import Output
from efgsolve.runs.storage.plots import plot_run
from efgsolve.system.files import replacing, waiting_for_disk

CHECKPOINT_EVERY = 300.0  # seconds
CHEAP_SECONDS = 1.0  # a new run that took less is not worth a wait for the disk
MOST_HELD_SEQUENCES = 250_000
MOST_TABLE_ROWS = 200_000
# The deals for a chart's EVs: a share of the run's, within limits.
CHART_SHARE, LEAST_CHART_DEALS, MOST_CHART_DEALS = 0.15, 1_200, 15_000

log = logging.getLogger(__name__)


class Store:
    """Keeps a run in memory, and only what the run itself will need."""

    checkpoint_every = float("inf")

    def __init__(self, plan: Plan) -> None:
        self.plan = plan

    def holding(self) -> AbstractContextManager[None]:
        return nullcontext()

    def earlier_history(self) -> History | None:
        return None

    def begin(self, earlier: History | None) -> None:
        """Called once nothing is left to refuse."""

    def extend_curve(self, curve: Sequence[CurvePoint]) -> None:
        """Called now and then with the whole curve so far."""

    def save_checkpoint(self, history: History, state: Members) -> None:
        """Called periodically."""

    def save_ending(
        self, history: History, state: Callable[[], Members], is_cut_short: bool
    ) -> None:
        """Called once, after the last iteration."""

    def set_aside(self, history: History, state: Members) -> None:
        """Keep the state for `saved_state`, so that its method can be freed."""
        self._state = gathered(state)

    @contextmanager
    def saved_state(self) -> Iterator[Mapping[str, Array]]:
        yield self._state
        del self._state

    def save_strategy(self, arrays: Members) -> None:
        self._strategy = Strategy(self.plan.game, gathered(arrays))

    def saved_strategy(self) -> Strategy:
        return self._strategy

    def with_chart_values(self, strategy: Strategy, deals: int) -> Strategy:
        """Called after a run of so many sampled deals. In memory, EVs wait until they are read."""
        return strategy

    def save_result(self, result: Result) -> None:
        """Called last, when the method is freed."""


class FolderStore(Store):
    """Under MPI, every process makes the same calls and the first one writes."""

    def __init__(self, plan: Plan, output: Output) -> None:
        super().__init__(plan)
        self.output = output
        self.path = output.folder
        every = output.checkpoint_every
        self.checkpoint_every = CHECKPOINT_EVERY if every is None else every
        self._writes = plan.processes.index == 0
        self._points_written = 0
        self._is_new = self._is_cheap = False
        self._trims = output.keep != "all"
        self._had_result = output.resume and (self.path / folder.SUMMARY).exists()
        output.check_keep(plan)

    @contextmanager
    def holding(self) -> Iterator[None]:
        with ExitStack() as stack:
            self.plan.processes.on_first(lambda: stack.enter_context(folder.holding(self.path)))
            if not self.output.force:
                self.plan.processes.on_first(self._protect_earlier_run)
            yield

    def earlier_history(self) -> History | None:
        return self.plan.processes.on_first(self._read_history) if self.output.resume else None

    def begin(self, earlier: History | None) -> None:
        self._is_new = earlier is None
        if not self._writes:
            return
        if earlier is None:
            may_have_files = self.output.force or self.output.resume  # or it was refused
            for name in folder.RUN_FILES if may_have_files else ():
                with writing(self.path / name) as file:
                    file.unlink(missing_ok=True)
            with writing(self.path / folder.CURVE) as path:  # with nothing to lose, and so no wait
                path.write_text(",".join(CurvePoint._fields) + "\n", "utf-8", newline="")
        else:  # a killed job may have written rows beyond its last checkpoint
            self._write_curve(earlier.curve)

    def extend_curve(self, curve: Sequence[Sequence[float]]) -> None:
        if self._writes and (points := curve[self._points_written :]):
            with writing(self.path / folder.CURVE) as path, path.open("a", newline="") as file:
                file.writelines(",".join(map(str, point)) + "\n" for point in curve_rows(points))
            self._points_written = len(curve)

    def save_checkpoint(self, history: History, state: Members) -> None:
        content = checkpoint.checkpoint_content(self._identity, history, state)
        self._write_archive(folder.CHECKPOINT, checkpoint.KIND, *content)

    def save_ending(
        self, history: History, state: Callable[[], Members], is_cut_short: bool
    ) -> None:
        self._is_cheap = self._is_new and history.seconds < CHEAP_SECONDS
        is_whole = not self._trims or (self._had_result and not self._dropped())
        self._keeps_checkpoint = is_cut_short or (self.output.final_checkpoint and is_whole)
        if self._keeps_checkpoint:
            self.save_checkpoint(history, state())

    def set_aside(self, history: History, state: Members) -> None:
        self.save_checkpoint(history, state)

    @contextmanager
    def saved_state(self) -> Iterator[Mapping[str, Array]]:
        with checkpoint.stored_state(self.path / folder.CHECKPOINT) as state:
            yield state

    def save_strategy(self, arrays: Members) -> None:
        if self._trims or self._stays_in_memory:
            super().save_strategy(arrays)
            arrays = self._strategy.arrays
        if not self._trims:  # or else its EVs wait until the method is freed
            self._write_strategy(arrays)

    def saved_strategy(self) -> Strategy:
        if self._trims:
            kept = early_streets(self._strategy, self.output.keep)
            self._write_strategy(kept.arrays, kept.missing)
            del self._strategy
        elif self._stays_in_memory:
            return self._strategy
        return stored.own_strategy(self.path, self.plan.game)

    def with_chart_values(self, strategy: Strategy, deals: int) -> Strategy:
        """A long run can afford far narrower intervals than `show` can."""
        count = min(int(CHART_SHARE * deals), MOST_CHART_DEALS)
        if not cast(Any, strategy.game).rules.forgets or count < LEAST_CHART_DEALS:
            return strategy
        chart = self.plan.processes.on_first(lambda: strategy.policy.chart_arrays(count))
        self._write_strategy({**strategy.arrays, **chart})
        return stored.own_strategy(self.path, self.plan.game)

    def save_result(self, result: Result) -> None:
        if not self._writes:
            return
        curve = result.curve.tolist()
        if self._is_cheap and self._points_written < len(curve):  # only the last is ever amended
            self.extend_curve(curve)
        else:
            self._write_curve(curve)
        has_moved = stored.read_summary(self.path).get("iterations") != result.iterations
        with self._writing(folder.TABLE) as path:
            wanted = self.output.table and not result.strategy.missing
            table = self.plan.game.table(result.strategy) if wanted else None
            if table and table.row_count <= MOST_TABLE_ROWS:
                write_csv(path, table.header, table.rows)
            elif has_moved:
                path.unlink(missing_ok=True)
        with self._writing(folder.PLOT) as path:
            if self.output.plot:
                plot_run(path, self.plan.method_text, result)
            elif has_moved:
                path.unlink(missing_ok=True)  # that of the run before it was resumed
        with self._writing(folder.SUMMARY) as path, replacing(path) as file:
            file.write(json.dumps(result.summary(), indent=2).encode() + b"\n")
        if not self._keeps_checkpoint:
            (self.path / folder.CHECKPOINT).unlink(missing_ok=True)

    def _write_strategy(self, arrays: Members, missing: str = "") -> None:
        content = stored.strategy_content(self.plan.game, arrays, missing)
        self._write_archive(folder.STRATEGY, stored.KIND, *content)

    @property
    def _stays_in_memory(self) -> bool:
        """Reading a small strategy back would take longer than holding it could matter."""
        is_alone = self.plan.processes.count == 1
        return is_alone and sum(self.plan.game.size().sequences) <= MOST_HELD_SEQUENCES

    @cached_property
    def _identity(self) -> dict[str, Any]:
        return {"method": self.plan.method_fields, "game": fingerprint(self.plan.game)}

    def _protect_earlier_run(self) -> None:
        if not self.output.resume:
            folder.refuse_overwriting(self.path)
        elif not (self.path / folder.CHECKPOINT).exists() and any(
            (self.path / name).exists() for name in (folder.SUMMARY, folder.STRATEGY, folder.TABLE)
        ):
            cause = f"the run here has no {folder.CHECKPOINT} to resume; --force replaces it"
            raise InputError(cause, self.path)
        elif loss := self._loss_by_resuming():
            raise InputError(f"{loss}; leave that option out, or insist with --force", self.path)

    def _loss_by_resuming(self) -> str | None:
        summary, plan, keep = stored.read_summary(self.path), self.plan, self.output.keep
        gap, precision = summary.get("gap", math.inf), summary.get("precision")
        is_coarser = FLOORS.get(plan.precision, 0) > FLOORS.get(str(precision), math.inf)
        if is_coarser and gap < plan.floor(plan.precision):
            return f"--precision {plan.precision} would lose this run's gap of {gap:.3g}"
        if self._trims and (self.path / folder.STRATEGY).exists():
            dropped = self._dropped()
            if len(dropped) > len(stored.not_kept(self.path)):
                return f"--keep {keep} would drop {dropped}, which this run has"
        return None

    def _dropped(self) -> str:
        return streets_after(cast(Any, self.plan.game), self.output.keep)

    def _read_history(self) -> History | None:
        path = self.path / folder.CHECKPOINT
        if not path.exists():
            log.info("nothing to resume in %s: starting afresh", self.path)
            return None
        method = self.plan.method
        defaults = option_fields(method.Options()) | dict(method.earlier_defaults)
        try:
            return checkpoint.read_history(path, self._identity, defaults)
        except InputError as error:
            if not self.output.force:
                remedy = "Start over with --force, or in another --out"
                raise InputError(f"cannot resume: {error.cause}. {remedy}", path) from None
            log.warning("%s; starting afresh because of --force", error)
            return None

    @contextmanager
    def _writing(self, name: str) -> Iterator[Path]:
        with writing(self.path / name) as path, waiting_for_disk(not self._is_cheap):
            yield path

    def _write_curve(self, curve: Sequence[Sequence[float]]) -> None:
        with self._writing(folder.CURVE) as path:
            write_csv(path, CurvePoint._fields, curve_rows(curve))
        self._points_written = len(curve)

    def _write_archive(
        self, name: str, kind: str, header: Mapping[str, Any], members: Members
    ) -> None:
        if self._writes:
            with self._writing(name) as path:
                write_archive(path, kind, header, members)
        else:
            drain(members)
        # No process goes on to read the file before it is whole.
        self.plan.processes.from_each(None)
