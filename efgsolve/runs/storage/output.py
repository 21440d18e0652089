"""What the user asked of a run directory."""

from dataclasses import dataclass
from pathlib import Path

from efgsolve.errors import InputError
from efgsolve.runs.plan import Plan


@dataclass(frozen=True, eq=False)
class Output:
    """Where a run is written, and how much of it."""

    folder: Path
    resume: bool = False
    force: bool = False
    checkpoint_every: float | None = None
    plot: bool = True
    keep: str = "all"  # or the last street to keep
    table: bool = True  # whether a small strategy is also written as a table
    final_checkpoint: bool = True  # `keep` leaves it out too

    def __post_init__(self) -> None:
        if not (self.checkpoint_every or 0) >= 0:
            raise InputError("the time between checkpoints must be at least 0 seconds")
        if self.keep not in ("flop", "turn", "all"):
            raise InputError(f"keep must be flop, turn or all, not {self.keep!r}")

    def check_keep(self, plan: Plan) -> None:
        if self.keep == "all":
            return
        if not plan.game.is_spot:
            raise InputError(f"--keep {self.keep} is for spots, which {plan.game.name} is not")
        if plan.processes.count > 1:
            raise InputError("--keep needs the whole strategy in one process; leave out --mpi")
