"""The legal moves at each state of the betting."""

import math
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager

from efgsolve.errors import InputError, excerpt
from efgsolve.poker.rules.conventions import sizer_of
from efgsolve.poker.rules.history import (
    Menu,
    RuleError,
    Step,
    after,
    chips_text,
    read_history,
    tidy,
)
from efgsolve.poker.rules.model import BetSize, Rules
from efgsolve.poker.rules.size_words import read_size
from efgsolve.poker.rules.state import ChipsByPlayer, Edit, State

MAX_NODES = 500_000

Moves = dict[str, State]  # fold, then check or call, then sizes ascending


class TreeTooLargeError(InputError):
    pass


def check_size(nodes: float) -> None:
    if nodes > MAX_NODES:
        raise TreeTooLargeError(f"the betting tree has more than {MAX_NODES:,} nodes")


class Referee:
    def __init__(self, rules: Rules) -> None:
        self.rules = rules
        self.sizer = sizer_of(rules)
        self.all_in = self.sizer.all_in
        self._notes_raises = any(r.bets_after_raise or r.raises_after_raise for r in rules.rounds)

    def start(self) -> State:
        rules = self.rules
        edits = tuple(
            Edit(key, number, read_history(history).steps)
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
        if edits:
            self.sizer.surprises["unedited"] = "both are all-in at the start, so no line is edited"
        return state._replace(kind="showdown", edits=())

    def committed(self, state: State) -> ChipsByPlayer:
        return tidy(state.settled + state.wagers[0]), tidy(state.settled + state.wagers[1])

    def moves(self, state: State) -> Moves:
        """The actions at a state, and the state that each one leads to."""
        plain = state._replace(edits=()) if state.edits else state
        moves = {}
        if state.kind == "decision":
            moves = self._moves(plain, sorted({*self._raise_totals(plain), *self._added(state)}))
        return self._edited(moves, state) if state.edits else moves

    def menu(self, state: State, actions: tuple[str, ...]) -> Menu:
        earlier, all_in = tidy(state.settled - self.rules.ante), self.all_in(state, state.player)
        return Menu(actions, earlier, all_in, state.highest, state.called_pot)

    def _moves(self, state: State, totals: list[float]) -> Moves:
        player, highest = state.player, state.highest
        state = state._replace(may_donk=False)
        if state.wagers[player] < highest:
            moves = {"f": state._replace(kind="fold"), "c": self._after_call(state)}
        else:
            moves = {"x": self._after_call(state)}
        raised = state._replace(player=1 - player, bets=state.bets + 1, actions=state.actions + 1)
        if highest and self._notes_raises:
            raised = raised._replace(was_raised=True)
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
        opened = State("decision", state.round + 1, following.first, settled, (0.0, 0.0))
        return opened._replace(may_donk=may_donk, was_raised=state.was_raised)

    def _raise_totals(self, state: State) -> list[float]:
        """What the player's wager for this round may be raised to."""
        round_, highest = self.rules.rounds[state.round], state.highest
        all_in = self.all_in(state, state.player)
        allowed = min(
            math.inf if round_.max_bets is None else round_.max_bets - state.bets,
            math.inf if round_.max_actions is None else round_.max_actions - state.actions - 1,
        )
        if allowed < 1 or not self.can_raise(state):
            return []
        if round_.bet is not None:
            affordable = (min(self.sizer.stacks) - state.settled - highest) / round_.bet
            check_size(3 * min(allowed, affordable))  # each raise brings a fold and a call
            return [min(tidy(highest + round_.bet), all_in)]
        if round_.allin_at and state.bets + 1 >= round_.allin_at:
            return [all_in]
        sizes = self._sizes(state)
        if any(size.unit == "every" for size in sizes):
            least = self.sizer.least_total(state, as_acpc=True)
            check_size(3 * (all_in - least))
            return [*map(float, range(math.ceil(least), math.ceil(all_in))), all_in]
        return self.sizer.totals(sizes, state)

    def _sizes(self, state: State) -> tuple[BetSize, ...]:
        round_ = self.rules.rounds[state.round]
        for named in round_.named_raises or ():
            if (named.name, named.player) == (state.raise_name, state.player):
                return named.sizes
        if state.may_donk:
            return round_.donks or ()
        usual = round_.raises if state.highest else round_.bets
        after_raise = round_.raises_after_raise if state.highest else round_.bets_after_raise
        return (after_raise if state.was_raised and after_raise else usual)[state.player]

    def _added(self, state: State) -> Iterator[float]:
        """The totals that the rules' `add` puts in here."""
        for edit in state.edits:
            if edit.key == "add" and edit.taken == len(edit.steps) - 1:
                with _blaming(edit) as history:
                    yield self._added_total(edit.steps[-1], state, after(history))

    def _added_total(self, step: Step, state: State, where: str) -> float:
        if not self.can_raise(state):
            raise InputError(f"nobody can bet or raise {where}")
        all_in, letter = self.all_in(state, state.player), "r" if state.highest else "b"
        least = min(self.sizer.least_total(state), all_in)
        total = self.menu(state, ()).total_of(self.in_chips(step, state))
        if letter not in step.letters or total is None or not least <= total <= min(all_in, 1e300):
            most = f"to {letter}{chips_text(all_in)}" if all_in < math.inf else "up"
            legal = f"the sizes go from {letter}{chips_text(least)} {most}"
            raise InputError(f"{excerpt(step.text)} cannot be added {where}; {legal}")
        return total

    def in_chips(self, step: Step, state: State) -> Step:
        """A step such as `b50%` names the bet that this size would give here."""
        if not step.size or state.kind != "decision":
            return step
        totals = self.sizer.totals([read_size(step.size, is_raise=bool(state.highest))], state)
        return step._replace(size="", total=totals[0] if totals else math.inf)

    def _edited(self, moves: Moves, state: State) -> Moves:
        """Without the moves that are removed here, and with the other edits passed on."""
        menu, removals, onward = self.menu(state, tuple(moves)), {}, defaultdict(list)
        for edit in state.edits:
            is_last = edit.taken == len(edit.steps) - 1
            if is_last and edit.key == "add" and moves:
                continue
            with _blaming(edit) as history:
                step = self.in_chips(edit.steps[edit.taken], state)
                action = menu.actions[menu.find(step, history)]
            if not is_last:
                onward[action].append(edit._replace(taken=edit.taken + 1))
            elif action == "c" and self._limp_is_all_in(state):
                self.sizer.surprises["unedited"] = "the call is an all-in, so it is not removed"
            else:
                removals[action] = edit
        for action, edits in onward.items():
            moves[action] = moves[action]._replace(edits=tuple(edits))
        for action, removal in removals.items():
            for edit in moves.pop(action).edits:
                if edit.key == "add":
                    cause = "this goes through an action that is removed"
                    raise RuleError(cause, "add", edit.number)
            if not moves:
                raise RuleError("this leaves the player no action at all", "remove", removal.number)
        return moves

    def _limp_is_all_in(self, state: State) -> bool:
        """Whoever forbids limping means "raise or fold", and here the call stands for the raise."""
        faces_blind = state.round == 0 and not state.bets
        return faces_blind and not self.can_raise(state) and self.rules.edition > 2

    def can_raise(self, state: State) -> bool:
        return self.all_in(state, state.player) > state.highest and not self._someone_all_in(state)

    def _someone_all_in(self, state: State) -> bool:
        first, second = state.wagers
        return first >= self.all_in(state, 0) or second >= self.all_in(state, 1)


@contextmanager
def _blaming(edit: Edit) -> Iterator[str]:
    """Gives the history so far."""
    try:
        yield "-".join(step.text for step in edit.steps[: edit.taken])
    except InputError as error:
        raise RuleError(error.cause, edit.key, edit.number) from None
