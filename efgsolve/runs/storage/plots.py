"""Gap curves on log-log axes, by Pillow: importing matplotlib outlasts a small solve."""

import math
import struct
import zlib
from collections.abc import Mapping
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.formats.text.pictures import plot_title
from efgsolve.runs.result import Result, scope_of
from efgsolve.system.files import replacing

AXIS_LABELS = {"matvecs": "matvecs", "seconds": "seconds", "iteration": "iterations"}
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#000000", "#cc79a7", "#b38600", "#56b4e9", "#7f7f7f")
CORNERS = (20, 4, 5)  # of the mark at a curve's end, for each round of the colours
SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
MOST_TICKS = 8

# In pixels. Lines are drawn at twice the size and then shrunk, which smooths them.
PANEL, HEIGHT, ENTRY = 760, 550, 22
LEFT, RIGHT, TOP, BOTTOM = 70, 24, 64, 56
ZOOM = 2


def plot_run(path: Path, method: str, result: Result) -> None:
    _plot(path, {method: result}, ["matvecs" if result.matvecs else "iteration"])


def plot_comparison(path: Path, results: Mapping[str, Result]) -> None:
    _plot(path, results, ["matvecs", "seconds"])


class _Canvas:
    def __init__(self, width: int, height: int) -> None:
        from PIL import Image, ImageDraw, ImageFont

        self._image = Image.new("RGB", (ZOOM * width, ZOOM * height), "white")
        self._draw = ImageDraw.Draw(self._image)
        library: Any = find_spec("matplotlib")
        font = Path(library.origin).parent / "mpl-data/fonts/ttf/DejaVuSans.ttf"
        self._font = ImageFont.truetype(str(font), ZOOM * 15) if font.exists() else None

    def text(self, x: float, y: float, words: str, anchor: str) -> None:
        self._draw.text((ZOOM * x, ZOOM * y), words, "black", self._font, anchor)

    def line(self, xs: Any, ys: Any, colour: str, width: int = 1) -> None:
        self._draw.line((ZOOM * np.c_[xs, ys]).ravel().tolist(), colour, ZOOM * width, "curve")

    def curve(self, xs: Any, ys: Any, index: int, goes_lower: bool = False) -> None:
        colour, corners = COLOURS[index % len(COLOURS)], CORNERS[index // len(COLOURS) % 3]
        self.line(xs, ys, colour, width=2)
        circle = ZOOM * xs[-1], ZOOM * ys[-1], ZOOM * 6
        self._draw.regular_polygon(circle, 3 if goes_lower else corners, 180, colour)

    def save(self, path: Path) -> None:
        with replacing(path) as file:
            file.write(_as_png(np.asarray(self._image.reduce(ZOOM))))


def _as_png(pixels: Array) -> bytes:
    """From (height, width, 3) bytes. Pillow's search for the best filters takes thrice as long."""
    height, width, _ = pixels.shape
    rows = np.pad(pixels.reshape(height, -1), [(0, 0), (1, 0)])  # each starts with its filter, none
    header = struct.pack(">IIBBBBB", width, height, 8, 2, 0, 0, 0)
    chunks = b"IHDR" + header, b"IDAT" + zlib.compress(rows.data, 1), b"IEND"
    framed = (struct.pack(f">I{len(own)}sI", len(own) - 4, own, zlib.crc32(own)) for own in chunks)
    return b"\x89PNG\r\n\x1a\n" + b"".join(framed)


class _LogAxis:
    def __init__(self, values: Array, start: float, end: float) -> None:
        logs = np.log10(values if values.size else [1.0])
        least = math.floor(logs.min())
        most = max(math.ceil(logs.max()), least + 1)
        self.powers = range(least, most + 1, math.ceil((most - least) / MOST_TICKS))
        self._ends = (least, most), (start, end)

    def __call__(self, values: Any) -> Any:
        return np.interp(np.log10(values), *self._ends)


def _plot(path: Path, results: Mapping[str, Result], columns: list[str]) -> None:
    canvas, first = _Canvas(PANEL * len(columns), HEIGHT + ENTRY * len(results)), _first(results)
    canvas.text(PANEL * len(columns) / 2, 12, plot_title(first.game), "ma")
    floor = _lowest_drawn(results)
    for place, column in enumerate(columns):
        _panel(canvas, PANEL * place, results, column, floor)
    for index, (method, result) in enumerate(results.items()):
        y = HEIGHT + ENTRY * index
        canvas.curve([LEFT, LEFT + 36], [y, y], index)
        canvas.text(LEFT + 50, y, f"{plot_title(method)}, to a gap of {result.gap:.2g}", "lm")
    canvas.save(path)


def _panel(
    canvas: _Canvas, left: int, results: Mapping[str, Result], column: str, floor: float
) -> None:
    whole = (result.curve for result in results.values())
    curves = [curve[(curve[column] > 0) & np.isfinite(curve.gap)] for curve in whole]
    gaps = [np.maximum(own["gap"], floor) for own in curves]
    target = _first(results).details["target_gap"]
    across, down = (left + LEFT, left + PANEL - RIGHT), (HEIGHT - BOTTOM, TOP)
    x = _LogAxis(np.concatenate([own[column] for own in curves]), *across)
    y = _LogAxis(np.concatenate([*gaps, [target] if target else []]), *down)
    for power in x.powers:
        canvas.line([x(10.0**power)] * 2, down, "#e0e0e0")
        canvas.text(x(10.0**power), down[0] + 6, _power_of_ten(power), "ma")
    for power in y.powers:
        canvas.line(across, [y(10.0**power)] * 2, "#e0e0e0")
        canvas.text(across[0] - 8, y(10.0**power), _power_of_ten(power), "rm")
    canvas.text(sum(across) / 2, down[0] + 26, AXIS_LABELS[column], "ma")
    canvas.text(left + 24, TOP - 16, _gap_title(results), "ls")
    if target:
        canvas.line(across, [y(target)] * 2, "#707070")
        canvas.text(across[0] + 6, y(target) - 4, "target", "ls")
    for index, (curve, own, result) in enumerate(zip(curves, gaps, results.values(), strict=True)):
        intervals = {
            each["iteration"]: each["interval"] for each in result.details.get("estimates", ())
        }
        for point in (own for own in curve if own.iteration in intervals):
            ends = np.maximum(2 * np.array(intervals[point.iteration]), floor)
            canvas.line([x(point[column])] * 2, y(ends), COLOURS[index % len(COLOURS)])
        if own.size:
            canvas.curve(x(curve[column]), y(own), index, goes_lower=curve.gap[-1] < floor)


def _gap_title(results: Mapping[str, Result]) -> str:
    exact = [own for own in results.values() if not own.details.get("estimated")]
    if not exact:
        return "estimated gap with real cards, and its 95% interval"
    others = "; curves with bars are estimates with real cards" * (len(exact) < len(results))
    return "gap" + scope_of(exact[0].summary()) + others


def _first(results: Mapping[str, Result]) -> Result:
    return next(iter(results.values()))


def _power_of_ten(power: int) -> str:
    return "10" + str(power).translate(SUPERSCRIPTS)


def _lowest_drawn(results: Mapping[str, Result]) -> float:
    """A decade below the curves, for zeros and for exact methods, which would flatten the rest."""
    curves = [result.curve.gap for result in results.values()]
    gaps = np.concatenate([curve for curve in curves if len(curve) > 1] or curves)
    positive = gaps[(gaps > 0) & np.isfinite(gaps)]
    return positive.min() / 10 if positive.size else 1e-16
