"""python -m scripts.benchmark [--against REVISION] [--avx2] [AREA | BENCHMARK]...

It runs all benchmarks, or those named. With --against, they are those that time the working tree
against a git revision. With --avx2, a processor that has AVX-512 runs code that does without it.
"""

import argparse
import importlib
import os
import pkgutil
import sys
from contextlib import ExitStack
from pathlib import Path

from scripts.benchmark.revision import beside

HASWELL = "+avx,+avx2,+bmi,+bmi2,+f16c,+fma,+lzcnt,+movbe,+popcnt,+sse4.2"


def main() -> int:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--against", metavar="REVISION")
    parser.add_argument("--avx2", action="store_true")
    chosen = parser.parse_args()
    if chosen.avx2:
        os.environ.update(NUMBA_CPU_NAME="haswell", NUMBA_CPU_FEATURES=HASWELL)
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
