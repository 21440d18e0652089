"""The kernel cache, on a small package of its own in a fresh process."""

import os
import subprocess
import sys
from pathlib import Path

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


def test_an_entry_is_reused_until_it_is_damaged_or_an_imported_file_changes(tmp_path):
    def run():
        settings = {"EFGSOLVE_CACHE": tmp_path, "PYTHONPATH": Path(efgsolve.__file__).parents[1]}
        command = [sys.executable, "-B", "-c", PROGRAM, tmp_path]
        done = subprocess.run(command, env=os.environ | settings, capture_output=True, text=True)
        return done.stdout.strip(), "compiling" in done.stderr

    (tmp_path / "outer.py").write_text(OUTER)
    (tmp_path / "imported.py").write_text("NUMBER = 1")
    assert run() == ("1", True)
    assert run() == ("1", False)
    [entry] = (tmp_path / "kernels").iterdir()
    entry.write_bytes(entry.read_bytes()[:-9])
    assert run() == ("1", True)
    (tmp_path / "imported.py").write_text("NUMBER = 2")
    assert run() == ("2", True)
