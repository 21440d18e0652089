"""A solver for two-player zero-sum poker and extensive-form games.

>>> game = efgsolve.load_game("leduc")
>>> result = efgsolve.solve(game, "egt2", gap=1e-3)
>>> bounds = efgsolve.evaluate(game, result.strategy)
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from efgsolve.api import solve as solve
    from efgsolve.core.game import Bounds as Bounds
    from efgsolve.core.game import Game as Game
    from efgsolve.core.game import Strategy as Strategy
    from efgsolve.errors import InputError as InputError
    from efgsolve.formats.load import load_game as load_game
    from efgsolve.formats.trees.openspiel import openspiel_policy as openspiel_policy
    from efgsolve.runs.evaluation import evaluate as evaluate
    from efgsolve.runs.result import Result as Result
    from efgsolve.runs.storage.stored import load_run as load_run

__version__ = "0.1.0"

# The whole public interface, and the module of each name.
_MODULES = {
    "Bounds": "core.game",
    "Game": "core.game",
    "InputError": "errors",
    "Result": "runs.result",
    "Strategy": "core.game",
    "evaluate": "runs.evaluation",
    "load_game": "formats.load",
    "load_run": "runs.storage.stored",
    "openspiel_policy": "formats.trees.openspiel",
    "solve": "api",
}
__all__ = list(_MODULES)


def __getattr__(name: str) -> Any:
    """The API is imported on first use, so that `efgsolve --help` need not wait for numba."""
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"efgsolve.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
