"""Damaged files give a game that can be evaluated, or an `InputError` that names the file."""

import io
import math
import random
import re

import numpy as np
import pytest
import scipy.sparse

from efgsolve.errors import InputError
from efgsolve.formats.bundled import bundled_games
from efgsolve.poker.rules import referee
from tests.formats.samples import BLUFF, OUTCOME_NFG, PAYOFF_NFG, loaded


def binary(save, matrix):
    file = io.BytesIO()
    save(file, matrix)
    return file.getvalue()


SEEDS = {
    "bluff.efg": BLUFF.encode(),
    "inspection.efg": bundled_games()["inspection"].read_bytes(),
    "payoffs.nfg": PAYOFF_NFG.encode(),
    "outcomes.nfg": OUTCOME_NFG.encode(),
    "commas.csv": b'Title\n,a,b,c\nup,1.5,-2,"1,000"\ndown,0,1/4,(3)\n',
    "semicolons.csv": b"1,5;2;3\n4;5.000;6\n",
    "matrix.yaml": bundled_games()["rock-paper-scissors"].read_bytes(),
    "aliases.yaml": b"kind: matrix\nname: &n '3'\nrandom:\n  <<: {rows: *n}\n  columns: 2\n",
    "dense.npy": binary(np.save, np.eye(2)),
    "sparse.npz": binary(scipy.sparse.save_npz, scipy.sparse.eye(3, format="csr")),
}
# Damage can make these games large, so they are sized rather than evaluated.
LARGE_SEEDS = {
    **{
        f"{name}.yaml": bundled_games()[name].read_bytes()
        for name in ["leduc", "river-spot", "blotto-classic", "polymatrix"]
    },
    "acpc.game": b"GAMEDEF\nnolimit\nnumPlayers = 2\nnumRounds = 2\nstack = 4 5\nblind = 1 2\n"
    b"numSuits = 2\nnumRanks = 3\nnumHoleCards = 1\nnumBoardCards = 0 1\nEND GAMEDEF\n",
}
PIECES = [
    *(bytes([byte]) for byte in b"\"'{}[]():,;#&*!|>-.%/\\\n\t 019cpte\0\xff"),
    *b"nan inf 1e999 1e308 1e-320 -0 1/0 null sep= << --- \xef\xbb\xbf \xc2\xb2 \xd9\xa3".split(),
    b"9" * 30,
    b"9" * 5000,
]


def damaged(content, generator):
    for _ in range(generator.randint(1, 3)):
        parts = re.findall(generator.choice([rb"(?s).", rb"\w+|\W", rb".*\n?"]), content) or [b""]
        here, there = (generator.randrange(len(parts)) for _ in range(2))
        piece = generator.choice(PIECES)
        edits = [[], [piece], [piece, parts[here]], [parts[there]], [parts[here]] * 2]
        end = here + 1 if generator.random() < 0.95 else len(parts)
        parts[here:end] = generator.choice(edits)
        content = b"".join(parts)
    return content


def surviving_games(folder, name, content, count):
    games = []
    for seed in range(count):
        try:
            games.append(loaded(folder, name, damaged(content, random.Random(seed))))
        except InputError as error:
            assert error.file, seed
    assert 0 < len(games) < count
    return games


@pytest.mark.filterwarnings("ignore:Reading `.npy`")
@pytest.mark.parametrize("name", SEEDS)
def test_a_damaged_file_gives_a_finite_gap_or_a_clear_error(tmp_path, name):
    for game in surviving_games(tmp_path, name, SEEDS[name], 200):
        assert math.isfinite(game.evaluate(game.uniform()).gap)


@pytest.mark.parametrize("name", LARGE_SEEDS)
def test_damaged_rules_give_a_size_or_a_clear_error(tmp_path, monkeypatch, name):
    monkeypatch.setattr(referee, "MAX_NODES", 2000)
    for game in surviving_games(tmp_path, name, LARGE_SEEDS[name], 150):
        assert min(game.size().sequences) >= 1
