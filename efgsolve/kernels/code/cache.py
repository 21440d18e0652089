"""Compiled kernels on disk, where any number of jobs may share them.

Numba's own cache misses changes in the files that a kernel imports, its index is rewritten by every
job that compiles, and reading it needs numba. Here each entry is one file, named by all it depends
on.
"""

import functools
import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from importlib.util import source_hash
from pathlib import Path
from typing import Any

from efgsolve.system.files import cache_folder, replacing

CHECKSUM_BYTES = 8  # of the hash that Python has for its own cache, which needs no OpenSSL
_PACKAGE = "efgsolve.kernels"
_MENTION = re.compile(rb"efgsolve\.kernels\.([\w.]*\w)")


def file_of(function: Callable[..., Any], outline: Any, *settings: object) -> Path:
    """Of a kernel for arguments with this outline."""
    # Records are told apart by class, and may bring code from their own module.
    modules = {function.__module__, *_record_modules(outline)}
    sources = set().union(*(_sources(str(sys.modules[own].__file__)) for own in modules))
    key = sorted(_scanned(own)[0] for own in sources), _text(outline), settings, sys.version
    name = source_hash(repr(key).encode()).hex()
    return cache_folder("kernels") / f"{function.__name__}-{name}"


def read(file: Path) -> bytes | None:
    with suppress(OSError):
        stored = file.read_bytes()
        if stored[:CHECKSUM_BYTES] == source_hash(stored[CHECKSUM_BYTES:]):
            return stored[CHECKSUM_BYTES:]
    return None


def write(file: Path, code: bytes) -> None:
    with suppress(OSError):  # with no room for a cache, every run compiles
        file.parent.mkdir(parents=True, exist_ok=True)
        with replacing(file) as stream:
            stream.write(source_hash(code) + code)


def _text(outline: Any) -> str:
    """Numpy is slow to write out a type, and the same few recur."""
    return f"({','.join(map(_text, outline))})" if isinstance(outline, tuple) else _repr(outline)


_repr = functools.lru_cache(None, typed=True)(repr)


def _record_modules(outline: Any) -> Iterator[str]:
    if isinstance(outline, tuple):
        for part in outline:
            yield from _record_modules(part)
    elif isinstance(outline, type) and hasattr(outline, "_fields"):
        yield outline.__module__


def _sources(file: str) -> set[str]:
    """With every kernel module that it names, and those that they name."""
    found, pending = {file}, [file]
    while pending:
        new = _scanned(pending.pop())[1] - found
        found |= new
        pending += new
    return found


@functools.cache
def _scanned(file: str) -> tuple[bytes, set[str]]:
    """A source's digest, and the files that it names, as text because a `Path` is slow."""
    source = Path(file).read_bytes()
    names = {name.decode().replace(".", os.sep) for name in _MENTION.findall(source)}
    places = (f"{top}{os.sep}{name}.py" for top in sys.modules[_PACKAGE].__path__ for name in names)
    return source_hash(source), set(filter(os.path.isfile, places))
