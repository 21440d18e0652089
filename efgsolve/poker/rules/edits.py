"""Betting trees that share some lines, and the `add` and `remove` that turn one into another."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain

from efgsolve.errors import InputError
from efgsolve.poker.rules.betting import BettingTree, build_tree
from efgsolve.poker.rules.history import RuleError, Step, after, chips_text, read_history
from efgsolve.poker.rules.model import Rules
from efgsolve.poker.rules.referee import Referee
from efgsolve.poker.rules.state import State


def same_nodes(tree: BettingTree, other: BettingTree) -> dict[int, int]:
    """For each node whose history `other` has too, its number there."""
    found, pending = {}, [(0, 0)]
    while pending:
        index, found[index] = pending.pop()
        twin = other.nodes[found[index]]
        theirs = dict(zip(twin.actions, twin.children, strict=True))
        own = zip(tree.nodes[index].actions, tree.nodes[index].children, strict=True)
        pending += [(child, theirs[action]) for action, child in own if action in theirs]
    return found


def lacking(tree: BettingTree, wanted: BettingTree) -> Iterator[tuple[int, str]]:
    """The nodes of `tree` at which `wanted` has a further action, with that action."""
    for index, other in sorted(same_nodes(tree, wanted).items()):
        if own := tree.nodes[index].actions:
            yield from ((index, each) for each in wanted.nodes[other].actions if each not in own)


def with_lines_of(rules: Rules, wanted: BettingTree, only: bool = False) -> Rules:
    """Rules whose tree has all of those lines, and if `only`, no others."""
    while True:
        tree = build_tree(rules)
        missing, spare = list(lacking(tree, wanted)), list(lacking(wanted, tree)) if only else []
        if not (missing or spare):
            return rules
        rules = before = _spelt_out(rules, tree)
        for index, action in missing:
            rules = _with_line(rules, tree, index, action)
        removals = (*(rules.remove or ()), *(_line(wanted, *own) for own in spare))
        if (rules := replace(rules, remove=removals or None)) == before:
            raise InputError(f"{_line(tree, *missing[0])!r} is not a line of this game")


def action_meant(rules: Rules, tree: BettingTree, index: int, step: Step) -> str | None:
    """What a typed step would be called at a decision, be it in the tree or not."""
    node = tree.nodes[index]
    if rules.rounds[node.round].bet is None and step.size:
        referee = Referee(rules)
        step = referee.in_chips(step, _state_at(referee, tree, index))
    call = "c" if node.committed[node.player] < max(node.committed) else "x"
    letter = next(
        (own for own in (call, "f", "r" if node.menu.facing else "b") if own in step.letters), None
    )
    if letter not in ("b", "r"):
        return letter
    total = node.menu.total_of(step)
    return None if total is None else letter + chips_text(total)


def with_action(
    rules: Rules, tree: BettingTree, index: int, action: str
) -> tuple[Rules, BettingTree]:
    """With a legal action that a node lacks. If it is no size, the tree may stay as it is."""
    wider = _with_line(_spelt_out(rules, tree), tree, index, action)
    try:
        return wider, build_tree(wider)
    except RuleError as error:
        legal = error.cause.rpartition("; ")[2]
        raise InputError(
            f"{action[:40]!r} is not legal {after(tree.history(index))}; {legal}"
        ) from None


def _with_line(rules: Rules, tree: BettingTree, index: int, action: str) -> Rules:
    """By taking back its removal, or else by adding a size of no-limit."""
    line, removals = _line(tree, index, action), rules.remove or ()
    if line in removals:
        return replace(rules, remove=tuple(own for own in removals if own != line) or None)
    is_size = action[1:] and rules.rounds[tree.nodes[index].round].bet is None
    added = rules.add or ()
    return replace(rules, add=(*added, line)) if is_size and line not in added else rules


def _spelt_out(rules: Rules, tree: BettingTree) -> Rules:
    """With every size of an edit in chips. A bare `b` would not survive a second size."""
    referee = Referee(rules)

    def spelt(line: str) -> Iterator[str]:
        *before, last = read_history(line).steps
        with suppress(InputError):  # it lies below an action that is removed
            index = tree.follow(before)
            state = _state_at(referee, tree, index)._replace(edits=())
            menu = referee.menu(state, tuple(referee.moves(state)))
            listed = [menu.actions[own] for own in menu.meant_by(last)]
            action = action_meant(rules, tree, index, last) or next(iter(listed), last.text)
            yield _line(tree, index, action)

    add, remove = (
        tuple(chain.from_iterable(map(spelt, own or ()))) for own in (rules.add, rules.remove)
    )
    return replace(rules, add=add or None, remove=remove or None)


def _state_at(referee: Referee, tree: BettingTree, index: int) -> State:
    state = referee.start()
    for step in read_history(tree.history(index)).steps:
        state = referee.moves(state)[step.text]
    return state


def _line(tree: BettingTree, index: int, action: str) -> str:
    history = tree.history(index)
    return history + "-" * (history[-1:] not in "/") + action
