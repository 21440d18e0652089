"""Files that other jobs may be reading: the cache folder, and atomic replacement."""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import BinaryIO

# Windows neither replaces nor removes a file that any program has open or mapped.
OPEN_FILES_ARE_PINNED = sys.platform == "win32"
PATIENCE_SECONDS = 5.0  # with a reader of such a file, a virus scanner for one

_waits_for_disk = ContextVar("waits for the disk", default=True)


def cache_folder(name: str) -> Path:
    """Where entries of one kind are kept. The folder may not exist yet."""
    if chosen := os.environ.get("EFGSOLVE_CACHE"):
        return Path(chosen, name)
    usual = os.environ.get("LOCALAPPDATA") if sys.platform == "win32" else None
    caches = os.environ.get("XDG_CACHE_HOME") or usual or os.path.expanduser("~/.cache")
    return Path(caches, "efgsolve", name)


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` only once it is written whole."""
    if path.exists() and not (path.is_file() or path.is_dir()):  # a device or a pipe
        with path.open("wb") as stream:
            yield stream
        return
    partial = path.with_name(f".{path.name}.{os.urandom(16).hex()}.partial")
    try:
        with partial.open("wb") as file:
            yield file
            file.flush()
            if _waits_for_disk.get():
                os.fsync(file.fileno())
        _replace(partial, path)
    finally:
        partial.unlink(missing_ok=True)


@contextmanager
def waiting_for_disk(waits: bool) -> Iterator[None]:
    """Without that, `replacing` is safe from the end of this process, but not from a power cut."""
    token = _waits_for_disk.set(waits)
    try:
        yield
    finally:
        _waits_for_disk.reset(token)


def _replace(new: Path, path: Path) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while OPEN_FILES_ARE_PINNED and time.monotonic() < deadline:
        with suppress(PermissionError):
            new.replace(path)
            return
        time.sleep(0.05)
    new.replace(path)
