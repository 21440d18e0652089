"""TexasSolver's command files, with the tree that its graphical version builds from them."""

import logging
import math
from pathlib import Path
from typing import NamedTuple

from efgsolve.errors import excerpt, suggestion
from efgsolve.formats.solvers.translation import (
    MAX_BYTES,
    PLAYERS,
    STREETS,
    Translation,
    streets_from,
)
from efgsolve.formats.text.csv_in import is_numeric
from efgsolve.formats.text.reading import errors_in, read_text
from efgsolve.poker.cards.deck import STANDARD_DECK
from efgsolve.poker.rules.history import chips_text, tidy
from efgsolve.poker.rules.ranges import parse_range, range_text

log = logging.getLogger(__name__)

TREE_COMMANDS = (
    *("set_pot", "set_effective_stack", "set_board", "set_bet_sizes"),
    *("set_allin_threshold", "set_raise_limit"),
)
RANGE_COMMANDS = ("set_range_oop", "set_range_ip")
# They say how to run and what to write, which is no part of the game.
RUN_COMMANDS = (
    *("set_accuracy", "set_max_iteration", "set_print_interval", "set_thread_num"),
    *("set_use_isomorphism", "set_dump_rounds", "dump_result", "build_tree", "start_solve"),
)
KINDS = {"bet": "bets", "raise": "raises", "donk": "donks", "allin": ""}
DEFAULT_THRESHOLD, DEFAULT_RAISE_LIMIT = "0.67", "4"
LEAST_WEIGHT = 0.005  # hands with no more are dropped


class _Command(NamedTuple):
    argument: str
    line: int

    @property
    def place(self) -> str:
        return f"line {self.line}"


def read_texassolver(path: Path) -> Translation:
    spot = Translation(path, "TexasSolver", "texassolver")
    commands = _commands(spot)
    for name in "set_pot", "set_effective_stack", "set_board", *RANGE_COMMANDS:
        if name not in commands:
            raise spot.error(f"the command {name} is missing", None)
    board = commands["set_board"]
    spot.set("board", board.argument.replace(",", ""), board.place)
    _amounts(spot, commands)
    for player, name in zip(PLAYERS, RANGE_COMMANDS, strict=True):
        spot.set(f"ranges.{player}", _range(spot, commands[name]), commands[name].place)
    limit = commands.get("set_raise_limit", _Command(DEFAULT_RAISE_LIMIT, 1))
    raises_only = limit.argument == "0"  # the limit never stops a bet
    spot.set("max_bets", "1" if raises_only else limit.argument, limit.place)
    spot.set("small_sizes", "drop", "line 1")
    _sizes(spot, commands, streets_from(board.argument))
    options = {"set_accuracy": "--exploitability {}%", "set_max_iteration": "--iterations {}"}
    if same := [each.format(commands[n].argument) for n, each in options.items() if n in commands]:
        log.info("%s: the file's settings for the run are ours as: %s", path, " ".join(same))
    return spot


def _commands(spot: Translation) -> dict[str, _Command]:
    """The last of each. Those for sizes are keyed by player, street and kind."""
    commands: dict[str, _Command] = {}
    known = (*TREE_COMMANDS, *RANGE_COMMANDS, *RUN_COMMANDS)
    for line, text in enumerate(read_text(spot.path, MAX_BYTES).split("\n"), 1):
        word, *rest = text.split(maxsplit=1) or ["#"]
        name, command = word.lower(), _Command("".join(rest).strip(), line)
        if name.startswith("#"):
            continue
        if name not in known:
            cause = f"unknown command {excerpt(word)}; {suggestion(name, known)}"
            raise spot.error(cause, command.place)
        end = "build_tree" if name in TREE_COMMANDS else "start_solve"
        if end in commands and name in (*TREE_COMMANDS, *RANGE_COMMANDS):
            cause = f"{name} comes after {end} (line {commands[end].line}); keep one spot a file"
            raise spot.error(cause, command.place)
        if name == "set_bet_sizes":
            name, command = _sizes_command(spot, command)
        _check_argument(spot, name, command)
        if name in commands and commands[name].argument != command.argument:
            replaced = f"this replaces {commands[name].place}, as it does in TexasSolver"
            spot.warn(replaced, command.place)
        commands[name] = command
    return commands


def _check_argument(spot: Translation, name: str, command: _Command) -> None:
    """Of the commands whose argument is not read later."""
    is_bare = name in ("build_tree", "start_solve") or name.endswith(",allin")
    is_number = name in RUN_COMMANDS and name.startswith("set_")
    if command.argument and (is_bare or (is_number and not is_numeric(command.argument))):
        spot.warn(f"{excerpt(command.argument)} has no meaning here and is not used", command.place)
    if name.startswith("ip,") and name.endswith(",donk") and command.argument:
        spot.warn("IP never leads, so these sizes are not used", command.place)


