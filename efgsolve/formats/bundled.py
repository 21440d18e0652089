"""The games that come with the package, and the file that a name stands for."""

import os
from pathlib import Path

from efgsolve.errors import InputError, suggestion


def bundled_games() -> dict[str, Path]:
    """The files that come with the package, by the name that stands for each."""
    package = Path(__file__).resolve().parent.parent
    folder = package / "games" if (package / "games").is_dir() else package.parent / "games"
    files = sorted(folder.glob("*"), key=lambda file: file.stem)
    return {file.stem: file for file in files if file.suffix in (".yaml", ".efg", ".nfg", ".game")}


def game_file(source: str) -> Path:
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
