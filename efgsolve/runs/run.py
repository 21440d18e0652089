"""One run from its plan to its result."""

from __future__ import annotations

import functools
import gc
import logging
import math
import sys
from contextlib import nullcontext, suppress
from dataclasses import replace
from pathlib import Path
from time import perf_counter
from typing import TYPE_CHECKING, Any

from efgsolve.core.threads import blas_threads, thread_count
from efgsolve.errors import InputError
from efgsolve.kernels.compile import compile_seconds
from efgsolve.methods.options import option_fields
from efgsolve.methods.registry import reconciled
from efgsolve.runs.interrupts import Interrupted, Interrupts, handling_signals
from efgsolve.runs.loop import Loop
from efgsolve.runs.plan import Plan
from efgsolve.runs.result import CurvePoint, Result, result_from, verdict_fields
from efgsolve.runs.storage.checkpoint import History, stored_identity
from efgsolve.runs.storage.folder import CHECKPOINT
from efgsolve.runs.storage.identity import difference, fingerprint, require_alike
from efgsolve.runs.storage.output import Output
from efgsolve.runs.storage.store import FolderStore, Store

if TYPE_CHECKING:
    from efgsolve.runs.watching import Callback

ROOM_FOR_OBJECTS = 100_000  # with this many to go before a collection, a short run sees none
FINER = {"half": "single", "single": "double"}

log = logging.getLogger(__name__)


def run(
    plan: Plan,
    output: Output | None = None,
    loading_seconds: float = 0.0,
    callback: Callback | None = None,
    interrupts: Interrupts | None = None,
) -> Result:
    """Solve, and fill the run directory if there is one.

    A signal then raises `Interrupted`, but only once results and a checkpoint are written. Another
    thread can stand in for a signal through `interrupts`.
    """
    started = perf_counter() - loading_seconds
    if output and output.resume:
        plan = _as_begun(plan, output.folder / CHECKPOINT)
    if output and output.keep != "all":
        plan = replace(plan, holds_strategy=True)
    plan.require_memory(plan.first_precision)
    store = FolderStore(plan, output) if output else Store(plan)
    interrupts = interrupts or Interrupts()
    # A spot makes no use of BLAS, and finding its libraries takes a third as long as a river.
    with store.holding(), nullcontext() if plan.game.is_spot else blas_threads(thread_count()):
        earlier = store.earlier_history()
        precision = _precision(plan, earlier)
        if (goal := plan.goal).default:
            log.info("no target given: solving to a gap of %.3g (%s)", goal.gap, goal.default)
        if (plan.precision, precision) == ("auto", "half"):
            log.warning("single precision would not fit in memory, so this run uses half precision")
        if may_be_refused := plan.game.size().may_be_refused:
            log.warning("%s", may_be_refused)
        plan.game.prepare(plan.processes)  # may take minutes, so signals are not put off yet
        if plan.processes.count > 1:
            own = {**plan.method_fields, **plan.goal._asdict(), **fingerprint(plan.game)}
            require_alike(plan.processes, own | {"precision": plan.precision}, "solving")
        with handling_signals(interrupts) if output else nullcontext():
            summary, curve = _solve(plan, store, precision, earlier, interrupts, callback, started)
            # The method is freed by now, which makes room for the strategy and for plotting.
            strategy = store.saved_strategy()
            summary |= {"not_kept": strategy.missing} if strategy.missing else {}
            result = result_from(summary, curve, strategy)
            store.save_result(result)
        if "chart_change" in summary and not max(plan.processes.from_each(interrupts.received)):
            # This comes last, so that the run is whole if it is cut short.
            result = replace(result, strategy=store.with_chart_values(strategy, result.iterations))
    if received := max(plan.processes.from_each(interrupts.received)):
        raise Interrupted(received, result)
    return result


