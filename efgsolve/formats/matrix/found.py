"""A payoff matrix as a reader has found it."""

from collections.abc import Sequence
from typing import Any, NamedTuple


class Found(NamedTuple):
    """The arguments of a `MatrixGame` after its name. A file without labels gives none."""

    payoffs: Any
    row_labels: Sequence[str] = ()
    column_labels: Sequence[str] = ()
    total: float = 0.0  # of both players' payoffs
