"""What a run found."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

import numpy as np

from efgsolve.core.game import Bounds, Game, Strategy

SUMMARY_VERSION = 1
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
        main = {name: getattr(self, name) for name in _MAIN_FIELDS}
        return {"format_version": SUMMARY_VERSION, **main, **self.details}


_MAIN_FIELDS = [each.name for each in fields(Result) if each.repr]


def result_from(
    summary: Mapping[str, Any], points: Iterable[CurvePoint], strategy: Strategy
) -> Result:
    details = {name: value for name, value in summary.items() if name != "format_version"}
    main = {name: details.pop(name) for name in _MAIN_FIELDS}
    return Result(**main, details=details, curve=curve_of(points), strategy=strategy)


def curve_of(points: Iterable[CurvePoint]) -> Curve:
    columns = list(CurvePoint.__annotations__.items())
    return np.array(list(points), dtype=columns).view(np.recarray)


def bounds_fields(game: Game, bounds: Bounds) -> dict[str, Any]:
    """Bounds as every command reports them, in the game's own units too."""
    names = ("value", "lower", "upper", "gap", "exploitability")
    return {
        **{name: float(getattr(bounds, name)) + 0.0 for name in names},  # no negative zero
        **{UNIT_FIELDS[unit]: bounds.exploitability / size for unit, size in game.units.items()},
        **game.remarks(bounds),
        **bounds.details,
        "abstracted": game.abstracted,
    }
