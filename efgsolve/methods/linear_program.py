"""The sequence-form linear program (von Stengel 1996; the baseline of Hoda et al.), by HiGHS.

With the treeplexes written as `E x = e` and `F y = f`, maximise `f . v` subject to `E x = e`,
`F^T v <= A^T x` and `x >= 0`. The prices of the inequalities are Player 2's strategy.

`own` is E and `opposing` F. The variables are x and then v, which has a value for each of Player
2's infosets and, first, for the game. `e` and `f` are 1 there and 0 elsewhere.
"""

from typing import Any, cast

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.core.domain import Point
from efgsolve.core.lazy import imported
from efgsolve.core.problem import AnyProblem
from efgsolve.errors import InputError
from efgsolve.methods.base import NoOptions, Setting, why_no_treeplex
from efgsolve.methods.saddle import SaddleMethod
from efgsolve.sequence.locks import Locks
from efgsolve.sequence.operator import Payoffs
from efgsolve.sequence.order import Sequences
from efgsolve.sequence.problem import SequenceProblem

# HiGHS needs minutes at these sizes.
MOST_SEQUENCES = 100_000
MOST_NONZEROS = 2_000_000
BYTES_PER_NONZERO = 300
TOLERANCE = 1e-10  # the tightest that HiGHS accepts


class LinearProgram(SaddleMethod):
    """The exact linear program, for small games; one iteration and no products."""

    name = "lp"
    problem: SequenceProblem
    saved = ("strategies", "finished")
    vector_count = 6

    def __init__(self, setting: Setting, options: NoOptions) -> None:
        super().__init__(setting, options)
        self.strategies = self.uniforms()
        self.highs = imported("core.highs:Highs")(setting.should_stop)

    @classmethod
    def refusal(cls, problem: AnyProblem) -> str | None:
        if not isinstance(problem, SequenceProblem):
            return why_no_treeplex(problem)
        if reason := super().refusal(problem):
            return reason
        if (sequences := sum(problem.traits.dimensions)) > MOST_SEQUENCES:
            return f"it has {sequences:,} sequences, and the limit is {MOST_SEQUENCES:,}"
        if problem.processes.count > 1:
            return "it runs in one process, so leave out --mpi"
        if (entries := problem.payoffs.nonzeros) > MOST_NONZEROS:
            return f"its payoff matrix has {entries:,} entries, and the limit is {MOST_NONZEROS:,}"
        return None

    @classmethod
    def memory_bytes(cls, setting: Setting, options: Any) -> int:
        nonzeros = cast(SequenceProblem, setting.problem).payoffs.nonzeros
        return super().memory_bytes(setting, options) + BYTES_PER_NONZERO * nonzeros

    def current(self) -> list[Array]:
        return self.strategies

    def iterate(self) -> None:
        if self.finished:
            return
        solution = solve_program(self.highs, self.problem.payoffs)
        if solution is None:
            raise InputError("HiGHS could not solve this game's linear program; try -m auto")
        for domain, packed, out in zip(self.domains, solution, self.strategies, strict=True):
            domain.unpack(packed, out)
            # HiGHS meets the constraints only to its tolerance.
            point = Point(out, np.empty(0, self.dtype))
            domain.euclidean(None, self.dtype).step(point, domain.vector(self.dtype), 1.0, point)
        self.finished = True


def solve_program(highs: Any, payoffs: Payoffs) -> tuple[Array, Array] | None:
    """Both strategies in the stored order, if HiGHS finds them."""
    from scipy import sparse

    own, opposing = map(_constraints, payoffs.sequences, payoffs.locks)
    sequences, values = own.shape[1], opposing.shape[0]
    matrix = payoffs.matrix()
    scaled = matrix / (abs(matrix).max() or 1.0)
    outcome = highs.solve(
        c=-np.eye(1, sequences + values, sequences)[0],
        A_ub=sparse.hstack([-scaled.T, opposing.T]),
        b_ub=np.zeros(opposing.shape[1]),
        A_eq=sparse.hstack([own, sparse.csr_array((own.shape[0], values))]),
        b_eq=np.eye(1, own.shape[0])[0],
        bounds=[(0, None)] * sequences + [(None, None)] * values,
        method="highs-ipm",
        options={
            "primal_feasibility_tolerance": TOLERANCE,
            "dual_feasibility_tolerance": TOLERANCE,
        },
    )
    return (outcome.x[:sequences], -outcome.ineqlin.marginals) if outcome.success else None


def _constraints(sequences: Sequences, locks: Locks | None) -> Any:
    """`E`: the empty sequence has mass 1, and an infoset's actions share their parent's.

    A locked action has a row of its own: its mass less its probability times its parent's is 0.
    """
    from scipy import sparse

    parents, infosets = sequences.infosets()
    rows = np.concatenate([infosets, np.arange(parents.size)]) + 1
    columns = np.concatenate([np.arange(infosets.size), parents])
    signs = np.repeat([1.0, -1.0], [infosets.size, parents.size])
    shares = sparse.csr_array((signs, (rows, columns)), shape=(parents.size + 1, infosets.size))
    if not locks:
        return shares
    each = sparse.eye_array(infosets.size, format="csr")
    fixed = sparse.diags_array(locks.probabilities) @ each[parents[infosets[locks.places]]]
    return sparse.vstack([shares, each[locks.places] - fixed], format="csr")
