"""The equilibrium of a pairwise game in which each player keeps to a network: a linear program.

Payoffs add up to zero, so an equilibrium is a set of flows that minimises the sum of the players'
best-response payoffs. A best response is a longest path: the least potential at the source such
that potentials fall along each arc by at least its gain.
"""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from efgsolve.core.arrays import Array
from efgsolve.core.highs import Highs
from efgsolve.pairwise.mixture import Mixture
from efgsolve.pairwise.network import Network
from efgsolve.pairwise.problem import PairwiseProblem

SMALL_PAYOFF, LARGE_PAYOFF = 1e-4, 1e3
TIGHT = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}
# The fastest first. The others are for the rare program on which it stalls.
ATTEMPTS = (("highs-ipm", TIGHT), ("highs-ds", TIGHT), ("highs-ds", {"presolve": False}))


def restricted_equilibrium(
    highs: Highs, problem: PairwiseProblem, networks: Sequence[Network]
) -> list[Mixture] | None:
    """Every player's mixture, or `None` if HiGHS finds no solution."""
    # With two players, half of the program will do: the responder's flow is its dual solution.
    two = len(networks) == 2
    payoffs = _payoffs(problem, networks)
    responders, movers = (networks[:1], networks[1:]) if two else (networks, networks)
    if two:
        payoffs = payoffs[: networks[0].slots.size, networks[0].slots.size :]
    solution = _solve(highs, responders, movers, payoffs)
    if solution is None:
        return None
    dual, primal = solution
    ends = np.cumsum([network.arcs for network in networks])
    flows = np.split(np.concatenate([dual, primal]) if two else primal, ends)
    return [network.mixture(flow) for network, flow in zip(networks, flows, strict=False)]


def _payoffs(problem: PairwiseProblem, networks: Sequence[Network]) -> sparse.csr_array:
    """The payoffs between all slots in use, shifted and scaled to suit the solver's tolerances."""
    offsets = np.cumsum([0, *(network.slots.size for network in networks)])

    def in_use(player: int, field: int) -> tuple[Array, Array]:
        span, slots = problem.players[player].span(field), networks[player].slots
        positions = np.arange(*np.searchsorted(slots, (span.start, span.stop)))
        return offsets[player] + positions, slots[positions] - span.start

    entries = []
    for player, field, opponent, opponent_field, table in problem.battles:
        rows, units = in_use(player, field)
        columns, opponent_units = in_use(opponent, opponent_field)
        block = table[np.ix_(units, opponent_units)]
        block -= np.median(block)
        entries.append((block.ravel(), rows.repeat(columns.size), np.tile(columns, rows.size)))
    values, rows, columns = map(np.concatenate, zip(*entries, strict=True))
    wins = sparse.csr_array((_scaled(values), (rows, columns)), (offsets[-1], offsets[-1]))
    return wins - wins.T


def _scaled(payoffs: Array) -> Array:
    """HiGHS is fastest with entries of at most 1, but ignores any below 1e-9."""
    payoffs = payoffs / (np.abs(payoffs).max() or 1.0)
    smallest = np.abs(payoffs).min(where=payoffs != 0, initial=SMALL_PAYOFF)
    return payoffs * (SMALL_PAYOFF / max(smallest, SMALL_PAYOFF / LARGE_PAYOFF))


def _solve(
    highs: Highs,
    responders: Sequence[Network],
    movers: Sequence[Network],
    payoffs: sparse.csr_array,
) -> tuple[Array, Array] | None:
    """The responders' flows and the movers'.

    The variables are the movers' flows and marginals, then the responders' gains and potentials.
    """
    balance, usage, supply = _joined(movers)
    reply_balance, reply_usage, sources = _joined(responders)
    combination = _sparsest_combination(payoffs)
    program = sparse.block_array(
        [
            [None, None, reply_usage.T, -reply_balance.T],
            [balance, None, None, None],
            [usage, -sparse.eye_array(payoffs.shape[1]), None, None],
            [None, combination @ payoffs, -combination, None],
        ],
        format="csr",
    )
    arcs, reply_arcs, variables = usage.shape[1], reply_usage.shape[1], program.shape[1]
    lowest = np.where(np.arange(variables) < arcs, 0.0, -np.inf)
    for method, options in ATTEMPTS:
        outcome = highs.solve(
            c=np.pad(sources, (variables - sources.size, 0)),
            A_ub=program[:reply_arcs],
            b_ub=np.zeros(reply_arcs),
            A_eq=program[reply_arcs:],
            b_eq=np.pad(supply, (0, sum(payoffs.shape))),
            bounds=np.column_stack([lowest, np.full(variables, np.inf)]),
            method=method,
            options=options,
        )
        if outcome.success:
            return -outcome.ineqlin.marginals, outcome.x[:arcs]
    return None


def _sparsest_combination(payoffs: sparse.csr_array) -> sparse.dia_array:
    """How to combine the equations for gains: in classic Blotto, neighbours differ little."""
    rows = payoffs.shape[0]
    differences = sparse.eye_array(rows) - sparse.eye_array(rows, k=-1)
    return differences if 2 * (differences @ payoffs).nnz < payoffs.nnz else sparse.eye_array(rows)


def _joined(networks: Sequence[Network]) -> tuple[sparse.csr_array, sparse.csr_array, Array]:
    """The balance and usage of networks side by side, and a vector that marks their sources."""
    return (
        sparse.block_diag([network.balance() for network in networks]),
        sparse.block_diag([network.usage() for network in networks]),
        np.concatenate([np.eye(1, network.nodes)[0] for network in networks]),
    )
