"""Blocks of keys as annotated classes, and the check that turns a file's text into them.

Pydantic does the same, but importing it takes four times as long as solving a river. Here the input
is only dictionaries, lists, strings and `None`.
"""

import functools
import math
import operator
import re
from collections.abc import Callable, Mapping
from types import NoneType, UnionType
from typing import (
    Annotated,
    Any,
    Literal,
    NamedTuple,
    Self,
    Union,
    dataclass_transform,
    get_args,
    get_origin,
    get_type_hints,
)

from efgsolve.core.numerals import parse_number
from efgsolve.errors import excerpt, suggestion

Key = str | int

REQUIRED: Any = object()
TRUE, FALSE = ("true", "yes", "on", "t", "y", "1"), ("false", "no", "off", "f", "n", "0")
_WHOLE_NUMBER = re.compile(r"([+-]?[0-9]+(?:_[0-9]+)*)(?:\.0+)?")
_BOUNDS = {
    "ge": (operator.ge, "greater than or equal to"),
    "gt": (operator.gt, "greater than"),
    "le": (operator.le, "less than or equal to"),
    "lt": (operator.lt, "less than"),
}


class Before(NamedTuple):
    """In `Annotated`: changes what was written, before the check. It may raise `ValueError`."""

    change: Callable[[Any], Any]


class After(NamedTuple):
    """The same for what has passed the check."""

    change: Callable[[Any], Any]


# Every scalar reaches a schema as a string. These read one as a user means it.
Number = Annotated[float, Before(lambda v: parse_number(v) if isinstance(v, str) else v)]
AnyCase = Before(lambda word: word.lower() if isinstance(word, str) else word)


class _Field:
    def __init__(self, default: Any, alias: str | None, limits: Mapping[str, float]) -> None:
        self.default, self.alias, self.limits = default, alias, limits


def Field(default: Any = REQUIRED, *, alias: str | None = None, **limits: float) -> Any:
    """A key's default, or in `Annotated` only limits: `ge`, `gt`, `le`, `lt`, `fewest`, `most`."""
    return _Field(default, alias, limits)


class Fault(NamedTuple):
    cause: str
    keys: tuple[Key, ...] = ()  # that lead to it
    is_unknown_key: bool = False


class SchemaError(Exception):
    def __init__(self, faults: list[Fault]) -> None:
        self.faults = faults


@dataclass_transform(field_specifiers=(Field,), kw_only_default=True)
class Schema:
    """The base of every block of keys in a game file."""

    def __init__(self, **values: Any) -> None:
        defaults = {name: own.default for name, own in fields_of(type(self)).items()}
        vars(self).update(defaults | values, given=frozenset(values))

    def has(self, name: str) -> bool:
        """Whether the file gives this key."""
        return name in vars(self)["given"]

    def changed(self) -> dict[str, Any]:
        """The keys that differ from their defaults, with plain dictionaries for blocks."""
        fields = fields_of(type(self))
        values = {name: _plain(getattr(self, name)) for name in fields}
        return {name: own for name, own in values.items() if own != _plain(fields[name].default)}

    @classmethod
    def read(cls, written: Any) -> Self:
        """Raises `SchemaError`, with every fault but for further unknown keys."""
        _require(isinstance(written, dict), "expected keys with values", written)
        fields = fields_of(cls)
        names = {own.alias or name: name for name, own in fields.items()}
        values = {}
        faults: list[Fault] = []
        for key, name in names.items():
            if key in written:
                values[name] = _part(key, fields[name].hint, written[key], faults)
            elif fields[name].default is REQUIRED:
                faults.append(Fault(f"the key '{key}' is missing", (key,)))
        if (unknown := next((key for key in written if key not in names), None)) is not None:
            cause = f"unknown key {excerpt(unknown)}; {suggestion(unknown, names)}"
            faults.append(Fault(cause, (unknown,), is_unknown_key=True))
        return _unless(faults, cls(**values))


class Declared(NamedTuple):
    hint: Any
    default: Any
    alias: str | None


def _declared(schema: type[Schema]) -> dict[str, Declared]:
    fields = {}
    for name, hint in get_type_hints(schema, include_extras=True).items():
        if not isinstance(own := getattr(schema, name, REQUIRED), _Field):
            own = Field(own)
        fields[name] = Declared(
            Annotated[hint, own] if own.limits else hint, own.default, own.alias
        )
    return fields


fields_of: Callable[[Any], dict[str, Declared]] = functools.cache(_declared)


def _plain(value: Any) -> Any:
    if isinstance(value, list):
        return list(map(_plain, value))
    return value.changed() if isinstance(value, Schema) else value


