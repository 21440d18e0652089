"""The legal moves at each state of the betting."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

from efgsolve.errors import InputError
from efgsolve.poker.rules.history import (
    SIZED,
    STEP,
    RuleError,
    action_index,
    after,
    chips_text,
    tidy,
)
from efgsolve.poker.rules.model import Rules
from efgsolve.poker.rules.sizing import Sizer
from efgsolve.poker.rules.state import Chips, Edit, State

MAX_NODES = 500_000
ALL_IN_WORDS = ("a", "allin")

Moves = dict[str, State]  # fold, then check or call, then sizes ascending


class TreeTooLargeError(InputError):
    pass


def check_size(nodes: float) -> None:
    if nodes > MAX_NODES:
        raise TreeTooLargeError(f"the betting tree has more than {MAX_NODES:,} nodes")


class Referee:
    def __init__(self, rules: Rules) -> None:
        self.rules = rules
        self.sizer = Sizer(rules)
        self.all_in = self.sizer.all_in

    def start(self) -> State:
        rules = self.rules
        edits = tuple(
            Edit(key, number, tuple(word for word, _ in STEP.findall(history)))
            for key, histories in (("add", rules.add), ("remove", rules.remove))
            for number, history in enumerate(histories or ())
        )
        ante = min(rules.ante, *self.sizer.stacks)
        state = State("decision", 0, rules.rounds[0].first, ante, (0.0, 0.0), edits=edits)
        for player, blind in enumerate(rules.blinds):
            state = state.wagering(player, min(blind, self.all_in(state, player)))
        if not self._someone_all_in(state):
            return state
        for player in (0, 1):
            if state.wagers[player] < min(state.wagers[1 - player], self.all_in(state, player)):
                return state._replace(player=player)
        return state._replace(kind="showdown")

    def committed(self, state: State) -> Chips:
        return tidy(state.settled + state.wagers[0]), tidy(state.settled + state.wagers[1])

    def moves(self, state: State) -> Moves:
        """The actions at a state, and the state that each one leads to."""
        plain = state._replace(edits=()) if state.edits else state
        moves = {}
        if state.kind == "decision":
            moves = self._moves(plain, sorted({*self._raise_totals(plain), *self._added(state)}))
        return _edited(moves, state.edits) if state.edits else moves

    def _moves(self, state: State, totals: list[float]) -> Moves:
        player, highest = state.player, state.highest
        state = state._replace(may_donk=False)
        if state.wagers[player] < highest:
            moves = {"f": state._replace(kind="fold"), "c": self._after_call(state)}
        else:
            moves = {"x": self._after_call(state)}
        raised = state._replace(player=1 - player, bets=state.bets + 1, actions=state.actions + 1)
        for total in totals:
            moves[("r" if highest else "b") + chips_text(total)] = raised.wagering(player, total)
        return moves

    def _after_call(self, state: State) -> State:
        caller, is_check = state.player, state.wagers[state.player] == state.highest
        total = min(state.highest, self.all_in(state, caller))
        state = state.wagering(caller, total)
        if self._someone_all_in(state):
            return state._replace(kind="showdown")
        if not state.actions:
            return state._replace(player=1 - caller, actions=1)
        if state.round + 1 == len(self.rules.rounds):
            return state._replace(kind="showdown")
        following = self.rules.rounds[state.round + 1]
        may_donk = following.donks is not None and following.first == caller and not is_check
        settled = tidy(state.settled + total)
        return State(
            "decision", state.round + 1, following.first, settled, (0.0, 0.0), may_donk=may_donk
        )

    def _raise_totals(self, state: State) -> list[float]:
        """What the player's wager for this round may be raised to."""
        round_, highest = self.rules.rounds[state.round], state.highest
        all_in = self.all_in(state, state.player)
        allowed = min(
            math.inf if round_.max_bets is None else round_.max_bets - state.bets,
            math.inf if round_.max_actions is None else round_.max_actions - state.actions - 1,
        )
        if allowed < 1 or not self._can_raise(state):
            return []
        if round_.bet is not None:
            affordable = (min(self.sizer.stacks) - state.settled - highest) / round_.bet
            check_size(3 * min(allowed, affordable))  # each raise brings a fold and a call
            return [min(tidy(highest + round_.bet), all_in)]
        sizes = (round_.raises if highest else round_.bets)[state.player]
        if state.may_donk:
            sizes = round_.donks or ()
        if any(size.unit == "every" for size in sizes):
            least = self.sizer.least_total(state, as_acpc=True)
            check_size(3 * (all_in - least))
            return [*map(float, range(math.ceil(least), math.ceil(all_in))), all_in]
        return self.sizer.totals(sizes, state)

    def _added(self, state: State) -> Iterator[float]:
        """The totals that the rules' `add` puts in here."""
        for edit in state.edits:
            if edit.key == "add" and edit.taken == len(edit.steps) - 1:
                with _blaming(edit) as history:
                    yield self._added_total(edit.steps[-1].lower(), state, after(history))

    def _added_total(self, word: str, state: State, where: str) -> float:
        if not self._can_raise(state):
            raise InputError(f"nobody can bet or raise {where}")
        all_in, letter = self.all_in(state, state.player), "r" if state.highest else "b"
        least = min(self.sizer.least_total(state), all_in)
        sized = SIZED.fullmatch(word)
        if word in ALL_IN_WORDS and all_in < math.inf:
            return all_in
        if not (sized and sized[1] == letter and least <= float(sized[2]) <= all_in):
            most = f"to {letter}{chips_text(all_in)}" if all_in < math.inf else "up"
            legal = f"{letter}{chips_text(least)} {most}"
            raise InputError(f"{word[:40]!r} cannot be added {where}; the sizes go from {legal}")
        return float(sized[2])

    def _can_raise(self, state: State) -> bool:
        return self.all_in(state, state.player) > state.highest and not self._someone_all_in(state)

    def _someone_all_in(self, state: State) -> bool:
        first, second = state.wagers
        return first >= self.all_in(state, 0) or second >= self.all_in(state, 1)


def _edited(moves: Moves, edits: tuple[Edit, ...]) -> Moves:
    """Without the moves that are removed here, and with the other edits passed on."""
    actions, removals = list(moves), {}
    for edit in edits:
        is_last = edit.taken == len(edit.steps) - 1
        if is_last and edit.key == "add" and moves:
            continue
        with _blaming(edit) as history:
            action = actions[action_index(actions, edit.steps[edit.taken], history)]
        if is_last:
            removals[action] = edit
        else:
            onward = edit._replace(taken=edit.taken + 1)
            moves[action] = moves[action]._replace(edits=(*moves[action].edits, onward))
    for action, removal in removals.items():
        for edit in moves.pop(action).edits:
            if edit.key == "add":
                raise RuleError("this goes through an action that is removed", "add", edit.number)
        if not moves:
            raise RuleError("this leaves the player no action at all", "remove", removal.number)
    return moves


@contextmanager
def _blaming(edit: Edit) -> Iterator[str]:
    """Gives the history so far."""
    try:
        yield "-".join(edit.steps[: edit.taken])
    except InputError as error:
        raise RuleError(error.cause, edit.key, edit.number) from None
