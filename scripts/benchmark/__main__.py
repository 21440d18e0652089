"""python -m scripts.benchmark [--against REVISION] [AREA | BENCHMARK]...: all, or those named.

With --against, the benchmarks are those that time the working tree against a git revision.
"""

import argparse
import importlib
import pkgutil
import sys
from contextlib import ExitStack
from pathlib import Path

from scripts.benchmark.revision import beside


def main() -> int:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--against", metavar="REVISION")
    chosen = parser.parse_args()
    kind = "COMPARISONS" if chosen.against else "BENCHMARKS"
    benchmarks = [
        (area.name, benchmark)
        for area in pkgutil.iter_modules([str(Path(__file__).parent)])
        if not area.name.startswith("_")
        for benchmark in getattr(importlib.import_module(f"{__package__}.{area.name}"), kind, ())
    ]
    known = {name for area, benchmark in benchmarks for name in (area, benchmark.__name__)}
    if not known.issuperset(chosen.names):
        print(__doc__, *(f"{area}: {each.__name__}" for area, each in benchmarks), sep="\n")
        return 2
    missed = 0
    with ExitStack() as stack:
        arguments = [stack.enter_context(beside(chosen.against))] if chosen.against else []
        for area, benchmark in benchmarks:
            if not chosen.names or {area, benchmark.__name__} & set(chosen.names):
                print(f"\n{area}: {benchmark.__name__}")
                for figure in benchmark(*arguments):
                    print(figure, flush=True)
                    missed += not figure.met
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
