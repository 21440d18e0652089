"""The decorators of compiled functions. Numba is imported only when a kernel is not in the cache.

Importing it takes ten times as long as solving a river, so no module that a solve needs may do so.
"""

import functools
import importlib
import logging
import marshal
import os
import threading
from collections.abc import Callable
from time import perf_counter
from typing import Any, TypeVar, cast

import numpy as np

from efgsolve.errors import InputError
from efgsolve.kernels.code import cache

Function = TypeVar("Function", bound=Callable[..., Any])

if os.environ.get("NUMBA_DISABLE_JIT", "0").strip() not in ("", "0"):
    raise InputError("efgsolve's kernels exist only compiled; unset NUMBA_DISABLE_JIT")

# For tests: every index is checked, those of `Lanes` too, and a bad one raises `IndexError`.
CHECKS_BOUNDS = bool(os.environ.get("EFGSOLVE_CHECK_BOUNDS"))


class OnDemand:
    """A module that is imported when one of its names is first used."""

    def __init__(self, module: str) -> None:
        self._module = module

    def __getattr__(self, name: str) -> Any:
        return getattr(importlib.import_module(self._module), name)


# For the bodies of intrinsics, which run only while a kernel is compiled.
ir, types, cgutils = map(OnDemand, ("llvmlite.ir", "numba.core.types", "numba.core.cgutils"))
_pipeline = OnDemand("efgsolve.kernels.code.pipeline")
target = OnDemand("efgsolve.kernels.code.target")


def kernel(function: Function) -> Function:
    """Compile an entry point that Python calls. It works on its arguments and frees the GIL."""

    @functools.wraps(function)
    def call(*arguments: Any) -> Any:
        return _code(function, arguments)(*arguments)

    return cast(Function, call)


def specialised(kernel: Any, *arguments: Any) -> Callable[..., Any]:
    """A kernel's code for arguments of just these types, which it then takes on trust.

    Working out the types of nested records costs more than a pass over a small game.
    """
    return kernel if CHECKS_BOUNDS else _code(kernel.__wrapped__, arguments)


def inner(function: Function) -> Function:
    """Compile a function that only kernels call, into each place that calls it."""
    return cast(Function, _Callee(lambda: _pipeline.inner_type(function, True, CHECKS_BOUNDS)))


def subroutine(function: Function) -> Function:
    """The same, but with one copy in a kernel: for a long function that is called seldom."""
    return cast(Function, _Callee(lambda: _pipeline.inner_type(function, False, CHECKS_BOUNDS)))


def shared(function: Function) -> Function:
    """Compile a function once for all kernels: for a long one that many of them call.

    It returns nothing, and calls no other such function.
    """
    return cast(Function, _Callee(lambda: _pipeline.shared_type(function)))


def intrinsic(function: Callable[..., Any]) -> Any:
    """As numba's: from the types of the arguments it gives a signature and what emits its code."""
    return _Callee(lambda: _pipeline.intrinsic_type(function))


class _Callee:
    """What stands in a module for a function that only kernels call."""

    def __init__(self, make_type: Callable[[], Any]) -> None:
        self._make_type = make_type

    @functools.cached_property
    def _numba_type_(self) -> Any:
        return self._make_type()


def record_method(declaration: Callable[..., Any]) -> None:
    """Let kernels call the method of this name and signature on any `NamedTuple`.

    The declaration's own body serves a record that has no such method.
    """
    _undeclared.append(declaration)


def compile_seconds() -> float:
    """Time that this thread has spent compiling or loading kernels."""
    return getattr(_spent, "seconds", 0.0)


_undeclared: list[Callable[..., Any]] = []  # the methods that numba has yet to be told of
_spent = threading.local()
_lock = threading.Lock()
_loaded: dict[Any, Callable[..., Any]] = {}


def _code(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Callable[..., Any]:
    key = function, _outline(arguments)
    if key not in _loaded:
        started = perf_counter()
        with _lock:
            if key not in _loaded:
                _loaded[key] = target.load(_object_files(*key, arguments))
        _spent.seconds = compile_seconds() + perf_counter() - started
    return _loaded[key]


def _outline(value: Any) -> Any:
    """Equal only for values of one numba type, and far quicker to find than that."""
    if isinstance(value, np.ndarray):
        flags = value.flags
        return value.dtype, value.ndim, flags.c_contiguous or -flags.f_contiguous, flags.writeable
    if isinstance(value, tuple):
        return type(value), *map(_outline, value)
    return _PYTHON_TYPES.get(type(value)) or type(value)


_PYTHON_TYPES: dict[type, type] = {np.int64: int, np.float64: float, np.bool_: bool}


def _object_files(function: Callable[..., Any], outline: Any, arguments: Any) -> dict[str, bytes]:
    """By symbol: those of the kernel's `shared` functions, and its own."""

    def compile_all() -> bytes:
        code, callees = _pipeline.kernel_code(function, arguments, CHECKS_BOUNDS)
        files = {symbol: _shared_code(callee) for symbol, callee in callees.items()}
        return marshal.dumps(files | {target.ENTRY: code})

    return marshal.loads(_cached(function, outline, compile_all))


def _shared_code(callee: Any) -> bytes:
    compile_it = functools.partial(_pipeline.shared_code, callee, CHECKS_BOUNDS)
    return _cached(callee.function, callee.outline, compile_it)


def _cached(function: Callable[..., Any], outline: Any, compile_it: Callable[[], bytes]) -> bytes:
    file = cache.file_of(function, outline, target.description(), CHECKS_BOUNDS)
    if code := cache.read(file):
        return code
    _announce_compiling()
    while _undeclared:
        _pipeline.declare_method(_undeclared[0], CHECKS_BOUNDS)
        del _undeclared[0]  # only now, as a signal may cut that short
    cache.write(file, code := compile_it())
    return code


@functools.cache
def _announce_compiling() -> None:
    logging.getLogger(__name__).info("compiling kernels for this machine; later runs reuse them")
