"""Which of a poker game's sequences its locks fix."""

from collections.abc import Iterator, Sequence

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.poker.form.positions import Positions
from efgsolve.poker.rules.locks import NodeLock
from efgsolve.sequence.locks import Locks
from efgsolve.sequence.order import Sequences


def player_locks(
    positions: Positions, locks: Sequence[NodeLock], player: int, sequences: Sequences
) -> Locks | None:
    own = [lock for lock in locks if positions.tree.nodes[lock.node].player == player]
    return Locks(sequences, _entries(positions, own, player)) if own else None


def _entries(
    positions: Positions, locks: Sequence[NodeLock], player: int
) -> Iterator[tuple[Array, Array]]:
    for lock, node, probabilities in locks:
        round_ = positions.tree.nodes[node].round
        hands = None if lock.hands is None else np.array(lock.hands, np.uint8)
        for before, count, signals in positions.cards.matching(player, round_, lock.board, hands):
            yield positions.on_board(node, before, count, signals), probabilities
