"""`efgsolve convert`."""

from pathlib import Path

import click

from efgsolve.cli import options
from efgsolve.cli.output import print_json, printable


@click.command(short_help="Write another solver's spot file as our YAML.")
@click.argument("source", metavar="FILE")
@click.argument("file", metavar="GAME.yaml", type=options.FILE)
@click.option("--force", is_flag=True, help="Replace GAME.yaml.")
@options.overriding
@options.reporting
def convert(
    source: str, file: Path, force: bool, overrides: tuple[str, ...], as_json: bool
) -> None:
    """Write FILE, from TexasSolver, PioSOLVER or desktop-postflop, as a game file of our own.

    `solve` and `info` also take FILE as it is. Convert it to edit it, or to add locks.
    """
    from efgsolve.formats.load import translated
    from efgsolve.formats.text.yaml_out import yaml_text
    from efgsolve.runs.storage.guard import require_new_game_file, write_text

    require_new_game_file(file, force)
    keys, notes = translated(source, overrides)
    text = "".join(f"# {printable(note)}\n" for note in dict.fromkeys(notes)) + yaml_text(keys)
    write_text(file, text)
    if as_json:
        print_json({"file": str(file)})
    else:
        click.echo(f"wrote {file}")
