"""From what a user names (a file, a bundled game or an OpenSpiel game) to a `Game`."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from efgsolve.core import remarks
from efgsolve.core.game import Definition, Game
from efgsolve.core.lazy import imported
from efgsolve.errors import InputError, excerpt, suggestion
from efgsolve.formats.bundled import game_file
from efgsolve.formats.overrides import Overrides, as_json, as_settings
from efgsolve.formats.recognise import FILE_READERS, SOLVER_READERS, YAML_SUFFIXES, format_of

OPENSPIEL_PREFIX = "openspiel:"

# Each takes a `Document`.
KIND_READERS = {
    "poker": "formats.poker.whole_game:read_poker",
    "postflop": "formats.poker.postflop:read_postflop",
    "matrix": "formats.matrix.sources:read_matrix",
    "blotto": "formats.pairwise.blotto:read_blotto",
    "polymatrix": "formats.pairwise.polymatrix:read_polymatrix",
}
# Each has `from_definition(name, definition)`.
GAME_CLASSES = {
    "poker": "poker.game:PokerGame",
    "tree": "explicit.tree_game:TreeGame",
    "matrix": "explicit.matrix_game:MatrixGame",
    "pairwise": "pairwise.game:PairwiseGame",
    "problem": "convex.game:ProblemGame",
}


def load_game(source: Any, overrides: Overrides = ()) -> Game:
    """From a file, a bundled name or `openspiel:GAME`; or a dictionary of a file's keys, a matrix
    or a `pyspiel.Game`.

    `overrides` set keys of a YAML game: `"stack=400"`, a list of such, or `{"stack": 400}`.
    """
    with remarks.collecting() as reading:
        named = os.fspath(source) if isinstance(source, os.PathLike) else source
        read = _from_name if isinstance(named, str) else _from_memory
        game = read(named, as_settings(overrides))
    game.reading = reading
    return game


def load_spot_template(source: str, overrides: Overrides = ()) -> Any:
    """The `SpotTemplate` of a spot's file, whatever its format."""
    is_file = not source.lower().startswith(OPENSPIEL_PREFIX)
    with remarks.collecting() as reading:
        document = _keys_of(game_file(source), as_settings(overrides)) if is_file else None
    if not document or str(document.data.get("kind")).lower() != "postflop":
        raise InputError("--boards is for spots, of `kind: postflop`", source)
    if "endgame" in document.data:
        raise document.error("an endgame's ranges belong to its own board", "endgame")
    return imported("formats.poker.postflop:SpotTemplate")(document, reading)


def translated(source: str, overrides: Overrides = ()) -> tuple[dict[str, Any], list[str]]:
    """Another solver's file as our keys, which are checked, and notes on how it was read."""
    path = game_file(source)
    if (solver := format_of(path)) not in SOLVER_READERS:
        raise InputError(f"only files of {', '.join(SOLVER_READERS)} need converting", path)
    translation = imported(SOLVER_READERS[solver])(path)
    document = _document(path, as_settings(overrides), translation.root)
    _game_of(document)
    return document.data, translation.notes


def restore_game(name: str, definition: Definition) -> Game:
    """The game of a stored run, which needs neither its file nor the library that made it."""
    if definition.kind not in GAME_CLASSES:
        raise InputError(f"games of kind {excerpt(definition.kind)} need a newer efgsolve")
    return imported(GAME_CLASSES[definition.kind]).from_definition(name, definition)


def _from_name(source: str, settings: list[str]) -> Game:
    if source.lower().startswith(OPENSPIEL_PREFIX):
        _refuse_settings(settings, source)
        return imported("formats.trees.openspiel:read_openspiel")(source[len(OPENSPIEL_PREFIX) :])
    path = game_file(source)
    if document := _keys_of(path, settings):
        return _game_of(document)
    _refuse_settings(settings, source)
    return imported(FILE_READERS[format_of(path)])(path)


def _from_memory(source: Any, settings: list[str]) -> Game:
    if isinstance(source, Mapping) and not hasattr(source, "tocoo"):  # scipy has such matrices
        path, text = Path("game"), as_json(dict(source))
        root = imported("formats.text.yaml_tree:parse_yaml")(text, path, "the dictionary")
        return _game_of(_document(path, settings, root))
    _refuse_settings(settings, type(source).__name__)
    if hasattr(source, "new_initial_state"):
        return imported("formats.trees.openspiel:from_openspiel")(source)
    return imported("formats.matrix.sources:from_matrix")(source)


def _refuse_settings(settings: list[str], source: str) -> None:
    if settings:
        raise InputError("--set changes keys of YAML games only", source)


def _keys_of(path: Path, settings: list[str]) -> Any:
    """The `Document` of a file that has keys, or is read as keys."""
    suffix = format_of(path)
    if suffix in SOLVER_READERS:
        return _document(path, settings, imported(SOLVER_READERS[suffix])(path).root)
    return _document(path, settings) if suffix in YAML_SUFFIXES else None


def _document(*arguments: Any) -> Any:
    return imported("formats.text.yaml_file:Document")(*arguments)


def _game_of(document: Any) -> Game:
    kind = document.data.get("kind")
    if not isinstance(kind, str):
        raise document.error(f"the key 'kind' must be one of {', '.join(KIND_READERS)}", "kind")
    if kind.lower() not in KIND_READERS:
        cause = f"unknown kind {excerpt(kind)}; {suggestion(kind, KIND_READERS)}"
        raise document.error(cause, "kind")
    document.data["kind"] = kind.lower()
    return imported(KIND_READERS[kind.lower()])(document)
