"""Reordering: between rows, whose lanes are signals, and columns, whose lanes are rows."""

from typing import Any

from efgsolve.kernels.compile import intrinsic, ir, types
from efgsolve.kernels.simd.lanes import LANES, address, checked_address, lanes_type, shuffle


@intrinsic
def rows_to_columns(_: Any, rows: Any, chosen: Any, width: Any, signal: Any, columns: Any) -> Any:
    """For 16 `k` and 16 `s` from `signal` on: `columns[16 s + k] = rows[chosen[k] width + s]`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        in_rows, in_columns = _addresses(context, builder, signature.args, values)
        tile = _transposed(builder, [builder.load(place, align=4) for place in in_rows])
        for vector, place in zip(tile, in_columns, strict=True):
            builder.store(vector, place, align=4)

    return types.none(rows, chosen, types.intp, types.intp, columns), emit


@intrinsic
def add_columns(_: Any, rows: Any, chosen: Any, width: Any, signal: Any, columns: Any) -> Any:
    """The way back, adding to the rows. A row may be chosen more than once."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        in_rows, in_columns = _addresses(context, builder, signature.args, values)
        tile = _transposed(builder, [builder.load(place, align=4) for place in in_columns])
        for vector, place in zip(tile, in_rows, strict=True):
            builder.store(builder.fadd(builder.load(place, align=4), vector), place, align=4)

    return types.none(rows, chosen, types.intp, types.intp, columns), emit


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
    rows, chosen, width, signal, columns = values
    rows_kind, chosen_kind, _, _, columns_kind = kinds
    integer = width.type
    row_numbers = checked_address(context, builder, chosen_kind, chosen, integer(0), integer(LANES))
    in_rows, in_columns = [], []
    for k in range(LANES):
        row = builder.sext(builder.load(builder.gep(row_numbers, [integer(k)])), integer)
        start = builder.add(builder.mul(row, width), signal)
        in_rows.append(address(context, builder, rows_kind, rows, start))
        column = builder.mul(builder.add(signal, integer(k)), integer(LANES))
        in_columns.append(address(context, builder, columns_kind, columns, column))
    return in_rows, in_columns


def _transposed(builder: Any, tile: list[Any]) -> list[Any]:
    """Four rounds, each swapping one bit of the row number with that bit of the lane number."""
    for bit in 1, 2, 4, 8:
        low = [LANES + lane - bit if lane & bit else lane for lane in range(LANES)]
        high = [LANES + lane if lane & bit else lane + bit for lane in range(LANES)]
        tile = [
            shuffle(builder, tile[row & ~bit], tile[row | bit], high if row & bit else low)
            for row in range(LANES)
        ]
    return tile
