import csv
import sys

import numpy as np
import pytest
import scipy.sparse

import efgsolve
from efgsolve.runs.storage.stored import load_run
from tests.formats.samples import BLUFF, OUTCOME_NFG, saved


def bluff_file(folder):
    return saved(folder, "game.efg", BLUFF)


def matrix_file(folder):
    return saved(folder, "game.nfg", OUTCOME_NFG)


def sparse_file(folder):
    scipy.sparse.save_npz(folder / "game.npz", scipy.sparse.csr_array(np.diag([1.0, 2, 3])))
    return folder / "game.npz"


@pytest.mark.parametrize("make", [bluff_file, matrix_file, sparse_file, None])
def test_a_run_opens_without_its_file_or_openspiel(tmp_path, monkeypatch, make):
    source = make(tmp_path) if make else "openspiel:kuhn_poker"
    game = efgsolve.load_game(source)
    result = efgsolve.solve(game, "cfr+", iterations=5, out=tmp_path / "run")
    if make:
        source.unlink()
    monkeypatch.setitem(sys.modules, "pyspiel", None)
    strategy = load_run(tmp_path / "run").strategy
    assert strategy.game.evaluate(strategy).gap == pytest.approx(result.gap)
    assert list(strategy.game.table(strategy).rows) == list(game.table(result.strategy).rows)
    assert list(strategy.game.nodes()) == list(game.nodes())


def test_labels_that_look_like_formulas_or_mathematics_stay_text(tmp_path):
    labels = ["=1+1", "+x", "-x", "@x"]
    keys = f"kind: matrix\nname: $\\nosuch{{$\nrow_labels: {labels}\npayoffs: [[1], [2], [3], [4]]"
    game = efgsolve.load_game(saved(tmp_path, "game.yaml", keys))
    efgsolve.solve(game, "cfr+", iterations=5, out=tmp_path / "run")
    with (tmp_path / "run" / "strategy.csv").open() as file:
        written = [row["action_label"] for row in csv.DictReader(file)]
    assert written[:4] == [f"'{label}" for label in labels]
    assert (tmp_path / "run" / "gap.png").stat().st_size > 0
