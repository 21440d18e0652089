"""The accuracy certificate of a run of the ellipsoid method."""

import numpy as np

from efgsolve.kernels.compile import kernel


@kernel
def add_multipliers(
    cuts: np.ndarray, duals: np.ndarray, direction: np.ndarray, out: np.ndarray
) -> None:
    """Add to `out` the multipliers with which the cuts bound the last ellipsoid along `direction`.

    Going backwards, each cut takes the multiple of itself that leaves the ellipsoid before it
    narrowest along what remains of `direction`, which is overwritten. For an ellipsoid of shape Q,
    that multiple is the product of the direction with the cut's dual, `Q cut / (cut' Q cut)`.
    `cuts` and `duals` are (steps, dimension), `direction` (dimension,), and `out` (steps,).
    """
    for step in range(cuts.shape[0] - 1, -1, -1):
        multiplier = 0.0
        for axis in range(direction.size):
            multiplier += duals[step, axis] * direction[axis]
        if multiplier > 0:
            out[step] += multiplier
            for axis in range(direction.size):
                direction[axis] -= multiplier * cuts[step, axis]
