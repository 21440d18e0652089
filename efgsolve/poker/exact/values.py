"""What each action is worth to each signal, when both players follow a strategy from there on."""

from typing import cast

import numpy as np

from efgsolve.core.arrays import Array, aligned_zeros
from efgsolve.core.game import Strategy
from efgsolve.core.memory import require_memory
from efgsolve.core.problem import DOUBLE
from efgsolve.kernels.treeplex.strategies import Follow
from efgsolve.poker.exact.kronecker import KroneckerPayoffs
from efgsolve.poker.policy import OFF_THE_PATH
from efgsolve.sequence.game import weights_of
from efgsolve.sequence.problem import SequenceProblem, playing

BYTES_PER_ENTRY = 18
DOUBLE_ENTRIES = 1_000_000  # in a larger game the results are rounded to single precision


def action_values(
    strategy: Strategy, player: int, trunk_only: bool = False, replies: bool = False
) -> Array:
    """Expected payoffs in the stored order; NaN where the opponent never comes.

    A walk gives chips times the chance of coming here; the same walk on payoffs of 1, that chance.
    Where the player's own play is `OFF_THE_PATH`, or everywhere if it `replies`, best replies
    follow the action.
    """
    size = strategy.game.size()
    if not trunk_only:  # which takes no more than the solve before it did
        needed = size.held_bytes + BYTES_PER_ENTRY * size.vector_entries
        require_memory(needed, "finding EVs", "`show --no-ev` does without them")
    problem = cast(SequenceProblem, strategy.game.problem())
    payoffs, treeplex = problem.payoffs, problem.domains[player]
    weights = weights_of(strategy, problem)
    assert isinstance(payoffs, KroneckerPayoffs)
    sequences, own = treeplex.sequences, weights[player]
    entries = sequences.trunk_entries if trunk_only else sequences.entries
    dtype = DOUBLE if size.vector_entries <= DOUBLE_ENTRIES else np.float32
    found = aligned_zeros(entries, dtype)

    def packed(vector: Array) -> Array:
        return np.concatenate([rows.ravel() for rows in sequences.action_rows(vector)])

    def walked(paying: KroneckerPayoffs, reply_up_to: float = -1.0) -> Array:
        sink, operator = Follow(own, found, reply_up_to), paying.operator(problem.domains)
        operator.walk_payoffs(player, playing(weights[1 - player]), sink, DOUBLE)
        return found

    values = packed(walked(payoffs, np.inf if replies else -1.0))
    if not replies:
        treeplex.realise(own, out=own)
        is_off_path = packed(sequences.infoset_masses(own[:entries]) <= OFF_THE_PATH)
        np.copyto(values, packed(walked(payoffs, OFF_THE_PATH)), where=is_off_path)
    chances = packed(walked(payoffs.chances()))
    chances[chances <= 0] = np.nan
    return np.divide(values, chances, out=values)
