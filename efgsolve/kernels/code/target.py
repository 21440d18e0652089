"""The processor that kernels are compiled for, and the loading of their machine code."""

import ctypes
import functools
import os
from collections.abc import Callable
from typing import Any

import llvmlite
from llvmlite import binding

ENTRY = "entry"  # the one symbol of a kernel's code
_TAKES_A_TUPLE = 1  # CPython's METH_VARARGS


@functools.cache
def processor() -> tuple[str, str]:
    """Its name and features, as LLVM has them. Numba's variables choose another than this one."""
    try:
        features = binding.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot tell on every system
        features = ""
    name = os.environ.get("NUMBA_CPU_NAME")
    features = os.environ.get("NUMBA_CPU_FEATURES", "" if name else features)
    return name or binding.get_host_cpu_name(), features


def register_bytes() -> int:
    features = processor()[1].split(",")
    return 64 if "+avx512f" in features else 32 if "+avx" in features else 16


def description() -> tuple[str, ...]:
    """All that the machine code depends on, but for the source."""
    return binding.get_process_triple(), *processor(), llvmlite.__version__


def machine() -> Any:
    """A new one, as whatever is given it will free it."""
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


def load(code: bytes) -> Callable[..., Any]:
    """An object file's `ENTRY`, as a built-in function."""
    engine = binding.create_mcjit_compiler(binding.parse_assembly(""), machine())
    engine.add_object_file(binding.ObjectFileRef.from_data(code))
    engine.finalize_object()
    definition = _Definition(b"kernel", engine.get_function_address(ENTRY), _TAKES_A_TUPLE)
    prototype = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.c_void_p, *[ctypes.py_object] * 2)
    new_function = prototype(("PyCFunction_NewEx", ctypes.pythonapi))
    _never_freed.append((engine, definition))
    return new_function(ctypes.addressof(definition), None, None)


_never_freed: list[object] = []
