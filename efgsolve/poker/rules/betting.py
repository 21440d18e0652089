"""The betting tree: every sequence of checks, bets, calls and folds, whatever the cards."""

import functools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, NamedTuple

from efgsolve.errors import InputError
from efgsolve.poker.rules.model import BetSize, Rules

MAX_NODES = 500_000

Kind = Literal["decision", "fold", "showdown"]
Chips = tuple[float, float]  # one amount for each player


class TreeTooLargeError(InputError):
    pass


@dataclass(slots=True)
class BettingNode:
    kind: Kind
    round: int  # of a terminal: the round in which the betting ended
    player: int  # who acts, or who folded; at a showdown, who acted last
    parent: int  # -1 at the root
    committed: Chips  # antes included; the smaller amount is what a terminal's loser pays
    actions: tuple[str, ...] = ()  # fold, then check or call, then sizes ascending
    children: tuple[int, ...] = ()

    @property
    def pot(self) -> float:
        """Once the betting is over, without the chips that nobody called."""
        return round(
            sum(self.committed) if self.kind == "decision" else 2 * min(self.committed), 12
        )


@dataclass(frozen=True)
class BettingTree:
    nodes: list[BettingNode]  # depth first, each node before its children

    def history(self, index: int) -> str:
        """The actions that lead to a node, such as `x-b2-c/b4`."""
        steps = []
        while (node := self.nodes[index]).parent >= 0:
            parent = self.nodes[node.parent]
            action = parent.actions[parent.children.index(index)]
            steps.append(action + ("/" if node.round > parent.round else "-"))
            index = node.parent
        return "".join(reversed(steps)).removesuffix("-")


def build_tree(rules: Rules) -> BettingTree:
    """Raises `TreeTooLargeError` if the tree has more than `MAX_NODES` nodes."""
    referee = _Referee(rules)
    moves = functools.cache(referee.moves)  # many lines lead to the same pot
    _check_tree_size(referee.start(), moves, pot_matters=rules.stacks is not None)
    nodes: list[BettingNode] = []
    children: dict[int, list[int]] = {}
    pending = [(referee.start(), -1)]
    while pending:
        state, parent = pending.pop()
        actions, successors = moves(state)
        index = len(nodes)
        committed = referee.committed(state)
        nodes.append(BettingNode(state.kind, state.round, state.player, parent, committed, actions))
        children.setdefault(parent, []).append(index)
        pending += [(successor, index) for successor in reversed(successors)]
    del children[-1]
    for parent, indices in children.items():
        nodes[parent].children = tuple(indices)
    return BettingTree(nodes)


@functools.lru_cache(maxsize=4096)
def chips_text(amount: float) -> str:
    """An amount with no exponent, whose sign would read as the `-` between two actions."""
    return format(Decimal(repr(float(amount))).normalize(), "f")


class _State(NamedTuple):
    kind: Kind
    round: int
    player: int
    settled: float  # what each player put in before this round
    wagers: Chips  # this round's
    bets: int = 0  # bets and raises so far in this round
    actions: int = 0  # of any kind so far in this round


_Moves = tuple[tuple[str, ...], tuple[_State, ...]]


