"""Which methods `auto` uses. Only sizes, counts and the target decide, never the clock."""

from typing import NamedTuple

from efgsolve.methods.base import Setting
from efgsolve.methods.linear_program import LinearProgram, nonzeros
from efgsolve.sequence.game import SequenceGame

REGRET_METHOD = "dcfr+"
LARGE_POKER_METHOD = "dcfr-ahead"
TINY_GAME_METHOD = "pdcfr+"
ORACLE_METHOD = "column-generation"
FINISHER = "prpda:restart=true"

TINY_SEQUENCES = 200  # where the linear program takes a few milliseconds
QUICK_NONZEROS = 50_000  # and a fraction of a second

# Shares of the payoff range. Regret methods need up to ten times the iterations for each further
# digit, so below the first a quick linear program is ahead, and below the second any is.
FINE_TARGET = 2e-5
TIGHT_TARGET = 1e-7

# Iterations that a regret method gets: a fair chance, and about the cost of a slow linear program.
SHORT_TRIAL = 2_000
LONG_TRIAL = 10_000


class Stage(NamedTuple):
    method: str
    after: int = 0  # iterations; sooner if the stage before it ends short of the target


def stages(setting: Setting) -> list[Stage]:
    """In order. A run begins with the last one that need not wait."""
    game = setting.game
    if not isinstance(game, SequenceGame):
        return [Stage(ORACLE_METHOD)]
    if game.suits_single_precision:
        return [Stage(LARGE_POKER_METHOD)]
    plan = [Stage(TINY_GAME_METHOD if _is_tiny(game) else REGRET_METHOD)]
    if setting.target_gap is None or setting.ranks.count > 1:
        return plan
    share = setting.target_gap / (game.payoff_range or 1.0)
    if (wait := _wait_for_program(game, share)) is not None:
        plan.append(Stage("lp", wait))
    if share < TIGHT_TARGET:
        plan.append(Stage(FINISHER, SHORT_TRIAL))
    return plan


def _wait_for_program(game: SequenceGame, share: float) -> int | None:
    if LinearProgram.refusal(game):
        return None
    if nonzeros(game) <= QUICK_NONZEROS:
        return 0 if share < FINE_TARGET or _is_tiny(game) else SHORT_TRIAL
    if share < TIGHT_TARGET:
        return SHORT_TRIAL
    return None if _is_poker(game) else LONG_TRIAL


def _is_tiny(game: SequenceGame) -> bool:
    return not _is_poker(game) and sum(game.size().sequences) <= TINY_SEQUENCES


def _is_poker(game: SequenceGame) -> bool:
    return bool(game.units)
