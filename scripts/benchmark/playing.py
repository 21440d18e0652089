"""Sizes off the tree, matches and the bot."""

import itertools
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import efgsolve
from efgsolve.viewer.app import make_app
from efgsolve.viewer.shelf import Shelf
from scripts.benchmark.dealer import Dealer
from scripts.benchmark.generated import generated_spot
from scripts.benchmark.measure import Figure, run_cli
from scripts.benchmark.studies import THREE_BET
from scripts.waiting import wait_for

LIMIT = "texas-limit-exact"
FEW_RANKS = "TJQKA"
FEW_CARDS = (
    *("--set", f"deck={{ranks: {FEW_RANKS}}}"),
    *("--set", "abstraction={recall: imperfect, buckets: [25, 8, 8, 8], textures: [1, 4, 4, 4]}"),
)


def missing_sizes() -> Iterator[Figure]:
    """Spots solved with one size, and evaluated with three."""
    for (street, cards), seed in itertools.product({"river": 5, "turn": 4}.items(), range(5)):
        with tempfile.TemporaryDirectory() as folder:
            file = generated_spot(seed, cards, (1, 3_000_000), Path(folder))
            one, three = (
                efgsolve.load_game(
                    file,
                    {f"{own}.bets": sizes for own in {street, "river"}} | {"raises": "[allin]"},
                )
                for sizes in (["75%"], ["33%", "75%", "150%"])
            )
        run, started = efgsolve.solve(one), time.perf_counter()
        resolved, translated = (
            efgsolve.evaluate(three, run.strategy, off_tree=way).exploitability / three.units["%"]
            for way in ("resolve", "translate")
        )
        figures = f"{resolved:.2f}% against {translated:.2f}% of the pot"
        label = f"{street} {seed}: {figures}, in {time.perf_counter() - started:.0f} s"
        yield Figure(label, resolved / translated, at_most=0.5)


def off_tree_clicks() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as run:
        run_cli("solve", THREE_BET, "--exploitability", "0.5%", "--no-plot", "-o", run)
        client = make_app(Shelf(Path(run)), "token").test_client()

        def seconds(history: str, board: str) -> float:
            started, asked = time.perf_counter(), {"history": history, "board": board}
            answer = wait_for(
                lambda: (
                    (own := client.post("/token/api/node", query_string=asked)).status_code != 202
                    and own
                ),
                600,
            )
            assert answer.json["off_tree"] == "resolve", answer.json
            return time.perf_counter() - started

        seconds("x-x/x-x/b77", "2c3d")  # which opens the run, and loads the kernels
        for lines, board, most in (
            (("x-x/x-x/b41%", "x-x/x-x/x-b130%", "x-x/b-c/b30%"), "8c3d", 1),
            (("x-x/b41%", "x-x/x-b130%"), "8c", 10),
        ):
            slowest = max(seconds(line, board) for line in lines)
            yield Figure(f"the slowest of {', '.join(lines)}", slowest, at_most=most, unit="s")


def match_intervals() -> Iterator[Figure]:
    game = efgsolve.load_game("flop-holdem")
    strategy = efgsolve.solve(
        efgsolve.load_game("flop-holdem", "abstraction={buckets: [10, 10]}")
    ).strategy
    exact = efgsolve.match(game, strategy, "always-call")["value"]
    ends = [
        efgsolve.match(game, strategy, "always-call", flops=30, seed=n)["interval"]
        for n in range(100)
    ]
    yield Figure(
        f"of 100 intervals, those that cover {exact:.4f}",
        sum(a <= exact <= b for a, b in ends),
        100,
        90,
    )


def limit_matches() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as sampled, tempfile.TemporaryDirectory() as bucketed:
        run_cli("solve", "texas-limit-sampled", "--time", 1400, "-o", sampled)
        run_cli("solve", "texas-limit", "--exploitability", "10mbb", "-o", bucketed)
        yield from match_table(
            {"texas-limit-sampled": sampled, "texas-limit": bucketed, "always-call": "always-call"}
        )
        yield from limit_hands(sampled)


def match_table(sources: dict[str, object]) -> Iterator[Figure]:
    for first, second in itertools.combinations(sources, 2):
        found = efgsolve.match(efgsolve.load_game(LIMIT), sources[first], sources[second])
        label = "{} wins from {} ({:.0f} to {:.0f})".format(first, second, *found["interval_mbb"])
        yield Figure(label, found["value_mbb"], unit="mbb")


def limit_hands(run: object) -> Iterator[Figure]:
    """The dealer's opponent is `call-raise`. An illegal action would end the benchmark."""
    with Dealer().dealing(10_000) as address:
        played, _, seconds = run_cli("play", run, "--acpc", address)
    low, high = played["interval"]
    yield Figure(
        f"10,000 hands in {seconds:.0f} s win ({low:.2f} to {high:.2f})",
        played["value"],
        unit="chips",
    )
    expected = efgsolve.match(efgsolve.load_game(LIMIT), run, "call-raise", flops=100)["value"]
    yield Figure("the match gives", expected, high, low, "chips")


def no_limit_hands() -> Iterator[Figure]:
    """With all 52 cards, each flop that is solved again would take a minute."""
    with tempfile.TemporaryDirectory() as whole, tempfile.TemporaryDirectory() as small:
        run_cli("solve", "heads-up", "--time", 300, "-o", whole)
        yield from random_bets(whole, "translate")
        run_cli("solve", "heads-up", *FEW_CARDS, "--iterations", 2_000, "-o", small)
        yield from random_bets(small, "resolve", ranks=FEW_RANKS)


def random_bets(run: object, way: str, **cards: str) -> Iterator[Figure]:
    dealer = Dealer(blinds=(100, 50), bets=None, stack=10_000, chances=(0.3, 1, 1), **cards)
    with dealer.dealing(200) as address:
        options = "--acpc", address, "--big-blind", 100, "--off-tree", way
        played, _, seconds = run_cli("play", run, *options)
    label = f"{way}: legal hands in {seconds:.0f} s, which each win {played['value']:.1f} bb"
    yield Figure(label, played["hands"], at_least=200)


BENCHMARKS = (missing_sizes, off_tree_clicks, match_intervals, limit_matches, no_limit_hands)
