"""Machine code for other processors than this one, and both ways of loading it."""

import os
import platform
import subprocess
import sys
from pathlib import Path

import pytest

import efgsolve

PROGRAM = """
import sys
import numpy as np
from efgsolve.kernels.code import elf, target
from efgsolve.kernels.compile import kernel
from efgsolve.kernels.simd.transpose import add_columns, columns_to_rows, rows_to_columns

@kernel
def there_and_back(rows, chosen, columns, added, stored):
    rows_to_columns(rows, chosen, 32, 16, columns)
    add_columns(added, chosen, 32, 16, columns)
    columns_to_rows(stored, 32, 16, columns)

if "llvm" in sys.argv:
    elf.load = lambda *_: None
if "wide" in sys.argv:
    target.register_bytes = lambda: 64
for dtype in np.float32, np.float64:
    rows, chosen = np.arange(640, dtype=dtype).reshape(20, 32), np.arange(16) * 7 % 10 * 2
    columns, added, stored = (np.zeros(shape, dtype) for shape in ((32, 16), (20, 32), (16, 32)))
    there_and_back(rows.ravel(), chosen, columns.ravel(), added.ravel(), stored.ravel())
    assert (columns[16:] == rows[chosen, 16:].T).all() and not columns[:16].any()
    assert (added[:, 16:] == np.bincount(chosen, minlength=20)[:, None] * rows[:, 16:]).all()
    assert (stored[:, 16:] == rows[chosen, 16:]).all() and not stored[:, :16].any()
print(target.register_bytes())
"""


@pytest.mark.parametrize("case", ["generic", "wide", "llvm"])
def test_transposes_are_right_for_each_width_of_register(case, tmp_path):
    (program := tmp_path / "program.py").write_text(PROGRAM)
    settings = {"EFGSOLVE_CACHE": tmp_path, "PYTHONPATH": Path(efgsolve.__file__).parents[1]}
    settings |= {"NUMBA_CPU_NAME": "generic"} if case == "generic" else {}
    command = [sys.executable, program, case]
    done = subprocess.run(command, env=os.environ | settings, capture_output=True, text=True)
    assert done.stdout.strip() in {"generic": ["16"], "wide": ["64"]}.get(
        case, ["16", "32", "64"]
    ), done.stderr


def test_a_warm_solve_imports_no_compiler_and_no_large_library(tmp_path):
    command = [
        sys.executable,
        "-X",
        "importtime",
        "-m",
        "efgsolve",
        "solve",
        "river-spot",
        "--force",
    ]
    for _ in "cold", "warm":
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    unwanted = {"numba", "pydantic", "scipy", "matplotlib"}
    if (sys.platform, platform.machine()) == ("linux", "x86_64"):
        unwanted.add("llvmlite.binding")
    assert "numpy" in imported
    assert not imported & unwanted
