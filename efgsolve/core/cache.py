"""Arrays that are slow to build, kept in the user's cache folder, which jobs may share."""

import json
import logging
import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.core.digests import short_digest
from efgsolve.system.files import cache_folder, replacing
from efgsolve.system.locks import BusyError, locked

log = logging.getLogger(__name__)

CachedArrays = dict[str, Array]


class Cache(NamedTuple):
    """An entry is found by its content: plain JSON of all that it depends on."""

    folder: str
    noun: str  # for messages

    def has(self, content: Mapping[str, Any]) -> bool:
        _, path = self._place(content)
        return os.path.isfile(path)

    def get(self, content: Mapping[str, Any], build: Callable[[], CachedArrays]) -> CachedArrays:
        """The entry, built by one job while any others wait."""
        key, path = self._place(content)
        with suppress(_UnusableError):
            return _read(path, key)
        with self._turn(path.with_suffix(".lock")):
            try:
                return _read(path, key)
            except _UnusableError as error:
                if not isinstance(error.__cause__, FileNotFoundError | NotADirectoryError):
                    cause = "%s is damaged or unreadable; building the %s again"
                    log.warning(cause, path, self.noun)
            entry = build()
            self._write(path, key, entry)
        return entry

    def _place(self, content: Mapping[str, Any]) -> tuple[str, Path]:
        key = json.dumps(content, sort_keys=True)
        name = short_digest(key)
        return key, cache_folder(self.folder) / f"{name}.npz"

    def _write(self, path: Path, key: str, entry: CachedArrays) -> None:
        contents: dict[str, Any] = {"label": _label(key, entry), **entry}
        try:
            with replacing(path) as file:
                np.savez(file, **contents)
        except OSError as error:
            log.warning("cannot cache the %s in %s: %s", self.noun, path.parent, error.strerror)

    @contextmanager
    def _turn(self, path: Path) -> Iterator[None]:
        """Wait for other builders. Without locks each job builds, which costs only time."""
        with ExitStack() as stack:
            with suppress(OSError):
                path.parent.mkdir(parents=True, exist_ok=True)
                try:
                    stack.enter_context(locked(path))
                except BusyError:
                    log.info("waiting for another job that is building the same %s", self.noun)
                    stack.enter_context(locked(path, wait=True))
            yield


class _UnusableError(Exception):
    pass


def _read(path: Path, key: str) -> CachedArrays:
    try:
        with path.open("rb") as file, np.load(file) as archive:
            entry = dict(archive)  # read whole, so each checksum is checked
        label = entry.pop("label").item()
    except Exception as error:  # damage shows as almost any error of zipfile or numpy
        raise _UnusableError from error
    if label != _label(key, entry):
        raise _UnusableError
    return entry


def _label(key: str, entry: CachedArrays) -> str:
    """What an entry is for and what it holds, which the archive's own checksums do not cover."""
    return json.dumps([key, sorted((name, array.shape) for name, array in entry.items())])