def _checked(hint: Any, written: Any) -> Any:
    origin, parts = get_origin(hint) or hint, get_args(hint)
    if origin is Annotated:
        return _with_extras(parts[0], parts[1:], written)
    if origin in (Union, UnionType):
        return _either(parts, written)
    if origin in (list, tuple):
        return origin(_items(parts, written, is_fixed=origin is tuple and parts[-1] is not ...))
    if origin is dict:
        _require(isinstance(written, dict), "expected keys with values", written)
        faults: list[Fault] = []
        return _unless(faults, {k: _part(k, parts[1], own, faults) for k, own in written.items()})
    if origin is Literal:
        words = ", ".join(map(repr, parts[:-1]))
        _require(written in parts, f"expected {words}{' or ' * bool(words)}{parts[-1]!r}", written)
        return written
    return (_SCALARS.get(origin) or origin.read)(written)


def _with_extras(hint: Any, extras: tuple[Any, ...], written: Any) -> Any:
    """The last `Before` runs first, as it wraps all that stands before it."""
    try:
        value = written
        for extra in reversed(extras):
            value = extra.change(value) if isinstance(extra, Before) else value
        value = _checked(hint, value)
        for extra in extras:
            if isinstance(extra, _Field) and value is not None:
                _check_limits(value, extra.limits, written)
            value = extra.change(value) if isinstance(extra, After) else value
    except ValueError as error:
        raise SchemaError([Fault(str(error))]) from None
    return value


def _either(hints: tuple[Any, ...], written: Any) -> Any:
    """The first kind of the same shape as what was written, or else the very first."""
    if written is None and NoneType in hints:
        return None
    return _checked(
        next((own for own in hints if isinstance(written, _shape(own))), hints[0]), written
    )


def _shape(hint: Any) -> type:
    origin = get_origin(hint) or hint
    if origin is Annotated:
        return _shape(get_args(hint)[0])
    if origin is NoneType or origin in (list, dict):
        return origin
    return dict if isinstance(origin, type) and issubclass(origin, Schema) else str


def _items(hints: tuple[Any, ...], written: Any, is_fixed: bool) -> list[Any]:
    _require(isinstance(written, list), "expected a list such as [a, b]", written)
    faults: list[Fault] = []
    if is_fixed:
        _check_limits(written, {"most": len(hints)}, written)
    values = [_part(n, hints[n * is_fixed], own, faults) for n, own in enumerate(written)]
    if is_fixed and len(written) < len(hints):
        faults.append(Fault("too few entries", (len(written),)))
    return _unless(faults, values)


def _part(key: Key, hint: Any, written: Any, faults: list[Fault]) -> Any:
    try:
        return _checked(hint, written)
    except SchemaError as error:
        faults += [own._replace(keys=(key, *own.keys)) for own in error.faults]


def _unless(faults: list[Fault], value: Any) -> Any:
    if faults:
        raise SchemaError(faults)
    return value


def _check_limits(value: Any, limits: Mapping[str, float], written: Any) -> None:
    for name, limit in limits.items():
        if name in _BOUNDS:
            holds, words = _BOUNDS[name]
            _require(holds(value, limit), f"expected {words} {limit}", written)
        elif len(value) < limit if name == "fewest" else len(value) > limit:
            count = f"{'least' if name == 'fewest' else 'most'} {limit} item{'s' * (limit != 1)}"
            raise SchemaError([Fault(f"the list should have at {count}, not {len(value)}")])


def _require(condition: object, expectation: str, written: Any) -> None:
    if not condition:
        raise SchemaError([Fault(f"{expectation}, found {_described(written)}")])


def _described(written: object) -> str:
    if isinstance(written, dict | list):
        return "a list" if isinstance(written, list) else "keys with values"
    return "nothing" if written is None else excerpt(str(written))


def _text(written: Any) -> str:
    _require(isinstance(written, str), "expected a valid string", written)
    return written


def _whole_number(written: Any) -> int:
    match: Any = isinstance(written, str) and _WHOLE_NUMBER.fullmatch(written.strip())
    _require(match and len(written) < 1000, "expected a valid integer", written)
    return int(match[1])


def _number(parsed: Any) -> float:
    """A `Before` has read the text."""
    _require(isinstance(parsed, int | float), "expected a valid number", parsed)
    _require(math.isfinite(parsed), "expected a finite number", parsed)
    return float(parsed)


def _truth(written: Any) -> bool:
    word = written.lower() if isinstance(written, str) else None
    _require(word in TRUE + FALSE, "expected a valid boolean", written)
    return word in TRUE


_SCALARS: dict[Any, Any] = {str: _text, int: _whole_number, float: _number, bool: _truth}
