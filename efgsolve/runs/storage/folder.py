"""A run directory: its file names, and one job's exclusive hold on it."""

import logging
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from efgsolve.errors import InputError
from efgsolve.system.locks import BusyError, locked

SUMMARY = "summary.json"
STRATEGY = "strategy.npz"
TABLE = "strategy.csv"
CURVE = "gap.csv"
PLOT = "gap.png"
CHECKPOINT = "checkpoint.npz"
# In the order of removal: whenever a job is killed, results never outlast their checkpoint.
RUN_FILES = (SUMMARY, STRATEGY, TABLE, PLOT, CURVE, CHECKPOINT)
LOCK = ".efgsolve.lock"
# Those of the other kinds of folder.
MANIFEST = "batch.json"
COMPARISON_FILES = ("compare.csv", "compare.png")
EVALUATION_FILES = ("evaluation.json", "evaluation.npz")
LONGEST_NAME = 100
LOOKING_SECONDS = 0.2  # for a viewer, which takes the lock for a moment to see if it is free

log = logging.getLogger(__name__)


def default_folder(source: str, method: str) -> Path:
    """`runs/<game>-<method>`, from the game's file name or OpenSpiel string."""
    prefix, _, game_string = source.partition(":")
    game = game_string if prefix.lower() == "openspiel" else Path(source).stem
    return Path("runs", f"{folder_name(game)}-{folder_name(method)}")


def folder_name(text: str) -> str:
    """The text without what a shell or a file system would trip over."""
    return re.sub(r"[^\w.+=]+", "-", text).strip("-.")[:LONGEST_NAME]


def refuse_overwriting(folder: Path, files: Sequence[str] = RUN_FILES) -> None:
    if any(os.path.lexists(folder / name) for name in files):
        raise InputError(
            "a run is already here; continue it with --resume, replace it with --force, "
            "or choose another folder with --out",
            folder,
        )


@contextmanager
def writing(path: Path) -> Iterator[Path]:
    """Turns a full disk or a missing permission into an error that names the file."""
    try:
        yield path
    except OSError as error:
        raise InputError(f"cannot write here: {error.strerror or error}", path) from None


@contextmanager
def holding(folder: Path, files: Sequence[str] = RUN_FILES) -> Iterator[None]:
    """Make the folder and keep other jobs out. If it is left empty, it is taken away again."""
    with ExitStack() as stack:
        with writing(folder):
            if not os.path.lexists(folder):
                stack.callback(_remove_if_empty, folder)
            elif not folder.is_dir():
                raise InputError("this is a file, not a folder", folder)
            folder.mkdir(parents=True, exist_ok=True)
            try:
                lock = stack.enter_context(locked(folder / LOCK, patience=LOOKING_SECONDS))
            except BusyError:
                raise InputError("another job is using this run directory", folder) from None
            if not lock.enforced:
                log.warning("%s cannot be locked; keep other jobs out of it yourself", folder)
            for left_by_killed_job in folder.glob(".*.partial"):
                if left_by_killed_job.name.startswith(tuple(f".{name}." for name in files)):
                    left_by_killed_job.unlink()
            lock.file.write(f"{os.getpid()}\n".encode())  # finds a disk that is full already
        yield


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()
