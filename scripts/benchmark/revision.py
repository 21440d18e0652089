"""The working tree beside any git revision. They take turns, so both meet the same host."""

import io
import json
import os
import statistics
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from scripts.benchmark.measure import run_cli

ROOT = Path(__file__).resolve().parents[2]
NO_LOSS = 0.9  # the least speed-up that a shared host's noise explains
BASELINE = "c90cf39"  # the release that the goals for speed are counted from

# It uses only the public API, which every revision has.
_SOLVER = """
import hashlib, json, sys
import efgsolve
for line in sys.stdin:
    source, overrides, options = json.loads(line)
    result = efgsolve.solve(efgsolve.load_game(source, overrides), **options)
    parts = [*result.strategy.arrays.values(), result.curve.lower, result.curve.upper]
    digest = hashlib.sha256(b"".join(part.tobytes() for part in parts)).hexdigest()
    print(json.dumps(result.summary() | {"digest": digest}), flush=True)
    del result, parts
"""


class Tree:
    """A copy of the source, and a process that solves with it."""

    def __init__(self, folder: Path, stack: ExitStack) -> None:
        # An installed package has its bytecode, and compiling that anew would swamp the start-up.
        bytecode = stack.enter_context(tempfile.TemporaryDirectory())
        self.environment = os.environ | {
            "PYTHONPATH": str(folder),
            "PYTHONPYCACHEPREFIX": bytecode,
            "PYTHONDONTWRITEBYTECODE": "",
        }
        command, pipe = [sys.executable, "-P", "-c", _SOLVER], subprocess.PIPE
        solver = subprocess.Popen(command, stdin=pipe, stdout=pipe, env=self.environment, text=True)
        self._solver: Any = stack.enter_context(solver)

    def solve(self, source: object, overrides: Any = (), **options: object) -> dict[str, Any]:
        """The summary, and a `digest` of the strategies and the curve."""
        request = json.dumps([str(source), overrides, options])
        print(request, file=self._solver.stdin, flush=True)
        return json.loads(self._solver.stdout.readline())

    def command(self, *arguments: object, **variables: str) -> tuple[Any, float, float]:
        """As `run_cli`, with these further variables in the environment."""
        return run_cli(*arguments, environment=self.environment | variables)


@dataclass(frozen=True)
class Pair:
    ours: Tree
    theirs: Tree
    is_baseline: bool

    def __iter__(self) -> Iterator[Tree]:
        return iter((self.ours, self.theirs))

    def goal(self, speed_up: float) -> float:
        """Against any other revision, it is enough not to be slower."""
        return speed_up if self.is_baseline else NO_LOSS

    def solve(self, *game: Any, turns: int = 3, **options: object) -> list[dict[str, Any]]:
        """Our summary and theirs. Ours has `speed_up`, the median over the turns."""
        runs = [[tree.solve(*game, **options) for tree in self] for _ in range(turns)]
        ratio = statistics.median(theirs["seconds"] / ours["seconds"] for ours, theirs in runs)
        middle = (
            sorted(own, key=lambda run: run["seconds"])[turns // 2]
            for own in zip(*runs, strict=True)
        )
        ours, theirs = middle
        return [ours | {"speed_up": ratio}, theirs]


@contextmanager
def beside(revision: str) -> Iterator[Pair]:
    archive = subprocess.run(
        ["git", "archive", revision], cwd=ROOT, stdout=subprocess.PIPE, check=True
    ).stdout
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder, filter="data")
        commit = subprocess.check_output(["git", "rev-parse", revision], cwd=ROOT, text=True)
        yield Pair(Tree(ROOT, stack), Tree(folder, stack), commit.startswith(BASELINE))
