"""A report as a table: on a terminal, in a CSV file, or drawn."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import click
import numpy as np

from efgsolve.cli.output import print_table, printable
from efgsolve.core.numerals import figure_text
from efgsolve.formats.text.csv_out import write_csv
from efgsolve.formats.text.pictures import plot_title
from efgsolve.poker.inspect.grid import action_colours
from efgsolve.poker.inspect.rows import ReportRow
from efgsolve.poker.rules.history import sized_text

# Each column's heading on a terminal, and its format there.
COLUMNS = {
    "weight": ("weight", ".2%"),
    "probability": ("reached", ".1%"),
    "equity": ("equity", ".1%"),
    "ev": ("EV", "#.5g"),
    "pot_share": ("pot share", "#.5g"),
    "equity_realised": ("realised", ".1%"),
    "value": ("value", "#.6g"),
    "gap": ("gap", ".2g"),
}
NOISE = 1e-10  # what rounding leaves of a figure that is 0
MOST_LABELLED = 120  # rows of a picture


class ReportTable:
    def __init__(self, report: Mapping[str, Any]) -> None:
        self.report = report
        self.rows = report["rows"]
        self.key = report["by"]
        self.settings = list(self.rows[0].get("settings", ())) if self.rows else []
        self.has_key = any(row[self.key] for row in self.rows) and self.key not in self.settings
        self.columns = [key for key in COLUMNS if any(r.get(key) is not None for r in self.rows)]
        self.actions = sorted(report["mean"]["frequencies"], key=_action_order)
        shares = report["mean"]["bet_shares"]
        self.titles = {action: sized_text(action, shares.get(action)) for action in self.actions}

    def print(self) -> None:
        click.echo(printable(self._title()))
        means = [*self.report.get("means", ()), self.report["mean"]]
        if features := self.report.get("features"):
            self._print_rows(features)
        self._print_rows([*self.rows, *means])
        for note in self.report["notes"]:
            click.echo(f"note: {printable(note)}")

    def write(self, file: Path) -> None:
        header = [*self._key_columns(), *self.columns, *self.actions]
        rows = [*self.rows, *self.report.get("means", ()), self.report["mean"]]
        file.parent.mkdir(parents=True, exist_ok=True)
        write_csv(file, header, ([*self._labels(r), *self._figures(r, self.columns)] for r in rows))

    def figure(self) -> Any:
        """Frequencies as stacked bars, beside equity and pot share as parts of the pot."""
        from matplotlib.figure import Figure  # not pyplot, which is slower and wants a screen

        rows = self.report.get("features") or self.rows
        height = 1.8 + 0.22 * min(len(rows), MOST_LABELLED)
        figure = Figure((11, height), dpi=120, layout="constrained")
        panels = figure.subplots(1, 1 + bool(self.actions), sharey=True, squeeze=False)[0]
        places, start = np.arange(len(rows)), np.zeros(len(rows))
        for action, colour in zip(self.actions, action_colours(self.actions), strict=True):
            widths = 100 * np.array([row["frequencies"].get(action) or 0 for row in rows])
            panels[0].barh(
                places, widths, left=start, color=np.divide(colour, 255), label=self.titles[action]
            )
            panels[0].set(xlim=(0, 100), xlabel="frequency, %")
            start += widths
        self._draw_values(panels[-1], rows)
        labels = [plot_title(" ".join(self._labels(row))) for row in rows]
        shown = slice(None, None, 1 + len(rows) // (MOST_LABELLED + 1))
        panels[0].set_yticks(places[shown], labels[shown], parse_math=False)
        panels[0].set_ylim(len(rows) - 0.5, -0.5)
        figure.suptitle(plot_title(self._title()), parse_math=False)
        figure.legend(loc="outside lower center", ncols=8, frameon=False)
        return figure

    def _draw_values(self, axes: Any, rows: Sequence[ReportRow]) -> None:
        def column(key: str) -> Any:
            return np.array([row.get(key) for row in rows], float)

        if "equity" in self.columns:
            axes.plot(100 * column("equity"), range(len(rows)), "o", label="equity")
            shares = 100 * column("pot_share") / column("pot")
            axes.plot(shares, range(len(rows)), "x", color="black", label="pot share")
        else:
            axes.plot(column("value"), range(len(rows)), "o", label="value")
        axes.set_xlabel("% of the pot" if "equity" in self.columns else "value")
        axes.grid(color="0.9")

    def _title(self) -> str:
        report = self.report
        where = f"after {report['history']}" if report["history"] else "at the start"
        return report["game"] + (f": {report['player_name']} {where}" if report["player"] else "")

    def _print_rows(self, rows: Sequence[ReportRow]) -> None:
        columns = [key for key in self.columns if key != "value" or "ev" not in self.columns]
        styles = [*(COLUMNS[key][1] for key in columns), *[".1%"] * len(self.actions)]

        def cells(row: ReportRow) -> list[str]:
            figures = zip(self._figures(row, columns), styles, strict=True)
            return [*self._labels(row), *(_cell(*each) for each in figures)]

        click.echo()
        headings = [COLUMNS[key][0] for key in columns]
        print_table([*self._key_columns(), *headings, *self.titles.values()], map(cells, rows))

    def _key_columns(self) -> list[str]:
        return [*self.settings, *[self.key] * (self.has_key or not self.settings)]

    def _labels(self, row: ReportRow) -> list[str]:
        known = {self.key: row.get(self.key), **row.get("settings", {})}
        return [known.get(column) or "mean" for column in self._key_columns()]

    def _figures(self, row: ReportRow, columns: Sequence[str]) -> list[Any]:
        return [*map(row.get, columns), *map(row["frequencies"].get, self.actions)]


def _cell(figure: float | None, style: str) -> str:
    if figure is None:
        return "-"
    is_noise = abs(figure) < NOISE and style != COLUMNS["gap"][1]
    text = format(0.0 if is_noise else figure, style).removesuffix(".")
    return figure_text(figure, int(style[-2])) if "e+" in text else text


def _action_order(action: str) -> tuple[bool, float]:
    return action != "f", float(action[1:] or 0)
