"""`Lanes`: sixteen floats that kernels treat as one number.

Numba does not vectorise loops as short as ours, so kernels say it outright. These are generic LLVM
vectors: one register with AVX-512, several with AVX2 or NEON. Arithmetic and comparison work as on
numbers, and a plain number stands for itself in every lane. Bounds are checked only
with `compile.CHECKS_BOUNDS`.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import intrinsic, lower_builtin, models, register_model

from efgsolve.kernels.compile import CHECKS_BOUNDS
from efgsolve.kernels.simd.half import emit_as_floats, emit_as_stored, is_half

LANES = 16

Lanes = Any  # for annotations; kernels see a `LanesType`


class LanesType(types.Type):
    def __init__(self, dtype: types.Type) -> None:
        self.dtype = dtype
        super().__init__(f"Lanes({dtype})")


@register_model(LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: LanesType) -> None:
        element = manager.lookup(lanes.dtype).get_value_type()
        super().__init__(manager, lanes, ir.VectorType(element, LANES))


MASK = LanesType(types.boolean)


def shuffle(builder: Any, first: Any, second: Any, picks: list[int]) -> Any:
    indices = ir.Constant(ir.VectorType(ir.IntType(32), LANES), picks)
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
    return builder.bitcast(entry, context.get_value_type(LanesType(kind.dtype)).as_pointer())


def _convert(context: Any, builder: Any, value: Any, kind: Any, wanted: LanesType) -> Any:
    vector = context.get_value_type(wanted)
    if not isinstance(kind, LanesType):
        number = context.cast(builder, value, kind, wanted.dtype)
        first = builder.insert_element(vector(ir.Undefined), number, ir.IntType(32)(0))
        return shuffle(builder, first, first, [0] * LANES)
    if kind == wanted:
        return value
    return (builder.fpext if wanted.dtype == types.float64 else builder.fptrunc)(value, vector)


def _lanes_of(array: Any) -> LanesType:
    return LanesType(types.float32 if is_half(array.dtype) else array.dtype)


def _widest(*kinds: Any) -> LanesType:
    floats = (kind for kind in kinds if isinstance(kind, LanesType))
    return max(floats, key=lambda kind: kind.dtype.bitwidth)


def _operands(context: Any, builder: Any, kinds: Any, values: Any) -> list[Any]:
    wanted = _widest(*kinds)
    return [_convert(context, builder, *pair, wanted) for pair in zip(values, kinds, strict=True)]


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    """`array[index : index + 16]`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector = builder.load(address(context, builder, array, *values), align=2)
        return emit_as_floats(builder, vector, array.dtype) if is_half(array.dtype) else vector

    return _lanes_of(array)(array, types.intp), emit


@intrinsic
def store(_: Any, array: Any, index: Any, value: Any) -> Any:
    """`array[index : index + 16] = value`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        vector = _convert(context, builder, values[2], value, _lanes_of(array))
        if is_half(array.dtype):
            vector = emit_as_stored(builder, vector, array.dtype)
        builder.store(vector, address(context, builder, array, *values[:2]), align=2)

    return types.none(array, types.intp, value), emit


@intrinsic
def splat(_: Any, array: Any, value: Any) -> Any:
    """`value` as lanes of the array's precision."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _convert(context, builder, values[1], value, signature.return_type)

    return _lanes_of(array)(array, value), emit


@intrinsic
def where(_: Any, mask: Any, chosen: Any, otherwise: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        choices = _operands(context, builder, signature.args[1:], values[1:])
        return builder.select(values[0], *choices)

    return _widest(chosen, otherwise)(mask, chosen, otherwise), emit


def _choosing(comparison: str) -> Any:
    @intrinsic
    def choose(_: Any, first: Any, second: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            left, right = _operands(context, builder, signature.args, values)
            return builder.select(builder.fcmp_ordered(comparison, left, right), left, right)

        return _widest(first, second)(first, second), emit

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


def _define(function: Any, instruction: Callable[..., Any], result: LanesType | None) -> None:
    @infer_global(function)
    class Template(AbstractTemplate):
        def generic(self, kinds: Any, _: Any) -> Any:
            if any(isinstance(kind, LanesType) for kind in kinds):
                return (result or _widest(*kinds))(*kinds)
            return None

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return instruction(builder, *_operands(context, builder, signature.args, values))

    for kinds in (LanesType, LanesType), (LanesType, types.Number), (types.Number, LanesType):
        lower_builtin(function, *kinds)(emit)


def _define_arithmetic(name: str, instruction: str) -> None:
    def emit(builder: Any, left: Any, right: Any) -> Any:
        return getattr(builder, instruction)(left, right, flags=["contract"])

    _define(getattr(operator, name), emit, None)
    _define(getattr(operator, f"i{name}"), emit, None)


def _define_comparison(name: str, symbol: str) -> None:
    _define(getattr(operator, name), lambda code, *pair: code.fcmp_ordered(symbol, *pair), MASK)


for _pair in ("add", "fadd"), ("sub", "fsub"), ("mul", "fmul"), ("truediv", "fdiv"):
    _define_arithmetic(*_pair)
for _pair in ("gt", ">"), ("ge", ">="):
    _define_comparison(*_pair)
