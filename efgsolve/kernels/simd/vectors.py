"""Entry-by-entry work on arrays whose length is a multiple of `LANES`."""

from typing import Any

from numpy.typing import NDArray

from efgsolve.kernels.compile import inner, kernel
from efgsolve.kernels.simd.lanes import LANES, Lanes, load, splat, store, where
from efgsolve.kernels.simd.processor import FLUSH_DENORMALS, swap_float_mode

Array = NDArray[Any]


@inner
def add(array: Array, index: int, value: Lanes) -> None:
    """`array[index : index + 16] += value`."""
    store(array, index, load(array, index) + value)


@inner
def put(array: Array, index: int, chosen: Lanes, value: Lanes) -> None:
    """`array[index : index + 16] = value`, in the chosen lanes only."""
    store(array, index, where(chosen, value, load(array, index)))


@inner
def clear(array: Array, size: int) -> None:
    """`array[:size] = 0`."""
    for index in range(0, size, LANES):
        store(array, index, 0.0)


@kernel
def mix(out: Array, a: float, first: Array, b: float, second: Array) -> None:
    """`out = a * first + b * second`, all of one length."""
    mode = swap_float_mode(FLUSH_DENORMALS)
    for index in range(0, out.size, LANES):
        store(out, index, a * load(first, index) + b * load(second, index))
    swap_float_mode(mode)


@kernel
def dot(first: Array, second: Array, sums: Array) -> float:
    """The sum of products in the precision of `sums`, a scratch array of `LANES` entries."""
    total = splat(sums, 0.0)
    for index in range(0, first.size, LANES):
        total += splat(sums, load(first, index)) * load(second, index)
    store(sums, 0, total)
    result = 0.0
    for lane in range(LANES):
        result += sums[lane]
    return result
