"""The processor that kernels are compiled for, and the loading of their machine code."""

import ctypes
import functools
import os
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

import llvmlite

from efgsolve.kernels.code import elf

CHOICES = "NUMBA_CPU_NAME", "NUMBA_CPU_FEATURES"  # variables that name another processor
ENTRY = "entry"  # the one symbol of a kernel's code
_TAKES_A_TUPLE = 1  # CPython's METH_VARARGS


@functools.cache
def processor() -> tuple[str, str]:
    """Its name and features, as LLVM has them."""
    from llvmlite import binding

    try:
        features = binding.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot tell on every system
        features = ""
    name, chosen = map(os.environ.get, CHOICES)
    if chosen is not None or name:
        features = chosen or ""
    return name or binding.get_host_cpu_name(), features


def register_bytes() -> int:
    features = processor()[1].split(",")
    return 64 if "+avx512f" in features else 32 if "+avx" in features else 16


@functools.cache
def description() -> tuple[object, ...]:
    """All that the machine code depends on, but for the source."""
    own = _as_linux_has_it() or processor()
    return sys.platform, own, *map(os.environ.get, CHOICES), llvmlite.__version__


def _as_linux_has_it() -> list[str]:
    """The first x86 core's model and features, for which LLVM need not be loaded."""
    lines = []
    with suppress(OSError), open("/proc/cpuinfo", encoding="ascii", errors="replace") as file:
        for line in file:
            if line.startswith(("vendor_id", "cpu family", "model", "flags")):
                lines.append(line)
            if line.startswith("flags"):
                return lines
    return []


def machine() -> Any:
    """A new one, as whatever is given it will free it."""
    from llvmlite import binding

    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    target = binding.Target.from_triple(binding.get_process_triple())
    addresses = "static" if target.name.startswith("x86") else "default"
    return target.create_target_machine(*processor(), 3, addresses, "jitdefault", jit=True)


class _Definition(ctypes.Structure):
    """CPython's `PyMethodDef`."""

    _fields_ = (
        ("name", ctypes.c_char_p),
        ("address", ctypes.c_void_p),
        ("flags", ctypes.c_int),
        ("doc", ctypes.c_char_p),
    )


def load(files: Mapping[str, bytes]) -> Callable[..., Any]:
    """The object file `ENTRY` as a built-in function. It calls the others by their keys."""
    callees = tuple((symbol, _address(code)) for symbol, code in files.items() if symbol != ENTRY)
    definition = _Definition(b"kernel", _address(files[ENTRY], callees), _TAKES_A_TUPLE)
    prototype = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.c_void_p, *[ctypes.py_object] * 2)
    new_function = prototype(("PyCFunction_NewEx", ctypes.pythonapi))
    _never_freed.append(definition)
    return new_function(ctypes.addressof(definition), IndexError, None)


@functools.cache
def _address(code: bytes, callees: tuple[tuple[str, int], ...] = ()) -> int:
    holder, address = elf.load(code, ENTRY, dict(callees)) or _load_by_llvm(code, dict(callees))
    _never_freed.append(holder)
    return address


def _load_by_llvm(code: bytes, addresses: Mapping[str, int]) -> tuple[object, int]:
    from llvmlite import binding

    for symbol, address in addresses.items():
        binding.add_symbol(symbol, address)
    engine = binding.create_mcjit_compiler(binding.parse_assembly(""), machine())
    engine.add_object_file(binding.ObjectFileRef.from_data(code))
    engine.finalize_object()
    return engine, engine.get_function_address(ENTRY)


_never_freed: list[object] = []
