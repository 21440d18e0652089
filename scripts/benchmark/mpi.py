"""Two one-thread ranks against one, and the inputs of the scaling model in docs/performance.md."""

import sys
from collections.abc import Iterator
from pathlib import Path

import efgsolve
from efgsolve.core.processes import Processes
from scripts.benchmark.measure import Figure, run_cli

MPIEXEC = str(Path(sys.executable).with_name("mpiexec"))


def two_ranks() -> Iterator[Figure]:
    """Memory is counted above that of a Kuhn run on the same ranks."""
    for name, method in ("flop-holdem", "dcfr+"), ("texas-limit", "dcfr+"), ("texas-limit", "egt2"):
        options = ("-m", method, "--threads", 1, "--mpi", "--iterations")
        run_cli("solve", name, *options, 1)
        runs = []
        for launcher in (MPIEXEC, "-n", "1"), (MPIEXEC, "-n", "2"):
            base = run_cli("solve", "kuhn", *options, 1, launcher=launcher)[1]
            summary, peak, _ = run_cli("solve", name, *options, 8, launcher=launcher)
            runs.append((summary["seconds"], peak - base))
        (one_seconds, one_memory), (two_seconds, two_memory) = runs
        label = f"{name}, {method}"
        yield Figure(f"{label}: speed", one_seconds / two_seconds, at_least=1.7, unit="times")
        yield Figure(f"{label}: a rank's part of the vectors", _vector_share(name), 60, unit="%")
        share = 100 * two_memory / one_memory
        yield Figure(f"{label}: a rank's part of all {one_memory:,.0f} MB", share, 60, unit="%")


def _vector_share(name: str) -> float:
    def entries(index: int, count: int) -> int:
        processes = Processes()
        processes.index, processes.count = index, count
        payoffs = efgsolve.load_game(name).sequence_form(processes)
        return sum(own.entries for own in payoffs.sequences)

    return 100 * max(entries(0, 2), entries(1, 2)) / entries(0, 1)


def scaling_inputs() -> Iterator[Figure]:
    for name in "flop-holdem", "texas-limit":
        game = efgsolve.load_game(name)
        result = efgsolve.solve(game, "dcfr+", iterations=16, threads=1)
        parts = [own.part for own in game.sequence_form().sequences]
        exchanged = sum(4 * (part.sum_cells + part.trunk_cells) for part in parts)
        nanoseconds = 1e9 * result.seconds / result.iterations / sum(game.size().sequences)
        yield Figure(f"{name}: an iteration, per sequence", nanoseconds, unit="ns")
        yield Figure(f"{name}: exchanged per iteration", exchanged, unit="bytes")


BENCHMARKS = (two_ranks, scaling_inputs)
