"""Arrays as the kernels want them, and arrays that are stored a piece at a time."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

Array = NDArray[Any]

CACHE_LINE = 64


def aligned_zeros(shape: int | tuple[int, ...], dtype: DTypeLike) -> Array:
    """Zeros that start on a cache line, so that no vector load straddles two."""
    size_in_bytes = int(np.prod(shape)) * np.dtype(dtype).itemsize
    memory = np.zeros(size_in_bytes + CACHE_LINE, np.uint8)
    start = -memory.ctypes.data % CACHE_LINE
    return memory[start : start + size_in_bytes].view(dtype).reshape(shape)


def aligned_copy(array: Array, dtype: DTypeLike) -> Array:
    copy = aligned_zeros(array.shape, dtype)
    copy[...] = array
    return copy


def starts_of(sizes: Array) -> Array:
    """Where each piece starts, when pieces of these sizes lie end to end."""
    return np.cumsum(sizes) - sizes


def distinct(values: Array) -> Array:
    """Sorted. Plain `np.unique` imports masked arrays, which takes half as long as a river."""
    return np.unique(values, return_counts=True)[0]


def groups_of(labels: Array, count: int) -> list[Array]:
    """For each label from 0 up to `count`, the places that have it. Negative ones are left out."""
    order = np.argsort(labels, kind="stable")
    return np.split(order, np.searchsorted(labels[order], np.arange(count)))[1:]


class Stream(NamedTuple):
    """A one-dimensional array that need never be whole in memory.

    Under MPI every process must run `pieces()` to its end; only the first is given any.
    """

    size: int
    dtype: np.dtype[Any]
    pieces: Callable[[], Iterator[Array]]

    def whole(self) -> Array:
        array = np.empty(self.size, self.dtype)
        start = 0
        for piece in self.pieces():
            array[start : start + piece.size] = piece
            start += piece.size
        return array


def ratio_of(total: Array | int, weight: Array) -> Array:
    """NaN where there is no weight."""
    return np.divide(total, weight, out=np.full_like(weight, np.nan), where=weight > 0)
