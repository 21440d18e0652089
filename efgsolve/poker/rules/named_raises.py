"""Whether the first round has any use for the sizes of an open, a three-bet and so on.

A short stack is no reason to refuse a size, as one file must serve every depth.
"""

import math
from collections.abc import Collection, Iterator

from efgsolve.poker.rules.history import chips_text
from efgsolve.poker.rules.model import RAISE_NAMES, BetSize, Rules
from efgsolve.poker.rules.referee import Referee
from efgsolve.poker.rules.state import State

TITLES = dict(
    zip(RAISE_NAMES, ("open", "raise a limp", "three-bet", "four-bet", "five-bet"), strict=True)
)


def why_unused(rules: Rules, name: str, players: Collection[int]) -> str | None:
    """Of a list that these players have. An empty one only takes sizes away, and always serves."""
    if not players:
        return "each player has sizes of its own"
    referee = Referee(rules)
    sizes = [
        size for size in _sizes(rules, name, min(players)) if size.unit != "allin" or not size.most
    ]
    states = [s for s in _states(referee) if s.raise_name == name and s.player in players]
    for size in sizes * bool(states):
        if all(referee.sizer.is_lifted(size, state) for state in states):
            least = chips_text(min(map(referee.sizer.least_total, states)))
            return f"one of these sizes is always below the least legal raise, which is to {least}"
    if not sizes or rules.add or not referee.can_raise(referee.start()):
        return None
    reasons = [_why_never(referee, name, player) for player in players]
    return min(reasons, key=lambda reason: "acts" in reason) if all(reasons) else None


def _why_never(referee: Referee, name: str, player: int) -> str:
    """At any depth. Raises alternate, from the opener's or from that after its limp."""
    rules, first = referee.rules, referee.rules.rounds[0]
    bets = max(RAISE_NAMES.index(name), 1)
    if bets > (math.inf if first.max_bets is None else first.max_bets):
        return f"`max_bets` is {first.max_bets}, so nobody can {TITLES[name]}"
    if bets >= (first.allin_at or math.inf):
        return f"`allin_at` is {first.allin_at}, so whoever would {TITLES[name]} is all-in"
    opener = (player + bets - 1) % 2
    chain = ["open" if opener == first.first else "after_limp", *RAISE_NAMES[2 : bets + 1]]
    if chain[-1] != name:
        turn = "second" if name == "open" else "first"
        return f"Player {player + 1} acts {turn}, and cannot {TITLES[name]}"
    if opener != first.first and {"c", "x"}.isdisjoint(referee.moves(referee.start())):
        return f"the limp is removed, so Player {player + 1} cannot {TITLES[name]}"
    for count, earlier in enumerate(chain[:-1]):
        raiser = (opener + count) % 2
        if all(size.unit == "allin" for size in _sizes(rules, earlier, raiser)):
            return f"Player {raiser + 1} has no size but all-in to {TITLES[earlier]} with"
    return ""


def _sizes(rules: Rules, name: str, player: int) -> tuple[BetSize, ...]:
    first = rules.rounds[0]
    named = (
        own.sizes for own in first.named_raises or () if (own.name, own.player) == (name, player)
    )
    is_bet = name in RAISE_NAMES[:2] and not any(rules.blinds)
    return next(named, (first.bets if is_bet else first.raises)[player])


def _states(referee: Referee) -> Iterator[State]:
    """Those of the first round in which a named raise is possible."""
    pending = [referee.start()]
    while pending:
        state = pending.pop()
        if state.kind == "decision" and not state.round and state.raise_name:
            yield from [state] * referee.can_raise(state)
            pending += referee.moves(state).values()
