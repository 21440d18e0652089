"""The mode in which kernels check their indices. `scripts/test-checked` runs other tests in it."""

import os
import subprocess
import sys

PROGRAM = """
import numpy as np
from efgsolve.kernels.compile import kernel, shared
from efgsolve.kernels.simd.lanes import load, store
from efgsolve.kernels.simd.transpose import rows_to_columns

@shared
def copy(array, loaded, stored, read):
    store(array, stored, load(array, loaded) + array[read])

@kernel
def use(array, rows, loaded, stored, read):
    copy(array, loaded, stored, read)
    rows_to_columns(array, rows, 16, 0, array)

def outcome(loaded=0, stored=0, read=0, rows=range(16)):
    try:
        use(np.zeros(256), np.array(rows, np.int32), loaded, stored, read)
    except IndexError:
        return "caught"
    return "fine"

print(outcome(240, 240, 255), outcome(loaded=241), outcome(loaded=-1), outcome(stored=241))
print(outcome(read=256), outcome(rows=range(1, 17)), outcome(rows=range(15)))
"""


def test_every_kind_of_access_is_caught_just_past_the_end(tmp_path):
    (program := tmp_path / "program.py").write_text(PROGRAM)
    variables = os.environ | {"EFGSOLVE_CHECK_BOUNDS": "1"}
    done = subprocess.run([sys.executable, program], env=variables, capture_output=True)
    assert done.stdout.decode().split() == ["fine", *["caught"] * 6], done.stderr.decode()
