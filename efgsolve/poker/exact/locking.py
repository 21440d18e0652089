"""Which of a poker game's sequences its locks fix."""

from collections.abc import Iterator, Sequence

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.poker.exact.positions import Positions
from efgsolve.poker.rules.hand_play import HandPlay
from efgsolve.poker.rules.locks import NodeLock
from efgsolve.poker.rules.situation import Situation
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
        if lock.by_hand and lock.by_hand.hands.size:
            yield from _by_hand(positions, node, lock.by_hand)
            continue
        round_ = positions.tree.nodes[node].round
        hands = None if lock.hands is None else np.array(lock.hands, np.uint8)
        for before, count, signals in positions.cards.matching(player, round_, lock.board, hands):
            own = lock.by_hand.probabilities[0][:, before + signals] if lock.by_hand else None
            places = positions.on_board(node, before, count, signals)
            yield places, probabilities[:, None] if own is None else _normalised(own)


def _by_hand(positions: Positions, node: int, play: HandPlay) -> Iterator[tuple[Array, Array]]:
    for dealt, probabilities in zip(play.boards.tolist(), play.probabilities, strict=True):
        places = positions.of(Situation(node, (*positions.rules.board, *dealt)), play.hands)
        locked = (places[0] >= 0) & ~np.isnan(probabilities[0])
        yield places[:, locked], _normalised(probabilities[:, locked])


def _normalised(probabilities: Array) -> Array:
    return probabilities / probabilities.sum(axis=0, dtype=float)
