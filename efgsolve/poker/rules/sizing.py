"""From a round's no-limit sizes to the totals that a player may raise the round's wager to.

In order: compute each size; round it to the chip; lift it to the least raise, or drop it; cap it at
the stack; turn it into an all-in if it comes close enough; drop repeats; merge those that are
close.
"""

import math
from collections.abc import Sequence

from efgsolve.poker.rules.history import chips_text, tidy
from efgsolve.poker.rules.model import BetSize, Rules
from efgsolve.poker.rules.state import State

NOTICEABLE = 0.05  # the share by which rounding may move a size unremarked


def usual_chip(rules: Rules) -> float:
    """1 if the pot, the blinds and the stacks are whole; otherwise 0, for no rounding."""
    behind = (stack - rules.ante for stack in rules.stacks or (math.inf,))
    return float(all(tidy(amount) % 1 == 0 for amount in (2 * rules.ante, *rules.blinds, *behind)))


class Sizer:
    def __init__(self, rules: Rules) -> None:
        self.rules = rules
        self.stacks = rules.stacks or (math.inf, math.inf)
        self.chip = rules.chip or usual_chip(rules)
        self.least_bet = max(rules.largest_blind, self.chip)
        if rules.edition == 1:
            self.least_bet = max(rules.blinds) or 1.0
        self.surprises: dict[str, str] = {}  # the first of each kind, in words

    def all_in(self, state: State, player: int) -> float:
        """The wager for this round that takes all of a player's chips."""
        return tidy(self.stacks[player] - state.settled)

    def least_total(self, state: State, as_acpc: bool = False) -> float:
        """A raise matches the last one, of which completing a blind is no part."""
        raised_from = state.wagers[state.player]
        if state.round == 0 and (as_acpc or self.rules.edition > 1):
            raised_from = max(raised_from, *self.rules.blinds)
        return tidy(state.highest + max(state.highest - raised_from, self.least_bet))

    def totals(self, sizes: Sequence[BetSize], state: State) -> list[float]:
        """Ascending."""
        all_in, least = self.all_in(state, state.player), self.least_total(state)
        exact_by_total: dict[float, float] = {}
        for size in sizes:
            if not self._is_offered(size, state):
                continue
            exact = tidy(min(self._exact_total(size, state), all_in))
            total = all_in if exact == all_in else min(self._rounded_total(size, state), all_in)
            if self.rules.drops_small_sizes and self._is_too_small(total, state):
                self.surprises.setdefault("dropped", f"{_example(exact, state)} is too small")
                continue
            total = min(max(total, least), all_in)
            if self._is_as_good_as_all_in(total, state):
                total = all_in
            elif exact >= least or least <= self.chip:  # any change is the chip's doing
                self._note_rounding(exact, total, exact_by_total.get(total, exact), state)
            exact_by_total[total] = exact
        return self._merged(sorted(exact_by_total), state)

    def is_lifted(self, size: BetSize, state: State) -> bool:
        """Whether the size falls short of the least raise, though the stack would allow it."""
        least = min(self.least_total(state), self.all_in(state, state.player))
        return size.unit != "geometric" and tidy(self._exact_total(size, state)) < least

    def _is_offered(self, size: BetSize, state: State) -> bool:
        if size.until_bets is not None and state.bets > size.until_bets:
            return False
        return size.unit != "allin" or size.most is None or self._all_in_is_within(size.most, state)

    def _all_in_is_within(self, share: float, state: State) -> bool:
        limit = state.highest + self._rounded(share * state.called_pot)
        return self.all_in(state, state.player) <= tidy(limit)

    def _is_too_small(self, total: float, state: State) -> bool:
        return total < self.least_total(state)

    def _exact_total(self, size: BetSize, state: State) -> float:
        return sum(self._parts(size, state))

    def _rounded_total(self, size: BetSize, state: State) -> float:
        return self._rounded(tidy(self._exact_total(size, state)))

    def _parts(self, size: BetSize, state: State) -> tuple[float, float]:
        """The total, as the wager that a size counts from and what it adds to that."""
        match size.unit:
            case "pot":
                return state.highest, size.amount * state.called_pot
            case "geometric":
                return state.highest, self._geometric_share(size, state) * state.called_pot
            case "by":
                return state.highest, size.amount
            case "times":
                return 0.0, size.amount * state.highest
            case "chips":
                return 0.0, size.amount
        return 0.0, math.inf

    def _geometric_share(self, size: BetSize, state: State) -> float:
        """The share s of the pot with which n called bets get the stack in: pot (1 + 2 s)^n."""
        to_come = sum(round_.max_bets != 0 for round_ in self.rules.rounds[state.round :])
        bets = max((size.amount or to_come) - self._geometric_bets_made(state), 1)
        growth = 2 * min(self.stacks) / state.called_pot if state.called_pot else 1.0
        return min((growth ** (1 / bets) - 1) / 2, math.inf if size.most is None else size.most)

    def _geometric_bets_made(self, state: State) -> int:
        return max(state.bets - 1, 0)

    def _rounded(self, amount: float) -> float:
        if not self.chip:
            return tidy(amount)
        return tidy(math.floor(tidy(amount / self.chip) + 0.5) * self.chip)

    def _is_as_good_as_all_in(self, total: float, state: State) -> bool:
        force, committed = self.rules.allin_force, self.rules.allin_committed
        left, put_in = self.all_in(state, state.player) - total, state.settled + total
        if tidy(left) <= self._rounded((force or 0) * 2 * put_in):
            return True
        behind = self.stacks[state.player] - self.rules.ante
        return committed is not None and self._passes(put_in - self.rules.ante, committed * behind)

    def _passes(self, amount: float, threshold: float) -> bool:
        return tidy(amount) >= tidy(threshold)

    def _merged(self, totals: list[float], state: State) -> list[float]:
        """From the largest down, drop y if (1 + x) / (1 + y) <= 1 + merge, in shares of the pot."""
        if not self.rules.merge:
            return totals
        kept, base = totals[-1:], state.called_pot - state.highest
        for total in reversed(totals[:-1]):
            if not self._passes((1 + self.rules.merge) * (base + total), base + kept[-1]):
                kept.append(total)
        return kept[::-1]

    def _note_rounding(self, exact: float, total: float, earlier: float, state: State) -> None:
        """`earlier` is the exact amount of an earlier size with this total."""
        if earlier != exact and "merged" not in self.surprises:
            both = f"{_example(earlier, state)} and one of {exact:.6g}"
            self.surprises["merged"] = f"{both} both become {chips_text(total)}"
        if abs(total - exact) > NOTICEABLE * (exact - state.highest):
            moved = f"{_example(exact, state)} becomes {chips_text(total)}"
            self.surprises.setdefault("moved", moved)


def _example(total: float, state: State) -> str:
    pot = 2 * state.settled + sum(state.wagers)
    return f"in a pot of {pot:.6g}, {'a raise to' if state.highest else 'a bet of'} {total:.6g}"
