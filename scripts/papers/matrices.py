"""Matrix games, by way of a file as a user would load them."""

import tempfile
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

import efgsolve


def matrix_game(payoffs: ArrayLike) -> efgsolve.Game:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "matrix.npy")
        np.save(path, np.asarray(payoffs, float))
        return efgsolve.load_game(path)


def random_game(
    rows: int, columns: int, distribution: str = "uniform", seed: int = 0
) -> efgsolve.Game:
    """Entries are uniform on [-1, 1], or standard normal."""
    settings = {"rows": rows, "columns": columns, "distribution": distribution, "seed": seed}
    overrides = {f"random.{key}": str(value) for key, value in settings.items()}
    return efgsolve.load_game("random-matrix", overrides)
