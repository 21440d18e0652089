"""Matrix games: `kind: matrix`, and bare text, .npy and scipy sparse .npz files."""

import zipfile
from decimal import Decimal
from numbers import Real
from pathlib import Path
from typing import Annotated, Any, Literal

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.errors import InputError, excerpt
from efgsolve.explicit.matrix_game import MAX_ENTRIES, MatrixGame, check_shape
from efgsolve.explicit.payoffs import check_payoffs
from efgsolve.formats.matrix import printed
from efgsolve.formats.matrix.found import Found
from efgsolve.formats.matrix.pairs import read_with_pairs
from efgsolve.formats.matrix.spreadsheet import NUMBERING_TITLE, read_matrix_csv
from efgsolve.formats.matrix.summaries import without_summaries
from efgsolve.formats.text.csv_in import is_numeric, parse_csv
from efgsolve.formats.text.reading import errors_in, read_text
from efgsolve.formats.text.schema import AnyCase, Field, Key, Number, Schema
from efgsolve.formats.text.yaml_file import Document

SOURCES = ("payoffs", "file", "random")


class RandomMatrix(Schema):
    rows: int = Field(ge=1)
    columns: int = Field(ge=1)
    distribution: Annotated[Literal["uniform", "normal"], AnyCase] = "uniform"
    seed: int = Field(0, ge=0)


class MatrixFile(Schema):
    kind: str
    name: str | None = None
    payoffs: list[list[Number]] | None = None
    file: str | None = None
    random: RandomMatrix | None = None
    row_labels: tuple[str, ...] = ()
    column_labels: tuple[str, ...] = ()


def read_matrix(document: Document) -> MatrixGame:
    keys = document.validate(MatrixFile)
    given = [source for source in SOURCES if getattr(keys, source) is not None]
    if len(given) != 1:
        found = " and ".join(given) or "none"
        raise document.error(f"give one of payoffs, file or random; found {found}", *given[1:2])
    with errors_in(document.path, document.place(given[0])):
        payoffs, *labels, total = _payoffs(keys, document)
    for axis, key in enumerate(["row_labels", "column_labels"]):
        labels[axis] = getattr(keys, key) or labels[axis]
        if len(labels[axis]) not in (0, payoffs.shape[axis]):
            cause = f"expected {payoffs.shape[axis]} labels, found {len(labels[axis])}"
            raise document.error(cause, key)
    return MatrixGame(document.name, payoffs, labels[0], labels[1], total)


def read_bare_matrix(path: Path) -> MatrixGame:
    return MatrixGame(path.stem, *read_payoff_file(path))


def from_matrix(source: Any) -> MatrixGame:
    """An array, nested lists, a scipy sparse matrix, or a pandas frame with its labels."""
    if hasattr(source, "tocoo"):
        return MatrixGame("matrix", _sparse(source))
    try:
        payoffs = np.asarray(source)
    except ValueError:
        raise InputError("the rows of the matrix differ in length") from None
    if not payoffs.ndim:
        kinds = "a file, a name, a dictionary, a matrix or an OpenSpiel game"
        raise InputError(f"a game is {kinds}, not {type(source).__name__}")
    if not hasattr(source, "columns"):
        return MatrixGame("matrix", _dense(_numeric(payoffs)))
    names = [*map(str, getattr(source, "index", ()))], [*map(str, source.columns)]
    if _is_plain_table(source, *names):
        found = _read_text(source.to_csv(index=False), Path("frame"))
        return MatrixGame("matrix", *found._replace(row_labels=found.row_labels or names[0]))
    found = Found(_dense(_numeric(payoffs)), *names)
    return MatrixGame("matrix", *without_summaries(found, "frame"))


def _is_plain_table(frame: Any, rows: list[str], columns: list[str]) -> bool:
    """Whether the frame is as `read_csv` gives one, and may have its labels in a column."""
    if rows != list(map(str, range(len(frame)))) or any(map(is_numeric, columns)) or not rows:
        return False
    first = frame.iloc[:, 0]
    has_labels = first.map(type).eq(str).all() or NUMBERING_TITLE.fullmatch(columns[0])
    may_list_pairs = len(columns) in (3, 4) and first.duplicated().any()
    return bool(has_labels or (may_list_pairs and frame.notna().all(axis=None)))


