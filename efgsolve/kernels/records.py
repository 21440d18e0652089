"""Records: named tuples that tell a general kernel what to do, through compiled methods."""

from collections.abc import Callable
from operator import attrgetter
from typing import Any, TypeVar

from efgsolve.kernels.compile import intrinsic, types

Record = TypeVar("Record", bound=type)


def works_on(field: str, *others: str) -> Callable[[Record], Record]:
    """Name the main field of a walk's record: a vector, or a record that it wraps.

    The record gets a `dtype`, which is equal for records that one compiled kernel serves. So the
    types of the fields that are named must settle those of the rest.
    """

    def mark(record: Any) -> Any:
        record.main = field
        dtypes = (f"{name}.dtype" for name in (field, *others))
        record.dtype = property(attrgetter("__class__", *dtypes))
        return record

    return mark


@intrinsic
def main_vector(_: Any, record: Any) -> Any:
    """In a kernel, the vector that a record `works_on`."""
    path, field = [], record
    while isinstance(field, types.BaseNamedTuple):
        path.append(field.fields.index(field.instance_class.main))
        field = field[path[-1]]

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.extract_value(*values, path)

    return field(record), emit
