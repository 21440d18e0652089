import json
import random

import numpy as np
import pytest

from efgsolve.core.arrays import Stream
from efgsolve.errors import InputError
from efgsolve.runs.storage.archive import open_archive, write_archive

LARGE = np.arange(300_000, dtype=np.float32)
ARRAYS = {
    "large": LARGE,
    "by columns": np.asfortranarray(LARGE.reshape(600, 500)),
    "number": np.array(7),
    "empty": np.zeros((0, 3)),
    "part/labels": np.array(["één", "=2"]),
}


def read(path, kind="test"):
    with open_archive(path, kind) as (header, arrays):
        return header, dict(arrays)


def test_arrays_and_streams_come_back_and_numpy_reads_them_too(tmp_path):
    path = tmp_path / "a.npz"
    stream = Stream(LARGE.size, LARGE.dtype, lambda: iter(np.array_split(LARGE, 7)))
    write_archive(path, "test", {"answer": 42}, {**ARRAYS, "stream": stream})
    header, arrays = read(path)
    with np.load(path, allow_pickle=False) as loaded:
        assert json.loads(loaded["header"].item()) == header
        for name, expected in {**ARRAYS, "stream": LARGE}.items():
            np.testing.assert_array_equal(arrays[name], expected, strict=True)
            np.testing.assert_array_equal(loaded[name], expected, strict=True)
    assert header == {"format": "test", "format_version": 3, "members": 6, "answer": 42}


def test_large_arrays_are_mapped_aligned_and_never_written_back(tmp_path):
    write_archive(tmp_path / "a.npz", "test", {}, ARRAYS)
    large = read(tmp_path / "a.npz")[1]["large"]
    assert isinstance(large.base, np.memmap)
    assert large.ctypes.data % 64 == 0
    large[:] = 0
    assert read(tmp_path / "a.npz")[1]["large"][5] == 5


def test_an_archive_that_the_user_compressed_is_still_read(tmp_path):
    write_archive(tmp_path / "a.npz", "test", {}, ARRAYS)
    np.savez_compressed(tmp_path / "b.npz", **read(tmp_path / "a.npz")[1])
    np.testing.assert_array_equal(read(tmp_path / "b.npz")[1]["large"], LARGE)


def test_any_damage_gives_a_clear_error_or_the_same_content(tmp_path):
    path = tmp_path / "a.npz"
    write_archive(path, "test", {}, {"first": np.arange(20.0), "second": np.arange(9)})
    whole, expected = path.read_bytes(), read(path)
    chance = random.Random(0)
    for position in range(0, len(whole), 2):
        flipped = whole[position] ^ 1 << chance.randrange(8)
        for content in (
            whole[:position],
            whole[:position] + bytes([flipped]) + whole[position + 1 :],
        ):
            path.write_bytes(content)
            try:
                np.testing.assert_equal(read(path), expected)
            except InputError as error:
                assert "damaged" in str(error)


def test_other_kinds_and_later_versions_are_refused(tmp_path):
    write_archive(tmp_path / "a.npz", "test", {"format_version": 4}, {})
    with pytest.raises(InputError, match="version 4 needs a newer efgsolve"):
        read(tmp_path / "a.npz")
    with pytest.raises(InputError, match="a test file, not a strategy file"):
        read(tmp_path / "a.npz", "strategy")


def test_a_write_that_fails_half_way_leaves_the_old_file_and_nothing_else(tmp_path):
    def pieces():
        yield LARGE
        raise OSError("No space left on device")

    path = tmp_path / "a.npz"
    write_archive(path, "test", {"generation": 1}, {})
    with pytest.raises(OSError, match="No space"):
        write_archive(path, "test", {}, {"x": Stream(2 * LARGE.size, LARGE.dtype, pieces)})
    assert read(path)[0]["generation"] == 1
    assert list(tmp_path.iterdir()) == [path]
