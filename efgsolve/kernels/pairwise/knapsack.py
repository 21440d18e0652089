"""The best-response oracle of a player who divides a budget: Bellman's recurrence."""

import numpy as np

from efgsolve.kernels.compile import inner, kernel


@kernel
def best_allocation(
    gains: np.ndarray, starts: np.ndarray, costs: np.ndarray, best: np.ndarray, out: np.ndarray
) -> float:
    """The most that an allocation earns; `out` receives one that does.

    Putting n units on field f earns `gains[starts[f] + n]`. `best[f, left]` receives the most that
    the fields from f on can earn with `left` to spend, from 0 up to the budget. Its last row is 0.
    `costs` and `out` are (fields,), `starts` (fields + 1,), and `best` (fields + 1, budget + 1).
    """
    for field in range(costs.size - 1, -1, -1):
        _add_field(
            gains[starts[field] : starts[field + 1]], costs[field], best[field + 1], best[field]
        )

    left = best.shape[1] - 1
    for field in range(costs.size):
        units, most = 0, best[field, left]
        while gains[starts[field] + units] + best[field + 1, left] < most:
            units += 1
            left -= costs[field]
        out[field] = units
    return best[0, -1]


@inner
def _add_field(gains: np.ndarray, cost: int, later: np.ndarray, out: np.ndarray) -> None:
    for left in range(out.size):
        out[left] = -np.inf
    for units in range(gains.size):
        gain, affordable = gains[units], out[units * cost :]
        for rest in range(affordable.size):
            affordable[rest] = max(affordable[rest], gain + later[rest])
