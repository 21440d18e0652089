"""`Lanes`: sixteen floats that kernels treat as one number.

Numba does not vectorise loops as short as ours, so kernels say it outright. These are generic LLVM
vectors: one register with AVX-512, several with AVX2 or NEON. Arithmetic and comparison work as on
numbers, and a plain number stands for itself in every lane. Bounds are checked only
with `compile.CHECKS_BOUNDS`.
"""

from typing import Any

from efgsolve.kernels.compile import CHECKS_BOUNDS, OnDemand, cgutils, intrinsic, ir, types
from efgsolve.kernels.simd.half import emit_as_floats, emit_as_stored, is_half

LANES = 16

Lanes = Any  # for annotations; kernels see a `LanesType`

lanes_type = OnDemand("efgsolve.kernels.simd.lanes_type")


def shuffle(builder: Any, first: Any, second: Any, picks: list[int]) -> Any:
    indices = ir.Constant(ir.VectorType(ir.IntType(32), len(picks)), picks)
    return builder.shuffle_vector(first, second, indices)


def checked_address(
    context: Any, builder: Any, kind: Any, array: Any, index: Any, count: Any
) -> Any:
    """A pointer to `array[index]`, from which on `count` entries will be used."""
    parts = context.make_array(kind)(context, builder, array)
    if CHECKS_BOUNDS:
        is_below = builder.icmp_signed("<", index, index.type(0))
        is_above = builder.icmp_signed(">", builder.add(index, count), parts.nitems)
        with builder.if_then(builder.or_(is_below, is_above), likely=False):
            context.call_conv.return_user_exc(builder, IndexError, ("lanes are out of bounds",))
    return builder.gep(parts.data, [index])


def address(context: Any, builder: Any, kind: Any, array: Any, index: Any) -> Any:
    """A pointer to the sixteen entries from `array[index]` on."""
    entry = checked_address(context, builder, kind, array, index, index.type(LANES))
    return builder.bitcast(
        entry, context.get_value_type(lanes_type.LanesType(kind.dtype)).as_pointer()
    )


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    """`array[index : index + 16]`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector = builder.load(address(context, builder, array, *values), align=2)
        return emit_as_floats(builder, vector, array.dtype) if is_half(array.dtype) else vector

    return lanes_type.of_array(array)(array, types.intp), emit


@intrinsic
def store(_: Any, array: Any, index: Any, value: Any) -> Any:
    """`array[index : index + 16] = value`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        vector = lanes_type.convert(context, builder, values[2], value, lanes_type.of_array(array))
        if is_half(array.dtype):
            vector = emit_as_stored(builder, vector, array.dtype)
        builder.store(vector, address(context, builder, array, *values[:2]), align=2)

    return types.none(array, types.intp, value), emit


@intrinsic
def splat(_: Any, array: Any, value: Any) -> Any:
    """`value` as lanes of the array's precision."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return lanes_type.convert(context, builder, values[1], value, signature.return_type)

    return lanes_type.of_array(array)(array, value), emit


@intrinsic
def where(_: Any, mask: Any, chosen: Any, otherwise: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        choices = lanes_type.operands(context, builder, signature.args[1:], values[1:])
        return builder.select(values[0], *choices)

    return lanes_type.widest(chosen, otherwise)(mask, chosen, otherwise), emit


def _choosing(comparison: str) -> Any:
    @intrinsic
    def choose(_: Any, first: Any, second: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            left, right = lanes_type.operands(context, builder, signature.args, values)
            return builder.select(builder.fcmp_ordered(comparison, left, right), left, right)

        return lanes_type.widest(first, second)(first, second), emit

    return choose


maximum, minimum = _choosing(">"), _choosing("<")


def _of_each_lane(name: str) -> Any:
    @intrinsic
    def function(_: Any, lanes: Any) -> Any:
        return lanes(lanes), lambda context, builder, _, values: call_llvm(builder, name, *values)

    return function


sqrt, absolute = _of_each_lane("sqrt"), _of_each_lane("fabs")


@intrinsic
def any_lane(_: Any, mask: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        bits = builder.bitcast(values[0], ir.IntType(LANES))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return types.boolean(mask), emit


def call_llvm(builder: Any, name: str, value: Any) -> Any:
    """One of LLVM's functions of one float, on every lane."""
    suffix = "f32" if isinstance(value.type.element, ir.FloatType) else "f64"
    kind = ir.FunctionType(value.type, [value.type])
    function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{LANES}{suffix}")
    return builder.call(function, [value])
