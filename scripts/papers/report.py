"""A paper's tables, in one Markdown file, and its figures."""

import math
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from matplotlib.figure import Figure

COLUMNS = 3
AVERAGES = {f"q={q}": f"pda:q={q}" for q in (0, 1, 2, 5, "last")}
SMALLEST_GAP = 1e-16  # a logarithmic axis has no place for zero


class Curve(NamedTuple):
    work: Any
    gaps: Any


class Report:
    def __init__(self, folder: Path, paper: str) -> None:
        self.folder, self.paper = folder, paper
        self.file = folder / f"{paper}.md"
        self.file.write_text("")

    def table(self, title: str, header: Sequence[object], rows: Iterable[Sequence[object]]) -> None:
        lines = [header, ["---"] * len(header), *rows]
        body = "".join(f"| {' | '.join(map(_cell, line))} |\n" for line in lines)
        text = f"## {self.paper.title()}, {title}\n\n{body}\n"
        print(text, end="", flush=True)
        with self.file.open("a") as file:
            file.write(text)

    def figure(self, number: int, unit: str, panels: Mapping[str, Mapping[str, Curve]]) -> None:
        """Gap against work, a panel for each key, and a table of where the curves end."""
        columns = min(COLUMNS, len(panels))
        rows = math.ceil(len(panels) / columns)
        figure = Figure(figsize=(4.6 * columns, 3.6 * rows), layout="constrained")
        for place, (title, curves) in enumerate(panels.items(), 1):
            axes = figure.add_subplot(rows, columns, place, title=title, xlabel=unit, ylabel="gap")
            for label, curve in curves.items():
                axes.loglog(curve.work, curve.gaps.clip(SMALLEST_GAP), label=label)
            axes.grid(alpha=0.3)
            axes.legend(fontsize="small")
        figure.savefig(self.folder / f"{self.paper}-figure-{number}.png", dpi=110)
        labels = list(dict.fromkeys(label for curves in panels.values() for label in curves))
        ends = [
            [title, *(curves[label].gaps[-1] if label in curves else "" for label in labels)]
            for title, curves in panels.items()
        ]
        self.table(f"Figure {number}: the last gaps", ["", *labels], ends)


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.3g}" if value == 0 or value >= 0.1 else f"{value:.1e}"
    return f"{value:,}" if isinstance(value, int) else str(value)
