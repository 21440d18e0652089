"""Betting trees that share some lines, and the `add` and `remove` that turn one into another."""

from collections.abc import Iterator
from dataclasses import replace

from efgsolve.errors import InputError
from efgsolve.poker.rules.betting import BettingTree, build_tree
from efgsolve.poker.rules.history import Menu, RuleError, Step, chips_text, read_history
from efgsolve.poker.rules.model import Rules
from efgsolve.poker.rules.referee import Referee


def same_nodes(tree: BettingTree, other: BettingTree) -> dict[int, int]:
    """For each node whose history `other` has too, its number there."""
    found, pending = {}, [(0, 0)]
    while pending:
        index, found[index] = pending.pop()
        theirs = dict(
            zip(other.nodes[found[index]].actions, other.nodes[found[index]].children, strict=True)
        )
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
        tree, before = build_tree(rules), rules
        for index, action in lacking(tree, wanted):
            rules = with_action(rules, tree, index, read_history(action).steps[0])
        spare = [_line(wanted, *own) for own in lacking(wanted, tree)] if only else []
        rules = replace(rules, remove=(*(rules.remove or ()), *spare) or None)
        if rules == before:
            return rules


def with_action(rules: Rules, tree: BettingTree, index: int, step: Step) -> Rules:
    """With one more action at a node: by taking back its removal, or else by adding a size."""
    menu = tree.nodes[index].menu
    for line in rules.remove or ():
        *before, last = read_history(line).steps
        if _leads_to(tree, before, index) and _is_same(last, step, menu):
            return replace(
                rules, remove=tuple(own for own in rules.remove or () if own != line) or None
            )
    if rules.rounds[tree.nodes[index].round].bet is not None or not (total := menu.total_of(step)):
        return rules
    word = ("bet" if len(step.letters) > 1 else step.letters) + chips_text(total)
    return replace(rules, add=(*(rules.add or ()), _line(tree, index, word)))


def in_chips(rules: Rules, tree: BettingTree, index: int, step: Step) -> Step:
    """A step such as `b40%`, with the total that this size gives at a node."""
    if not step.size or rules.rounds[tree.nodes[index].round].bet is not None:
        return step
    state = (referee := Referee(rules)).start()
    for earlier in read_history(tree.history(index)).steps:
        state = referee.moves(state)[earlier.text]
    return referee.in_chips(step, state)


def with_step(rules: Rules, tree: BettingTree, index: int, step: Step) -> tuple[Rules, BettingTree]:
    """For a legal action that a user has typed, and that the tree lacks. Raises `InputError`."""
    wider = with_action(rules, tree, index, step)
    try:
        return wider, tree if wider is rules else build_tree(wider)
    except RuleError as error:
        legal = error.cause.rpartition("; ")[2]
        where = f"after {tree.history(index)!r}" if index else "at the start"
        raise InputError(f"{step.text[:40]!r} is not legal {where}; {legal}") from None


def _line(tree: BettingTree, index: int, action: str) -> str:
    history = tree.history(index)
    return history + "-" * (history[-1:] not in "/") + action


def _leads_to(tree: BettingTree, steps: list[Step], index: int) -> bool:
    try:
        return tree.follow(steps) == index
    except InputError:
        return False


def _is_same(removed: Step, step: Step, menu: Menu) -> bool:
    if set(removed.letters).isdisjoint(step.letters):
        return False
    is_sized = not set(step.letters).isdisjoint("br")
    return not is_sized or menu.total_of(removed) == (menu.total_of(step) or 0)
