import io
import json
import pprint
from fractions import Fraction

import numpy as np
import pytest

from efgsolve.errors import InputError
from tests.formats.samples import loaded


def savetxt(matrix, **options):
    text = io.StringIO()
    np.savetxt(text, matrix, **options)
    return text.getvalue()


PRINTERS = {
    "numpy str": str,
    "numpy repr": repr,
    "with a dtype": lambda a: repr(a.astype(np.float32)),
    "assigned": lambda a: f"# payoffs\nA = np.{a!r}  # row player\n",
    "numpy matrix": lambda a: repr(a).replace("array", "matrix"),
    "lists": lambda a: str(a.tolist()),
    "tuples": lambda a: str(tuple(map(tuple, a.tolist()))),
    "numpy scalars": lambda a: str([list(row) for row in a]),
    "a list of arrays": lambda a: str(list(a)),
    "fractions": lambda a: str([list(map(Fraction, row)) for row in a.tolist()]),
    "pprint": lambda a: pprint.pformat(a.tolist(), width=20),
    "json": lambda a: json.dumps(a.tolist(), indent=2),
    "a row a line": lambda a: "\n".join(map(str, a.tolist())),
    "torch": lambda a: f"tensor({a.tolist()}, device='cuda:0')",
    "matlab": lambda a: "A = [" + savetxt(a, fmt="%g", newline=";\n") + "];",
    "savetxt": savetxt,
    "savetxt with a header": lambda a: savetxt(a, header="payoffs", delimiter="\t", fmt="%g"),
}


@pytest.mark.parametrize("shape", [(2, 3), (1, 4), (3, 1), (4, 40)])
@pytest.mark.parametrize("printer", PRINTERS)
def test_a_matrix_reads_back_as_it_was_printed(printer, shape, tmp_path):
    matrix = np.random.default_rng(0).integers(-40, 40, shape) / 4
    for name in "game.txt", "game.csv", "game":
        game = loaded(tmp_path, name, PRINTERS[printer](matrix))
        np.testing.assert_array_equal(game.payoffs, matrix)


def test_json_may_be_a_bare_matrix(tmp_path):
    assert loaded(tmp_path, "game.json", "[[1, 2], [3, 4]]").payoffs.tolist() == [[1, 2], [3, 4]]


def test_a_table_may_start_with_a_bracket(tmp_path):
    game = loaded(tmp_path, "game.csv", "[0-1),5,2\n[1-2),3,(4)\n")
    assert game.payoffs.tolist() == [[5, 2], [3, -4]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (str(np.ones((40, 40))), "line 1: '...' stands for payoffs that were not printed"),
        (repr(np.ones((40, 40))), "not printed"),
        ("[[1 2]\n [3]]", "line 2: expected 2 payoffs in each row, found 1"),
        ("[[1 2]\n [3 4", "line 2: .*truncated"),
        ("[[1 2]\n [3 4]]]", "line 2: .*closes nothing"),
        ("[[1 2]\n [3 nan]]", "line 2: .*not a finite number"),
        ("[[1 2] 3 [4 5]]", "outside the rows"),
        ("[[1 2]]\n[[3 4]]", "second matrix"),
        (str(np.ones((2, 2, 2))), "2 dimensions"),
        ("[[(1, -1, 2), (0, 0, 3)]]", "2 dimensions"),
        ("[[]]", "empty"),
        ("np.array([[1, 2]]).T", "'.T' follows the matrix"),
    ],
)
def test_a_faulty_matrix_is_refused(text, message, tmp_path):
    with pytest.raises(InputError, match=message):
        loaded(tmp_path, "game.txt", text)
