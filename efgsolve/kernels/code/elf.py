"""Loads a kernel's object file on x86-64 Linux, where LLVM would take 40 ms and 50 MB to do it.

The code is compiled for absolute addresses, so linking it is only writing those in.
"""

import ctypes
import mmap
import struct
import sys
from collections.abc import Mapping
from typing import NamedTuple

_IDENTITY, _MACHINE = b"\x7fELF\x02\x01", b"\x3e\x00"  # 64 bits, little-endian; x86-64
_TABLE_OF_SECTIONS = struct.Struct("<40xQ12xH")  # its place and its length
_SECTION = struct.Struct("<4xIQ8xQQIIQ8x")
_SYMBOL = struct.Struct("<I2xHQ8x")  # name, section, value
_RELOCATION = struct.Struct("<QIIq")  # place, kind, symbol, addend
_PROGRAM, _SYMBOLS, _RELOCATIONS = 1, 2, 4  # kinds of section
_WRITTEN, _LOADED = 1, 2  # its flags
_ABSOLUTE = 1  # the kind of relocation


class _Section(NamedTuple):
    kind: int
    flags: int
    offset: int
    size: int
    link: int  # of symbols, the section of their names
    target: int  # of relocations
    alignment: int


def load(code: bytes, entry: str, given: Mapping[str, int]) -> tuple[mmap.mmap, int] | None:
    """The memory and the address of `entry`; `None` if the file or the system needs more.

    Symbols that the file lacks are among those `given`, or the process's own.
    """
    if sys.platform != "linux" or not code.startswith(_IDENTITY) or code[18:20] != _MACHINE:
        return None
    table, count = _TABLE_OF_SECTIONS.unpack_from(code)
    headers = code[table : table + count * _SECTION.size]
    sections = [_Section(*fields) for fields in _SECTION.iter_unpack(headers)]
    contents = [code[own.offset : own.offset + own.size] for own in sections]
    image, starts = bytearray(), {}
    for number, own in enumerate(sections):
        if own.kind == _PROGRAM and own.flags & (_LOADED | _WRITTEN) == _LOADED:
            image += bytes(-len(image) % max(own.alignment, 1))
            starts[number] = len(image)
            image += contents[number]

    memory, process = mmap.mmap(-1, len(image), mmap.MAP_PRIVATE), ctypes.CDLL(None)
    base = ctypes.addressof(ctypes.c_char.from_buffer(memory))
    [(listed, names)] = (
        (contents[n], contents[own.link]) for n, own in enumerate(sections) if own.kind == _SYMBOLS
    )
    symbols: list[tuple[str, int | None]] = []
    for start, section, value in _SYMBOL.iter_unpack(listed):
        name = names[start : names.index(0, start)].decode()
        if section in starts:
            symbols.append((name, base + starts[section] + value))
        else:
            outside = None if section else given.get(name) or _address_in(process, name)
            symbols.append((name, outside))

    for number, own in enumerate(sections):
        if own.kind == _RELOCATIONS and own.target in starts:
            for place, kind, symbol, addend in _RELOCATION.iter_unpack(contents[number]):
                if kind != _ABSOLUTE or (address := symbols[symbol][1]) is None:
                    return None
                struct.pack_into("<Q", image, starts[own.target] + place, address + addend)
    memory.write(image)
    may_run = mmap.PROT_READ | mmap.PROT_EXEC
    if process.mprotect(ctypes.c_void_p(base), ctypes.c_size_t(len(image)), may_run):
        return None
    return memory, dict(symbols)[entry] or 0


def _address_in(process: ctypes.CDLL, name: str) -> int | None:
    return ctypes.cast(process[name], ctypes.c_void_p).value if hasattr(process, name) else None
