"""The grid of hands as a picture."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PatchCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

from efgsolve.poker.inspect.grid import LEAST_FILL, RANGE_COLOUR, Cell, action_colours
from efgsolve.poker.inspect.view import View

CELL_INCHES = 0.6
LEGEND_ENTRIES = 12


def grid_figure(cells: list[list[Cell]], view: View, title: str) -> Figure:
    """Each cell is split across by its strategy, and filled upward by its reach."""
    rows, columns = len(cells), len(cells[0])
    figure = Figure((max(columns * CELL_INCHES, 7), rows * CELL_INCHES + 1.6), layout="constrained")
    axes = figure.subplots()
    colours = np.array(action_colours(view.actions) or [RANGE_COLOUR]) / 255
    for row, column in np.ndindex(rows, columns):
        _draw_cell(axes, cells[row][column], column, rows - 1 - row, colours)
    axes.set(xlim=(0, columns), ylim=(0, rows), aspect="equal")
    axes.set_axis_off()
    figure.suptitle(title, parse_math=False, fontsize=11)
    figure.legend(
        handles=_legend(view, colours),
        loc="outside lower center",
        ncols=6,
        frameon=False,
        title="height: how much of the hand is still in the range",
        title_fontsize=9,
    )
    return figure


def _draw_cell(axes: Axes, cell: Cell, x: int, y: int, colours: np.ndarray) -> None:
    widths = cell.strategy if cell.strategy.size else np.ones(1)
    lefts = x + widths.cumsum() - widths
    bars = [Rectangle((left, y), w, cell.fill) for left, w in zip(lefts, widths, strict=True)]
    axes.add_patch(Rectangle((x, y), 1, 1, facecolor="0.95", linewidth=0))
    axes.add_collection(PatchCollection(bars, facecolors=colours, linewidths=0))
    axes.add_patch(Rectangle((x, y), 1, 1, fill=False, edgecolor="white", linewidth=1.5, zorder=2))
    shade = "black" if cell.fill >= LEAST_FILL else "0.65"
    axes.text(x + 0.5, y + 0.5, cell.label, ha="center", va="center", color=shade, fontsize=10)


def _legend(view: View, colours: np.ndarray) -> list[Patch]:
    if not view.actions:
        return [Patch(color=colours[0], label="reach")]
    frequencies = np.nan_to_num(view.average(view.strategy))
    commonest = np.sort(np.argsort(-frequencies, kind="stable")[:LEGEND_ENTRIES])
    actions = view.node.menu.with_shares()
    labels = [f"{actions[k]}  {frequencies[k]:.1%}" for k in commonest]
    return [Patch(color=colours[k], label=text) for k, text in zip(commonest, labels, strict=True)]
