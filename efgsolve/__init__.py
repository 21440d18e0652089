"""A solver for two-player zero-sum poker and extensive-form games.

>>> game = efgsolve.load_game("leduc")
>>> result = efgsolve.solve(game, "egt2", gap=1e-3)
>>> bounds = efgsolve.evaluate(game, result.strategy)
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from efgsolve.api.solving import compare as compare
    from efgsolve.api.solving import info as info
    from efgsolve.api.solving import solve as solve
    from efgsolve.api.sources import best_response as best_response
    from efgsolve.api.sources import evaluate as evaluate
    from efgsolve.api.sources import load_strategy as load_strategy
    from efgsolve.api.sources import match as match
    from efgsolve.bot.player import Player as Player
    from efgsolve.core.game import Bounds as Bounds
    from efgsolve.core.game import Game as Game
    from efgsolve.core.game import Strategy as Strategy
    from efgsolve.errors import InputError as InputError
    from efgsolve.formats.load import load_game as load_game
    from efgsolve.formats.strategy.openspiel import openspiel_policy as openspiel_policy
    from efgsolve.runs.result import Result as Result
    from efgsolve.runs.storage.stored import load_run as load_run
    from efgsolve.runs.watching import Progress as Progress

__version__ = "0.1.0"

# With `efgsolve.extend` the whole public interface, and the module of each name.
_MODULES = {
    "Bounds": "core.game",
    "Game": "core.game",
    "InputError": "errors",
    "Player": "bot.player",
    "Progress": "runs.watching",
    "Result": "runs.result",
    "Strategy": "core.game",
    "best_response": "api.sources",
    "compare": "api.solving",
    "evaluate": "api.sources",
    "info": "api.solving",
    "load_game": "formats.load",
    "load_run": "runs.storage.stored",
    "load_strategy": "api.sources",
    "match": "api.sources",
    "openspiel_policy": "formats.strategy.openspiel",
    "solve": "api.solving",
}
__all__ = list(_MODULES)


def __getattr__(name: str) -> Any:
    """The API is imported on first use, so that `efgsolve --help` need not wait for numba."""
    if name == "extend":
        return importlib.import_module("efgsolve.extend")
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"efgsolve.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
