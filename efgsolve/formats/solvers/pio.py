"""PioSOLVER's trees: a header of `#Key#Value` lines, a script of UPI commands, or both.

PioViewer saves both. The script is what the solver runs, so it counts where the two differ.
"""

import re
from contextlib import suppress
from pathlib import Path

from efgsolve.errors import InputError, excerpt
from efgsolve.formats.solvers import pio_header
from efgsolve.formats.solvers.pio_header import Header
from efgsolve.formats.solvers.pio_script import COMMANDS, ScriptLine, read_script
from efgsolve.formats.solvers.translation import MAX_BYTES, Translation
from efgsolve.formats.text.reading import read_text
from efgsolve.poker.cards.deck import STANDARD_DECK, parse_cards
from efgsolve.poker.rules.ranges import parse_range

SPOT_KEYS = {
    "Board": "board",
    "Pot": "pot",
    "EffectiveStacks": "stack",
    "Range0": "ranges.oop",
    "Range1": "ranges.ip",
}
SAME_WEIGHT = 0.005  # the header's are rounded

_SETTING = re.compile(r"#\s*([\w.]+)\s*#(.*)")
_REMARK = re.compile(r"#+(?:\s.*|[-=*]*)")


def read_pio(path: Path) -> Translation:
    spot = Translation(path, "PioSOLVER", "pio")
    header, commands = _parts(spot)
    if header.is_on("ICM.Enabled"):
        raise header.refusal("ICM.Enabled")
    has_lines = read_script(spot, commands)
    for key, ours in SPOT_KEYS.items():
        _spot_key(spot, header, key, ours)
    pio_header.read_rake(spot, header)
    if has_lines:
        but = ", not the header's" * bool(header)
        spot.note(f"the tree is that of the `add_line` commands{but}")
        header.warn_of_unknown()
    else:
        pio_header.read_tree(spot, header)
    return spot


def _parts(spot: Translation) -> tuple[Header, list[ScriptLine]]:
    header, commands = Header(spot), list[ScriptLine]()
    for line, text in enumerate(read_text(spot.path, MAX_BYTES).split("\n"), 1):
        text, place = text.strip(), f"line {line}"
        word, *arguments = text.partition("#")[0].split() or [""]
        if setting := _SETTING.fullmatch(text):
            header.add(setting[1], setting[2].strip(), place)
        elif not text or _REMARK.fullmatch(text):
            if re.search(r"\w\s*#", text):
                spot.warn("this line is read as a remark, though it looks like a setting", place)
        elif word.lower() in COMMANDS or (word and (commands or not header)):
            commands.append(ScriptLine(word.lower(), arguments, place))
        elif not (word and header.continue_value(text)):
            raise spot.error(f"expected #Key#Value or a command, found {excerpt(text)}", place)
    return header, commands


def _spot_key(spot: Translation, header: Header, key: str, ours: str) -> None:
    _, value, place = header.take(key)
    if scripted := spot.get(ours):
        if value and not _agree(ours, value, scripted, spot.get("board") or ""):
            spot.warn(f"the commands below give another {key}, and they count", place)
    elif value:
        spot.set(ours, value, place)
    elif key != "Board":  # which a batch or `--set` may give
        raise spot.error(f"{key} is missing or empty", place if key in header else None)


def _agree(key: str, first: str, second: str, board: str) -> bool:
    with suppress(InputError, ValueError):
        if key == "board":
            return parse_cards(first) == parse_cards(second)
        if not key.startswith("ranges"):
            return float(first) == float(second)
        one, other = (parse_range(text, STANDARD_DECK, lambda _: None) for text in (first, second))
        live = filter(set(parse_cards(board)).isdisjoint, one.keys() | other.keys())
        return all(abs(one.get(hand, 0) - other.get(hand, 0)) <= SAME_WEIGHT for hand in live)
    return False