def _numeric(payoffs: Array) -> Array:
    """Nullable columns of pandas, fractions and decimals all come as objects."""
    if payoffs.dtype != object or payoffs.ndim != 2:
        return payoffs
    for (row, column), cell in np.ndenumerate(payoffs):
        if not isinstance(cell, Real | Decimal):
            cause = f"expected a number, found {excerpt(str(cell))}"
            raise InputError(cause, None, _cell(row, column))
    return payoffs.astype(float)


def _payoffs(keys: MatrixFile, document: Document) -> Found:
    if keys.file is not None:
        return read_payoff_file(document.beside(keys.file))
    if keys.random is not None:
        return Found(_random(keys.random))
    return Found(listed_payoffs(document, ("payoffs",), keys.payoffs or []))


def listed_payoffs(document: Document, where: tuple[Key, ...], rows: list[list[float]]) -> Array:
    """The matrix whose rows stand in the file at the keys `where`."""
    for index, row in enumerate(rows):
        if len(row) != len(rows[0]):
            cause = f"expected {len(rows[0])} payoffs, as in the first row, found {len(row)}"
            raise document.error(cause, *where, index)
    return _dense(np.array(rows or [[]]))


def _random(keys: RandomMatrix) -> Array:
    shape = (keys.rows, keys.columns)
    check_shape(shape, keys.rows * keys.columns)
    generator = np.random.default_rng(keys.seed)
    if keys.distribution == "normal":
        return generator.standard_normal(shape)
    return generator.uniform(-1, 1, shape)


def read_payoff_file(path: Path) -> Found:
    with errors_in(path):
        if path.suffix.lower() in (".npy", ".npz"):
            return Found(_read_numpy(path))
        return read_with_pairs(read_text(path), path, lambda text: _read_text(text, path))


def _read_text(text: str, path: Path) -> Found:
    if printed.is_printed(text):
        return Found(_dense(printed.parse_printed_matrix(text)))
    found = read_matrix_csv(parse_csv(text, path))
    return found._replace(payoffs=_dense(found.payoffs))


def _read_numpy(path: Path) -> Any:
    try:
        if zipfile.is_zipfile(path):
            return _read_archive(path)
        return _dense(np.lib.format.open_memmap(path, mode="r"))
    except InputError:
        raise
    except Exception as error:  # numpy, zipfile and zlib each fail in many ways on a damaged file
        reason = getattr(error, "strerror", None) or str(error)[:200]
        raise InputError(f"cannot read a numeric matrix from the file ({reason})") from None


def _read_archive(path: Path) -> Any:
    with zipfile.ZipFile(path) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > 24 * MAX_ENTRIES:
            raise InputError(f"the file unpacks to more than the limit of {MAX_ENTRIES:,} entries")
    with np.load(path, allow_pickle=False) as arrays:
        if len(arrays.files) == 1:
            return _dense(arrays[arrays.files[0]])
        if "format" not in arrays.files:
            found = ", ".join(arrays.files[:10]) or "nothing"
            raise InputError(f"expected one array or a scipy sparse matrix, found {found}")
    from scipy.sparse import load_npz

    return _sparse(load_npz(path))


def _sparse(stored: Any) -> Any:
    from scipy.sparse import csr_array

    if stored.format == "dok":
        stored = stored.tocoo()
    if stored.format in ("csr", "csc", "bsr"):
        stored.check_format()  # scipy trusts the indices otherwise
    _check_kind(stored)
    entries = stored.tocoo().astype(np.float64)
    check_payoffs(entries.data, lambda index: _cell(entries.row[index], entries.col[index]))
    return csr_array(entries)


def _dense(stored: Array) -> Array:
    _check_kind(stored)
    payoffs = np.array(stored, np.float64, order="C")
    check_payoffs(payoffs, lambda index: _cell(*divmod(index, payoffs.shape[1])))
    return payoffs


def _check_kind(stored: Any) -> None:
    check_shape(stored.shape, stored.size)
    if stored.dtype.kind not in "biuf":
        raise InputError(f"payoffs must be real numbers, not {stored.dtype}")


def _cell(row: int, column: int) -> str:
    return f"row {row + 1}, column {column + 1}"
