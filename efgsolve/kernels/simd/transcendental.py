"""Functions on lanes. `exp` and `log` are polynomials, good to the last digit or two."""

import math
from typing import Any

import numpy as np

from efgsolve.kernels.compile import intrinsic, ir
from efgsolve.kernels.simd.lanes import LANES


@intrinsic
def exp(_: Any, lanes: Any) -> Any:
    """For arguments up to about 0. What would underflow is 0."""
    limits = np.finfo(str(lanes.dtype))
    terms = 7 if limits.bits == 32 else 14

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        (x,) = values
        least = _floats(x, (limits.minexp - 1) * math.log(2))  # whose power of two has no bits set
        x = builder.select(builder.fcmp_ordered(">", x, least), x, least)
        # Adding this rounds to a whole number, and leaves a float's exponent in the lowest bits.
        rounder = _floats(x, 1.5 * 2**limits.nmant + limits.maxexp - 1)
        rounded = _times_plus(builder, x, _floats(x, 1 / math.log(2)), rounder)
        rest = _times_plus(builder, builder.fsub(rounded, rounder), _floats(x, -math.log(2)), x)
        series = _polynomial(builder, rest, [1 / math.factorial(n) for n in range(terms)])
        shift = _integers(limits, limits.nmant)
        scale = builder.shl(builder.bitcast(rounded, shift.type), shift)
        return builder.fmul(series, builder.bitcast(scale, x.type))

    return lanes(lanes), emit


@intrinsic
def log(_: Any, lanes: Any) -> Any:
    """For positive, normal arguments."""
    limits = np.finfo(str(lanes.dtype))
    terms = 4 if limits.bits == 32 else 11

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        (x,) = values
        shift, integer = _integers(limits, limits.nmant), _integers(limits, 0).type
        # x = 2^twos * rest, with rest within a factor of sqrt(2) of 1
        rounded = builder.bitcast(builder.fmul(x, _floats(x, math.sqrt(2))), integer)
        twos = builder.sub(builder.lshr(rounded, shift), _integers(limits, limits.maxexp - 1))
        bits = builder.sub(builder.bitcast(x, integer), builder.shl(twos, shift))
        rest, one = builder.bitcast(bits, x.type), _floats(x, 1)
        ratio = builder.fdiv(builder.fsub(rest, one), builder.fadd(rest, one))
        coefficients = [2 / (2 * n + 1) for n in range(terms)]
        series = _polynomial(builder, builder.fmul(ratio, ratio), coefficients)
        whole = builder.fmul(builder.sitofp(twos, x.type), _floats(x, math.log(2)))
        return _times_plus(builder, ratio, series, whole)

    return lanes(lanes), emit


@intrinsic
def rough_power(_: Any, lanes: Any, exponent: Any) -> Any:
    """To about 10%, in three steps, for arguments of at least 0 and exponents from -1 to 1.

    A single's bits, read as an integer, are nearly linear in its logarithm. The result is finite.
    """
    words, singles = ir.VectorType(ir.IntType(32), LANES), ir.VectorType(ir.FloatType(), LANES)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        x, power = values
        one = singles(float(np.float32(1).view(np.int32)))
        bits = builder.sitofp(builder.bitcast(builder.fptrunc(x, singles), words), singles)
        power = builder.fptrunc(power, singles)
        offset = builder.fsub(one, builder.fmul(one, power))  # so that 1 stays 1
        scaled = _times_plus(builder, bits, power, offset)
        result = builder.bitcast(builder.fptosi(scaled, words), singles)
        return builder.fpext(result, x.type)

    return lanes(lanes, exponent), emit


def _polynomial(builder: Any, x: Any, coefficients: list[float]) -> Any:
    total = _floats(x, coefficients[-1])
    for coefficient in reversed(coefficients[:-1]):
        total = _times_plus(builder, total, x, _floats(x, coefficient))
    return total


def _times_plus(builder: Any, first: Any, second: Any, third: Any) -> Any:
    """One instruction, where the processor has it."""
    product = builder.fmul(first, second, flags=["contract"])
    return builder.fadd(product, third, flags=["contract"])


def _floats(like: Any, number: float) -> Any:
    return ir.Constant(like.type, [float(number)] * LANES)


def _integers(limits: Any, number: int) -> Any:
    return ir.Constant(ir.VectorType(ir.IntType(limits.bits), LANES), [int(number)] * LANES)
