"""python -m scripts.abstraction_table [GAME]...: the table in docs/performance.md.

Each abstraction is solved, and its strategy is then measured in the exact game.
"""

import sys

import efgsolve
from efgsolve import Game

TARGET_MBB = 1  # inside the abstraction; small beside what any of them costs
FEATURES = ("strength", "histogram")
BUCKETS = {
    "rhode-island": [[3, 3, 3], [5, 5, 5], [13, 7, 5], [13, 13, 8]],
    "flop-holdem": [[3, 3], [10, 10], [30, 30], [169, 12]],
}
TEXTURED = {"flop-holdem": [([10, 10], [1, 9]), ([10, 10], [1, 200])]}


def real_exploitability(name: str, exact: Game, abstraction: dict) -> tuple[int, float]:
    """The abstraction's sequences a player, and what its solution concedes in mbb a hand."""
    game = efgsolve.load_game(name, {"abstraction": abstraction})
    solved = efgsolve.solve(game, exploitability=f"{TARGET_MBB}mbb")
    bounds = efgsolve.evaluate(exact, solved.strategy)
    return max(game.size().sequences), bounds.exploitability / exact.units["mbb"]


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def main(names: list[str]) -> None:
    print_row("game", "buckets", "textures", "sequences", *(f"`{feature}`" for feature in FEATURES))
    print_row("---", "---", "---", "---:", *("---:" for _ in FEATURES))
    for name in names or BUCKETS:
        exact = efgsolve.load_game(name)
        for buckets, textures in [(own, None) for own in BUCKETS[name]] + TEXTURED.get(name, []):
            keys = {"buckets": buckets} | ({"textures": textures} if textures else {})
            settings = [keys | {"feature": feature} for feature in FEATURES]
            sizes, costs = zip(
                *(real_exploitability(name, exact, s) for s in settings), strict=True
            )
            print_row(
                f"`{name}`",
                buckets,
                textures or "",
                f"{sizes[0]:,}",
                *(f"{cost:,.1f}" for cost in costs),
            )


if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(BUCKETS):
        sys.exit(f"no table for {', '.join(unknown)}; choose from {', '.join(BUCKETS)}")
    main(sys.argv[1:])
