"""Records: named tuples that tell a general kernel what to do, through compiled methods."""

import functools
from collections.abc import Callable
from typing import Any, TypeVar

from numba.core import types
from numba.extending import intrinsic, overload_method

from efgsolve.kernels.compile import INNER_OPTIONS

Record = TypeVar("Record", bound=type)


def record_method(declaration: Callable[..., Any]) -> None:
    """Let kernels call the method of this name and signature on any `NamedTuple`.

    The declaration's own body serves a record that has no such method.
    """
    name = declaration.__name__

    @overload_method(types.BaseNamedTuple, name, strict=False, jit_options=INNER_OPTIONS)
    @functools.wraps(declaration)
    def find(record: Any, *arguments: Any) -> Any:
        return getattr(record.instance_class, name, declaration)


def works_on(field: str) -> Callable[[Record], Record]:
    """Name the main field of a walk's record: a vector, or a record that it wraps.

    The type of that field must settle those of the others.
    """

    def mark(record: Any) -> Any:
        record.main = field
        return record

    return mark


def kind_of(record: Any) -> tuple[Any, ...]:
    """Equal for records that one compiled kernel serves."""
    main = getattr(record, record.main)
    return type(record), kind_of(main) if isinstance(main, tuple) else main.dtype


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
