"""Reordering: between rows, whose lanes are signals, and columns, whose lanes are rows."""

import itertools
from collections.abc import Iterator
from typing import Any

from efgsolve.kernels.compile import cgutils, intrinsic, ir, target, types
from efgsolve.kernels.simd.lanes import LANES, address, checked_address, lanes_type, shuffle


@intrinsic
def rows_to_columns(_: Any, rows: Any, chosen: Any, width: Any, signal: Any, columns: Any) -> Any:
    """For 16 `k` and 16 `s` from `signal` on: `columns[16 s + k] = rows[chosen[k] width + s]`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        in_rows, in_columns = _addresses(context, builder, signature.args, values)
        for place, vector in _transposed(context, builder, rows.dtype, in_rows, in_columns):
            builder.store(vector, place, align=4)

    return types.none(rows, chosen, types.intp, types.intp, columns), emit


@intrinsic
def add_columns(_: Any, rows: Any, chosen: Any, width: Any, signal: Any, columns: Any) -> Any:
    """The way back, adding to the rows. A row may be chosen more than once."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        in_rows, in_columns = _addresses(context, builder, signature.args, values)
        for place, vector in _transposed(context, builder, rows.dtype, in_columns, in_rows):
            builder.store(builder.fadd(builder.load(place, align=4), vector), place, align=4)

    return types.none(rows, chosen, types.intp, types.intp, columns), emit


@intrinsic
def columns_to_rows(_: Any, rows: Any, width: Any, signal: Any, columns: Any) -> Any:
    """The way back, to the first 16 rows."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        in_rows, in_columns = _tiles(
            context, builder, signature.args, values, map(cgutils.intp_t, range(LANES))
        )
        for place, vector in _transposed(context, builder, rows.dtype, in_columns, in_rows):
            builder.store(vector, place, align=4)

    return types.none(rows, types.intp, types.intp, columns), emit


@intrinsic
def gather(_: Any, row: Any, places: Any, first: Any) -> Any:
    """`row[places[first : first + 16]]`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector = context.get_value_type(signature.return_type)(ir.Undefined)
        integer = values[2].type
        start = checked_address(context, builder, places, values[1], values[2], integer(LANES))
        for lane in range(LANES):
            place = builder.zext(builder.load(builder.gep(start, [integer(lane)])), integer)
            entry = checked_address(context, builder, row, values[0], place, integer(1))
            vector = builder.insert_element(vector, builder.load(entry), ir.IntType(32)(lane))
        return vector

    return lanes_type.LanesType(row.dtype)(row, places, types.intp), emit


def _addresses(context: Any, builder: Any, kinds: Any, values: Any) -> tuple[list[Any], list[Any]]:
    """`_tiles` for chosen rows."""
    word = cgutils.intp_t
    chosen = checked_address(context, builder, kinds[1], values[1], word(0), word(LANES))
    rows = [builder.sext(builder.load(builder.gep(chosen, [word(k)])), word) for k in range(LANES)]
    return _tiles(context, builder, kinds, (values[0], *values[2:]), rows)


def _tiles(context: Any, builder: Any, kinds: Any, values: Any, chosen: Any) -> tuple[Any, Any]:
    """Pointers to sixteen signals of each of these rows, and to those signals' columns."""
    rows, width, signal, columns = values
    in_rows, in_columns, word = [], [], cgutils.intp_t
    for k, row in enumerate(chosen):
        start = builder.add(builder.mul(row, width), signal)
        in_rows.append(address(context, builder, kinds[0], rows, start))
        column = builder.mul(builder.add(signal, word(k)), word(LANES))
        in_columns.append(address(context, builder, kinds[-1], columns, column))
    return in_rows, in_columns


def _transposed(
    context: Any, builder: Any, dtype: Any, sources: list[Any], targets: list[Any]
) -> Iterator[tuple[Any, Any]]:
    """The transposed tile, a register at a time, each with its place in `targets`.

    Shuffles are cheap only within 16 bytes. So loads put such pieces of several sources side by
    side, and shuffles transpose small squares. Only one square's registers are live at a time.
    """
    side, register = (
        min(8 * size // dtype.bitwidth, LANES) for size in (16, target.register_bytes())
    )

    def part(pointer: Any, start: int, count: int) -> Any:
        number = context.get_value_type(dtype)
        entry = builder.gep(builder.bitcast(pointer, number.as_pointer()), [cgutils.intp_t(start)])
        return builder.bitcast(entry, ir.VectorType(number, count).as_pointer())

    for first, start in itertools.product(range(0, LANES, register), range(0, LANES, side)):
        pieces = [
            builder.load(part(own, start, side), align=4) for own in sources[first:][:register]
        ]
        square = [_joined(builder, pieces[row::side]) for row in range(side)]
        for _ in range(side.bit_length() - 1):
            pairs = zip(square[: side // 2], square[side // 2 :], strict=True)
            square = [own for pair in pairs for own in _interleaved(builder, *pair, side)]
        for pointer, vector in zip(targets[start:], square, strict=False):
            yield part(pointer, first, register), vector


def _joined(builder: Any, vectors: list[Any]) -> Any:
    if (half := len(vectors) // 2) == 0:
        return vectors[0]
    low, high = _joined(builder, vectors[:half]), _joined(builder, vectors[half:])
    return shuffle(builder, low, high, list(range(2 * low.type.count)))


def _interleaved(builder: Any, first: Any, second: Any, side: int) -> Iterator[Any]:
    """Within each `side` lanes: the first halves of the two in turns, and then the second."""
    count = first.type.count
    for half in 0, side // 2:
        picks = [
            lane - lane % side + half + lane % side // 2 + lane % 2 * count for lane in range(count)
        ]
        yield shuffle(builder, first, second, picks)
