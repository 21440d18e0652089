"""The rules of a heads-up poker game or spot, whatever file they came from.

Players are 0 and 1 here. A card is `4 * rank + suit`, with ranks 2 to A and suits s, h, d, c.
"""

from dataclasses import dataclass, field, replace
from typing import Any, Literal

from efgsolve.poker.cards.deck import Hand
from efgsolve.poker.cards.suits import SuitChange

Range = tuple[tuple[Hand, float], ...]  # hands in ascending order, with positive weights
Ranking = Literal["standard", "three-card", "short-deck", "short-deck-trips"]
Conventions = Literal["pio", "texassolver", "postflop-solver"]

# A stored run keeps the edition of the betting rules that it was begun with (see docs/results.md).
# Any other field that a stored run may lack has the default `None`.
EDITION = 3


@dataclass(frozen=True)
class BetSize:
    """A no-limit size. `chips` is a total, `by` comes on top of the call, and `every` stands for
    each legal whole-chip amount. The amount of a `geometric` one is its rounds, or 0 for all."""

    unit: Literal["pot", "times", "chips", "by", "geometric", "allin", "every"]
    amount: float = 0.0
    most: float | None = None  # of the pot: a geometric size is cut to it, a larger all-in left out
    until_bets: int | None = None  # it is offered while the round has had at most this many


SizesByPlayer = tuple[tuple[BetSize, ...], tuple[BetSize, ...]]
# The first round's raises: the first of all, the first after a call, and then by their count.
RAISE_NAMES = ("open", "after_limp", "three_bet", "four_bet", "five_bet")


@dataclass(frozen=True)
class NamedRaise:
    """One player's sizes for one of `RAISE_NAMES`."""

    name: str
    player: int
    sizes: tuple[BetSize, ...]


@dataclass(frozen=True)
class Round:
    """A deal of board cards, and the betting that follows it."""

    board_cards: int = 0  # dealt before the betting
    first: int = 0
    bet: float | None = None  # the fixed size of a limit round
    max_bets: int | None = None
    bets: SizesByPlayer = ((), ())
    raises: SizesByPlayer = ((), ())
    max_actions: int | None = None  # no raise is allowed that leaves no room for its answer
    donks: tuple[BetSize, ...] | None = None  # the opener's bets after calling the round before
    allin_at: int | None = None  # the bet or raise of this number can only be all-in
    # These take the place of `bets` and `raises` once anyone has raised, in any round.
    bets_after_raise: SizesByPlayer | None = None
    raises_after_raise: SizesByPlayer | None = None
    named_raises: tuple[NamedRaise, ...] | None = None  # where one applies, it takes their place


@dataclass(frozen=True)
class Buckets:
    """How a lossy abstraction is made."""

    counts: tuple[int, ...]  # children per bucket in each round
    feature: Literal["strength", "histogram"] = "strength"
    boards: int | None = None  # sample size, where the boards are too many to enumerate
    seed: int = 0
    textures: tuple[int, ...] | None = None  # children per class of boards in each round
    # If set, `textures` are a round's classes in all, and `counts` the buckets inside each.
    recall: Literal["imperfect"] | None = None


@dataclass(frozen=True)
class Rake:
    """The house's share of the pot."""

    rate: float
    cap: float | None = None
    needs_board: bool | None = None  # "no flop, no drop"


@dataclass(frozen=True)
class Tournament:
    """What turns the chips into prizes."""

    prizes: tuple[float, ...]  # from the first place on
    stacks: tuple[float, float]  # the two players' chips before the hand
    others: tuple[float, ...]  # everyone else's after it


@dataclass(frozen=True)
class Lock:
    """Fixed play at one node. Where locks overlap, the later one counts."""

    history: str
    play: tuple[tuple[str, float], ...]  # actions and their probabilities; others have none
    board: tuple[int, ...] = ()  # the cards dealt in play that it starts with, in dealing order
    hands: tuple[Hand, ...] | None = None
    # In place of `play`, each hand's own: the arrays of a `HandPlay`, which are stored apart.
    by_hand: Any = field(default=None, compare=False, repr=False)


@dataclass(frozen=True)
class Rules:
    """Equal rules are the same game."""

    deck: tuple[int, ...]  # ascending, with the cards of `board`
    hole_cards: int
    rounds: tuple[Round, ...]
    ranking: Ranking = "standard"
    ante: float = 0.0  # each player's, with half the dead money; half of a spot's pot
    blinds: tuple[float, float] = (0.0, 0.0)
    stacks: tuple[float, float] | None = None  # before antes and blinds
    board: tuple[int, ...] = ()  # a spot's cards that are already out
    ranges: tuple[Range, Range] | None = None  # no hand holds a card of `board`
    isomorphism: bool = True
    abstraction: Buckets | Literal["none", "gameshrink"] = "none"
    edition: int = EDITION
    # `sizing.py` says how these shape a no-limit size.
    chip: float | None = None
    drops_small_sizes: bool | None = None
    allin_force: float | None = None
    allin_committed: float | None = None
    merge: float | None = None
    # Histories whose last action is put in or taken out.
    add: tuple[str, ...] | None = None
    remove: tuple[str, ...] | None = None
    rake: Rake | None = None
    locks: tuple[Lock, ...] | None = None
    conventions: Conventions | None = None  # another solver's, for sizes
    antes: tuple[float, float] | None = None  # if they differ; `ante` is then their mean
    suit_changes: tuple[SuitChange, ...] | None = None  # if only some may merge deals
    dead: float | None = None  # from players who are out of the hand
    big_blind: float | None = None  # the table's, if it is not the larger of `blinds`
    icm: Tournament | None = None

    @property
    def is_spot(self) -> bool:
        return bool(self.board)

    @property
    def forgets(self) -> bool:
        return isinstance(self.abstraction, Buckets) and bool(self.abstraction.recall)

    @property
    def largest_blind(self) -> float:
        return self.big_blind or max(self.blinds)

    def in_edition(self, edition: int) -> "Rules":
        """The rules that an earlier release read from the same file."""
        if edition >= self.edition:
            return self
        rounds = self.rounds
        if edition == 1:
            rounds = tuple(replace(round_, max_actions=None) for round_ in rounds)
        return replace(self, rounds=rounds, edition=edition)

    def ante_saved(self, player: int) -> float:
        """What the opponent pays of the player's `ante`, and the player gains whatever follows."""
        return self.ante - self.antes[player] if self.antes else 0.0

    def rake_on(self, pot: float, folded_in: int | None = None) -> float:
        """Of a hand that ends with a fold in that round, or else at a showdown."""
        played = self.rounds if folded_in is None else self.rounds[: folded_in + 1]
        has_board = self.board or any(round_.board_cards for round_ in played)
        if not self.rake or (self.rake.needs_board and not has_board):
            return 0.0
        taken = self.rake.rate * pot
        return taken if self.rake.cap is None else min(taken, self.rake.cap)