class _Referee:
    """The legal moves under one set of rules."""

    def __init__(self, rules: Rules) -> None:
        self.rules = rules
        self.stacks = rules.stacks or (math.inf, math.inf)
        self.smallest_bet = max(rules.blinds) or 1.0
        amounts = (2 * rules.ante, *rules.blinds, *(stack - rules.ante for stack in self.stacks))
        self.whole_chips = all(_tidy(amount) % 1 == 0 for amount in amounts)

    def start(self) -> _State:
        first = self.rules.rounds[0].first
        state = _State("decision", 0, first, min(self.rules.ante, *self.stacks), (0.0, 0.0))
        for player, blind in enumerate(self.rules.blinds):
            state = _wagering(state, player, min(blind, self._all_in(state, player)))
        if not self._someone_all_in(state):
            return state
        for player in (0, 1):
            if state.wagers[player] < min(state.wagers[1 - player], self._all_in(state, player)):
                return state._replace(player=player)
        return state._replace(kind="showdown")

    def committed(self, state: _State) -> Chips:
        return _tidy(state.settled + state.wagers[0]), _tidy(state.settled + state.wagers[1])

    def moves(self, state: _State) -> _Moves:
        """The actions at a node, and the state that each one leads to."""
        moves = dict(self._moves(state)) if state.kind == "decision" else {}
        return tuple(moves), tuple(moves.values())

    def _moves(self, state: _State) -> Iterator[tuple[str, _State]]:
        player, highest = state.player, max(state.wagers)
        facing_bet = state.wagers[player] < highest
        if facing_bet:
            yield "f", state._replace(kind="fold")
        yield "c" if facing_bet else "x", self._after_call(state)
        raised = state._replace(player=1 - player, bets=state.bets + 1, actions=state.actions + 1)
        for total in self._raise_totals(state):
            yield ("r" if highest else "b") + chips_text(total), _wagering(raised, player, total)

    def _after_call(self, state: _State) -> _State:
        total = min(max(state.wagers), self._all_in(state, state.player))
        state = _wagering(state, state.player, total)
        if self._someone_all_in(state):
            return state._replace(kind="showdown")
        if not state.actions:
            return state._replace(player=1 - state.player, actions=1)
        following = state.round + 1
        if following == len(self.rules.rounds):
            return state._replace(kind="showdown")
        first = self.rules.rounds[following].first
        return _State("decision", following, first, _tidy(state.settled + total), (0.0, 0.0))

    def _raise_totals(self, state: _State) -> list[float]:
        """What the player's wager for this round may be raised to, ascending."""
        round_, highest = self.rules.rounds[state.round], max(state.wagers)
        all_in = self._all_in(state, state.player)
        allowed = min(
            math.inf if round_.max_bets is None else round_.max_bets - state.bets,
            math.inf if round_.max_actions is None else round_.max_actions - state.actions - 1,
        )
        if allowed < 1 or all_in <= highest or self._someone_all_in(state):
            return []
        if round_.bet is not None:
            affordable = (min(self.stacks) - state.settled - highest) / round_.bet
            _check_raises(min(allowed, affordable))
            return [min(_tidy(highest + round_.bet), all_in)]
        sizes = (round_.raises if highest else round_.bets)[state.player]
        return sorted({total for size in sizes for total in self._totals(size, state)})

    def _totals(self, size: BetSize, state: _State) -> list[float]:
        highest, all_in = max(state.wagers), self._all_in(state, state.player)
        match size.unit:
            case "allin":
                return [all_in]
            case "every":
                return self._every_total(state)
            case "pot":
                total = highest + size.amount * 2 * (state.settled + highest)
            case "times":
                total = size.amount * highest
            case "chips":
                total = size.amount
        total = _tidy(min(total, all_in))
        if self.whole_chips:
            total = float(math.floor(total + 0.5))
        smallest = self._smallest_total(state, raised_from=state.wagers[state.player])
        return [min(max(total, smallest), all_in)]

    def _every_total(self, state: _State) -> list[float]:
        """The ACPC's rule, in which completing a blind is no part of the raise to be matched."""
        big_blind = 0 if state.round else max(self.rules.blinds)
        smallest = self._smallest_total(state, max(state.wagers[state.player], big_blind))
        all_in = self._all_in(state, state.player)
        _check_raises(all_in - smallest)
        return [*map(float, range(math.ceil(smallest), math.ceil(all_in))), all_in]

    def _smallest_total(self, state: _State, raised_from: float) -> float:
        highest = max(state.wagers)
        return _tidy(highest + max(highest - raised_from, self.smallest_bet))

    def _all_in(self, state: _State, player: int) -> float:
        """The wager for this round that takes all of a player's chips."""
        return _tidy(self.stacks[player] - state.settled)

    def _someone_all_in(self, state: _State) -> bool:
        first, second = state.wagers
        return first >= self._all_in(state, 0) or second >= self._all_in(state, 1)


def _wagering(state: _State, player: int, total: float) -> _State:
    other = state.wagers[1 - player]
    return state._replace(wagers=(other, total) if player else (total, other))


@functools.lru_cache(maxsize=4096)
def _tidy(amount: float) -> float:
    """Drop binary noise, so that 0.1 + 0.2 chips are 0.3 and 35% of 90 is a true half."""
    return float(f"{amount:.13g}")


def _check_tree_size(root: _State, moves: Callable[[_State], _Moves], pot_matters: bool) -> None:
    """Count each state's subtree once, so that a tree that explodes is refused unbuilt."""
    descendants: dict[_State, int] = {}
    count = 1
    pending = [(root, 0)]  # a state to enter, or one to leave with the count at its entry
    while pending:
        state, count_at_entry = pending.pop()
        state = state if pot_matters else state._replace(settled=0.0)
        if count_at_entry:
            descendants[state] = count - count_at_entry
        elif state in descendants:
            count += descendants[state]
        else:
            _, successors = moves(state)
            pending.append((state, count))
            pending += [(child, 0) for child in successors if child.kind == "decision"]
            count += len(successors)
        _check_size(count)


def _check_raises(raises: float) -> None:
    _check_size(3 * raises)  # each brings a fold and a call


def _check_size(nodes: float) -> None:
    if nodes > MAX_NODES:
        raise TreeTooLargeError(f"the betting tree has more than {MAX_NODES:,} nodes")
