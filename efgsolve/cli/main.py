"""The `efgsolve` command. Each subcommand imports what it needs when it runs."""

import atexit
import gc
import logging
import os
import signal
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NoReturn

import click

from efgsolve import __version__
from efgsolve.cli.output import REFUSED, notes_on_stderr, print_error
from efgsolve.core.lazy import imported
from efgsolve.errors import InputError
from efgsolve.runs.interrupts import Interrupted, handling_signals

# Each has a file of its name in `commands`.
COMMANDS = (
    *("solve", "batch", "compare", "info", "evaluate", "match"),
    *("show", "report", "view", "export", "spot", "play", "convert", "games", "methods"),
)

log = logging.getLogger(__name__)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        known = self.list_commands(ctx)
        for name in [cmd_name] if cmd_name in known else known:  # all, for click's "did you mean"
            self.add_command(imported(f"cli.commands.{name}:{name}"))
        return super().get_command(ctx, cmd_name)

    def invoke(self, ctx: click.Context) -> None:
        try:
            super().invoke(ctx)
        except Interrupted as interruption:  # click would make status 1 of it
            print_error(f"stopped by {interruption}")
            ctx.exit(interruption.exit_status)


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, prog_name="efgsolve")
def efgsolve() -> None:
    """Solve two-player zero-sum poker and extensive-form games, with exact bounds.

    GAME is a file, a bundled name (see `efgsolve games`) or openspiel:GAME_STRING.

    \b
    Try:
      efgsolve solve leduc
      efgsolve compare leduc --matvecs 8000
    """


def main() -> NoReturn:
    sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    # Collecting among the libraries' many objects, as they load and at exit, would take up a
    # fifth of a small run.
    gc.set_threshold(1_000_000)
    # Idle threads of BLAS would spin for 2^28 cycles, through the whole of a small run.
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "22")
    # CPython maps and unmaps 16 KB of its stack at each call across the end of the last piece, as
    # deep imports do hundreds of times. A frame this large gets a piece with as much to spare.
    execute.__code__ = execute.__code__.replace(co_stacksize=2**14)
    sys.unraisablehook = _stop_again
    statuses: list[int] = []
    atexit.register(_exit_at_once, statuses)  # first, so that it is called last
    statuses.append(execute(sys.argv[1:]))
    gc.freeze()
    sys.exit(statuses[0])


def _exit_at_once(statuses: list[int]) -> None:
    """Freeing every module would take a tenth of a small run. MPI is shut down only after that."""
    if statuses and "mpi4py" not in sys.modules:
        with suppress(OSError, ValueError):  # Python then reports it
            sys.stdout.flush()
            sys.stderr.flush()
            os._exit(statuses[0])


def execute(arguments: Sequence[str]) -> int:
    """Run one command line, and return its exit status."""
    try:
        with notes_on_stderr(), handling_signals(_stop):
            _keep_compiling()
            efgsolve.main(arguments, prog_name="efgsolve")
    except SystemExit as exit:
        return int(exit.code or 0)
    except InputError as error:
        print_error(str(error))
    except OSError as error:
        print_error(str(InputError(error.strerror or str(error), error.filename)))
    except MemoryError:
        print_error("out of memory; `efgsolve info` says how much a game needs")
    return REFUSED


def _keep_compiling() -> None:
    if os.environ.pop("NUMBA_DISABLE_JIT", "0").strip() not in ("", "0"):
        log.warning("NUMBA_DISABLE_JIT is ignored: efgsolve's kernels exist only compiled")


def _stop_again(unraisable: Any) -> None:
    """A signal that comes during a finaliser or a callback from C would otherwise be lost."""
    if isinstance(stop := unraisable.exc_value, Interrupted):
        threading.Timer(0.05, signal.raise_signal, [stop.number]).start()
    else:
        sys.__unraisablehook__(unraisable)


def _stop(number: int) -> NoReturn:
    """For a signal that comes when there is nothing to save."""
    raise Interrupted(number)
