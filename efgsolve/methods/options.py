"""A method's options: declaring them, and reading them from `option=value` text."""

import dataclasses
import math
import types
import typing
from typing import Any, Literal

from efgsolve.errors import InputError, suggestion

SWITCHES = {"true": True, "on": True, "yes": True, "false": False, "off": False, "no": False}


def option(default: Any, meaning: str, least: float = 0, most: float = math.inf) -> Any:
    """A field of an `Options` dataclass. A number must lie between `least` and `most`."""
    limits = {"meaning": meaning, "least": least, "most": most}
    return dataclasses.field(default=default, metadata=limits)


def parse_options(declared: type[Any], text: str, method: str) -> Any:
    """An instance of the dataclass `declared`, from text such as `q=10,restart=true`."""
    fields = {field.name: field for field in dataclasses.fields(declared)}
    hints = typing.get_type_hints(declared)
    values: dict[str, Any] = {}
    for item in filter(str.strip, text.split(",")):
        name, equals, value = (part.strip() for part in item.lower().partition("="))
        if name not in fields:
            known = suggestion(name, fields) if fields else "it has no options"
            raise InputError(f"{method} has no option {name!r}; {known}")
        if name in values:
            raise InputError(f"option {name} of {method} is given twice")
        try:
            values[name] = _parse_value(value, hints[name], fields[name])
        except ValueError:
            found = f"not {value!r}" if equals else f"as in {name}=VALUE"
            expected = _accepted(hints[name], fields[name])
            raise InputError(f"option {name} of {method} takes {expected}, {found}") from None
    return declared(**values)


def describe_options(declared: type[Any]) -> list[dict[str, Any]]:
    hints = typing.get_type_hints(declared)
    return [
        {
            "name": field.name,
            "default": field.default,
            "values": _accepted(hints[field.name], field),
            "meaning": field.metadata.get("meaning", ""),
        }
        for field in dataclasses.fields(declared)
    ]


def changed_options(options: Any) -> str:
    """The options that differ from their defaults, as `parse_options` reads them."""
    return ",".join(
        f"{field.name}={str(value).lower().removesuffix('.0')}"
        for field in dataclasses.fields(options)
        if (value := getattr(options, field.name)) != field.default
    )


def _alternatives(hint: Any) -> list[Any]:
    """The types and the literal words that an annotation allows."""
    if typing.get_origin(hint) in (typing.Union, types.UnionType, Literal):
        return [each for part in typing.get_args(hint) for each in _alternatives(part)]
    return [] if hint is type(None) else [hint]


def _limits(field: dataclasses.Field[Any]) -> tuple[float, float]:
    return field.metadata.get("least", 0), field.metadata.get("most", math.inf)


def _parse_value(text: str, hint: Any, field: dataclasses.Field[Any]) -> Any:
    allowed = _alternatives(hint)
    if text in allowed:
        return text
    if bool in allowed and text in SWITCHES:
        return SWITCHES[text]
    if float in allowed or int in allowed:
        number = float(text) if float in allowed else int(text)
        least, most = _limits(field)
        if least <= number <= most and number < math.inf:
            return number
    raise ValueError(text)


def _accepted(hint: Any, field: dataclasses.Field[Any]) -> str:
    least, most = _limits(field)
    span = f"from {least:g} to {most:g}" if most < math.inf else f"of at least {least:g}"
    words = {bool: "true or false", int: f"a whole number {span}", float: f"a number {span}"}
    return " or ".join(words.get(each, each) for each in _alternatives(hint))
