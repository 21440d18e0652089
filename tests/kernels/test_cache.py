"""The kernel cache, on a small package of its own in a fresh process."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import efgsolve

PROGRAM = """
import logging, sys
import efgsolve.kernels
efgsolve.kernels.__path__.append(sys.argv[1])
logging.basicConfig(level=logging.INFO)
logging.getLogger("numba").setLevel(logging.ERROR)
from efgsolve.kernels.outer import answer
print(answer())
"""
OUTER = """
from efgsolve.kernels.compile import kernel
from efgsolve.kernels.imported import NUMBER

@kernel
def answer():
    return NUMBER
"""


CALLERS = """
import numpy as np
from efgsolve.kernels.compile import kernel, shared
from efgsolve.kernels.imported import NUMBER

@shared
def fill(out, factor):
    out[0] = factor * NUMBER

@kernel
def once(out):
    fill(out, 1)

@kernel
def twice(out):
    fill(out, 2)
    fill(out[1:], 0.5)

def answer():
    once(first := np.zeros(1))
    twice(second := np.zeros(2))
    return [*first.tolist(), *second.tolist()]
"""


@pytest.fixture
def run(tmp_path):
    def run(setup=""):
        settings = {"EFGSOLVE_CACHE": tmp_path, "PYTHONPATH": Path(efgsolve.__file__).parents[1]}
        command = [sys.executable, "-B", "-c", setup + PROGRAM, tmp_path]
        done = subprocess.run(command, env=os.environ | settings, capture_output=True, text=True)
        return done.stdout.strip(), "compiling" in done.stderr

    return run


def test_an_entry_is_reused_until_it_is_damaged_or_an_imported_file_changes(run, tmp_path):
    (tmp_path / "outer.py").write_text(OUTER)
    (tmp_path / "imported.py").write_text("NUMBER = 1")
    assert run() == ("1", True)
    assert run() == ("1", False)
    [entry] = (tmp_path / "kernels").iterdir()
    entry.write_bytes(entry.read_bytes()[:-9])
    assert run() == ("1", True)
    (tmp_path / "imported.py").write_text("NUMBER = 2")
    assert run() == ("2", True)


def test_a_shared_function_is_compiled_once_for_each_signature_and_either_loader(run, tmp_path):
    (tmp_path / "outer.py").write_text(CALLERS)
    (tmp_path / "imported.py").write_text("NUMBER = 3")
    assert run() == ("[3.0, 6.0, 1.5]", True)
    entries = list((tmp_path / "kernels").glob("fill-*"))
    assert len(entries) == 2
    entries[0].unlink()  # a kernel's own entry is enough to run it
    by_llvm = "from efgsolve.kernels.code import elf; elf.load = lambda *_: None"
    assert run() == run(by_llvm) == ("[3.0, 6.0, 1.5]", False)
    (tmp_path / "imported.py").write_text("NUMBER = 4")
    assert run() == ("[4.0, 8.0, 2.0]", True)
