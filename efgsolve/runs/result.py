"""What a run found."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

import numpy as np

from efgsolve.core.game import Bounds, Game, Strategy
from efgsolve.core.problem import Certificate, Estimate

SUMMARY_VERSION = 1
_BOUNDS = ("lower", "upper")  # NaN in a raked game, and then left out of what is written
UNIT_FIELDS = {"%": "exploitability_percent_of_pot", "mbb": "exploitability_mbb"}

Curve = np.recarray[Any, Any]


class CurvePoint(NamedTuple):
    iteration: int
    matvecs: int
    seconds: float
    lower: float
    upper: float
    gap: float


@dataclass(frozen=True, eq=False)
class Result:
    """The fields of summary.json, the gap curve and the strategies of a run.

    `curve` is a numpy record array with the columns of gap.csv. `details` has the summary's
    further fields, such as `precision`, `stopped_by` and a spot's `pot_share`.
    """

    game: str
    method: str
    options: Mapping[str, Any]
    status: str
    iterations: int
    matvecs: int
    seconds: float
    setup_seconds: float
    value: float
    lower: float
    upper: float
    gap: float
    exploitability: float
    sequences: list[int]
    abstracted: bool
    details: Mapping[str, Any] = field(repr=False)
    curve: Curve = field(repr=False)
    strategy: Strategy = field(repr=False)

    def summary(self) -> dict[str, Any]:
        """The content of summary.json."""
        main = _without_nan({name: getattr(self, name) for name in _MAIN_FIELDS})
        return {"format_version": SUMMARY_VERSION, **main, **self.details}

    def _repr_html_(self) -> str:
        """For a notebook."""
        shown = {key: each for key, each in self.summary().items() if key != "format_version"}
        return html_table([["game", shown.pop("game") + scope_of(shown)], *shown.items()])


_MAIN_FIELDS = [each.name for each in fields(Result) if each.repr]


def _without_nan(figures: Mapping[str, Any]) -> dict[str, Any]:
    return {k: own for k, own in figures.items() if not (k in _BOUNDS and math.isnan(own or 0))}


def html_table(rows: Sequence[Sequence[object]]) -> str:
    """The first row is the heading."""

    import html

    def line(row: Sequence[object], tag: str) -> str:
        texts = (f"{cell:.6g}" if isinstance(cell, float) else str(cell) for cell in row)
        return "<tr>" + "".join(f"<{tag}>{html.escape(text)}</{tag}>" for text in texts) + "</tr>"

    return f"<table>{line(rows[0], 'th')}{''.join(line(row, 'td') for row in rows[1:])}</table>"


def curve_rows(points: Iterable[Sequence[float]]) -> Iterator[list[float | str]]:
    """The rows of gap.csv, where bounds that do not exist are empty."""
    return (["" if math.isnan(cell) else cell for cell in point] for point in points)


def result_from(
    summary: Mapping[str, Any], points: Iterable[CurvePoint], strategy: Strategy
) -> Result:
    details: dict[str, Any] = {**dict.fromkeys(_BOUNDS, math.nan), **summary}
    details.pop("format_version", None)
    main = {name: details.pop(name) for name in _MAIN_FIELDS}
    return Result(**main, details=details, curve=curve_of(points), strategy=strategy)


def curve_of(points: Iterable[CurvePoint]) -> Curve:
    columns = list(CurvePoint.__annotations__.items())
    return np.array(list(points), dtype=columns).view(np.recarray)


def verdict_fields(game: Game, verdict: Certificate | Estimate) -> dict[str, Any]:
    """A run's summary has the same fields with an estimate, and null for what is not known."""
    if isinstance(verdict, Certificate):
        return bounds_fields(game, game.bounds(verdict))
    unknown = dict.fromkeys(("value", *_BOUNDS))
    return unknown | {"gap": verdict.gap} | estimate_fields(game, verdict)


def bounds_fields(game: Game, bounds: Bounds) -> dict[str, Any]:
    """Bounds as every command reports them, in the game's own units too."""
    names = ("value", "lower", "upper", "gap", "exploitability")
    return {
        **_without_nan({name: float(getattr(bounds, name)) + 0.0 for name in names}),  # no -0.0
        **{UNIT_FIELDS[unit]: bounds.exploitability / size for unit, size in game.units.items()},
        **game.remarks(bounds),
        **bounds.details,
        "abstracted": game.abstracted,
    }


def estimate_fields(game: Game, estimate: Estimate) -> dict[str, Any]:
    """An estimate of the real game's exploitability, which has no bounds."""
    fields: dict[str, Any] = {"estimated": True}
    for unit, size in {"": 1.0, **game.units}.items():
        name = UNIT_FIELDS.get(unit, "exploitability")
        fields[name] = estimate.exploitability / size
        fields[name.replace("exploitability", "interval")] = [x / size for x in estimate.interval]
    sample = {"flops": estimate.boards, "all_flops": estimate.all_boards}
    return fields | sample | {"abstracted": False}


def curve_estimate(game: Game, point: CurvePoint, estimate: Estimate) -> dict[str, Any]:
    """A point of the curve, with the interval that gap.csv has no columns for."""
    fields = estimate_fields(game, estimate).items()
    figures = {
        key: own for key, own in fields if key.startswith(("exploit", "interval", "flops", "all_"))
    }
    return {"iteration": point.iteration, "seconds": point.seconds, **figures}


def estimate_from(fields: Mapping[str, Any]) -> Estimate:
    """The way back from `curve_estimate`."""
    low, high = fields["interval"]
    return Estimate(fields["exploitability"], (low, high), fields["flops"], fields["all_flops"])


def scope_of(figures: Mapping[str, Any]) -> str:
    """Words to follow a figure that does not hold in the real, unlocked game."""
    abstraction = " inside the abstraction" * figures["abstracted"]
    return abstraction + " in the locked game" * figures.get("locked", False)
