"""Allocations as paths through the states of the knapsack recurrence, and mixtures as flows."""

import numpy as np
from scipy import sparse

from efgsolve.core.arrays import Array
from efgsolve.pairwise.mixture import Mixture
from efgsolve.pairwise.player import Player

NEGLIGIBLE_FLOW = 1e-14


class Network:
    """The arcs that some allocations use. Paths that cross give many more allocations.

    A node is a field with what is left to spend there, and node 0 is the source. An arc puts a
    number of units on its node's field. Arcs of the last field lead out, to node `nodes`.
    """

    def __init__(self, player: Player, allocations: Array) -> None:
        self.player = player
        spendable = np.cumsum((player.prices * player.caps)[::-1])[::-1]
        spent = allocations * player.prices
        # Coins that the remaining fields cannot take make no difference, so such states are one.
        left = np.minimum(player.purse - (spent.cumsum(axis=1) - spent), spendable)
        states = np.arange(player.fields) * (player.purse + 1) + left
        distinct, tails = np.unique(states, return_inverse=True)
        self.nodes = distinct.size
        tails = tails.reshape(states.shape)
        heads = np.column_stack([tails[:, 1:], np.full(len(tails), self.nodes)])
        steps = np.stack([tails, heads, allocations + player.starts[:-1]], axis=-1)
        arcs: Array = np.unique(steps.reshape(-1, 3), axis=0)
        self.tails, self.heads, self.arc_slots = arcs.T
        self.arcs = self.tails.size
        self.slots = np.unique(self.arc_slots)

    def balance(self) -> sparse.coo_array:
        """[nodes, arcs]: what a flow takes out of each node, less what it brings in."""
        inner = np.flatnonzero(self.heads < self.nodes)
        signs = np.repeat([1.0, -1.0], [self.arcs, inner.size])
        places = np.r_[self.tails, self.heads[inner]], np.r_[: self.arcs, inner]
        return sparse.coo_array((signs, places), (self.nodes, self.arcs))

    def usage(self) -> sparse.coo_array:
        """[slots in use, arcs]: the marginals of a flow."""
        places = np.searchsorted(self.slots, self.arc_slots), np.arange(self.arcs)
        return sparse.coo_array((np.ones(self.arcs), places), (self.slots.size, self.arcs))

    def mixture(self, flow: Array) -> Mixture:
        """Take a unit flow apart into paths, always along the fullest arc."""
        flow = flow.copy()
        firsts = np.searchsorted(self.tails, np.arange(self.nodes + 1))
        paths, weights = [], []
        while flow[: firsts[1]].max() > NEGLIGIBLE_FLOW:
            path, node = [], 0
            while node < self.nodes:
                path.append(firsts[node] + flow[firsts[node] : firsts[node + 1]].argmax())
                node = self.heads[path[-1]]
            weight = flow[path].min()
            if weight > NEGLIGIBLE_FLOW:
                flow[path] -= weight
                paths.append(self.arc_slots[path] - self.player.starts[:-1])
                weights.append(weight)
            else:  # rounding left a trickle with no way on: close the last arc before the dead end
                flow[path[np.argmax(flow[path] <= NEGLIGIBLE_FLOW) - 1]] = 0
        return Mixture.of(np.array(paths), np.array(weights))
