"""Which methods `auto` uses. Only sizes, counts and the target decide, never the clock."""

from typing import NamedTuple

from efgsolve.core.sequence_form import SequenceGame
from efgsolve.methods.base import Setting

POKER_METHOD = "dcfr+"
GENERAL_METHOD = "pdcfr+"
ORACLE_METHOD = "column-generation"
# The preconditioner pays on trees; the linesearch is not slowed by a constant added to a matrix.
TREE_FINISHER = "prpda:restart=true"
MATRIX_FINISHER = "pdal:restart=true"

# Targets as shares of the payoff range. Regret methods need about ten times the iterations for
# each further digit, so below these a method of fixed or linear cost is ahead.
PROGRAM_TARGET = 2e-5
FINISHER_TARGET = 1e-7
REGRET_ITERATIONS = 2000  # before a finisher, or a linear program that was not tried first

TINY_SEQUENCES = 200  # where the linear program takes a few milliseconds
QUICK_NONZEROS = 50_000  # and a fraction of a second


class Stage(NamedTuple):
    method: str
    after: int = 0  # iterations; sooner if the stage before it ends short of the target


def stages(setting: Setting) -> list[Stage]:
    """In order. A run begins with the last one that need not wait."""
    game, target = setting.game, setting.target_gap
    if not isinstance(game, SequenceGame):
        return [Stage(ORACLE_METHOD)]
    is_poker = bool(game.units)
    plan = [Stage(POKER_METHOD if is_poker else GENERAL_METHOD)]
    if target is None or game.suits_single_precision or setting.ranks.count > 1:
        return plan
    size = game.size()
    if game.form().operator.nonzeros <= QUICK_NONZEROS:
        is_tiny = not is_poker and sum(size.sequences) <= TINY_SEQUENCES
        at_once = is_tiny or target < PROGRAM_TARGET * game.payoff_range
        plan.append(Stage("lp", 0 if at_once else REGRET_ITERATIONS))
    if target < FINISHER_TARGET * game.payoff_range:
        finisher = MATRIX_FINISHER if size.infosets == (1, 1) else TREE_FINISHER
        plan.append(Stage(finisher, REGRET_ITERATIONS))
    return plan
