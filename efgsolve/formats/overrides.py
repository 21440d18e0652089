"""What a program gives in place of `--set`, as the text that would follow it."""

import json
from collections.abc import Iterable, Mapping
from typing import Any

Overrides = Mapping[str, object] | Iterable[str | tuple[str, object]] | str


def as_settings(overrides: Overrides) -> list[str]:
    if isinstance(overrides, str):
        return [overrides]
    entries = overrides.items() if isinstance(overrides, Mapping) else overrides
    return [each if isinstance(each, str) else _as_setting(*each) for each in entries]


def as_json(value: object) -> str:
    return json.dumps(value, default=_plain, ensure_ascii=False)


def _as_setting(key: str, value: object) -> str:
    """Text is YAML, as after `--set`; `None` removes the key."""
    return f"{key}={value if isinstance(value, str) else as_json(value)}"


def _plain(value: Any) -> object:
    """What stands in JSON for an array, a range, a path and the like."""
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, Mapping):
        return dict(value)
    return list(value) if isinstance(value, Iterable) else str(value)
