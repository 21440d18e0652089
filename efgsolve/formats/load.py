"""From what a user names (a file, a bundled game or an OpenSpiel game) to a `Game`.

Readers are imported when they are needed, so that a run pays only for its own.
"""

import importlib
import json
import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from efgsolve.core.game import Definition, Game
from efgsolve.errors import InputError, suggestion
from efgsolve.formats.matrix.printed import is_printed
from efgsolve.formats.text.reading import excerpt, read_text

OPENSPIEL_PREFIX = "openspiel:"

# Each takes a `Document`.
KIND_READERS = {
    "poker": "formats.poker.whole_game:read_poker",
    "postflop": "formats.poker.postflop:read_postflop",
    "matrix": "formats.matrix.sources:read_matrix",
    "blotto": "formats.pairwise.blotto:read_blotto",
    "polymatrix": "formats.pairwise.polymatrix:read_polymatrix",
}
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
    "TexasSolver": r"^[ \t]*(?:set_(?:pot|effective_stack|board|range_o?[oi]p|bet_sizes))[ \t]",
    "PioSOLVER": r"^[ \t]*#(?:TreeBuilding|Type|Range0|EffectiveStacks)#",
    "desktop-postflop": r'\A\s*\{[\s\S]*"(?:oopRange|startingPot)"\s*:',
    ".efg": r"\A\s*EFG\s+\d",
    ".nfg": r"\A\s*NFG\s+\d",
    ".gbt": r"<gambit:document\b",
    ".game": r"^[ \t]*GAMEDEF\b",
    ".yaml": r"""^kind[ \t]*:|\A\s*\{[\s\S]*["']kind["']\s*:""",
    ".csv": r"^[ \t]*[-+]?\.?\d[-+.,;/|\deE \t]*$|(?:[ \t,;|]+[-+]?\.?\d[-+./\deE]*+){2}[ \t]*$",
}
# Files that may be taken for one of ours.
_AS_GAMBIT, _AS_TREE = (
    "give the game as Gambit's .efg or .nfg",
    "give a postflop tree configuration",
)
UNREAD_FORMATS = {
    ("a LiteEFG game", _AS_GAMBIT): r"^node[ \t]+/\S*[ \t]+(?:chance|player|leaf)\b",
    ("a Game Theory Explorer file", _AS_GAMBIT): r"<gte\b",
    ("a PioSOLVER preflop configuration", _AS_TREE): r"^#Preflop",
    ("a PioSOLVER UPI script", _AS_TREE): r"^(?:set_range (?:OOP|IP)|set_eff_stack|add_line) ",
}
# Each has `from_definition(name, definition)`.
GAME_CLASSES = {
    "poker": "poker.game:PokerGame",
    "tree": "explicit.tree_game:TreeGame",
    "matrix": "explicit.matrix_game:MatrixGame",
    "pairwise": "pairwise.game:PairwiseGame",
    "problem": "convex.game:ProblemGame",
}

Overrides = Mapping[str, object] | Iterable[str | tuple[str, object]] | str


def load_game(source: Any, overrides: Overrides = ()) -> Game:
    """From a file, a bundled name or `openspiel:GAME`; or a dictionary of a file's keys, a matrix
    or a `pyspiel.Game`.

    `overrides` set keys of a YAML game: `"stack=400"`, a list of such, or `{"stack": 400}`.
    """
    if not isinstance(source, str | os.PathLike):
        return _from_memory(source, _as_settings(overrides))
    source, settings = os.fspath(source), _as_settings(overrides)
    if source.lower().startswith(OPENSPIEL_PREFIX):
        _refuse_settings(settings, source)
        return _imported("formats.trees.openspiel:read_openspiel")(source[len(OPENSPIEL_PREFIX) :])
    path = _game_file(source)
    if document := _keys_of(path, settings):
        return _game_of(document)
    _refuse_settings(settings, source)
    return _imported(FILE_READERS[_format_of(path)])(path)


def load_spot_template(source: str, overrides: Overrides = ()) -> Any:
    """The `SpotTemplate` of a spot's file, whatever its format."""
    is_file = not source.lower().startswith(OPENSPIEL_PREFIX)
    document = _keys_of(_game_file(source), _as_settings(overrides)) if is_file else None
    if not document or str(document.data.get("kind")).lower() != "postflop":
        raise InputError("--boards is for spots, of `kind: postflop`", source)
    if "endgame" in document.data:
        raise document.error("an endgame's ranges belong to its own board", "endgame")
    return _imported("formats.poker.postflop:SpotTemplate")(document)


