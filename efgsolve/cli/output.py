"""What commands print, and the statuses they end with."""

from __future__ import annotations

import json
import logging
import math
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import click

from efgsolve.core.numerals import figure_text

if TYPE_CHECKING:
    from efgsolve.core.game import Game
    from efgsolve.runs.goal import Goal

REFUSED = 2
TARGET_MISSED = 3
BOUNDS = ("value", "lower", "upper", "gap", "exploitability", "abstracted")
UNITS = {"exploitability_percent_of_pot": "% of the pot", "exploitability_mbb": " mbb/hand"}


def print_json(content: Mapping[str, Any]) -> None:
    click.echo(json.dumps(content, indent=2))


def print_fields(fields: Iterable[tuple[str, str]]) -> None:
    fields = list(fields)
    width = max(len(label) for label, _ in fields)
    for label, text in fields:
        click.echo(f"{label:<{width}}  {printable(text)}".rstrip())


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Columns of numbers are set to the right."""
    lines = [list(header), *([printable(str(cell)) for cell in row] for row in rows)]
    columns = list(zip(*lines, strict=True))
    specs = [
        f"{'>' if all(map(_is_number, column[1:])) else '<'}{max(map(len, column))}"
        for column in columns
    ]
    for line in lines:
        click.echo("  ".join(map(format, line, specs)).rstrip())


def print_error(message: str) -> None:
    click.echo(f"error: {message}", err=True)


def reading_lines(game: Game) -> list[str]:
    return [f"Read as: {printable(line)}" for line in game.read_as()]


def say_reading(game: Game) -> None:
    if game.reading.is_guessed:
        for line in reading_lines(game):
            logging.getLogger(__name__).info("%s", line)


def exit_status(summary: Mapping[str, Any], goal: Goal) -> int:
    """Of a run that has ended. A target that the user did not ask for cannot be missed."""
    is_asked = (goal.gap is not None and not goal.default) or goal.chart_change
    return TARGET_MISSED if is_asked and not goal.is_met_in(summary) else 0


def bounds_lines(fields: Mapping[str, Any]) -> list[tuple[str, str]]:
    """The output of `bounds_fields`, for people to read."""
    from efgsolve.runs.result import scope_of

    further = [key for key in fields if key not in BOUNDS]
    where, gap = scope_of(fields), fields["gap"]
    in_units = "".join(f" = {figure_text(fields[k])}{UNITS[k]}" for k in further if k in UNITS)
    lines = [(label_of(key), detail_text(fields[key])) for key in further if key not in UNITS]
    if "lower" in fields:  # with rake or prizes there are only each player's own figures
        value, lower, upper = (_payoff_text(fields[k], gap) for k in ("value", "lower", "upper"))
        lines = [("value", value + where), *lines, ("bounds", f"[{lower}, {upper}]{where}")]
    return [
        *lines,
        ("gap", f"{figure_text(gap)}{where}"),
        ("exploitability", f"{figure_text(fields['exploitability'])}{in_units}{where}"),
    ]


def estimate_lines(fields: Mapping[str, Any]) -> list[tuple[str, str]]:
    """The same for `estimate_fields`."""
    key = "exploitability_mbb" if "exploitability_mbb" in fields else "exploitability"
    unit, (low, high) = UNITS.get(key, ""), fields[key.replace("exploitability", "interval")]
    change = fields.get("chart_change")
    return [
        ("estimated exploitability", f"{figure_text(fields[key], 4)}{unit}; not a bound"),
        ("95% interval", f"{figure_text(low, 4)} to {figure_text(high, 4)}{unit}"),
        ("sample", f"{fields['flops']:,} of {fields['all_flops']:,} first boards"),
        *([] if change is None else [("chart change", f"{figure_text(change)} points")]),
    ]


def winnings_lines(title: str, fields: Mapping[str, Any]) -> list[tuple[str, str]]:
    """A mean `value`, and its `interval` if it is an estimate."""

    def text(key: str) -> str:
        ends = (fields[name] for name in (key, f"{key}_mbb") if name in fields)
        listed = (own if isinstance(own, list) else [own] for own in ends)
        texts = (" to ".join(figure_text(end, 6) for end in own) for own in listed)
        return " = ".join(texts) + " mbb/hand" * (f"{key}_mbb" in fields)

    lines = [(title, text("value") + "; an estimate" * fields.get("estimated", False))]
    return lines + ([("95% interval", text("interval"))] if "interval" in fields else [])


def _payoff_text(payoff: float, gap: float) -> str:
    """Six digits, or as many as it takes to see a difference of `gap`."""
    digits = math.log10(abs(payoff) / gap) + 2 if payoff and 0 < gap < math.inf else 12
    return figure_text(payoff, min(max(int(digits), 6), 15))


def label_of(key: str) -> str:
    return key.replace("_", " ")


def detail_text(value: object) -> str:
    if isinstance(value, list | tuple):
        return "; ".join(map(detail_text, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return f"{value:,}"
    return figure_text(value, 6) if isinstance(value, float) else str(value)


@contextmanager
def notes_on_stderr() -> Iterator[None]:
    logger, handler = logging.getLogger("efgsolve"), _Notes()
    level = logger.level
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)


class _Notes(logging.Handler):
    """Says each thing once, above any progress bar."""

    def __init__(self) -> None:
        super().__init__()
        self.said: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        line = ("warning: " if record.levelno >= logging.WARNING else "") + record.getMessage()
        if line in self.said:
            return
        self.said.add(line)
        if sys.stderr.isatty():
            from tqdm import tqdm

            tqdm.write(line, sys.stderr)
        else:
            click.echo(line, err=True)


def printable(text: str) -> str:
    """Names come from users' files, and must not steer the terminal."""
    return "".join(character if character.isprintable() else " " for character in text)


def _is_number(text: str) -> bool:
    try:
        float(text.replace(",", "").removesuffix("%").strip("-") or 0)
    except ValueError:
        return False
    return True
