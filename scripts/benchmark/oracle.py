"""Colonel Blotto and polymatrix games."""

from collections.abc import Iterator

from scripts.benchmark.measure import Figure, run_cli


def blotto_low_rank() -> Iterator[Figure]:
    info, _, _ = run_cli("info", "blotto")
    yield Figure("blotto: pure strategies a player", info["pure_strategies"][0])
    for method in ("ellipsoid", "column-generation"):
        run, _, _ = run_cli("solve", "blotto", "-m", method, "--gap", 1e-8 * info["payoff_range"])
        share = run["gap"] / info["payoff_range"]
        yield Figure(f"blotto, {method}: gap over the payoff range", share, at_most=1e-8)
        yield Figure(f"blotto, {method}: solving", run["seconds"], at_most=5, unit="s")


def blotto_classic() -> Iterator[Figure]:
    for defenders in (40, 50):
        budget = f"defender.budget={defenders}"
        run, _, seconds = run_cli("solve", "blotto-classic", "--set", budget, "--gap", 1e-6)
        label = f"blotto-classic, 50 against {defenders}"
        yield Figure(f"{label}: gap", run["gap"], at_most=1e-6)
        yield Figure(f"{label}: whole command", seconds, at_most=60, unit="s")
        if defenders == 50:
            yield Figure(f"{label}: distance of the value from 0", abs(run["value"]), at_most=1e-6)


def polymatrix() -> Iterator[Figure]:
    for method in ("ellipsoid", "column-generation"):
        run, _, _ = run_cli("solve", "polymatrix", "-m", method, "--gap", 1e-8)
        yield Figure(f"polymatrix, {method}: to a gap of 1e-8", run["seconds"], unit="s")


BENCHMARKS = (blotto_low_rank, blotto_classic, polymatrix)
