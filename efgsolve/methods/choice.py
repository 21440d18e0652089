"""Which methods `auto` uses. Traits, counts and the target decide, never the clock."""

from typing import NamedTuple

from efgsolve.core.problem import SaddleProblem, Traits
from efgsolve.methods.base import Setting
from efgsolve.methods.linear_program import LinearProgram
from efgsolve.sequence.problem import SequenceProblem

REGRET_METHOD = "dcfr+"
LARGE_POKER_METHOD = "dcfr-norm"
TINY_GAME_METHOD = "pdcfr+"
PAIRWISE_METHOD = "column-generation"
FORGETTING_METHOD, RAKED_FORGETTING_METHOD = "cfr-br", "sampled-cfr"
FINISHER = "prpda:restart=true"

LARGE_POKER_SEQUENCES = 20_000  # of either player
SMALL_SPOT_SEQUENCES = 1_000  # from where the same method is ahead on spots, up to a point
TINY_SEQUENCES = 200  # where the linear program takes a few milliseconds
CHART_SEQUENCES = 1_000  # the same, of games such as push or fold
QUICK_NONZEROS = 50_000  # and a fraction of a second

# Shares of the payoff range. Regret methods need up to ten times the iterations for each further
# digit, so below the first a quick linear program is ahead, and below the second any is.
FINE_TARGET = 2e-5
TIGHT_TARGET = 1e-7
SMALL_SPOT_TARGET = 1e-5  # that point

# Iterations that a regret method gets: a fair chance, and about the cost of a slow linear program.
SHORT_TRIAL = 2_000
LONG_TRIAL = 10_000


class Stage(NamedTuple):
    method: str
    after: int = 0  # iterations; sooner if the stage before it ends short of the target


def stages(setting: Setting) -> list[Stage]:
    """In order. A run begins with the last one that need not wait."""
    problem, traits = setting.problem, setting.problem.traits
    if traits.forgets:
        return [Stage(FORGETTING_METHOD if traits.zero_sum else RAKED_FORGETTING_METHOD)]
    if not isinstance(problem, SaddleProblem):
        return [Stage(PAIRWISE_METHOD)]
    if setting.is_warm or not isinstance(problem, SequenceProblem):
        return [Stage(FINISHER)]
    if traits.poker and max(traits.dimensions) > LARGE_POKER_SEQUENCES:
        return [Stage(LARGE_POKER_METHOD)]
    share = (setting.target_gap or 0.0) / (traits.payoff_range or 1.0)
    plan = [Stage(_first_method(traits, share))]
    needs_regrets = setting.halves or problem.processes.count > 1 or not traits.zero_sum
    if setting.target_gap is None or needs_regrets:
        return plan
    if (wait := _wait_for_program(problem, share)) is not None:
        plan.append(Stage("lp", wait))
    if share < TIGHT_TARGET:
        plan.append(Stage(FINISHER, SHORT_TRIAL))
    return plan


def _first_method(traits: Traits, share: float) -> str:
    """In a game that is not large poker."""
    is_small_spot = traits.spot and max(traits.dimensions) > SMALL_SPOT_SEQUENCES
    if is_small_spot and not traits.one_matrix and share >= SMALL_SPOT_TARGET:
        return LARGE_POKER_METHOD
    return TINY_GAME_METHOD if _is_tiny(traits) else REGRET_METHOD


def _wait_for_program(problem: SequenceProblem, share: float) -> int | None:
    if LinearProgram.refusal(problem):
        return None
    if problem.traits.one_matrix and sum(problem.traits.dimensions) <= CHART_SEQUENCES:
        return 0
    if problem.payoffs.nonzeros <= QUICK_NONZEROS:
        return 0 if share < FINE_TARGET or _is_tiny(problem.traits) else SHORT_TRIAL
    if share < TIGHT_TARGET:
        return SHORT_TRIAL
    return None if problem.traits.poker else LONG_TRIAL


def _is_tiny(traits: Traits) -> bool:
    return not traits.poker and sum(traits.dimensions) <= TINY_SEQUENCES
