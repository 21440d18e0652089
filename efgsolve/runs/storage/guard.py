"""The one check that a file which a user names for output is no part of finished work."""

import os
import re
from pathlib import Path

from efgsolve.errors import InputError
from efgsolve.runs.storage import folder
from efgsolve.system.files import replacing

# Each kind of folder: the files that show it to be one, and all that are its own.
_KINDS = {
    "a run": ((folder.STRATEGY, folder.CHECKPOINT, folder.LOCK), (*folder.RUN_FILES, folder.LOCK)),
    "a batch": ((folder.MANIFEST,), (folder.MANIFEST,)),
    "an evaluation": (folder.EVALUATION_FILES, folder.EVALUATION_FILES),
}
_GAME_SUFFIXES = (".yaml", ".yml", ".efg", ".nfg", ".gbt", ".game", ".npy")
_OUR_TABLE = re.compile(rb"weight|probability|format_version")


def output_file(named: Path, may_be: Path | None = None) -> Path:
    """The file to write, behind any symbolic link. It `may_be` this one file of a run."""
    path = Path(os.path.realpath(named))
    is_device = named.exists() and not named.is_file()  # such as /dev/stdout
    if may_be and path == Path(os.path.realpath(may_be)):
        return path
    for each in (named.absolute(), path):
        if owner := _owner(each):
            raise InputError(f"this file belongs to {owner}; choose another name", named)
    return named if is_device else path


def _owner(path: Path) -> str | None:
    """Names are compared as a file system that ignores case does."""
    name, beside = path.name.lower(), path.parent
    for kind, (signs, own) in _KINDS.items():
        if name in own and any((beside / sign).exists() for sign in signs):
            return kind
    if name in folder.COMPARISON_FILES and any(beside.glob(f"*/{folder.STRATEGY}")):
        return "a comparison" if (beside / folder.COMPARISON_FILES[0]).exists() else None
    return "a run" if name.endswith(".npz") and path.exists() else None


def spare_game_file(path: Path, game: str) -> None:
    """Refuse to write a table over what may be the file that a game was read from."""
    if path.is_file() and (path.suffix.lower() in _GAME_SUFFIXES or path.stem == game):
        with path.open("rb") as file:
            if (start := file.readline(2**12)) and not _OUR_TABLE.search(start):
                raise InputError("this looks like a game's own file; choose another name", path)


def require_new_game_file(path: Path, force: bool) -> None:
    if path.suffix.lower() not in (".yaml", ".yml"):
        raise InputError("the name must end in .yaml", path)
    if path.exists() and not force:
        raise InputError("this file exists; replace it with --force, or choose another name", path)


def write_text(named: Path, text: str) -> None:
    with folder.writing(output_file(named)) as path:
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as binary:
            binary.write(text.encode(errors="replace"))
