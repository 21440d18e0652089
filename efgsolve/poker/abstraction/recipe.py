"""What an abstraction depends on, and the limits on what can be built."""

import itertools
import math
import operator
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self, cast

from efgsolve.core.memory import shortage
from efgsolve.core.threads import thread_count
from efgsolve.errors import InputError
from efgsolve.poker.cards.deck import combinations, suited_masks
from efgsolve.poker.cards.suits import sort_suits
from efgsolve.poker.counting import board_counts
from efgsolve.poker.deals import Deals
from efgsolve.poker.rules.model import Buckets, Rules

DEFAULT_BOARDS = 500_000
FITTED_SITUATIONS = 4_000_000  # pairs of hand and board from which one round is split
MOST_RANKED_HANDS = 250_000_000  # on complete boards; Texas hold'em has 144 million
MOST_BUCKETS = 1_000_000
MOST_TEXTURES = 100_000
FORGETTING_BOARDS, BOARDS_PER_TEXTURE = 6_000, 40  # that textures are fitted on, at least
MOST_FORGETTING_TEXTURES, MOST_FORGETTING_BOARDS = 2_000, 200_000
HISTOGRAM_BINS = 8
FEATURE_BYTES = {"strength": 4, "histogram": 2 * HISTOGRAM_BINS, "gameshrink": 8}
SYMMETRIC_BOARDS = 1.3  # their classes are smaller than `Recipe.situations` assumes
SURELY_DENSE = 20_000  # buckets; of more, so many may stay empty that only building can tell
TALLY_BYTES = 2**29  # for the threads' own copies of the counts of showdowns together
MATRIX_BYTES = 48  # an entry, while the counts become the two matrices of a product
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
    textures: tuple[int, ...] | None = None  # the children of each; None for one in all

    @classmethod
    def of(cls, rules: Rules) -> Self:
        if rules.board:
            raise InputError("a spot with a board cannot be abstracted")
        if (rules.ranges or rules.icm) and not rules.forgets:
            cause = f"`{'icm' if rules.icm else 'ranges'}` needs real cards, or buckets"
            raise InputError(f"{cause} with `recall: imperfect`; this abstraction remembers")
        dealt = tuple(round.board_cards for round in rules.rounds)
        cards = (rules.deck, rules.hole_cards, dealt, rules.ranking)
        if isinstance(buckets := rules.abstraction, Buckets):
            boards = buckets.boards or DEFAULT_BOARDS
            counts = tuple(buckets.counts)
            recipe = cls(*cards, buckets.feature, counts, boards, buckets.seed, buckets.textures)
        else:
            recipe = cls(*cards, "gameshrink", None, FITTED_SITUATIONS, 0)
        recipe._check_size()
        return recipe

    @property
    def suits(self) -> int:
        return len({card % 4 for card in self.deck})

    @property
    def bucket_counts(self) -> tuple[int, ...] | None:
        """The buckets of each round on one texture, in use or not."""
        return self.children and tuple(itertools.accumulate(self.children, operator.mul))

    @property
    def texture_counts(self) -> tuple[int, ...]:
        """The textures of each round, in use or not."""
        return tuple(itertools.accumulate(self.textures or [1] * len(self.dealt), operator.mul))

    @property
    def dense(self) -> bool:
        """Whether there are pairs of hands enough to fill the last round's matrices."""
        if self.bucket_counts is None or self.bucket_counts[-1] > SURELY_DENSE:
            return False
        return self._entries(self.bucket_counts[-1]) <= self._pairs

    @property
    def may_be_refused(self) -> str:
        """Hands that tie share a bucket, so only building tells how many are in use."""
        in_use, rounds = 1, range(1, len(self.dealt) + 1)
        for round, children in zip(rounds, self.children or (), strict=False):
            in_use = min(in_use * children, math.ceil(self.situations(self.dealt[:round]) * SPARE))
        if self.dense or not (lack := shortage(self.matrix_bytes(in_use))):
            return ""
        return (
            f"up to {in_use:,} buckets are in use in the last round, which {lack}: `solve` will "
            "refuse this game unless ties leave the rest empty; use fewer buckets"
        )

    def feature_bytes(self, with_final: bool) -> int:
        """Of every hand's features on every board, up to suits."""
        *earlier, final = sorted(set(itertools.accumulate(self.dealt)))
        stored = FEATURE_BYTES[self.feature] * sum(self.situations((size,)) for size in earlier)
        return int(SYMMETRIC_BOARDS * (stored + 2 * with_final * self.situations((final,))))

    def tally_copies(self, classes: int) -> int:
        return min(thread_count(), max(TALLY_BYTES // (8 * self._entries(classes)), 2))

    def matrix_bytes(self, classes: int) -> int:
        """The peak in making the last round's matrices, with so many classes on each texture."""
        entries = self._entries(classes)
        filled = int(min(entries, self._pairs))
        return max(self.tally_copies(classes) * 8 * entries, MATRIX_BYTES * filled)

    def _entries(self, classes: int) -> int:
        return self.texture_counts[-1] * classes**2

    @property
    def _pairs(self) -> float:
        return self.situations(self.dealt) * math.comb(len(self.deck), self.hole_cards)

    def situations(self, dealt: tuple[int, ...]) -> float:
        """About how many pairs there are of a hand and a suit-distinct board."""
        left = len(self.deck)
        count = math.comb(left, self.hole_cards)
        for cards in dealt:
            count *= math.comb(left, cards)
            left -= cards
        return count / math.factorial(self.suits)

    def _check_ranking(self) -> None:
        if self.situations((sum(self.dealt),)) > MOST_RANKED_HANDS:
            raise InputError(
                f"an abstraction ranks every hand on every complete board, and this game has over "
                f"{MOST_RANKED_HANDS:,} such pairs: use fewer board cards or a smaller deck"
            )

    def _check_size(self) -> None:
        self._check_ranking()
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
        if self.texture_counts[-1] > MOST_TEXTURES:
            raise InputError(
                f"the texture counts multiply to {self.texture_counts[-1]:,}, and the limit is "
                f"{MOST_TEXTURES:,}: each count is the children of one texture of the round before"
            )


@dataclass(frozen=True)
class ForgettingRecipe(Recipe):
    """Here `textures` are each round's in all, and `children` the buckets inside each."""

    children: tuple[int, ...]

    @classmethod
    def of(cls, rules: Rules) -> Self:
        buckets = cast(Buckets, rules.abstraction)
        enough = max(FORGETTING_BOARDS, BOARDS_PER_TEXTURE * max(buckets.textures or [1]))
        buckets = replace(buckets, feature="histogram", boards=buckets.boards or enough)
        recipe = super().of(replace(rules, abstraction=buckets))
        recipe._check_counts(
            board_counts(Deals(replace(rules, isomorphism=True, locks=None, ranges=None)))
        )
        return recipe

    @property
    def bucket_counts(self) -> tuple[int, ...]:
        return self.children

    @property
    def texture_counts(self) -> tuple[int, ...]:
        return self.textures or (1,) * len(self.dealt)

    def _check_size(self) -> None:
        self._check_ranking()

    def _check_counts(self, boards: Sequence[int]) -> None:
        rounds = zip(self.children, self.texture_counts, boards, strict=True)
        for index, (buckets, textures, distinct) in enumerate(rounds):
            size, title = sum(self.dealt[: index + 1]), f"round {index + 1} has"
            hands = math.comb(len(self.deck) - size, self.hole_cards)
            if not size:
                every = suited_masks(combinations(self.deck, self.hole_cards))
                hands = len(set(sort_suits(every)[0].tolist()))
            if buckets > hands:
                kind = "on a board" if size else "that differ by more than suits"
                cause = f"{title} {hands:,} hands {kind}, which cannot fill {buckets:,} buckets"
                raise InputError(cause)
            if textures > distinct:
                kind = "boards that differ by more than suits" if size else "board, the empty one"
                cause = f"{title} {distinct:,} {kind}, which cannot fill {textures:,} textures"
                raise InputError(cause)
            if textures > MOST_FORGETTING_TEXTURES:
                cause = f"the limit is {MOST_FORGETTING_TEXTURES:,} textures a round"
                raise InputError(f"{cause}, and {title} {textures:,}")
        if not max(self.texture_counts) <= self.boards <= MOST_FORGETTING_BOARDS:
            span = f"from {max(self.texture_counts):,} to {MOST_FORGETTING_BOARDS:,}"
            raise InputError(f"these textures are fitted on {span} `boards`, not {self.boards:,}")
