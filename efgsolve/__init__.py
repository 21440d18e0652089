"""A solver for two-player zero-sum poker and extensive-form games.

>>> game = efgsolve.load_game("leduc")
>>> result = efgsolve.solve(game, "egt2", gap=1e-3)
>>> bounds = efgsolve.evaluate(game, result.strategy)
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from efgsolve.api import (
        Bounds,
        Game,
        InputError,
        Result,
        Strategy,
        evaluate,
        load_game,
        load_run,
        openspiel_policy,
        solve,
    )

__version__ = "0.1.0"
__all__ = [
    "Bounds",
    "Game",
    "InputError",
    "Result",
    "Strategy",
    "evaluate",
    "load_game",
    "load_run",
    "openspiel_policy",
    "solve",
]


def __getattr__(name: str) -> Any:
    """The API is imported on first use, so that `efgsolve --help` need not wait for numba."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module("efgsolve.api"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
