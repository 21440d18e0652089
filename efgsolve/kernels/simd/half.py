"""Floats in 16 bits, for vectors that are only stored so. All arithmetic on them is in single.

IEEE's half floats span too few decades for regrets, and waste a sign on masses. Ours are other runs
of a single's bits, told apart by the integer type that holds them.

    type     holds     sign, exponent, fraction bits   sizes
    int16    regrets   1, 7, 8                         2^-63 to 2^64
    uint16   masses    0, 5, 11                        2^-30 to 2

Anything smaller becomes 0, in kernels through `FLUSH_DENORMALS`. Anything larger wraps around, so
callers must stay in range.
"""

import functools
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from efgsolve.kernels.compile import ir

REGRETS, MASSES = np.dtype(np.int16), np.dtype(np.uint16)
_SIGN = 2**31


class _Format(NamedTuple):
    dropped: int  # low bits of the single's fraction
    scale: float  # dividing by it clears the top bits of the single's exponent
    sign: int  # the bit of the half that holds it, if any


_FORMATS = {"int16": _Format(15, 2.0**63, 0x8000), "uint16": _Format(12, 2.0**96, 0)}


@functools.cache  # numpy is slow to name a type
def is_half(dtype: object) -> bool:
    return str(dtype) in _FORMATS


def as_floats(vector: NDArray[Any]) -> NDArray[Any]:
    """Exactly. Floats are left as they are."""
    if not is_half(vector.dtype):
        return vector
    dropped, scale, sign = _FORMATS[str(vector.dtype)]
    codes = vector.view(np.uint16).astype(np.uint32)
    bits = (codes & (0xFFFF - sign)) << dropped | (codes & sign) << 16
    return bits.view(np.float32) * np.float32(scale)


def as_stored(floats: NDArray[Any], dtype: np.dtype[Any]) -> NDArray[Any]:
    """What to put in a vector of this type for these floats."""
    if not is_half(dtype):
        return floats
    dropped, scale, sign = _FORMATS[str(dtype)]
    small = (floats / scale).astype(np.float32)
    bits = np.where(abs(small) < np.finfo(np.float32).tiny, np.uint32(0), small.view(np.uint32))
    codes = (bits % _SIGN + 2 ** (dropped - 1)) >> dropped | bits >> 16 & sign
    return codes.astype(np.uint16).view(dtype)


def emit_as_floats(builder: Any, halves: Any, dtype: object) -> Any:
    """`as_floats` on an LLVM vector."""
    dropped, scale, sign = _FORMATS[str(dtype)]
    words, singles = _wide_types(halves)
    bits = builder.shl((builder.sext if sign else builder.zext)(halves, words), words(dropped))
    if sign:  # extending it has set the top bit of the exponent too
        bits = builder.and_(bits, words(~(_SIGN // 2)))
    return builder.fmul(builder.bitcast(bits, singles), singles(scale))


def emit_as_stored(builder: Any, floats: Any, dtype: object) -> Any:
    """`as_stored` on an LLVM vector of singles."""
    dropped, scale, sign = _FORMATS[str(dtype)]
    words, singles = _wide_types(floats)
    bits = builder.bitcast(builder.fmul(floats, singles(1 / scale)), words)
    codes = builder.lshr(builder.add(bits, words(2 ** (dropped - 1))), words(dropped))
    if sign:
        codes = builder.or_(codes, builder.and_(builder.lshr(bits, words(16)), words(sign)))
    return builder.trunc(codes, ir.VectorType(ir.IntType(16), words.count))


def _wide_types(vector: Any) -> tuple[Any, Any]:
    count = vector.type.count
    return ir.VectorType(ir.IntType(32), count), ir.VectorType(ir.FloatType(), count)
