"""`efgsolve games`."""

import re
from pathlib import Path

import click

from efgsolve.cli import options
from efgsolve.cli.output import print_json, print_table

# The `name` key of a YAML game, or the title of a Gambit file.
TITLE = re.compile(r"""^(?:name:\s*|[EN]FG \d \w )(?:"(.*?)"|(.*))""", re.MULTILINE)


@click.command()
@options.reporting
def games(as_json: bool) -> None:
    """List the bundled games."""
    from efgsolve.formats.bundled import bundled_games

    files = bundled_games()
    if as_json:
        listed = [{"name": n, "title": _title(own), "file": str(own)} for n, own in files.items()]
        print_json({"games": listed})
    else:
        print_table(("name", "title"), [(name, _title(file)) for name, file in files.items()])
        click.echo(f"\nTheir files, to copy and edit, are in {next(iter(files.values())).parent}")


def _title(file: Path) -> str:
    """Read off the text, since loading every game would take seconds."""
    found = TITLE.search(file.read_text(encoding="utf-8"))
    return (found[1] or found[2] or "") if found else ""
