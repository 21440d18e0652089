"""checkpoint.npz: all that a run needs to go on as if it had never stopped."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.errors import InputError
from efgsolve.runs.monitor import Check
from efgsolve.runs.result import CurvePoint, curve_of
from efgsolve.runs.storage.archive import Members, in_section, open_archive
from efgsolve.runs.storage.identity import difference

KIND = "checkpoint"
HEADER_FIELDS = ("precision", "seconds", "target", "finished")


@dataclass
class History:
    """What the loop has to remember, beside the method's state."""

    precision: str
    seconds: float = 0.0
    curve: list[CurvePoint] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)
    target: float | None = None
    finished: bool = False  # whether the method had no more to do for that target and precision
    estimates: list[dict[str, Any]] = field(default_factory=list)  # as a summary lists them
    is_judged: bool = False  # whether the last of those is a verdict that no signal cut short


def checkpoint_content(
    identity: Mapping[str, Any], history: History, state: Members
) -> tuple[dict[str, Any], Members]:
    """The header and the members of the archive. `identity` has a `game` and a `method`."""
    header = {**identity, **{name: getattr(history, name) for name in HEADER_FIELDS}}
    if history.estimates:
        header |= {"estimates": history.estimates, "judged": history.is_judged}
    curves = {"curve": curve_of(history.curve), "checks": np.array(history.checks, float)}
    return header, {**curves, **in_section("method", state)}


def stored_identity(path: Path) -> tuple[dict[str, Any], dict[str, Any]]:
    """The fingerprint of the checkpoint's game, and its method with the options."""
    with open_archive(path, KIND, verify=False) as (header, _):
        return dict(header["game"]), dict(header["method"])


def read_history(path: Path, identity: Mapping[str, Any], defaults: Mapping[str, Any]) -> History:
    """Refuses a damaged checkpoint, and one of another game or method.

    An option that the method has gained since then had its value in `defaults`.
    """
    with open_archive(path, KIND) as (header, arrays):
        header["method"]["options"] = {**defaults, **header["method"]["options"]}
        for part, current in identity.items():
            if changed := difference(header[part], current):
                raise InputError(f"the {part} is not the checkpoint's: {changed}", path)
        return History(
            **{name: header[name] for name in HEADER_FIELDS},
            curve=[CurvePoint(*row) for row in arrays["curve"].tolist()],
            checks=[Check(int(i), int(work), gap) for i, work, gap in arrays["checks"].tolist()],
            estimates=header.get("estimates", []),
            is_judged=header.get("judged", False),
        )


@contextmanager
def stored_state(path: Path) -> Iterator[Mapping[str, Array]]:
    with open_archive(path, KIND, verify=False) as (_, arrays):
        yield arrays.section("method")
