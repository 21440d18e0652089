"""Several methods on one game, each with the same target and budgets."""

import logging
from collections.abc import Sequence
from dataclasses import replace

from efgsolve.core.game import Game
from efgsolve.errors import InputError
from efgsolve.formats.text.csv_out import write_csv
from efgsolve.methods.registry import METHODS, Choice, format_method, method_class, parse_method
from efgsolve.runs.goal import Goal
from efgsolve.runs.interrupts import Interrupted
from efgsolve.runs.plan import Plan, make_plan
from efgsolve.runs.result import CurvePoint, Result, curve_rows, html_table
from efgsolve.runs.run import run
from efgsolve.runs.storage.folder import (
    COMPARISON_FILES,
    folder_name,
    holding,
    refuse_overwriting,
    writing,
)
from efgsolve.runs.storage.output import Output
from efgsolve.runs.storage.plots import plot_comparison

DEFAULT_METHODS = ("egt2", "prpda", "cfr+")
TABLE, PLOT = COMPARISON_FILES
SHOWN = ("status", "iterations", "matvecs", "seconds", "value", "gap")

log = logging.getLogger(__name__)


class Comparison(dict[str, Result]):
    """Each method's result. `skipped` and `failed` say why another has none."""

    def __init__(self) -> None:
        super().__init__()
        self.skipped: dict[str, str] = {}  # it does not apply to the game, or does not fit
        self.failed: dict[str, str] = {}

    def _repr_html_(self) -> str:
        rows = [[name, *(getattr(own, key) for key in SHOWN)] for name, own in self.items()]
        rows += [[name, reason] for name, reason in (self.skipped | self.failed).items()]
        return html_table([["method", *SHOWN], *rows])


def compare(
    game: Game, methods: Sequence[Choice], goal: Goal, precision: str, output: Output | None
) -> Comparison:
    """Raises `Interrupted` after a signal, with the comparison so far written."""
    comparison = Comparison()
    plans = _plans(game, methods or _default_methods(game), goal, precision, comparison)
    if output:
        _run_into(output, plans, comparison)
    else:
        for plan in plans.values():
            _run_one(plan, None, comparison)
    _require_some(comparison, comparison.failed)
    return comparison


def _run_into(output: Output, plans: dict[str, Plan], comparison: Comparison) -> None:
    outputs = {name: replace(output, folder=output.folder / folder_name(name)) for name in plans}
    with holding(output.folder, (TABLE, PLOT)):
        if not (output.resume or output.force):
            refuse_overwriting(output.folder, (TABLE, PLOT))
            for each in outputs.values():
                refuse_overwriting(each.folder)
        try:
            for name, plan in plans.items():
                _run_one(plan, outputs[name], comparison)
        except Interrupted as interruption:
            interruption.result = comparison
            raise
        finally:
            if comparison:
                _write(comparison, output)


def _default_methods(game: Game) -> list[str]:
    """The usual three, or else all that apply; but those that sample only if no others do."""
    problem = game.problem()
    if not any(method_class(name).refusal(problem) for name in DEFAULT_METHODS):
        return list(DEFAULT_METHODS)
    able = [n for n in METHODS if n != "auto" and not method_class(n).refusal(problem)]
    return [name for name in able if not method_class(name).samples] or able


def _plans(
    game: Game, methods: Sequence[Choice], goal: Goal, precision: str, comparison: Comparison
) -> dict[str, Plan]:
    # A mistyped method ends the command before any other has spent its time.
    named = {format_method(*parse_method(method)): method for method in methods}
    plans = {}
    for name, method in named.items():
        try:
            plan = make_plan(game, method, goal, precision)
            plan.require_memory(plan.first_precision)
            plans[name] = plan
        except InputError as refusal:
            comparison.skipped[name] = str(refusal)
    _require_some(plans, comparison.skipped)
    for name, reason in comparison.skipped.items():
        log.warning("skipping %s: %s", name, reason)
    return plans


def _run_one(plan: Plan, output: Output | None, comparison: Comparison) -> None:
    name = plan.method_text
    try:
        result = comparison[name] = run(plan, output)
    except Interrupted as interruption:
        if interruption.result:
            comparison[name] = interruption.result
        raise
    except (InputError, ArithmeticError, MemoryError) as error:
        comparison.failed[name] = str(error) or type(error).__name__
        log.warning("%s failed: %s", name, comparison.failed[name])
    else:
        log.info("%s: gap %.3g after %s matvecs", name, result.gap, f"{result.matvecs:,}")


def _require_some(survivors: dict[str, Plan] | dict[str, Result], reasons: dict[str, str]) -> None:
    if not survivors:
        raise InputError("\n".join(["no method could run:", *reasons.values()]))


def _write(comparison: Comparison, output: Output) -> None:
    rows = (
        (name, *point)
        for name, result in comparison.items()
        for point in curve_rows(result.curve.tolist())
    )
    with writing(output.folder / TABLE) as path:
        earlier = path.read_bytes() if path.exists() else None
        write_csv(path, ("method", *CurvePoint._fields), rows)
        is_changed = path.read_bytes() != earlier
    with writing(output.folder / PLOT) as path:
        if output.plot:
            plot_comparison(path, comparison)
        elif is_changed:
            path.unlink(missing_ok=True)
