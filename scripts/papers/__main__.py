"""Rerun the papers' experiments, and write their tables and plots."""

import argparse
from pathlib import Path

from scripts.papers import applications, denoising, gao, hoda, lasso, markets, nesterov
from scripts.papers.report import Report

PARTS = hoda, nesterov, applications, gao, markets, denoising, lasso
PAPERS = {part.__name__.rpartition(".")[2]: part.run for part in PARTS}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m scripts.papers", description=__doc__)
    parser.add_argument("--paper", choices=PAPERS, action="append", help="default: all")
    parser.add_argument("--full", action="store_true", help="hours instead of minutes")
    parser.add_argument("--out", type=Path, default=Path("runs/papers"))
    arguments = parser.parse_args()
    arguments.out.mkdir(parents=True, exist_ok=True)
    for paper in arguments.paper or PAPERS:
        PAPERS[paper](Report(arguments.out, paper), arguments.full)


if __name__ == "__main__":
    main()
