"""What kernels need of the processor and of BLAS, beyond arithmetic."""

import platform
from typing import Any

from efgsolve.kernels.compile import cgutils, intrinsic, ir, types
from efgsolve.kernels.simd.lanes import checked_address

# The x86 control word: exceptions masked, and denormals, which are very slow there, taken as 0.
FLUSH_DENORMALS = 0x9FC0


@intrinsic
def swap_float_mode(_: Any, mode: Any) -> Any:
    """Set this thread's floating-point control word, and return the old one. x86 only."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        old = cgutils.alloca_once_value(builder, values[0])
        if platform.machine().lower() in ("x86_64", "amd64"):
            new = cgutils.alloca_once_value(builder, values[0])
            kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t])
            for name, word in ("stmxcsr", old), ("ldmxcsr", new):
                move = cgutils.get_or_insert_function(builder.module, kind, f"llvm.x86.sse.{name}")
                builder.call(move, [builder.bitcast(word, cgutils.voidptr_t)])
        return builder.load(old)

    return types.int32(types.int32), emit


@intrinsic
def prefetch(_: Any, array: Any, index: Any) -> Any:
    """Start bringing `array[index]` into the cache. Any index is safe."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        entry = builder.gep(context.make_array(array)(context, builder, values[0]).data, values[1:])
        kind = ir.FunctionType(
            ir.VoidType(), [cgutils.voidptr_t, cgutils.int32_t, cgutils.int32_t, cgutils.int32_t]
        )
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(
            function,
            [
                builder.bitcast(entry, cgutils.voidptr_t),
                cgutils.int32_t(0),
                cgutils.int32_t(2),
                cgutils.int32_t(1),
            ],
        )

    return types.none(array, types.intp), emit


@intrinsic
def as_bytes(_: Any, vector: Any) -> Any:
    """`vector.view(np.uint8)`, so that code which only prefetches serves every type."""
    kind = types.Array(types.uint8, 1, "C")

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        given = context.make_array(vector)(context, builder, *values)
        viewed, one = context.make_array(kind)(context, builder), cgutils.intp_t(1)
        data = builder.bitcast(given.data, cgutils.voidptr_t)
        size = builder.mul(given.nitems, given.itemsize)
        context.populate_array(
            viewed, data=data, shape=[size], strides=[one], itemsize=one, meminfo=None
        )
        return viewed._getvalue()

    return kind(vector), emit


@intrinsic
def leading_zeros(_: Any, bits: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.ctlz(*values, cgutils.false_bit)

    return types.int64(types.int64), emit


@intrinsic
def fetch_and_add(_: Any, counters: Any, index: Any, amount: Any) -> Any:
    """Add to a counter atomically, and return what it was. It orders other reads and writes."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = context.make_array(counters)(context, builder, values[0]).data
        return builder.atomic_rmw("add", builder.gep(data, [values[1]]), values[2], "acq_rel")

    return types.int64(counters, types.intp, types.int64), emit


@intrinsic
def gemm(_: Any, routine: Any, width: Any, count: Any, matrix: Any, rows: Any, out: Any) -> Any:
    """`out = rows @ matrix.T`, by the Fortran BLAS routine at that address.

    All are flat: `matrix` (width, width), the others (count, width).
    """

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        def reference(value: Any) -> Any:
            return cgutils.alloca_once_value(builder, value)

        function, columns, used, *arrays = values
        yes, no = (reference(ir.IntType(8)(ord(letter))) for letter in "TN")
        size, number = (
            reference(builder.trunc(value, cgutils.int32_t)) for value in (columns, used)
        )
        one, zero = (reference(context.get_constant(out.dtype, value)) for value in (1, 0))
        parts = zip((matrix, rows, out), arrays, (columns, used, used), strict=True)
        a, b, c = (
            checked_address(context, builder, kind, array, used.type(0), builder.mul(columns, n))
            for kind, array, n in parts
        )
        arguments = [yes, no, size, number, size, one, a, size, b, size, zero, c, size]
        kind = ir.FunctionType(ir.VoidType(), [argument.type for argument in arguments])
        builder.call(builder.inttoptr(function, kind.as_pointer()), arguments)

    return types.none(types.intp, types.intp, types.intp, matrix, rows, out), emit
