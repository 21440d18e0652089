"""`efgsolve methods`."""

import click

from efgsolve.cli import options
from efgsolve.cli.output import print_fields, print_json


@click.command()
@options.reporting
def methods(as_json: bool) -> None:
    """List the methods and their options."""
    from efgsolve.methods.registry import METHODS, describe

    described = [describe(name) for name in METHODS]
    if as_json:
        print_json({"methods": described})
        return
    lines = []
    for method in described:
        lines.append((method["name"], method["summary"]))
        for option in method["options"]:
            setting = f"  {option['name']}={option['default']}"
            lines.append((setting, f"  {option['meaning']} ({option['values']})"))
    print_fields(lines)
    click.echo("\nChoose one with -m name or -m name:option=value,... Defaults are shown.")