def _sizes_command(spot: Translation, command: _Command) -> tuple[str, _Command]:
    words = [word.strip() for word in command.argument.lower().split(",")] + [""] * 3
    for word, choices in zip(words, (PLAYERS, STREETS, KINDS), strict=False):
        if word not in choices:
            cause = f"expected PLAYER,STREET,KIND, found {excerpt(word)}"
            raise spot.error(f"{cause}; {suggestion(word, choices)}", command.place)
    return ",".join(words[:3]), command._replace(argument=" ".join(words[3:]))


def _amounts(spot: Translation, commands: dict[str, _Command]) -> None:
    given_pot, given_stack = commands["set_pot"], commands["set_effective_stack"]
    pot, stack = (spot.number(each.argument, each.place) for each in (given_pot, given_stack))
    if given_stack.line < given_pot.line:
        cause = "TexasSolver would add another pot's half to this stack; put it after set_pot"
        raise spot.error(cause, given_stack.place)
    if pot in (1, 2):
        cause = "TexasSolver takes a pot of 1 or 2 for blinds; multiply pot and stack by 10"
        raise spot.error(cause, given_pot.place)
    whole = math.floor(stack)
    if whole != stack:
        cause = f"TexasSolver bets whole chips, so the stack of {stack:g} is read as {whole}"
        spot.warn(cause, given_stack.place)
    spot.set("pot", chips_text(pot), given_pot.place)
    spot.set("stack", str(whole), given_stack.place)
    spot.set("chip", "1", given_pot.place)
    # A size is an all-in once it passes a share of the stack, with half the pot on both sides.
    given = commands.get("set_allin_threshold", _Command(DEFAULT_THRESHOLD, 1))
    passed = spot.number(given.argument, given.place) * (stack + pot / 2) - pot / 2
    if passed + 1 < whole:
        chips = max(math.floor(tidy(passed)) + 1, 0)
        spot.set("allin.committed", _percentage_reaching(chips, whole), given.place)


def _percentage_reaching(chips: int, stack: int) -> str:
    """The shortest one of the stack that these whole chips reach, and one fewer does not."""
    for decimals in range(13):
        percentage = math.floor(100 * chips / stack * 10**decimals) / 10**decimals
        if tidy(percentage * stack / 100) > chips - 1:
            break
    return f"{chips_text(percentage)}%"


def _range(spot: Translation, command: _Command) -> str:
    with errors_in(spot.path, command.place):
        warnings: list[str] = []
        weights = parse_range(command.argument, STANDARD_DECK, warnings.append)
    kept = {hand: weight for hand, weight in weights.items() if not 0 < weight <= LEAST_WEIGHT}
    if kept == weights:
        return command.argument  # whose warnings come when it is read as our own key
    for warning in warnings:
        spot.warn(warning, command.place)
    spot.note(f"hands with a weight of at most {LEAST_WEIGHT} are left out, as TexasSolver does")
    return range_text(kept)


def _sizes(spot: Translation, commands: dict[str, _Command], streets: tuple[str, ...]) -> None:
    flags = {(p, s): f"{p},{s},allin" in commands for s in streets for p in PLAYERS}
    for (player, street), has_all_in in flags.items():
        can_donk = player == "oop" and street != streets[0]
        for kind in "bet", "raise", *["donk"] * can_donk:
            command = commands.get(f"{player},{street},{kind}", _Command("", 1))
            sizes = [_size(spot, word, command) for word in command.argument.split()]
            key = f"{street}.{player}.{KINDS[kind]}"
            spot.set(key, sizes + ["allin"] * has_all_in, command.place)
    for name, command in commands.items():
        is_list = "," in name and not name.endswith("allin")
        if is_list and [_size(spot, word, command) for word in command.argument.split()]:
            if (street := name.split(",")[1]) not in streets:
                spot.note_unused(street)
            elif name == f"oop,{streets[0]},donk":
                spot.note(f"nobody has called before the {street}, so its donk sizes are not used")
    if not all(flags.values()):
        spot.warn(
            "all-ins are added only where the file has an `allin` line; "
            "some builds of TexasSolver's command-line tool add them everywhere",
            None,
        )


def _size(spot: Translation, word: str, command: _Command) -> str:
    if word.endswith("x"):
        raise spot.error(
            f"{excerpt(word)} is ambiguous: TexasSolver's window reads it as that many pots, and "
            "its command-line tool as a percentage; write a percentage of the pot",
            command.place,
        )
    return f"{chips_text(spot.number(word.removesuffix('%'), command.place))}%"
