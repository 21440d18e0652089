"""Options that several commands share."""

import functools
import logging
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from efgsolve.core.threads import using_threads
from efgsolve.errors import InputError
from efgsolve.formats.text.pictures import save_figure
from efgsolve.runs.storage.guard import output_file

Command = TypeVar("Command", bound=Callable[..., Any])
FILE = click.Path(dir_okay=False, path_type=Path)
PICTURE_SUFFIXES = (".png", ".svg", ".pdf")
PLAYER_NUMBERS = {"1": 1, "2": 2, "oop": 1, "ip": 2}


class Count(click.ParamType):
    """A positive whole number, which may be written as 1e6 or 10_000."""

    name = "N"

    def convert(self, value: Any, param: Any, ctx: Any) -> int:
        try:
            number = float(value)
        except ValueError:
            number = 0.0
        if number < 1 or not number.is_integer():
            self.fail(f"{value!r} is not a whole number above 0", param, ctx)
        return int(number)


def _together(*options: Callable[[Any], Any]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def output_in(folder: Path, given: dict[str, Any], **fields: Any) -> Any:
    """The `Output` that the options of `running` ask for. They are taken out of `given`."""
    from efgsolve.runs.storage.output import Output

    saving = {name: given.pop(name) for name in ("resume", "force", "checkpoint_every")}
    return Output(folder, **{"plot": not given.pop("no_plot"), **saving, **fields})


def _silence(_context: click.Context, _option: click.Parameter, quiet: bool) -> None:
    if quiet:
        logging.getLogger("efgsolve").setLevel(logging.WARNING)


def _use_threads(context: click.Context, _option: click.Parameter, count: int | None) -> None:
    context.find_root().with_resource(using_threads(count))


def plotting(what: str) -> Callable[[Command], Command]:
    """The command gets `None`, or a function that saves a figure."""

    def checked(_context: click.Context, _option: click.Parameter, file: Path | None) -> Any:
        if file and file.suffix.lower() not in PICTURE_SUFFIXES:
            raise InputError(f"a picture's name must end in {' or '.join(PICTURE_SUFFIXES)}", file)
        return file and functools.partial(save_figure, path=output_file(file), suffix=file.suffix)

    text = f"Draw {what}, as .png, .svg or .pdf."
    return click.option("--plot", type=FILE, callback=checked, help=text)


def answering(default: str | None, remark: str) -> Callable[[Command], Command]:
    return click.option(
        "--off-tree",
        type=click.Choice(["resolve", "translate"], case_sensitive=False),
        default=default,
        help=f"How a size that a run lacks is answered. {remark}",
    )


quieting = click.option(
    "-q",
    "--quiet",
    is_flag=True,
    expose_value=False,
    callback=_silence,
    help="Show no progress and no notes, only warnings and errors.",
)
reporting = _together(
    click.option("--json", "as_json", is_flag=True, help="Print one JSON object on stdout."),
    quieting,
)
overriding = click.option(
    "--set",
    "overrides",
    multiple=True,
    metavar="KEY=VALUE",
    help="Override a key of a YAML game, such as stack=400. May be repeated.",
)
threading = click.option(
    "--threads",
    type=click.IntRange(1, 1024),
    metavar="N",
    expose_value=False,
    callback=_use_threads,
    help="Default: the CPUs that this process may use.",
)
choosing_precision = click.option(
    "--precision",
    type=click.Choice(["auto", "half", "single", "double"], case_sensitive=False),
    default="auto",
    help="Default auto: single for large games; double or half if the target or memory needs it.",
)
# These reach a command as the keyword arguments of `make_goal`.
_stopping = _together(
    click.option("--gap", type=float, metavar="G", help="Target: upper minus lower bound."),
    click.option(
        "--exploitability",
        metavar="E",
        help="Target: half the gap, as 0.1% (of the pot), 1mbb, or chips.",
    ),
    click.option(
        "--chart-change",
        type=float,
        metavar="POINTS",
        help="Target of a sampled run: decisions in 100 hands that still change before the flop.",
    ),
    click.option("--iterations", type=Count(), help="Budget, counted across resumes."),
    click.option("--matvecs", type=Count(), help="Budget of products, counted across resumes."),
    click.option("--time", type=float, metavar="SECONDS", help="Budget for this command."),
)
_saving = _together(
    click.option(
        "--checkpoint-every", type=float, metavar="SECONDS", help="Default: 300, and at the end."
    ),
    click.option("--resume", is_flag=True, help="Continue the run in DIR, if there is one."),
    click.option("--force", is_flag=True, help="Replace the run in DIR."),
    click.option("--no-plot", is_flag=True, help="Draw no pictures."),
)
keeping = click.option(
    "--keep",
    type=click.Choice(["flop", "turn", "all"], case_sensitive=False),
    help="Of a spot, save only the streets up to this one, and no final checkpoint.",
)
choosing_method = click.option(
    "-m",
    "--method",
    default="auto",
    metavar="METHOD",
    help="name or name:option=value,... (see `efgsolve methods`). Default: auto.",
)
choosing_node = _together(
    click.option("--history", default="", metavar="H", help="The actions so far, as in x-b2-c/b4."),
    click.option("--board", default="", metavar="CARDS", help="In dealing order, as in Td9d6hQc."),
    click.option(
        "--player",
        type=click.Choice(list(PLAYER_NUMBERS), case_sensitive=False),
        callback=lambda _context, _option, word: word and PLAYER_NUMBERS[word],
        help="Whose hands. Default: who acts.",
    ),
)
running = _together(_stopping, overriding, threading, choosing_precision, _saving)
