"""A comparison of `Lanes` as sixteen bits, which is how pure choices are kept."""

from typing import Any

from efgsolve.kernels.compile import intrinsic, ir, types
from efgsolve.kernels.simd.lanes import LANES, lanes_type


@intrinsic
def bits_of(_: Any, mask: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.zext(builder.bitcast(values[0], ir.IntType(LANES)), ir.IntType(64))

    return types.int64(mask), emit


@intrinsic
def mask_of(_: Any, bits: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.bitcast(values[0], context.get_value_type(lanes_type.MASK))

    return lanes_type.MASK(types.uint16), emit