def _as_begun(plan: Plan, checkpoint: Path) -> Plan:
    """A run goes on under the rules and defaults that it began with, if it is this one at all."""
    with suppress(InputError, OSError):  # reading the checkpoint in earnest will say why
        stored, method = stored_identity(checkpoint)
        if plan.method.earlier_defaults and method["method"] == plan.method.name:
            plan = _with_earlier_defaults(plan, method["options"])
        game = plan.game.as_stored(stored)
        if game is not plan.game and not difference(stored, fingerprint(game)):
            return replace(plan, game=game)
    return plan


def _with_earlier_defaults(plan: Plan, stored: dict[str, Any]) -> Plan:
    options = replace(plan.options, **reconciled(plan.method, option_fields(plan.options), stored))
    earlier = replace(plan, options=options)
    if options != plan.options:
        log.info("the run goes on as it began, with %s", earlier.method_text)
    return earlier


def _precision(plan: Plan, earlier: History | None) -> str:
    """A run that has moved to double precision stays there."""
    if plan.precision == "auto" and earlier and earlier.precision == "double":
        plan.require_memory("double")
        return "double"
    return plan.first_precision


def _solve(
    plan: Plan,
    store: Store,
    precision: str,
    earlier: History | None,
    interrupts: Interrupts,
    callback: Callback | None,
    started: float,
) -> tuple[dict[str, Any], list[CurvePoint]]:
    loop = Loop(plan, store, precision, earlier, interrupts, callback)
    if earlier:
        log.info("resuming at iteration %d", loop.method.iterations)
    store.begin(earlier)
    _collect_after(len(sys.modules))
    setup_without_compiling = perf_counter() - started - compile_seconds()
    ending, verdict = loop.run()
    method, history = loop.method, loop.history()
    summary = {
        "game": plan.game.name,
        **plan.method_fields,
        "status": _status(plan, ending),
        "iterations": int(method.iterations),
        "matvecs": int(method.matvecs),
        "seconds": history.curve[-1].seconds,
        "setup_seconds": setup_without_compiling + compile_seconds(),
        "sequences": [int(count) for count in plan.game.size().sequences],
        **verdict_fields(plan.game, verdict),
        **({"estimates": loop.estimates} if loop.estimates else {}),
        **({"chart_change": method.chart_change} if method.chart_change < math.inf else {}),
        "target_gap": plan.goal.gap,
        "stopped_by": ending,
        **({"time_budget": float(plan.goal.seconds)} if ending == "time" else {}),
        "picked": list(getattr(method, "picked", [plan.method_text])),
        "precision": loop.precision,
        "threads": thread_count(),
        "ranks": plan.processes.count,
    }
    if ending == "stall" and loop.estimates:
        log.warning("the estimate has stopped falling; more buckets or textures may lower it")
    elif ending in ("stall", "method") and plan.goal.gap is not None:
        _explain_shortfall(plan, loop.precision, verdict.gap)
    is_cut_short = ending == "signal" or (ending == "time" and plan.goal.gap is not None)
    store.save_ending(history, method.state, is_cut_short)
    method.conclude()
    store.save_strategy(method.strategy())
    return summary, history.curve


@functools.lru_cache(1)
def _collect_after(modules: int) -> None:
    """What new imports left, or the pause would fall in some method's `seconds`."""
    if gc.get_count()[0] > gc.get_threshold()[0] - ROOM_FOR_OBJECTS:
        gc.collect(1)


def _status(plan: Plan, ending: str) -> str:
    if ending in ("target", "exact", "chart") or (ending == "method" and plan.goal.gap is None):
        return "converged"
    return "interrupted" if ending == "signal" else "budget"


def _explain_shortfall(plan: Plan, precision: str, gap: float) -> None:
    log.warning(
        "%s gets no further than a gap of %.3g in %s precision, short of the target of %.3g%s",
        plan.method_text,
        gap,
        precision,
        plan.goal.gap,
        f"; go on with --resume --precision {FINER[precision]}"
        if precision in FINER and not plan.holds_strategy
        else "",
    )
