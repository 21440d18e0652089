"""Gap curves on log-log axes."""

import textwrap
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from efgsolve.runs.result import Result, scope_of
from efgsolve.system.files import replacing

AXIS_LABELS = {"matvecs": "matvecs", "seconds": "seconds", "iteration": "iterations"}
COLOURS = 10  # in matplotlib's cycle
LINE_STYLES = ("-", "--", ":")
TITLE_WIDTH = 64
SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def plot_run(path: Path, method: str, result: Result) -> None:
    figure = new_figure(6.4)
    axes = figure.add_axes((0.13, 0.12, 0.83, 0.78))
    _draw(axes, {method: result}, "matvecs" if result.matvecs else "iteration")
    axes.set_title(plot_title(result.game), parse_math=False)
    axes.legend()
    save_figure(figure, path)


def plot_comparison(path: Path, results: Mapping[str, Result]) -> None:
    figure = new_figure(12, layout="constrained")
    by_work, by_time = figure.subplots(1, 2, sharey=True)
    _draw(by_work, results, "matvecs")
    _draw(by_time, results, "seconds")
    by_time.set_ylabel("")
    figure.suptitle(plot_title(next(iter(results.values())).game), parse_math=False)
    figure.legend(*by_work.get_legend_handles_labels(), loc="outside right center", frameon=False)
    save_figure(figure, path)


def new_figure(width: float, layout: Any = None, height: float = 4.6) -> Any:
    from matplotlib.figure import Figure  # not pyplot, which is slower and wants a screen

    return Figure((width, height), dpi=120, layout=layout)


def _draw(axes: Any, results: Mapping[str, Result], column: str) -> None:
    first = next(iter(results.values()))
    floor = _lowest_drawn(results)
    _use_log_scales(axes)
    for index, (method, result) in enumerate(results.items()):
        curve = result.curve[result.curve[column] > 0]
        is_below = result.gap < floor
        axes.plot(
            curve[column],
            np.maximum(curve["gap"], floor),
            label=f"{method} (ends at {result.gap:.1g})" if is_below else method,
            color=f"C{index % COLOURS}",
            linestyle=LINE_STYLES[index // COLOURS % len(LINE_STYLES)],
            marker="v" if is_below else "o",
            markevery=slice(-1, None),
            markersize=6,
        )
    if target := first.details["target_gap"]:
        axes.axhline(target, color="0.4", linestyle=(0, (4, 3)), linewidth=1, label="target")
    axes.set_xlabel(AXIS_LABELS[column])
    axes.set_ylabel("gap" + scope_of(first.summary()))
    axes.grid(color="0.9")


def _use_log_scales(axes: Any) -> None:
    """With labels in plain text: matplotlib's typesetting takes longer than a small solve."""
    from matplotlib.ticker import LogFormatter

    axes.set(xscale="log", yscale="log")
    for axis in axes.xaxis, axes.yaxis:
        axis.set_major_formatter(_power_of_ten)
        axis.set_minor_formatter(LogFormatter())


def _power_of_ten(tick: float, _position: int) -> str:
    factor, _, exponent = f"{tick:.0e}".partition("e")
    return f"10{str(int(exponent)).translate(SUPERSCRIPTS)}" if factor == "1" else f"{tick:g}"


def _lowest_drawn(results: Mapping[str, Result]) -> float:
    """A decade below the curves, for zeros and for exact methods, which would flatten the rest."""
    curves = [result.curve.gap for result in results.values()]
    gaps = np.concatenate([curve for curve in curves if len(curve) > 1] or curves)
    positive = gaps[(gaps > 0) & np.isfinite(gaps)]
    return positive.min() / 10 if positive.size else 1e-16


def plot_title(name: str) -> str:
    name = " ".join("".join(c if c.isprintable() else " " for c in name).split())
    return textwrap.fill(name, TITLE_WIDTH, max_lines=1, placeholder=" ...")


def save_figure(figure: Any, path: Path) -> None:
    with replacing(path) as file, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a name in a script the font lacks
        figure.savefig(file, format=path.suffix[1:])
