"""Random matrix games."""

import efgsolve


def random_game(
    rows: int, columns: int, distribution: str = "uniform", seed: int = 0
) -> efgsolve.Game:
    """Entries are uniform on [-1, 1], or standard normal."""
    settings = {"rows": rows, "columns": columns, "distribution": distribution, "seed": seed}
    overrides = {f"random.{key}": str(value) for key, value in settings.items()}
    return efgsolve.load_game("random-matrix", overrides)
