"""Taking a finished run of a batch on to a tighter target, with no moment at which it is lost."""

import math
import os
import shutil
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from efgsolve.runs.goal import Goal
from efgsolve.runs.plan import Plan
from efgsolve.runs.run import run
from efgsolve.runs.storage import folder
from efgsolve.runs.storage.output import Output
from efgsolve.runs.storage.stored import read_summary


def is_enough(summary: Mapping[str, Any], goal: Goal) -> bool:
    """Whether a solve with this goal would have stopped no later than the run did."""
    ending, target = summary.get("stopped_by"), summary.get("target_gap") or 0.0
    # A summary of an earlier release does not say how long its budget was.
    seconds = summary.get("time_budget", math.nextafter(math.inf, 0)) if ending == "time" else 0
    return bool(
        goal.is_met_in(summary)
        or summary["iterations"] >= goal.iterations
        or summary["matvecs"] >= goal.matvecs
        or max(seconds, summary["seconds"]) >= goal.seconds
        or (ending in ("stall", "method", "exact") and target <= (goal.gap or 0.0))
    )


def tighten(plan: Plan, output: Output) -> bool:
    """Solve beside the run, from its checkpoint if it has one. Says whether that took its place."""
    place = output.folder
    beside = place.with_name(f".{place.name}.tighter")
    if not (_is_moving(beside) or (beside / folder.CHECKPOINT).exists()):
        shutil.rmtree(beside, ignore_errors=True)
        beside.mkdir()
        with suppress(OSError):  # then it is solved from the start
            os.link(place / folder.CHECKPOINT, beside / folder.CHECKPOINT)
    if not _is_moving(beside):
        result, earlier = run(plan, replace(output, folder=beside)), read_summary(place)
        is_worse = result.gap > earlier["gap"]
        if earlier.get("estimated"):  # two estimates differ by chance, so the work decides
            is_worse = result.iterations < earlier["iterations"]
        if is_worse:  # a budget ended it first
            shutil.rmtree(beside, ignore_errors=True)
            return False
    with folder.holding(place):
        for name in folder.TABLE, folder.PLOT:  # of the looser strategy
            (place / name).unlink(missing_ok=True)
        for name in folder.STRATEGY, folder.CHECKPOINT, folder.CURVE, folder.SUMMARY:
            with suppress(FileNotFoundError):
                (beside / name).replace(place / name)
    shutil.rmtree(beside, ignore_errors=True)
    return True


def _is_moving(beside: Path) -> bool:
    """Whether a job was killed as it moved the files. The strategy goes first, the summary last."""
    return bool(read_summary(beside)) and not (beside / folder.STRATEGY).exists()
