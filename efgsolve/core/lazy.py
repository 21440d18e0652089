"""Names that are imported when they are needed, so that a run pays only for its own reader."""

import importlib
from typing import Any


def imported(reference: str) -> Any:
    """From `module:name`, where the module is counted from this package."""
    module, name = reference.split(":")
    return getattr(importlib.import_module(f"efgsolve.{module}"), name)