def translated(source: str, overrides: Overrides = ()) -> tuple[dict[str, Any], list[str]]:
    """Another solver's file as our keys, which are checked, and notes on how it was read."""
    path = _game_file(source)
    if (solver := _format_of(path)) not in SOLVER_READERS:
        raise InputError(f"only files of {', '.join(SOLVER_READERS)} need converting", path)
    translation = _imported(SOLVER_READERS[solver])(path)
    document = _document(path, _as_settings(overrides), translation.root)
    _game_of(document)
    return document.data, translation.notes


def bundled_games() -> dict[str, Path]:
    """The files that come with the package, by the name that stands for each."""
    package = Path(__file__).resolve().parent.parent
    folder = package / "games" if (package / "games").is_dir() else package.parent / "games"
    files = sorted(folder.glob("*"), key=lambda file: file.stem)
    return {file.stem: file for file in files if file.suffix in (".yaml", ".efg", ".nfg", ".game")}


def restore_game(name: str, definition: Definition) -> Game:
    """The game of a stored run, which needs neither its file nor the library that made it."""
    if definition.kind not in GAME_CLASSES:
        raise InputError(f"games of kind {excerpt(definition.kind)} need a newer efgsolve")
    return _imported(GAME_CLASSES[definition.kind]).from_definition(name, definition)


def _from_memory(source: Any, settings: list[str]) -> Game:
    if isinstance(source, Mapping):
        path, text = Path("game"), json.dumps(dict(source), default=_plain, ensure_ascii=False)
        root = _imported("formats.text.yaml_tree:parse_yaml")(text, path, "the dictionary")
        return _game_of(_document(path, settings, root))
    _refuse_settings(settings, type(source).__name__)
    if hasattr(source, "new_initial_state"):
        return _imported("formats.trees.openspiel:from_openspiel")(source)
    return _imported("formats.matrix.sources:from_matrix")(source)


def _imported(reference: str) -> Any:
    module, name = reference.split(":")
    return getattr(importlib.import_module(f"efgsolve.{module}"), name)


def _as_settings(overrides: Overrides) -> list[str]:
    if isinstance(overrides, str):
        return [overrides]
    entries = overrides.items() if isinstance(overrides, Mapping) else overrides
    return [each if isinstance(each, str) else _as_setting(*each) for each in entries]


def _as_setting(key: str, value: object) -> str:
    """Text is YAML, as after `--set`; `None` removes the key."""
    is_text = isinstance(value, str)
    return f"{key}={value if is_text else json.dumps(value, default=_plain, ensure_ascii=False)}"


def _plain(value: Any) -> object:
    """What stands in JSON for an array, a range, a path and the like."""
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, Mapping):
        return dict(value)
    return list(value) if isinstance(value, Iterable) else str(value)


def _refuse_settings(settings: list[str], source: str) -> None:
    if settings:
        raise InputError("--set changes keys of YAML games only", source)


def _game_file(source: str) -> Path:
    path, bundled = Path(os.path.expanduser(source)), bundled_games()
    if os.path.isfile(path):
        return path
    for name, file in bundled.items():
        if source.lower().replace("\\", "/") in (name, file.name, f"games/{file.name}"):
            return file
    if os.path.isdir(path):
        raise InputError("this is a folder, not a game file", source)
    if path.suffix or len(path.parts) > 1:
        raise InputError("no such file", source)
    raise InputError(f"no such file or bundled game; {suggestion(source, bundled)}", source)


def _format_of(path: Path) -> str:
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
    if is_printed(text):
        return ".csv"
    for name, signature in SIGNATURES.items():
        if (suffix not in SHARED_SUFFIXES or name in SOLVER_READERS) and shows(signature):
            return name
    if suffix in SHARED_SUFFIXES:
        return suffix
    known = ", ".join([".yaml", *FILE_READERS])
    raise InputError(f"cannot tell the file's format; its name should end in one of {known}", path)


def _keys_of(path: Path, settings: list[str]) -> Any:
    """The `Document` of a file that has keys, or is read as keys."""
    suffix = _format_of(path)
    if suffix in SOLVER_READERS:
        return _document(path, settings, _imported(SOLVER_READERS[suffix])(path).root)
    return _document(path, settings) if suffix in YAML_SUFFIXES else None


def _document(*arguments: Any) -> Any:
    return _imported("formats.text.yaml_file:Document")(*arguments)


def _game_of(document: Any) -> Game:
    kind = document.data.get("kind")
    if not isinstance(kind, str):
        raise document.error(f"the key 'kind' must be one of {', '.join(KIND_READERS)}", "kind")
    if kind.lower() not in KIND_READERS:
        cause = f"unknown kind {excerpt(kind)}; {suggestion(kind, KIND_READERS)}"
        raise document.error(cause, "kind")
    document.data["kind"] = kind.lower()
    return _imported(KIND_READERS[kind.lower()])(document)
