"""A game tree as a stream of nodes in pre-order: what readers make and writers take."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple


class Chance(NamedTuple):
    labels: Sequence[str]
    probabilities: Sequence[float]


class Decision(NamedTuple):
    player: int  # 0 or 1
    infoset: Hashable  # tells the player's infosets apart
    label: str
    actions: Sequence[str]
    number: int | None = None  # what users call the infoset; by default 1, 2, ... as they appear


class Terminal(NamedTuple):
    payoff: float  # Player 1's
    total: float = 0.0  # of both players' payoffs


Node = Chance | Decision | Terminal
