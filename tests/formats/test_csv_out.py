"""The CSV writer, against the standard library's."""

import csv
import io

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from efgsolve.formats.text.csv_out import write_csv

TEXTS = st.text('ab ,"\né', max_size=4)
NUMBERS = st.floats(), st.integers(), st.booleans(), st.floats().map(np.float64)
KINDS = [TEXTS, *NUMBERS, st.one_of(st.none(), TEXTS, *NUMBERS)]


@settings(max_examples=100, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from(KINDS), min_size=1, max_size=3), st.data())
def test_harmless_cells_are_written_as_the_csv_module_writes_them(tmp_path_factory, kinds, data):
    header = [data.draw(TEXTS) for _ in kinds]
    rows = data.draw(st.lists(st.tuples(*kinds), max_size=5))
    write_csv(file := tmp_path_factory.getbasetemp() / "cells.csv", header, rows)
    csv.writer(expected := io.StringIO(), lineterminator="\n").writerows([header, *rows])
    assert file.read_bytes().decode() == expected.getvalue()


def test_a_formula_stays_text_in_a_column_of_any_kind(tmp_path):
    write_csv(tmp_path / "cells.csv", ["a", "b"], [("=1", -1.5), ("x", "@2")])
    assert (tmp_path / "cells.csv").read_text() == "a,b\n'=1,-1.5\nx,'@2\n"
