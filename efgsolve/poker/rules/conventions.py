"""Where other solvers turn a size into chips otherwise than `sizing.py` does."""

import math

from efgsolve.poker.rules.history import tidy
from efgsolve.poker.rules.model import BetSize, Rules
from efgsolve.poker.rules.sizing import Sizer
from efgsolve.poker.rules.state import State


class PioSizer(Sizer):
    def _parts(self, size: BetSize, state: State) -> tuple[float, float]:
        """A multiple is of the amount to call, and comes on top of the player's own wager."""
        if size.unit != "times":
            return super()._parts(size, state)
        own = state.wagers[state.player]
        return own, size.amount * (state.highest - own)

    def _geometric_bets_made(self, state: State) -> int:
        return 0

    def _rounded_total(self, size: BetSize, state: State) -> float:
        """The total since the root is rounded, and a half goes to the even neighbour."""
        earlier = state.settled - self.rules.ante
        total = earlier + self._exact_total(size, state)
        return tidy((round(tidy(total / self.chip)) * self.chip if self.chip else total) - earlier)

    def _all_in_is_within(self, share: float, state: State) -> bool:
        behind = self.all_in(state, state.player) - state.highest
        return self._passes(share * state.called_pot, behind)

    def _passes(self, amount: float, threshold: float) -> bool:
        return tidy(amount) > tidy(threshold)


class PostflopSolverSizer(Sizer):
    """Doubles are rounded as they come: 35% of 90 is 31.499999999999996, and gives 31."""

    def _rounded_total(self, size: BetSize, state: State) -> float:
        wager, added = self._parts(size, state)
        return tidy(wager + self._rounded(added))

    def _rounded(self, amount: float) -> float:
        return tidy(math.floor(amount / self.chip + 0.5) * self.chip if self.chip else amount)


class TexasSolverSizer(PostflopSolverSizer):
    def _is_too_small(self, total: float, state: State) -> bool:
        """The all-in threshold comes first."""
        if self._is_as_good_as_all_in(total, state):
            total = self.all_in(state, state.player)
        return super()._is_too_small(total, state)


SIZERS = {"pio": PioSizer, "postflop-solver": PostflopSolverSizer, "texassolver": TexasSolverSizer}


def sizer_of(rules: Rules) -> Sizer:
    return SIZERS[rules.conventions](rules) if rules.conventions else Sizer(rules)
