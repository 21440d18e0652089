"""`efgsolve convert`."""

from pathlib import Path

import click

from efgsolve.cli import options
from efgsolve.cli.output import print_json, printable
from efgsolve.errors import InputError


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
    from efgsolve.runs.storage.folder import writing
    from efgsolve.runs.storage.guard import output_file
    from efgsolve.system.files import replacing

    if file.suffix.lower() not in (".yaml", ".yml"):
        raise InputError("the name must end in .yaml", file)
    if file.exists() and not force:
        raise InputError("this file exists; replace it with --force, or choose another name", file)
    keys, notes = translated(source, overrides)
    text = "".join(f"# {printable(note)}\n" for note in dict.fromkeys(notes)) + yaml_text(keys)
    with writing(output_file(file)) as path:
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as binary:
            binary.write(text.encode(errors="replace"))
    if as_json:
        print_json({"file": str(file)})
    else:
        click.echo(f"wrote {file}")
