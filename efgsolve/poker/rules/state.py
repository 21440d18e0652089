"""Where the betting stands. Many histories may lead to one state."""

from typing import Literal, NamedTuple

from efgsolve.poker.rules.history import Step
from efgsolve.poker.rules.model import RAISE_NAMES

Kind = Literal["decision", "fold", "showdown"]
ChipsByPlayer = tuple[float, float]  # one amount for each player


class Edit(NamedTuple):
    """An entry of the rules' `add` or `remove`, some way along its history."""

    key: str
    number: int
    steps: tuple[Step, ...]
    taken: int = 0  # of the steps


class State(NamedTuple):
    kind: Kind
    round: int
    player: int
    settled: float  # what each player put in before this round
    wagers: ChipsByPlayer  # this round's
    bets: int = 0  # bets and raises so far in this round
    actions: int = 0  # of any kind so far in this round
    may_donk: bool = False  # whether the player opens the round after calling in the last
    was_raised: bool = False  # in any round; noted only where sizes depend on it
    edits: tuple[Edit, ...] = ()  # those whose history passes through here

    @property
    def highest(self) -> float:
        return max(self.wagers)

    @property
    def called_pot(self) -> float:
        """The pot once the player has called."""
        return 2 * (self.settled + self.highest)

    @property
    def raise_name(self) -> str | None:
        """What a raise would be called, were this the first round."""
        number = self.bets + 1 if self.bets else min(self.actions, 1)
        return RAISE_NAMES[number] if number < len(RAISE_NAMES) else None

    def wagering(self, player: int, total: float) -> "State":
        other = self.wagers[1 - player]
        return self._replace(wagers=(other, total) if player else (total, other))
