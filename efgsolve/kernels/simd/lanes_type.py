"""What numba is told of `Lanes`: the type, its conversions and its arithmetic."""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import types
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin, models, register_model

from efgsolve.kernels.simd.half import is_half
from efgsolve.kernels.simd.lanes import LANES, shuffle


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


def convert(context: Any, builder: Any, value: Any, kind: Any, wanted: LanesType) -> Any:
    vector = context.get_value_type(wanted)
    if not isinstance(kind, LanesType):
        number = context.cast(builder, value, kind, wanted.dtype)
        first = builder.insert_element(vector(ir.Undefined), number, ir.IntType(32)(0))
        return shuffle(builder, first, first, [0] * LANES)
    if kind == wanted:
        return value
    return (builder.fpext if wanted.dtype == types.float64 else builder.fptrunc)(value, vector)


def of_array(array: Any) -> LanesType:
    return LanesType(types.float32 if is_half(array.dtype) else array.dtype)


def widest(*kinds: Any) -> LanesType:
    floats = (kind for kind in kinds if isinstance(kind, LanesType))
    return max(floats, key=lambda kind: kind.dtype.bitwidth)


def operands(context: Any, builder: Any, kinds: Any, values: Any) -> list[Any]:
    wanted = widest(*kinds)
    return [convert(context, builder, *pair, wanted) for pair in zip(values, kinds, strict=True)]


def _define(function: Any, instruction: Callable[..., Any], result: LanesType | None) -> None:
    @infer_global(function)
    class Template(AbstractTemplate):
        def generic(self, kinds: Any, _: Any) -> Any:
            if any(isinstance(kind, LanesType) for kind in kinds):
                return (result or widest(*kinds))(*kinds)
            return None

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return instruction(builder, *operands(context, builder, signature.args, values))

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
