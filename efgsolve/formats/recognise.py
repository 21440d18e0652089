"""Which reader a game file is for: by its suffix, or failing that by its content."""

import re
from pathlib import Path

from efgsolve.core.lazy import imported
from efgsolve.errors import InputError
from efgsolve.formats.text.reading import read_text

# Each takes a path.
FILE_READERS = {
    ".efg": "formats.trees.efg:read_efg",
    ".nfg": "formats.trees.nfg:read_nfg",
    ".gbt": "formats.trees.gbt:read_gbt",
    ".game": "formats.poker.acpc:read_acpc",
    ".csv": "formats.matrix.sources:read_bare_matrix",
    ".tsv": "formats.matrix.sources:read_bare_matrix",
    ".npy": "formats.matrix.sources:read_bare_matrix",
    ".npz": "formats.matrix.sources:read_bare_matrix",
}
# Each takes a path, and gives a `Translation`. These files are told by content alone.
SOLVER_READERS = {
    "TexasSolver": "formats.solvers.texassolver:read_texassolver",
    "PioSOLVER": "formats.solvers.pio:read_pio",
    "desktop-postflop": "formats.solvers.desktop_postflop:read_desktop_postflop",
}
YAML_SUFFIXES = (".yaml", ".yml", ".json")
SHARED_SUFFIXES = {".game", ".json"}  # with other formats
SNIFFED = 2**16  # characters
# How a file with any other suffix shows its format. The first that fits counts.
SIGNATURES = {
    "PioSOLVER": r"^[ \t]*(?:#(?:TreeBuilding|Type|Range0|EffectiveStacks)#"
    r"|(?:set_range[ \t]+(?:OOP|IP)|set_eff_stack|add_line)[ \t])",
    "TexasSolver": r"^[ \t]*(?:set_(?:pot|effective_stack|board|range_o?[oi]p|bet_sizes))[ \t]",
    "desktop-postflop": r'\A\s*\{[\s\S]*"(?:oopRange|startingPot)"\s*:',
    ".efg": r"\A\s*EFG\s+\d",
    ".nfg": r"\A\s*NFG\s+\d",
    ".gbt": r"<gambit:document\b",
    ".game": r"^[ \t]*GAMEDEF\b",
    ".yaml": r"""^kind[ \t]*:|\A\s*\{[\s\S]*["']kind["']\s*:""",
    ".csv": r"^[ \t]*[-+]?\.?\d[-+.,;/|\deE \t]*$|(?:[ \t,;|]+[-+]?\.?\d[-+./\deE]*+){2}[ \t]*$",
}
# Files that may be taken for one of ours.
_AS_GAMBIT = "give the game as Gambit's .efg or .nfg"
_AS_TREE = "give a postflop tree configuration"
UNREAD_FORMATS = {
    ("a LiteEFG game", _AS_GAMBIT): r"^node[ \t]+/\S*[ \t]+(?:chance|player|leaf)\b",
    ("a Game Theory Explorer file", _AS_GAMBIT): r"<gte\b",
    ("a PioSOLVER preflop configuration", _AS_TREE): r"^#Preflop",
}


def format_of(path: Path) -> str:
    """The suffix or name under which the file's reader is listed."""
    suffix = path.suffix.lower()
    if suffix in {*FILE_READERS, *YAML_SUFFIXES} - SHARED_SUFFIXES:
        return suffix
    text = read_text(path)

    def shows(signature: str) -> bool:
        return bool(re.search(signature, text[:SNIFFED], re.IGNORECASE | re.MULTILINE))

    for (name, remedy), signature in UNREAD_FORMATS.items():
        if shows(signature):
            raise InputError(f"this is {name}, which efgsolve does not read; {remedy}", path)
    if imported("formats.matrix.printed:is_printed")(text):
        return ".csv"
    for name, signature in SIGNATURES.items():
        if (suffix not in SHARED_SUFFIXES or name in SOLVER_READERS) and shows(signature):
            return name
    if suffix in SHARED_SUFFIXES:
        return suffix
    known = ", ".join([".yaml", *FILE_READERS])
    raise InputError(f"cannot tell the file's format; its name should end in one of {known}", path)
