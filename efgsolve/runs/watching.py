"""What a caller is told at each check of the gap."""

from collections.abc import Callable
from dataclasses import dataclass, field

from efgsolve.core.game import Strategy


@dataclass(frozen=True)
class Progress:
    """A row of gap.csv. `strategy` copies the current one, so ask for it during the call."""

    iteration: int
    matvecs: int
    seconds: float
    lower: float
    upper: float
    gap: float
    current: Callable[[], Strategy] = field(repr=False)

    @property
    def strategy(self) -> Strategy:
        return self.current()


Callback = Callable[[Progress], object]  # a true outcome stops the run
