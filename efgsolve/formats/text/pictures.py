"""Users' text in a picture, and matplotlib's figures in a file."""

import textwrap
import warnings
from pathlib import Path
from typing import Any

from efgsolve.system.files import replacing

TITLE_WIDTH = 64


def plot_title(name: str) -> str:
    name = " ".join("".join(c if c.isprintable() else " " for c in name).split())
    return textwrap.fill(name, TITLE_WIDTH, max_lines=1, placeholder=" ...")


def save_figure(figure: Any, path: Path, suffix: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as file, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a name in a script the font lacks
        figure.savefig(file, format=suffix[1:].lower())
