"""`efgsolve evaluate`."""

from pathlib import Path

import click

from efgsolve.cli import options
from efgsolve.cli.output import bounds_lines, estimate_lines, print_fields, print_json, say_reading
from efgsolve.cli.processes import joined_processes
from efgsolve.errors import InputError


@click.command(short_help="Give the exact bounds of a strategy.")
@click.argument("source", metavar="GAME")
@click.argument("strategy")
@click.option("--flops", type=options.Count(), help="Estimate from this many first boards.")
@click.option("--seed", type=click.IntRange(0), default=0, metavar="N", help="Of that sample.")
@click.option("-o", "--out", type=Path, metavar="DIR", help="For checkpoints and the result.")
@click.option("--checkpoint-every", type=float, metavar="SECONDS", help="Default: 30.")
@click.option("--resume", is_flag=True, help="Continue the evaluation in DIR, if there is one.")
@click.option("--force", is_flag=True, help="Replace the evaluation in DIR.")
@click.option("--mpi", is_flag=True, help="Share the first boards among the ranks of mpiexec.")
@options.answering(None, "With this, GAME may have more sizes than STRATEGY.")
@options.overriding
@options.threading
@options.reporting
def evaluate(
    source: str,
    strategy: str,
    flops: int | None,
    seed: int,
    out: Path | None,
    checkpoint_every: float | None,
    resume: bool,
    force: bool,
    mpi: bool,
    off_tree: str | None,
    overrides: tuple[str, ...],
    as_json: bool,
) -> None:
    """Give the exact bounds of STRATEGY in GAME.

    STRATEGY is a run directory, a strategy.csv or `uniform`, or in poker `always-call`,
    `always-raise` or `call-raise`. A run that solved an abstraction of GAME is measured in the real
    game. A poker game too large for memory is taken one flop at a time.

    \b
    Examples:
      efgsolve evaluate leduc runs/leduc-auto
      efgsolve evaluate texas-limit-exact runs/texas-limit-auto --flops 100
    """
    from efgsolve.formats.load import load_game
    from efgsolve.runs.evaluation import evaluation_fields
    from efgsolve.runs.storage.output import Output

    if flops == 1:
        raise InputError("an interval needs at least 2 flops; 100 is a good start")
    if not out and (force or checkpoint_every is not None):
        raise InputError("--force and --checkpoint-every are for the folder that --out names")
    with joined_processes(mpi) as processes:
        output = Output(out, resume, force, checkpoint_every) if out else None
        say_reading(game := load_game(source, overrides))
        fields = evaluation_fields(game, strategy, flops, seed, output, processes, off_tree)
        if processes.index == 0 and as_json:
            print_json(fields)
        elif processes.index == 0:
            name = fields.pop("game")
            lines = estimate_lines(fields) if flops else bounds_lines(fields)
            print_fields([("game", name), ("strategy", strategy), *lines])
