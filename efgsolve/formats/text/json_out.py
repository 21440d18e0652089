"""A strategy table as JSON, written a row at a time."""

import json
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from efgsolve.system.files import replacing

FORMAT_VERSION = 1


def write_json(
    file: Path, fields: Mapping[str, Any], header: Sequence[str], rows: Iterable[Sequence[object]]
) -> None:
    """One object: the fields, then `rows`, a list with an object for each row on its own line."""
    opening = json.dumps({"format_version": FORMAT_VERSION, **fields, "rows": []})
    encode = json.JSONEncoder(check_circular=False).encode
    with replacing(file) as binary:
        binary.write(opening.removesuffix("]}").encode())
        separator = "\n"
        for row in rows:
            binary.write((separator + encode(dict(zip(header, row, strict=True)))).encode())
            separator = ",\n"
        binary.write(b"\n]}\n")
