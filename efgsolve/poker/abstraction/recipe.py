"""What an abstraction depends on, and the limits on what can be built."""

import itertools
import math
import operator
from dataclasses import dataclass
from typing import Self

from efgsolve.errors import InputError
from efgsolve.poker.rules.model import Buckets, Rules

DEFAULT_BOARDS = 500_000
FITTED_SITUATIONS = 4_000_000  # pairs of hand and board from which one round is split
MOST_RANKED_HANDS = 250_000_000  # on complete boards; Texas hold'em has 144 million
MOST_BUCKETS = 1_000_000
MOST_CLASSES = 20_000  # buckets in use; a dense matrix between them takes 3.2 GB
SPARE = 3.1  # 169 starting hands are 3.06 times what `Recipe.situations` makes of them


@dataclass(frozen=True)
class Recipe:
    """The cards and the settings, but no betting: games that differ only in that share a build."""

    deck: tuple[int, ...]
    hole_cards: int
    dealt: tuple[int, ...]  # board cards in each round
    ranking: str
    feature: str
    children: tuple[int, ...] | None  # None for as many as there are distinct features
    boards: int
    seed: int

    @classmethod
    def of(cls, rules: Rules) -> Self:
        if rules.board or rules.ranges:
            raise InputError("a spot with a board or ranges cannot be abstracted")
        dealt = tuple(round.board_cards for round in rules.rounds)
        cards = (rules.deck, rules.hole_cards, dealt, rules.ranking)
        if isinstance(buckets := rules.abstraction, Buckets):
            boards = buckets.boards or DEFAULT_BOARDS
            recipe = cls(*cards, buckets.feature, tuple(buckets.counts), boards, buckets.seed)
        else:
            recipe = cls(*cards, "gameshrink", None, FITTED_SITUATIONS, 0)
        recipe._check_size()
        return recipe

    @property
    def suits(self) -> int:
        return len({card % 4 for card in self.deck})

    @property
    def bucket_counts(self) -> tuple[int, ...] | None:
        """The buckets of each round, in use or not."""
        return self.children and tuple(itertools.accumulate(self.children, operator.mul))

    @property
    def dense(self) -> bool:
        """Whether there are pairs of hands enough to fill the last round's matrices."""
        if self.bucket_counts is None or self.bucket_counts[-1] > MOST_CLASSES:
            return False
        pairs = self.situations(self.dealt) * math.comb(len(self.deck), self.hole_cards)
        return self.bucket_counts[-1] ** 2 <= pairs

    @property
    def doubt(self) -> str:
        """Hands that tie share a bucket, so only building tells how many are in use."""
        in_use, rounds = 1, range(1, len(self.dealt) + 1)
        for round, children in zip(rounds, self.children or (), strict=False):
            in_use = min(in_use * children, math.ceil(self.situations(self.dealt[:round]) * SPARE))
        if in_use <= MOST_CLASSES:
            return ""
        return (
            f"up to {in_use:,} buckets are in use in the last round, and the limit is "
            f"{MOST_CLASSES:,}: `solve` will refuse this game unless ties leave the rest empty; "
            "use fewer buckets"
        )

    def situations(self, dealt: tuple[int, ...]) -> float:
        """About how many pairs there are of a hand and a suit-distinct board."""
        left = len(self.deck)
        count = math.comb(left, self.hole_cards)
        for cards in dealt:
            count *= math.comb(left, cards)
            left -= cards
        return count / math.factorial(self.suits)

    def _check_size(self) -> None:
        if self.situations((sum(self.dealt),)) > MOST_RANKED_HANDS:
            raise InputError(
                f"an abstraction ranks every hand on every complete board, and this game has over "
                f"{MOST_RANKED_HANDS:,} such pairs: use fewer board cards or a smaller deck"
            )
        if self.bucket_counts is None:
            if self.situations(self.dealt) > FITTED_SITUATIONS:
                raise InputError(
                    "this game has too many deals for `abstraction: gameshrink`, which lists "
                    "them all: use `abstraction: {buckets: [...]}`"
                )
        elif self.bucket_counts[-1] > MOST_BUCKETS:
            raise InputError(
                f"the bucket counts multiply to {self.bucket_counts[-1]:,}, and the limit is "
                f"{MOST_BUCKETS:,}: each count is the children of one bucket of the round before"
            )
