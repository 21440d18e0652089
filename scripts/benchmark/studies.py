"""Batches, subsets of flops, small saves and the viewer."""

import random
import shutil
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from efgsolve.formats.load import load_spot_template
from efgsolve.poker import flop_sets
from efgsolve.poker.abstraction.strengths import board_strengths
from efgsolve.poker.cards.deck import cards_text
from efgsolve.poker.deals import Deals
from efgsolve.poker.rules.model import Round, Rules
from scripts.benchmark.browser import browser_page, serving
from scripts.benchmark.measure import Figure, run_cli
from scripts.benchmark.postflop import FOLDER
from scripts.benchmark.revision import Pair

MOST_BATCH_TIME = 1.4
THREE_BET = FOLDER / "three-bet.yaml"
# Betting on the flop alone, so that all 1,755 can be solved.
SMALL_TREE = "turn.bets=[]", "river.bets=[]"
# Times one click, until the page has drawn the next node.
CLICK = """element => new Promise(resolve => {
    const start = performance.now();
    const drawn = () => requestAnimationFrame(() => resolve(performance.now() - start));
    new MutationObserver(drawn).observe(document.getElementById("main"), {childList: true});
    element.click();
})"""


def equity_error(rules: Rules, flops: flop_sets.WeightedBoards) -> float:
    """In points: the root mean square, over the starting hands, against all flops."""
    rules = Rules(rules.deck, 2, (Round(3), Round(1), Round(1)), rules.ranking)
    deals = Deals(rules)
    _, classes = np.unique(deals.images.min(axis=0), return_inverse=True)

    def means(weighted: flop_sets.WeightedBoards) -> Any:
        boards, weights = map(np.array, zip(*weighted, strict=True))
        strengths = board_strengths(rules, 3, boards, deals.hands.cards)
        totals, live = weights @ np.nan_to_num(strengths), weights @ ~np.isnan(strengths)
        return np.bincount(classes, totals) / np.bincount(classes, live)

    return 100 * float(np.sqrt(np.mean((means(flops) - means(flop_sets.all_flops(rules))) ** 2)))


def subsets() -> Iterator[Figure]:
    rules = load_spot_template("flop-spot").rules
    for count, most in (25, 1.5), (100, 0.5):
        error = equity_error(rules, flop_sets.flop_subset(rules, count))
        yield Figure(f"{count} flops: starting hands' equities", error, most, unit="points")


def subset_values() -> Iterator[Figure]:
    settings, values = [word for own in SMALL_TREE for word in ("--set", own)], {}
    for boards in "all", 25, 100:
        with tempfile.TemporaryDirectory() as folder:
            runs = run_cli(
                "batch", "flop-spot", *settings, "--keep", "all", "--boards", boards, "-o", folder
            )[0]["runs"]
        values[boards] = sum(run["weight"] * run["value"] for run in runs)
    for boards in 25, 100:
        error = (values[boards] - values["all"]) / 2  # the pot is 200
        yield Figure(f"{boards} flops: EV less that of all flops", error, unit="% pot")


def river_batch() -> Iterator[Figure]:
    for threads in 1, 2:
        ratio, solving = _rivers(run_cli, threads)
        label = f"200 rivers, --threads {threads}: less start-up, over {solving:.2g} s of solving"
        yield Figure(label, ratio, at_most=MOST_BATCH_TIME, unit="times")


def river_batch_cost(pair: Pair) -> Iterator[Figure]:
    (ours, solving), (theirs, _) = (_rivers(tree.command, 1) for tree in pair)
    label = f"200 rivers: less start-up, over {solving:.2g} s of solving, against {theirs:.2f}"
    yield Figure(label, ours, at_most=MOST_BATCH_TIME, unit="times")


def _rivers(command: Callable[..., Any], threads: int) -> tuple[float, float]:
    """A batch's time over that of its solving, and the latter."""
    generator, spot = random.Random(0), FOLDER / "river-full.yaml"
    start_up = min(command("solve", spot, "--iterations", 1, "--no-plot")[2] for _ in range(3))
    with tempfile.TemporaryDirectory() as folder:
        boards = Path(folder, "boards.txt")
        listed = (cards_text(generator.sample(range(52), 5)) for _ in range(200))
        boards.write_text("\n".join(listed))
        options = "--boards", boards, "--threads", threads, "-o", Path(folder, "batch")
        output, _, seconds = command("batch", spot, *options)
    solving = sum(run["seconds"] for run in output["runs"])
    return (seconds - start_up) / solving, solving


def small_saves() -> Iterator[Figure]:
    for keep, most in ("turn", 25), ("flop", 1):
        with tempfile.TemporaryDirectory() as run:
            run_cli("solve", THREE_BET, "--keep", keep, "--iterations", 30, "-o", run)
            size = sum(file.stat().st_size for file in Path(run).iterdir())
            river = "--history", "x-x/x-x/", "--board", "7c3d"
            stored, again = (
                min(run_cli("show", run, *own)[2] for _ in range(2)) for own in ((), river)
            )
        yield Figure(f"three-bet with --keep {keep}", size / 1e6, at_most=most, unit="MB")
        yield Figure("showing a river, less a stored node", again - stored, at_most=1, unit="s")


def clicks() -> Iterator[Figure]:
    generator, times = random.Random(0), []
    with tempfile.TemporaryDirectory() as run:
        run_cli("solve", THREE_BET, "--iterations", 30, "-o", run)
        with serving(run) as address, browser_page(str(shutil.which("chromium"))) as page:
            started = time.perf_counter()
            page.goto(address)
            page.wait_for_selector("#node", timeout=300_000)
            yield Figure("loading a whole three-bet run", time.perf_counter() - started, unit="s")
            for _ in range(80):
                onward = page.locator(
                    "[data-action]:not([data-action=f]), [data-card]:enabled"
                ).all()
                aside = page.locator("[data-key^=player]:not([aria-current])").all()
                choices = (aside if generator.random() < 0.2 else onward) or [
                    page.locator(".step a").first
                ]
                times.append(generator.choice(choices).evaluate(CLICK))
    yield Figure("a click, median", statistics.median(times), at_most=200, unit="ms")
    yield Figure("a click, worst", max(times), at_most=1000, unit="ms")


BENCHMARKS = (subsets, subset_values, river_batch, small_saves, clicks)
COMPARISONS = (river_batch_cost,)
