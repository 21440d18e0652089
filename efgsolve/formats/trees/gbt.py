"""Reader of .gbt, the XML in which Gambit's window saves a game as .efg or .nfg text."""

from pathlib import Path
from typing import NoReturn
from xml.parsers import expat

from efgsolve.core.game import Game
from efgsolve.errors import InputError
from efgsolve.formats.text.reading import errors_in, read_text
from efgsolve.formats.trees.efg import parse_efg
from efgsolve.formats.trees.nfg import parse_nfg

PARSERS = {"efgfile": parse_efg, "nfgfile": parse_nfg}


def read_gbt(path: Path) -> Game:
    with errors_in(path):
        games = _embedded_games(read_text(path))
        if len(games) != 1:
            raise InputError(f"expected one <efgfile> or <nfgfile>, found {len(games)}")
    [(element, pieces)] = games
    return PARSERS[element]("".join(pieces), path)


def _embedded_games(xml: str) -> list[tuple[str, list[str]]]:
    """Each game's element and text, padded so that its lines keep their numbers."""
    games: list[tuple[str, list[str]]] = []
    parser = expat.ParserCreate()

    def enter(element: str, _attributes: object) -> None:
        if element in PARSERS:
            games.append((element, ["\n" * (parser.CurrentLineNumber - 1)]))
            parser.CharacterDataHandler = games[-1][1].append

    def leave(_element: str) -> None:
        parser.CharacterDataHandler = None

    def refuse_entity(*_: object) -> NoReturn:
        raise InputError("XML entities are not allowed", place=f"line {parser.CurrentLineNumber}")

    parser.StartElementHandler, parser.EndElementHandler = enter, leave
    parser.EntityDeclHandler = refuse_entity
    blank, start, rest = xml.partition("<")
    try:  # XML allows no blank line above its declaration, so those go below it
        parser.Parse((start + rest).replace(">", ">" + blank, 1), True)
    except expat.ExpatError as error:
        cause = f"invalid XML: {expat.ErrorString(error.code)}"
        raise InputError(cause, place=f"line {error.lineno}") from None
    return games
