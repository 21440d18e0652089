"""Text files, however an editor or a spreadsheet saved them."""

import codecs
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from efgsolve.core import remarks
from efgsolve.errors import InputError

MAX_BYTES = 2**30
FENCE = "```"

# UTF-32 comes first, because its little-endian mark starts with UTF-16's.
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def read_text(path: Path, max_bytes: int = MAX_BYTES) -> str:
    """The file's text, without a byte-order mark and with every line ending as `\\n`."""
    try:
        if path.stat().st_size > max_bytes:
            raise InputError(f"the file is larger than the limit of {max_bytes >> 20:,} MB", path)
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read the file ({error.strerror})", path) from None
    if content.startswith(b"PK\x03\x04"):
        raise InputError("this is a workbook or an archive, not text; save it as text", path)
    text = _decode(content, path).lstrip("\ufeff").rstrip("\x1a")  # DOS ends a file with Ctrl-Z
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError("a zero byte: the file is damaged, or is not text", path, f"line {line}")
    return _unfenced(text)


@contextmanager
def errors_in(file: Path | str, place: str | None = None) -> Iterator[None]:
    """Name the file, and failing a better one the place, in errors that name no file."""
    try:
        yield
    except InputError as error:
        if error.file:
            raise
        raise InputError(error.cause, file, error.place or place) from None


def _unfenced(text: str) -> str:
    """Text copied from a README may keep its code fence. Lines keep their numbers."""
    if not text.startswith(FENCE):
        return text
    return "\n" + text.partition("\n")[2].rstrip().removesuffix(FENCE)


def _decode(content: bytes, path: Path) -> str:
    if encoding := _wide_encoding(content):
        try:
            return content.decode(encoding)
        except UnicodeDecodeError as error:
            cause = f"damaged {encoding.upper()} text ({error.reason})"
            raise InputError(cause, path, f"byte {error.start}") from None
    content = content.removeprefix(codecs.BOM_UTF8)
    try:
        return content.decode()
    except UnicodeDecodeError as error:
        # Code pages agree on every character that has a meaning in a game file.
        line = content.count(b"\n", 0, error.start) + 1
        remarks.warn(
            f"{path}: line {line}: not UTF-8, so read as Windows-1252; "
            "if names look wrong, save the file as UTF-8"
        )
        return content.decode("cp1252", errors="replace")


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of each ASCII character.
    even, odd = content[0:4096:2], content[1:4096:2]
    if 2 * odd.count(0) > len(odd) > 10 * even.count(0):
        return "utf-16-le"
    if 2 * even.count(0) > len(even) > 10 * odd.count(0):
        return "utf-16-be"
    return None
