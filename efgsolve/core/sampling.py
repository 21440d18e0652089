"""What methods that sample boards are given of a poker game, in place of a payoff operator."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Protocol

from numpy.typing import DTypeLike

from efgsolve.core.arrays import Array, Stream

HANDS_PER_BUCKET = 25  # with so many, valuing buckets saves much time and loses little


@dataclass(frozen=True)
class Scheme:
    """Who learns against whom, and on which boards."""

    seed: int
    deals: int  # that a step takes at once; 0 for every board, each at its own chance
    rivers: int  # the boards of the last round in a deal, unless a best response needs them all
    # If set, each seat meets an opponent of its own, which learns in so many rounds and plays best
    # responses in the rest. Otherwise the two seats meet each other.
    opponent_rounds: int | None = None
    by_bucket: bool = False  # whether the last round is valued by buckets, which approximates
    # If above 0, seats with opponents of their own meet each other too. Only that teaches them the
    # first round, and in the others it counts so much.
    self_play: float = 0.0

    @property
    def responding_every(self) -> int:
        """Steps. A chart needs more deals to settle than the later rounds need to harden."""
        return 3 if self.self_play else 1

    @property
    def walks(self) -> float:
        """In a step, on average."""
        if self.opponent_rounds is None:
            return 2
        return 4 / self.responding_every + 2 * bool(self.self_play)


class Learner(Protocol):
    """Holds the regrets and the average strategy."""

    scheme: Scheme

    def learn(self, step: int, regret_weight: float, average_weight: float, kept: float) -> None:
        """Update on the deals that the seed gives this step. Negative regrets shrink to `kept`."""

    def pool(self) -> None:
        """Give each process the mean of all processes' tables."""

    def chart(self) -> Array:
        """(2, entries): the first round's average play, and how often each entry's turn comes."""

    def strategy(self) -> Mapping[str, Stream]: ...

    def state(self) -> Mapping[str, Stream]: ...

    def restore(self, state: Mapping[str, Array]) -> None: ...


class Sampling(Protocol):
    @property
    def refusal(self) -> str | None:
        """Why no such method can run."""

    @property
    def rounds(self) -> int: ...

    @property
    def has_chart(self) -> bool:
        """Whether the first round is played before any card is dealt."""

    @property
    def is_no_limit(self) -> bool: ...

    @property
    def most_deals(self) -> int:
        """That differ in their first board."""

    @property
    def is_small(self) -> bool:
        """Whether a step can afford every board."""

    @property
    def hands_per_bucket(self) -> float:
        """In the last round, or 0 if that cannot be valued by buckets."""

    def memory_bytes(self, scheme: Scheme, dtype: DTypeLike) -> int:
        """Of a learner, on one process."""

    def seconds(self, scheme: Scheme) -> float:
        """Roughly, of a step on one core. It is counted, so it is the same on any machine."""

    def learner(self, scheme: Scheme, dtype: DTypeLike) -> Learner: ...
