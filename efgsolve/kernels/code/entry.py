"""The function through which Python calls a kernel. Unlike numba's, it needs nothing of numba.

It reads the arguments, frees the GIL for the call, and makes an object of the result.
"""

from typing import Any

from llvmlite import ir
from numba.core import cgutils, types

from efgsolve.kernels.code.target import ENTRY

_WORD, _DOUBLE = cgutils.intp_t, ir.DoubleType()
_OBJECT = cgutils.voidptr_t
# How numpy's `PyArrayObject` starts: a header, the data, the number of axes, shape and strides.
_ARRAY = ir.LiteralStructType(
    [ir.ArrayType(cgutils.int8_t, object.__basicsize__), _OBJECT, cgutils.int32_t]
    + [_WORD.as_pointer()] * 2
)


def entry_module(compiled: Any) -> Any:
    """LLVM code that calls what numba has compiled. Its `self` is the exception to raise."""
    context, signature = compiled.target_context, compiled.signature
    module = context.create_module(ENTRY)
    entry = ir.Function(module, ir.FunctionType(_OBJECT, [_OBJECT] * 2), ENTRY)
    builder = ir.IRBuilder(entry.append_basic_block())
    python = context.get_python_api(builder)
    values = _read_items(context, python, signature.args, entry.args[1])
    with builder.if_then(cgutils.is_not_null(builder, python.err_occurred()), likely=False):
        builder.ret(python.get_null_object())
    thread = python.save_thread()
    callee = context.declare_function(module, compiled.fndesc)
    status, result = context.call_conv.call_function(
        builder, callee, signature.return_type, signature.args, values
    )
    python.restore_thread(thread)
    with builder.if_then(status.is_error, likely=False):  # nothing else in a kernel raises
        python.err_set_string(entry.args[0], "a kernel's index is out of bounds")
        builder.ret(python.get_null_object())
    builder.ret(_object_of(context, python, signature.return_type, result))
    return module


def _read_items(context: Any, python: Any, kinds: Any, items: Any) -> list[Any]:
    return [
        _read(context, python, own, python.tuple_getitem(items, i)) for i, own in enumerate(kinds)
    ]


def _read(context: Any, python: Any, kind: Any, item: Any) -> Any:
    builder = python.builder
    if isinstance(kind, types.BaseTuple):
        return context.make_tuple(builder, kind, _read_items(context, python, kind, item))
    if isinstance(kind, types.NoneType):
        return context.get_dummy_value()
    if isinstance(kind, types.Array):
        return _read_array(context, builder, kind, item)
    if isinstance(kind, types.Float):
        return context.cast(builder, python.float_as_double(item), types.float64, kind)
    if isinstance(kind, types.Boolean):
        return cgutils.is_not_null(builder, python.object_istrue(item))
    if isinstance(kind, types.Integer):
        reading = ir.FunctionType(ir.IntType(64), [_OBJECT])
        read = cgutils.get_or_insert_function(
            builder.module, reading, "PyLong_AsUnsignedLongLongMask"
        )
        return context.cast(builder, builder.call(read, [item]), types.int64, kind)
    raise TypeError(f"a kernel takes numbers, arrays, tuples and None, not {kind}")


def _read_array(context: Any, builder: Any, kind: Any, item: Any) -> Any:
    fields = builder.load(builder.bitcast(item, _ARRAY.as_pointer()))
    data, shape, strides = (builder.extract_value(fields, field) for field in (1, 3, 4))
    array, axes = context.make_array(kind)(context, builder), range(kind.ndim)
    context.populate_array(
        array,
        data=builder.bitcast(data, array.data.type),
        shape=[builder.load(builder.gep(shape, [_WORD(axis)])) for axis in axes],
        strides=[builder.load(builder.gep(strides, [_WORD(axis)])) for axis in axes],
        itemsize=context.get_abi_sizeof(context.get_data_type(kind.dtype)),
        meminfo=None,
    )
    return array._getvalue()


def _object_of(context: Any, python: Any, kind: Any, result: Any) -> Any:
    if isinstance(kind, types.NoneType):
        return python.make_none()
    if isinstance(kind, types.Float):
        return python.float_from_double(context.cast(python.builder, result, kind, types.float64))
    return python.long_from_longlong(context.cast(python.builder, result, kind, types.int64))
