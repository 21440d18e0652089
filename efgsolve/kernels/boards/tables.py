"""Between a table in lanes and a round's part of the stored order."""

from efgsolve.kernels.boards.layout import Lines
from efgsolve.kernels.compile import kernel
from efgsolve.kernels.simd.lanes import LANES
from efgsolve.kernels.simd.vectors import Array


@kernel
def copy_table(
    lines: Lines, first_rows: Array, counts: Array, table: Array, stored: Array, is_storing: bool
) -> None:
    """`first_rows` (groups, LANES) has each line's first among the round's action rows, or -1.

    `counts` (textures,) has the buckets. `stored` is flat (textures, action rows, buckets).
    """
    signals = 0
    for count in counts:
        signals += count
    all_rows = len(stored) // max(signals, 1)
    for group, shape in enumerate(lines.groups):
        first = 0
        for count in counts:
            block = table[(shape.earlier_rows * signals + first * shape.rows) * LANES :]
            for lane, first_row in enumerate(first_rows[group]):
                start = first * all_rows + first_row * count
                for entry in range(shape.rows * count * (first_row >= 0)):
                    if is_storing:
                        stored[start + entry] = block[entry * LANES + lane]
                    else:
                        block[entry * LANES + lane] = stored[start + entry]
            first += count


@kernel
def normalise(actions: Array, counts: Array, stored: Array, least: float) -> None:
    """Turn weights into probabilities, without those that would be below `least`.

    `actions` (decisions,) has how many rows each of the round's decisions takes.
    """
    start = 0
    for count in counts:
        for rows in actions:
            for bucket in range(count):
                weights = stored[start + bucket : start + rows * count : count]
                total = kept = 0.0
                for weight in weights:
                    total += max(weight, 0)
                floor = total * min(least, 0.5 / rows)
                for weight in weights:
                    kept += weight * (weight > floor)
                for row, weight in enumerate(weights):
                    weights[row] = weight * (weight > floor) / kept if kept else 1 / rows
            start += rows * count
