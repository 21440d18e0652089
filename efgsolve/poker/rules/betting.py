"""The betting tree: every sequence of checks, bets, calls and folds, whatever the cards."""

import functools
import weakref
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from efgsolve.errors import InputError
from efgsolve.poker.rules.history import Menu, Step, read_history
from efgsolve.poker.rules.model import Rules
from efgsolve.poker.rules.referee import Moves, Referee, check_size
from efgsolve.poker.rules.state import ChipsByPlayer, Kind, State

NO_ACTIONS = Menu(())
Result = TypeVar("Result")


@dataclass(slots=True)
class BettingNode:
    """A decision or a terminal, whatever the cards."""

    kind: Kind
    round: int  # of a terminal: the round in which the betting ended
    player: int  # who acts, or who folded; at a showdown, who acted last
    parent: int  # -1 at the root
    committed: ChipsByPlayer  # with the mean ante; a terminal's loser pays the smaller amount
    actions: tuple[str, ...] = ()  # fold, then check or call, then sizes ascending
    children: tuple[int, ...] = ()
    menu: Menu = field(default=NO_ACTIONS, compare=False, repr=False)

    @property
    def folded_in(self) -> int | None:
        return self.round if self.kind == "fold" else None

    @property
    def pot(self) -> float:
        """Once the betting is over, without the chips that nobody called."""
        chips = self.committed
        return round(sum(chips) if self.kind == "decision" else 2 * min(chips), 12)


@dataclass(frozen=True)
class BettingTree:
    """All the betting of a game."""

    nodes: list[BettingNode]  # depth first, each node before its children
    surprises: Mapping[str, str] = field(default_factory=dict, compare=False)  # `Sizer`'s
    _derived: dict[Any, Any] = field(default_factory=dict, compare=False, repr=False, init=False)

    @property
    def last_choice(self) -> int:
        """The last round in which anyone can do more than check."""
        return max((node.round for node in self.nodes if set(node.actions) - {"x"}), default=0)

    def derived(self, work_out: Callable[..., Result], *arguments: Hashable) -> Result:
        """`work_out(tree, *arguments)`, once for all the games that share this tree."""
        if (key := (work_out, *arguments)) not in self._derived:
            self._derived[key] = work_out(self, *arguments)
        return self._derived[key]

    def ending_with(self, round_: int) -> "BettingTree":
        """With a showdown in place of the checks of later rounds."""
        nodes = self.nodes
        kept = [0, *(i for i in range(1, len(nodes)) if nodes[nodes[i].parent].round <= round_)]
        numbers = {-1: -1} | {index: number for number, index in enumerate(kept)}

        def renumbered(node: BettingNode) -> BettingNode:
            parent = numbers[node.parent]
            if node.round > round_:
                last_actor = nodes[node.parent].player
                return BettingNode("showdown", round_, last_actor, parent, node.committed)
            return replace(node, parent=parent, children=tuple(numbers[i] for i in node.children))

        return BettingTree([renumbered(nodes[index]) for index in kept], self.surprises)

    def below(self, root: int) -> "BettingTree":
        """The betting from the start of a round on. Node k is this tree's `root + k`."""
        last, start = self.last_below(root), self.nodes[root].round
        nodes = [
            replace(
                node,
                round=node.round - start,
                parent=max(node.parent - root, -1),
                children=tuple(child - root for child in node.children),
            )
            for node in self.nodes[root : last + 1]
        ]
        return BettingTree(nodes)

    def last_below(self, index: int) -> int:
        while self.nodes[index].children:
            index = self.nodes[index].children[-1]
        return index

    def decisions(self, round_: int, player: int) -> list[int]:
        own = (k for k, node in enumerate(self.nodes) if node.actions and node.player == player)
        return [k for k in own if self.nodes[k].round == round_]

    def history(self, index: int) -> str:
        """The actions that lead to a node, such as `x-b2-c/b4`."""
        steps = []
        while (node := self.nodes[index]).parent >= 0:
            parent = self.nodes[node.parent]
            action = parent.actions[parent.children.index(index)]
            steps.append(action + ("/" if node.round > parent.round else "-"))
            index = node.parent
        return "".join(reversed(steps)).removesuffix("-")

    def find(self, history: str) -> int:
        """The node that a history leads to. Its slashes may be left out."""
        return self.follow(read_history(history).steps)

    def follow(self, steps: Iterable[Step], index: int = 0) -> int:
        for step in steps:
            node = self.nodes[index]
            index = node.children[self._action_of(index, step)]
            reached = self.nodes[index]
            if step.ends_round and reached.kind == "decision" and reached.round == node.round:
                cause = f"the round is not over after {self.history(index)!r}"
                raise InputError(f"{cause}: drop the '/' or the card that follows")
        return index

    def find_action(self, index: int, word: str) -> int:
        steps = read_history(word).steps
        return self._action_of(index, steps[0] if len(steps) == 1 else Step(word))

    def _action_of(self, index: int, step: Step) -> int:
        menu = self.nodes[index].menu
        meant = menu.meant_by(step)  # spelling the history out takes longer
        return meant[0] if len(meant) == 1 else menu.find(step, self.history(index))


_in_use: weakref.WeakValueDictionary[Rules, BettingTree] = weakref.WeakValueDictionary()


def build_tree(rules: Rules) -> BettingTree:
    """Raises `TreeTooLargeError`, or `RuleError` for an edit that does not fit the tree.

    Games that differ only in their cards, as those of a batch do, share one.
    """
    betting = replace(rules, board=(), ranges=None, locks=None)
    return _in_use.get(betting) or _in_use.setdefault(betting, _built(betting))


def _built(rules: Rules) -> BettingTree:
    referee = Referee(rules)
    moves = functools.cache(referee.moves)  # many lines lead to the same pot
    _check_tree_size(referee.start(), moves, pot_matters=rules.stacks is not None)
    nodes: list[BettingNode] = []
    children: dict[int, list[int]] = {}
    pending = [(referee.start(), -1)]
    while pending:
        state, parent = pending.pop()
        index, committed, own = len(nodes), referee.committed(state), moves(state)
        node = BettingNode(state.kind, state.round, state.player, parent, committed, (*own,))
        if own:
            node.menu = referee.menu(state, node.actions)
        nodes.append(node)
        children.setdefault(parent, []).append(index)
        pending += [(successor, index) for successor in reversed(own.values())]
    del children[-1]
    for parent, indices in children.items():
        nodes[parent].children = tuple(indices)
    return BettingTree(nodes, referee.sizer.surprises)


def _check_tree_size(root: State, moves: Callable[[State], Moves], pot_matters: bool) -> None:
    """Count each state's subtree once, so that a tree that explodes is refused unbuilt."""
    descendants: dict[State, int] = {}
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
            successors = moves(state).values()
            pending.append((state, count))
            pending += [(child, 0) for child in successors if child.kind == "decision"]
            count += len(successors)
        check_size(count)
