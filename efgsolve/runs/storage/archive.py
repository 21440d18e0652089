"""Versioned .npz files that are written a piece at a time and read through memory maps.

`numpy.load` opens them. The member `header` is JSON; none is compressed or pickled.
"""

import json
import struct
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.lib import format as npy

from efgsolve.core.arrays import CACHE_LINE, Array, Stream
from efgsolve.errors import InputError
from efgsolve.system import files

FORMAT_VERSION = 3
SMALLEST_MAPPED = 2**20  # bytes

# From the zip format: a member's local header ends with the lengths of its name and extra fields.
LOCAL_HEADER = struct.Struct("<26xHH")
EXTRA_FIELD = struct.Struct("<HH")
ZIP64_FIELD_BYTES = 20
PADDING_FIELD = 0xD935

Members = Mapping[str, Array | Stream]
DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, struct.error, EOFError, OSError, RuntimeError),
    *(KeyError, TypeError, ValueError),
)


def write_archive(path: Path, kind: str, header: Mapping[str, Any], members: Members) -> None:
    preamble = {"format": kind, "format_version": FORMAT_VERSION, "members": len(members)}
    text = _json({**preamble, **header})
    with files.replacing(path) as file, zipfile.ZipFile(file, "w") as archive:
        for name, member in {"header": np.array(text.encode()), **members}.items():
            entry = _aligned_entry(f"{name}.npy", file.tell())
            with archive.open(entry, "w", force_zip64=True) as out:
                _write_member(out, member)


def drain(members: Members) -> None:
    """The part that the other MPI processes take in the first one's `write_archive`."""
    for member in members.values():
        if isinstance(member, Stream):
            for _ in member.pieces():
                pass


def gathered(members: Members) -> dict[str, Array]:
    """The members as arrays in memory that share nothing with their source."""
    return {
        name: member.whole() if isinstance(member, Stream) else np.array(member)
        for name, member in members.items()
    }


def in_section(section: str, members: Members) -> Members:
    return {f"{section}/{name}": member for name, member in members.items()}


class Section(Mapping[str, Array]):
    """Arrays of an open archive. Each look-up maps anew, so memory is freed with the array."""

    def __init__(self, file: BinaryIO, archive: zipfile.ZipFile, prefix: str = "") -> None:
        self._file = file
        self._archive = archive
        self._entries = {
            entry.filename.removeprefix(prefix).removesuffix(".npy"): entry
            for entry in archive.infolist()
            if entry.filename.startswith(prefix)
        }

    def section(self, name: str) -> "Section":
        return Section(self._file, self._archive, f"{name}/")

    def lasting(self, names: Iterable[str]) -> dict[str, Array]:
        """Arrays to keep, which do not stand in the way of the file's replacement."""
        keep = np.array if files.OPEN_FILES_ARE_PINNED else np.asarray
        return {name: keep(self[name]) for name in names}

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)

    def __getitem__(self, name: str) -> Array:
        entry = self._entries[name]
        if entry.file_size >= SMALLEST_MAPPED and entry.compress_type == zipfile.ZIP_STORED:
            return self._mapped(entry)
        with self._archive.open(entry) as member:
            return npy.read_array(member, allow_pickle=False)

    def _mapped(self, entry: zipfile.ZipInfo) -> Array:
        file = self._file
        file.seek(entry.header_offset)
        file.seek(sum(LOCAL_HEADER.unpack(file.read(LOCAL_HEADER.size))), 1)
        npy.read_magic(file)
        shape, by_columns, dtype = npy.read_array_header_1_0(file)
        if dtype.hasobject:
            raise ValueError("an array holds pickled objects")
        # Copy-on-write, because kernels are compiled for writable arrays.
        mapped = np.memmap(file, dtype, "c", file.tell(), shape, "F" if by_columns else "C")
        return np.asarray(mapped)


@contextmanager
def open_archive(
    path: Path, kind: str, *, verify: bool = True
) -> Iterator[tuple[dict[str, Any], Section]]:
    """The header and the arrays, which stay valid after closing. `verify` tests all checksums."""
    with ExitStack() as stack:
        file = stack.enter_context(path.open("rb"))
        try:
            archive = stack.enter_context(zipfile.ZipFile(file))
            if verify and (member := archive.testzip()):
                raise ValueError(f"{member} fails its checksum")
            arrays = Section(file, archive)
            header = dict(json.loads(arrays["header"].item()))
            found, version = header["format"], int(header["format_version"])
            if len(arrays) - 1 < header["members"]:  # the zip directory has no checksum
                raise ValueError("arrays are missing")
        except DAMAGE as error:
            raise InputError(f"this is a damaged {kind} file, or none ({error})", path) from None
        if found != kind:
            raise InputError(f"this is a {found} file, not a {kind} file", path)
        if version > FORMAT_VERSION:
            raise InputError(f"format version {version} needs a newer efgsolve", path)
        yield header, arrays


def _json(value: Any) -> str:
    """As `json.dumps`, but a field that is slow to write may bring its own `json_text`."""
    if not isinstance(value, dict):
        return getattr(value, "json_text", None) or json.dumps(value)
    fields = (f"{json.dumps(str(key))}: {_json(own)}" for key, own in value.items())
    return "{" + ", ".join(fields) + "}"


def _aligned_entry(name: str, offset: int) -> zipfile.ZipInfo:
    """An entry padded so that its array, once mapped, starts on a cache line."""
    entry = zipfile.ZipInfo(name)
    unpadded = LOCAL_HEADER.size + len(name.encode()) + EXTRA_FIELD.size + ZIP64_FIELD_BYTES
    padding = -(offset + unpadded) % CACHE_LINE
    entry.extra = EXTRA_FIELD.pack(PADDING_FIELD, padding) + bytes(padding)
    entry.external_attr = 0o644 << 16
    return entry


def _write_member(out: Any, member: Array | Stream) -> None:
    if not isinstance(member, Stream):
        npy.write_array(out, np.asarray(member), allow_pickle=False)
        return
    description = npy.dtype_to_descr(np.dtype(member.dtype))
    shape = (int(member.size),)
    npy.write_array_header_1_0(out, {"descr": description, "fortran_order": False, "shape": shape})
    for piece in member.pieces():
        out.write(np.ascontiguousarray(piece, member.dtype).reshape(-1).view(np.uint8))
