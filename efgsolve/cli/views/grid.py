"""The grid of hands as text for a terminal."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import click
import numpy as np

from efgsolve.poker.inspect.grid import LEAST_FILL, RANGE_COLOUR, Cell, Colour, action_colours

CELL_WIDTH = 5
TERMINAL_LEVELS = np.array([0, 95, 135, 175, 215, 255])  # of the 256-colour cube


def grid_lines(cells: list[list[Cell]], actions: Sequence[str]) -> Iterator[str]:
    """Two lines a row: labels, then the likeliest kind of action, which needs no colour to read."""
    colours = action_colours(actions)
    for row in cells:
        halves = [_cell_lines(cell, actions, colours) for cell in row]
        yield " ".join(upper for upper, _ in halves).rstrip()
        yield " ".join(lower for _, lower in halves).rstrip()


def painted(text: str, colour: Colour, underline: bool = False) -> str:
    red, green, blue = (int(np.abs(TERMINAL_LEVELS - part).argmin()) for part in colour)
    return click.style(text, fg=16, bg=16 + 36 * red + 6 * green + blue, underline=underline)


def _cell_lines(cell: Cell, actions: Sequence[str], colours: list[Colour]) -> tuple[str, str]:
    """A cell that is mostly gone from the range is coloured only in its lower line."""
    label = cell.label.ljust(CELL_WIDTH)
    if cell.fill < LEAST_FILL:
        return click.style(label, dim=True), click.style(".".ljust(CELL_WIDTH), dim=True)
    if actions:
        middles = (np.arange(CELL_WIDTH) + 0.5) / CELL_WIDTH
        stripes = [colours[action] for action in np.searchsorted(cell.strategy.cumsum(), middles)]
        by_kind: dict[str, float] = defaultdict(float)
        for action, probability in zip(actions, cell.strategy, strict=True):
            by_kind[action[0]] += probability
        kind = max(by_kind, key=by_kind.__getitem__)
        remark = f"{kind}{by_kind[kind]:4.0%}"
    else:
        stripes, remark = [RANGE_COLOUR] * CELL_WIDTH, f"{cell.fill:<{CELL_WIDTH}.0%}"
    upper = _striped(label, stripes, underline=False) if cell.fill >= 0.5 else label
    return upper, _striped(remark, stripes, underline=True)


def _striped(text: str, stripes: list[Colour], underline: bool) -> str:
    return "".join(painted(*stripe, underline) for stripe in zip(text, stripes, strict=True))
