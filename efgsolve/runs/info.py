"""A game's size, and the memory that solving it needs, without allocating that."""

from typing import Any

from efgsolve.core.game import Game
from efgsolve.core.memory import BASE_BYTES
from efgsolve.errors import InputError
from efgsolve.methods.registry import Choice
from efgsolve.runs.goal import default_goal
from efgsolve.runs.plan import Plan, make_plan


def size_fields(game: Game) -> dict[str, Any]:
    size = game.size()
    return {
        "game": game.name,
        "sequences": [int(count) for count in size.sequences],
        "infosets": [int(count) for count in size.infosets],
        **size.details,
        "payoff_range": float(game.payoff_range),
        "abstracted": game.abstracted,
        "read_as": game.read_as(),
    }


def memory_fields(game: Game, method: Choice, precision: str) -> dict[str, Any]:
    plan = make_plan(game, method, default_goal(game), precision)
    return {
        "memory_bytes": BASE_BYTES + plan.array_bytes(plan.first_precision),
        "method": plan.method_text,
        "precision": plan.first_precision,
        "refusal": _refusal(plan),
    }


def _refusal(plan: Plan) -> str | None:
    """Why `solve` would or might refuse the game."""
    reasons = [plan.game.size().may_be_refused]
    try:
        plan.require_memory(plan.first_precision)
    except InputError as error:
        reasons.append(f"`solve` will refuse this game: {error}")
    return ". ".join(filter(None, reasons)) or None
