"""SHA-256 of what a cache or a stored run is named by. Most solves need none, nor OpenSSL."""

import numpy as np

from efgsolve.core.arrays import Array


def short_digest(text: str) -> str:
    """As long as a file's name needs."""
    return text_digest(text)[:32]


def text_digest(text: str) -> str:
    return _digest(text.encode())


def digest_of(array: Array) -> str:
    entries = np.ascontiguousarray(array).reshape(-1).view(np.uint8).data
    return _digest(f"{array.dtype.str}{array.shape}".encode(), entries)


def _digest(*parts: bytes | memoryview) -> str:
    import hashlib

    digest = hashlib.sha256()
    for part in parts:
        digest.update(part)
    return digest.hexdigest()
