"""A method's options: declaring them, and reading them from `option=value` text."""

import dataclasses
import enum
import math
import types
import typing
from collections.abc import Mapping
from contextlib import suppress
from numbers import Real
from typing import Any, Literal

from efgsolve.errors import InputError, suggestion

Field = dataclasses.Field[Any]


def option(default: Any, meaning: str, least: float = 0, most: float = math.inf) -> Any:
    """A field of an `Options` dataclass. A number must lie between `least` and `most`."""
    limits = {"meaning": meaning, "least": least, "most": most}
    return dataclasses.field(default=default, metadata=limits)


def parse_options(declared: type[Any], given: str | Mapping[str, Any], method: str) -> Any:
    """An instance of the dataclass `declared`, from text such as `q=10,restart=true`."""
    fields = {field.name: field for field in dataclasses.fields(declared)}
    values: dict[str, Any] = {}
    for typed, value in _items(given):
        name = typed if typed in fields else {own.lower(): own for own in fields}.get(typed.lower())
        if name is None:
            known = suggestion(typed, fields) if fields else "it has no options"
            raise InputError(f"{method} has no option {typed!r}; {known}")
        if name in values:
            raise InputError(f"option {name} of {method} is given twice")
        choices = _choices(declared, fields[name])
        try:
            values[name] = _validated(value, choices, fields[name])
        except ValueError:
            found = f"as in {name}=VALUE" if value == "" else f"not {value!r}"
            expected = _accepted(choices, fields[name])
            raise InputError(f"option {name} of {method} takes {expected}, {found}") from None
    return declared(**values)


def describe_options(declared: type[Any]) -> list[dict[str, Any]]:
    defaults = option_fields(declared())
    return [
        {
            "name": field.name,
            "default": defaults[field.name],
            "values": _accepted(_choices(declared, field), field),
            "meaning": field.metadata.get("meaning", ""),
        }
        for field in dataclasses.fields(declared)
    ]


def option_fields(options: Any) -> dict[str, Any]:
    """As plain JSON."""
    values = dataclasses.asdict(options)
    plain = bool | int | float | str | None
    return {key: own if isinstance(own, plain) else option_text(own) for key, own in values.items()}


def changed_options(options: Any) -> str:
    """The options that differ from their defaults, as `parse_options` reads them."""
    defaults = option_fields(type(options)())
    changed = (item for item in option_fields(options).items() if item[1] != defaults[item[0]])
    return ",".join(f"{name}={option_text(value)}" for name, value in changed)


def option_text(value: Any) -> str:
    value = value.value if isinstance(value, enum.Enum) else value
    is_typed = isinstance(value, bool | float | None)
    return str(value).lower().removesuffix(".0") if is_typed else str(value)


def _items(given: str | Mapping[str, Any]) -> list[tuple[str, Any]]:
    if isinstance(given, Mapping):  # numpy's numbers become Python's
        return [(name, own.item() if hasattr(own, "item") else own) for name, own in given.items()]
    parts = (item.partition("=") for item in given.split(",") if item.strip())
    return [(name.strip(), value.strip()) for name, _, value in parts]


def _choices(declared: type[Any], field: Field) -> list[Any]:
    """The types and the literal values that an option allows."""

    def alternatives(hint: Any) -> list[Any]:
        if typing.get_origin(hint) in (typing.Union, types.UnionType, Literal):
            return [each for part in typing.get_args(hint) for each in alternatives(part)]
        if isinstance(hint, enum.EnumType):
            return list(hint)
        return [] if hint in (None, type(None)) else [hint]

    try:
        return alternatives(typing.get_type_hints(declared)[field.name])
    except NameError:  # an annotation that only a type checker can read
        return [type(field.default)]


def _is_type(choice: Any) -> bool:
    return isinstance(choice, type) or choice is Any or typing.get_origin(choice) is not None


def _limits(field: Field) -> tuple[float, float]:
    return field.metadata.get("least", 0), field.metadata.get("most", math.inf)


def _validated(value: Any, choices: list[Any], field: Field) -> Any:
    from pydantic import PydanticUserError, TypeAdapter

    least, most = _limits(field)
    literals = {option_text(own).lower(): own for own in choices if not _is_type(own)}
    if (text := option_text(value).lower()) in literals or value is field.default is None:
        return literals.get(text)
    for kind in sorted(filter(_is_type, choices), key=lambda kind: (kind is str, kind is bool)):
        with suppress(ValueError, PydanticUserError):
            found = TypeAdapter(kind).validate_python(value)
            if not isinstance(found, Real) or isinstance(found, bool):
                return found
            if least <= float(found) <= most and math.isfinite(found):
                return found
    raise ValueError(value)


def _accepted(choices: list[Any], field: Field) -> str:
    least, most = _limits(field)
    span = f"from {least:g} to {most:g}" if most < math.inf else f"of at least {least:g}"
    words = {bool: "true or false", int: f"a whole number {span}", float: f"a number {span}"}
    words |= {str: "any text"}
    return " or ".join(
        words.get(own, getattr(own, "__name__", "")) if _is_type(own) else option_text(own)
        for own in choices
    )
