"""The `kernel` decorator: numba's options for this project, and a cache that jobs can share.

Numba's own cache misses changes in the files that a kernel imports, and its index is rewritten by
every job that compiles. Here each compiled signature is one file, named by all it depends on.
"""

import functools
import hashlib
import logging
import os
import pickle
import re
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import compiler, event, serialize, types
from numba.core.compiler_lock import global_compiler_lock

from efgsolve.errors import InputError
from efgsolve.kernels.pipeline import InnerCompiler, KernelCompiler
from efgsolve.system.files import cache_folder, replacing

Function = TypeVar("Function", bound=Callable[..., Any])

if numba.config.DISABLE_JIT:
    raise InputError("efgsolve's kernels exist only compiled; unset NUMBA_DISABLE_JIT")

# For tests: every index is checked, those of `Lanes` too, and a bad one raises `IndexError`.
CHECKS_BOUNDS = bool(os.environ.get("EFGSOLVE_CHECK_BOUNDS"))
# Without reference counting (`_nrt`) a kernel cannot allocate, and array arguments cost nothing.
OPTIONS: dict[str, Any] = {
    "error_model": "numpy",
    "_nrt": False,
    "no_cfunc_wrapper": True,
    "boundscheck": CHECKS_BOUNDS,
}
INNER_OPTIONS = OPTIONS | {
    "no_cpython_wrapper": True,
    "forceinline": True,
    "pipeline_class": InnerCompiler,
}

_specialised: dict[Any, Callable[..., Any]] = {}


def kernel(function: Function) -> Function:
    """Compile an entry point that Python calls. It works on its arguments and frees the GIL."""
    dispatcher = numba.njit(nogil=True, pipeline_class=KernelCompiler, **OPTIONS)(function)
    dispatcher._cache = _DiskCache(function)
    return cast(Function, dispatcher)


def inner(function: Function) -> Function:
    """Compile a function that only kernels call, into each place that calls it."""
    return _inner(function, INNER_OPTIONS)


def subroutine(function: Function) -> Function:
    """The same, but with one copy in a kernel: for a long function that is called seldom."""
    return _inner(function, INNER_OPTIONS | {"forceinline": False})


def _inner(function: Function, options: dict[str, Any]) -> Function:
    """Numba would compile it anew for each constant that it is passed."""
    dispatcher = numba.njit(**options)(function)
    template = dispatcher.get_call_template
    dispatcher.get_call_template = lambda own, named: template((*map(types.unliteral, own),), named)
    return cast(Function, dispatcher)


def specialised(function: Callable[..., Any], *arguments: Any) -> Callable[..., Any]:
    """A kernel's code for arguments of just these types, which it then takes on trust.

    Working out the types of nested records costs more than a pass over a small game.
    """
    dispatcher: Any = function
    with global_compiler_lock:  # so that the typing counts in `compile_seconds`
        if (key := (function, _outline(arguments))) not in _specialised:
            _specialised[key] = dispatcher.compile(tuple(map(numba.typeof, arguments)))
        return _specialised[key]


def _outline(value: Any) -> Any:
    """Equal only for values of one numba type, and far quicker to find than that."""
    if isinstance(value, tuple):
        return type(value), *map(_outline, value)
    if isinstance(value, np.ndarray):
        return value.dtype, value.ndim, value.flags.c_contiguous, value.flags.writeable
    return type(value)


def compile_seconds() -> float:
    """Time that this thread has spent compiling or loading kernels."""
    return _stopwatch.seconds


class _Stopwatch(event.Listener, threading.local):
    seconds = 0.0
    depth = 0
    started = 0.0

    def on_start(self, _: object) -> None:
        if self.depth == 0:
            self.started = time.perf_counter()
        self.depth += 1

    def on_end(self, _: object) -> None:
        self.depth -= 1
        if self.depth == 0:
            self.seconds += time.perf_counter() - self.started


_stopwatch = _Stopwatch()
event.register("numba:compiler_lock", _stopwatch)


class _DiskCache:
    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function

    @property
    def cache_path(self) -> Path:
        return cache_folder("kernels")

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(OSError):
            stored = self._file(signature, context.codegen()).read_bytes()
            checksum, payload = stored[:32], stored[32:]
            if checksum == hashlib.sha256(payload).digest():
                return compiler.CompileResult._rebuild(context, *pickle.loads(payload))
        _announce_compiling()
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        payload = serialize.dumps(compiled._reduce())
        with suppress(OSError):  # with no room for a cache, every run compiles
            self.cache_path.mkdir(parents=True, exist_ok=True)
            with replacing(self._file(signature, compiled.codegen)) as file:
                file.write(hashlib.sha256(payload).digest() + payload)

    def _file(self, signature: Any, codegen: Any) -> Path:
        arguments = getattr(signature, "args", signature)
        # Records are told apart by class, and may bring code from their own module.
        modules = {self.function.__module__, *_record_modules(arguments)}
        sources = [_source_digest(module) for module in sorted(modules)]
        versions = codegen.magic_tuple(), numba.__version__, sys.version
        key = sources, str(arguments), *versions, OPTIONS
        digest = hashlib.sha256(repr(key).encode()).hexdigest()[:32]
        return self.cache_path / f"{self.function.__name__}-{digest}"


def _record_modules(arguments: Any) -> Iterator[str]:
    for argument in arguments:
        if isinstance(argument, types.BaseNamedTuple):
            yield argument.instance_class.__module__
            yield from _record_modules(argument)


@functools.cache
def _source_digest(module: str) -> str:
    """A hash of a module and of every kernel module that it imports from."""
    source = Path(str(sys.modules[module].__file__)).read_text(encoding="utf-8")
    names = re.findall(rf"^from ({re.escape(__package__)}\.\S+) import", source, re.MULTILINE)
    digests = [_source_digest(name) for name in names]
    return hashlib.sha256("".join([source, *digests]).encode()).hexdigest()


@functools.cache
def _announce_compiling() -> None:
    logging.getLogger(__name__).info("compiling kernels for this machine; later runs reuse them")
