"""Looking at a solved game: `show`, and the memory of `export`."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from scripts.benchmark.measure import Figure, run_cli


def export_and_show() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        run, file = Path(folder, "run"), Path(folder, "rows.csv")
        run_cli("solve", "turn-spot", "-m", "dcfr+", "--iterations", 20, "-o", run)
        root, _, _ = run_cli("show", run)
        part = ("--history", root["next"][-1]["history"])
        few, few_peak, few_seconds = run_cli("export", run, file, *part)
        many, many_peak, seconds = run_cli("export", run, file)
        more = many["rows"] - few["rows"]
        yield Figure(f"export: peak added by {more:,} rows", many_peak - few_peak, 15, unit="MB")
        yield Figure("export: rows a second", more / (seconds - few_seconds))
        yield Figure("show turn-spot", run_cli("show", run)[2], unit="s")


BENCHMARKS = (export_and_show,)
