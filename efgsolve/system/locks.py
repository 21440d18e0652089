"""Locks on files. The system frees one however its holder ends, so none is ever stale."""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, NamedTuple


class BusyError(Exception):
    """Another job holds the lock."""


class FileLock(NamedTuple):
    file: BinaryIO
    enforced: bool  # some network file systems have no locks


@contextmanager
def locked(path: Path, wait: bool = False, patience: float = 0.0) -> Iterator[FileLock]:
    """Hold the lock file at `path`, which is removed afterwards. `patience` is in seconds."""
    try:
        lock = _acquire(path, wait)
    except BusyError:
        time.sleep(patience)
        lock = _acquire(path, wait)
    try:
        yield lock
    finally:
        _release(lock, path)


def is_held(path: Path) -> bool:
    """A killed job leaves its file behind. Without locks, that is all there is to see."""
    try:
        with path.open("rb") as file:
            return not _lock(file, wait=False)
    except (BusyError, OSError):
        return path.exists()


def _acquire(path: Path, wait: bool) -> FileLock:
    while True:
        file = path.open("ab", buffering=0)
        try:
            enforced = _lock(file, wait)
            with suppress(FileNotFoundError):  # the last holder removed the file as we opened it
                if os.path.samestat(os.fstat(file.fileno()), path.stat()):
                    return FileLock(file, enforced)
        except BaseException:
            file.close()
            raise
        file.close()


def _lock(file: BinaryIO, wait: bool) -> bool:
    try:
        if sys.platform == "win32":
            from filelock import lock_descriptor

            if not lock_descriptor(file.fileno(), blocking=wait):
                raise BusyError
        else:  # the same as filelock does here, which is slow to import
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
    except BlockingIOError:
        raise BusyError from None
    except OSError:
        return False
    return True


def _release(lock: FileLock, path: Path) -> None:
    """The file must not go while it is another job's lock.

    On POSIX it is therefore removed before it is freed. Windows removes no file that is open, so
    there it is removed afterwards, which fails if another job has opened it in between.
    """
    try:
        path.unlink()
    except OSError as error:
        lock.file.close()
        if isinstance(error, PermissionError):
            with suppress(OSError):
                path.unlink()
    finally:
        lock.file.close()
