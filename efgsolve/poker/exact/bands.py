"""Sparse card matrices in the form that `SparseCards` multiplies: bands of rows that look alike."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array

from efgsolve.core.arrays import Array
from efgsolve.kernels.cards.merged_cards import BAND, SparseCards
from efgsolve.kernels.simd.lanes import LANES


def banded(rounds: list[tuple[csr_array, csr_array]]) -> SparseCards:
    """From each round's joint and win matrix. A win needs a meeting, so one pattern serves."""
    round_starts, band_rows, columns, entries = [0], [], [], []
    for joint, wins in rounds:
        both = csr_array(joint + 1j * wins)
        for rows in _bands(joint):
            band_rows.append(np.resize(rows, BAND))  # a repeated row gets only zeros
            spans = [slice(*both.indptr[row : row + 2]) for row in rows]
            columns.append(np.unique(np.concatenate([both.indices[span] for span in spans])))
            entries.append(np.zeros((columns[-1].size, BAND), complex))
            for place, span in enumerate(spans):
                entries[-1][columns[-1].searchsorted(both.indices[span]), place] = both.data[span]
        round_starts.append(len(band_rows))
    stacked = np.concatenate(entries)
    return SparseCards(
        signals=np.array([joint.shape[0] for joint, _ in rounds]),
        round_starts=np.array(round_starts),
        rows=(LANES * np.array(band_rows)).astype(np.uint32),
        band_starts=np.cumsum([0, *map(len, columns)]).astype(np.uint32),
        columns=(LANES * np.concatenate(columns)).astype(np.uint32),
        joint=stacked.real.copy(),
        wins=stacked.imag.copy(),
        ties=np.zeros((0, BAND)),
    )


def _bands(joint: csr_array) -> Iterator[Array]:
    """Greedily: the longest row left, with those left that differ from it in the fewest columns."""
    pattern = csr_array(joint != 0, dtype=np.int32)
    lengths = np.diff(pattern.indptr)
    used = np.flatnonzero(lengths)
    pattern, lengths = pattern[used][:, used], lengths[used]
    taken = np.zeros(used.size, bool)
    for seed in np.argsort(-lengths, kind="stable"):
        if not taken[seed]:
            met = pattern.indices[pattern.indptr[seed] : pattern.indptr[seed + 1]]
            shared = np.bincount(pattern[met].indices, minlength=used.size)  # by symmetry
            left = np.flatnonzero(~taken)
            rows = left[np.argsort((lengths - 2 * shared)[left], kind="stable")[:BAND]]
            taken[rows] = True
            yield used[rows]
