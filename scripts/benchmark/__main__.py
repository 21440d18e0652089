"""python -m scripts.benchmark [AREA | BENCHMARK]...: all of them, or those named."""

import importlib
import pkgutil
import sys
from pathlib import Path

from scripts.benchmark.measure import one_pass


def main(names: list[str]) -> int:
    benchmarks = [
        (area.name, benchmark)
        for area in pkgutil.iter_modules([str(Path(__file__).parent)])
        if not area.name.startswith("_")
        for benchmark in getattr(
            importlib.import_module(f"{__package__}.{area.name}"), "BENCHMARKS", ()
        )
    ]
    known = {name for area, benchmark in benchmarks for name in (area, benchmark.__name__)}
    if not known.issuperset(names):
        print(__doc__, *(f"{area}: {each.__name__}" for area, each in benchmarks), sep="\n")
        return 2
    print(f"one pass = {1000 * one_pass():.1f} ms")
    missed = 0
    for area, benchmark in benchmarks:
        if not names or {area, benchmark.__name__} & set(names):
            print(f"\n{area}: {benchmark.__name__}")
            for figure in benchmark():
                print(figure, flush=True)
                missed += not figure.met
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
