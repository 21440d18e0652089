"""PioSOLVER's UPI commands, as the keys of a spot.

A line has a number for each action: that player's total since the root, over all streets.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from efgsolve.errors import InputError, excerpt, suggestion
from efgsolve.formats.solvers.translation import PLAYERS, Translation, streets_from
from efgsolve.formats.text.reading import errors_in
from efgsolve.poker.cards.deck import STANDARD_DECK
from efgsolve.poker.rules.history import after, chips_text, tidy
from efgsolve.poker.rules.range_dialects import PIO_HANDS
from efgsolve.poker.rules.ranges import parse_range, range_text

LINE_COMMANDS = ("clear_lines", "add_line", "remove_line", "force_line")
TREE_COMMANDS = ("set_range", "set_board", "set_eff_stack", "set_pot", *LINE_COMMANDS)
# They say how to run and what to write, which is no part of the game.
RUN_COMMANDS = (
    *("set_accuracy", "set_threads", "set_algorithm", "set_recalc_accuracy", "set_always_recalc"),
    *("set_info_freq", "set_end_string", "is_ready", "go", "stop", "wait_for_solver"),
    *("dump_tree", "free_tree", "estimate_tree", "calc_results", "stdoutredi", "stdoutback"),
    *("stdoutredi_append", "take_a_break", "echo", "exit"),
)
COMMANDS = (*TREE_COMMANDS, "set_isomorphism", "set_rake", "build_tree", *RUN_COMMANDS)
ARGUMENTS = {
    "set_range": 1 + len(PIO_HANDS),
    **{"set_eff_stack": 1, "set_pot": 3, "set_rake": 2, "set_isomorphism": 2},
    **{"clear_lines": 0, "build_tree": 0},
}
AMOUNTS = {"set_eff_stack": ["stack"], "set_pot": ["pot"], "set_rake": ["rake.cap", "rake.rate"]}
MOST_ACTIONS = 200  # of a line


class ScriptLine(NamedTuple):
    name: str
    arguments: list[str]
    place: str


@dataclass
class _Node:
    """Checks, calls and folds exist unlisted, unless they are removed."""

    place: str = ""
    children: dict[str, "_Node"] = field(default_factory=dict)
    removed: dict[str, str] = field(default_factory=dict)  # each with its place

    def edits(self, history: str = "") -> Iterator[tuple[str, str, str]]:
        """The key, history and place of each."""
        yield from (("remove", history + action, place) for action, place in self.removed.items())
        for action, child in self.children.items():
            if action[0] in "br":
                yield "add", history + action, child.place
            yield from child.edits(f"{history}{action}-")


def read_script(spot: Translation, commands: Sequence[ScriptLine]) -> bool:
    """Says whether the commands give the betting."""
    built = ""
    for command in commands:
        with errors_in(spot.path, command.place):
            _check(command, built)
            _set_keys(spot, command)
        built = built or command.place * (command.name == "build_tree")
    if commands and not built:
        spot.warn("there is no `build_tree`; is the file cut short?", commands[-1].place)
    if unused := dict.fromkeys(c.name for c in commands if c.name in RUN_COMMANDS):
        spot.note(f"not used, as they are no part of the game: {', '.join(unused)}")
    lines = [command for command in commands if command.name in LINE_COMMANDS]
    edits = list(_tree(spot, lines).edits())
    for key in "add", "remove":
        spot.set_listed(key, {history: place for own, history, place in edits if own == key})
    return bool(lines)


def _check(command: ScriptLine, built: str) -> None:
    name, arguments, _ = command
    if name not in COMMANDS:
        hint = suggestion(name, COMMANDS)
        remedy = f"; {hint}" * hint.startswith("did")
        raise InputError(f"efgsolve cannot honour the command {excerpt(name)}{remedy}")
    if built and name in TREE_COMMANDS:
        raise InputError(f"{name} comes after build_tree ({built}); keep one spot a file")
    if len(arguments) != (wanted := ARGUMENTS.get(name, len(arguments))):
        raise InputError(f"{name} takes {wanted:,} values, not {len(arguments):,}")


def _set_keys(spot: Translation, command: ScriptLine) -> None:
    name, arguments, place = command
    if name == "set_range":
        if (player := arguments[0].lower()) not in PLAYERS:
            raise InputError(f"expected OOP or IP, found {excerpt(arguments[0])}")
        listed = " ".join(str(spot.number(word, place)) for word in arguments[1:])
        weights = parse_range(listed, STANDARD_DECK, lambda _: None)  # warned of as our own key
        spot.set(f"ranges.{player}", range_text(weights) or "AA:0", place)
    elif name == "set_board":
        spot.set("board", "".join(arguments), place)
    elif name in ("set_eff_stack", "set_pot", "set_rake", "set_isomorphism"):
        numbers = [spot.number(word, place) for word in arguments]
        if name == "set_pot" and any(numbers[:2]):
            raise InputError("efgsolve reads only a dead pot, as in `set_pot 0 0 100`")
        for key, number in zip(AMOUNTS.get(name, ()), reversed(numbers), strict=False):
            spot.set(key, chips_text(number), place)


def _tree(spot: Translation, commands: Sequence[ScriptLine]) -> _Node:
    root, streets = _Node(), len(streets_from(spot.get("board") or ""))
    for name, arguments, place in commands:
        if name == "clear_lines":
            root = _Node()
            continue
        totals = [spot.number(word, place) for word in arguments]
        with errors_in(spot.path, place):
            if not 0 < len(totals) <= MOST_ACTIONS:
                raise InputError(f"{name} takes 1 to {MOST_ACTIONS} numbers, not {len(totals):,}")
            _edit(root, name, list(_actions(totals, streets)), place)
    return root


def _edit(node: _Node, command: str, actions: list[str], place: str) -> None:
    for number, action in enumerate(actions):
        before = actions[number - 1][0] if number else ""
        passive = ("f", "c") if before in ("b", "r") else ("x",)
        is_there = action in node.children or (action in passive and action not in node.removed)
        if command != "add_line" and not is_there:
            raise InputError(f"there is no {action} {after('-'.join(actions[:number]))}")
        node.removed.pop(action, None)
        taken_out = {*passive, *node.children} - {action} if command == "force_line" else set()
        taken_out |= {action} if command == "remove_line" and number == len(actions) - 1 else set()
        child = node.children.setdefault(action, _Node(place))
        for each in sorted(taken_out):
            node.children.pop(each, None)
            node.removed |= {each: place} if each in passive else {}
        node = child


def _actions(totals: Sequence[float], streets: int) -> Iterator[str]:
    """OOP opens each street, and nothing marks a new one."""
    put_in, player, settled, is_opening = [0.0, 0.0], 0, 0.0, True
    for number, total in enumerate(totals, 1):
        own, facing = put_in[player], put_in[1 - player]
        where = f"{chips_text(total)}, the line's number {number},"
        if not streets:
            raise InputError(f"the hand is over before {where[:-1]}")
        if total > facing:
            yield ("r" if facing > own else "b") + chips_text(tidy(total - settled))
        elif total == facing:
            yield "c" if facing > own else "x"
        elif total == own:
            yield "f"
            streets = 0
        else:
            least = f"{chips_text(own)} is a fold, and {chips_text(facing)} a call"
            reason = least if own < facing else "totals only grow"
            raise InputError(f"{where} is too small: {reason}")
        put_in[player], player = total, 1 - player
        if total == facing and not is_opening:
            player, settled, streets = 0, total, streets - 1
        is_opening = total == facing and not is_opening
