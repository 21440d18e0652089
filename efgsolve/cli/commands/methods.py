"""`efgsolve methods`."""

import itertools
from typing import Any

import click

from efgsolve.cli import options
from efgsolve.cli.output import print_json


@click.command()
@options.reporting
def methods(as_json: bool) -> None:
    """List the methods and their options."""
    from efgsolve.methods.registry import describe, method_names

    described = [describe(name) for name in method_names()]
    if as_json:
        print_json({"methods": described})
        return
    lines = []
    for shared, family in itertools.groupby(described, lambda method: method["options"]):
        lines += [(method["name"], method["summary"]) for method in family]
        lines += [*map(_option_line, shared), ("", "")]
    page = click.get_current_context().make_formatter()
    page.write_dl(lines)
    page.write_text("Choose with -m name or -m name:option=value,... Defaults are shown.")
    click.echo(page.getvalue(), nl=False)


def _option_line(option: dict[str, Any]) -> tuple[str, str]:
    from efgsolve.methods.options import option_text

    default = option_text(option["default"])
    return f"  {option['name']}={default}", f"{option['meaning']} ({option['values']})"
