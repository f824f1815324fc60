"""Lists, NumPy arrays and SciPy sparse matrices as exact numbers, vectors and matrices.

Arrays are recognised by what they can do, so that reading a list never imports NumPy.
"""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import islice, pairwise
from typing import Any

from certify.arithmetic.sparse import Row, SparseMatrix
from certify.errors import DataError, InputError, Place
from certify.problem import limits
from certify.rationals import exact
from certify.wording import counted, quoted

_Entries = Iterator[Iterable[tuple[int, object]]]  # For each row, its (column, value).

_TOO_LONG = 10**limits.MAX_DIGITS
_PLAIN = frozenset((int, float, str))
_ZEROS = frozenset((0, "0", "0.0"))


def number(value: object, place: Place) -> Fraction:
    if value is None or isinstance(value, (list, tuple, dict, set)):
        raise DataError(place, f"expected a number, and found {_described(value)}")
    try:
        result = exact(value)
    except InputError as error:
        raise DataError(place, str(error)) from None
    if not isinstance(value, float) and (abs(result.numerator) >= _TOO_LONG or result.denominator >= _TOO_LONG):
        raise DataError(place, f"the number is past the limit of {limits.MAX_DIGITS:,} digits")
    return result


def vector(value: object, key: str, length: int, counts: str) -> tuple[Fraction, ...]:
    """A vector with one entry for each of A's `length` rows or columns, as `counts` says."""
    entries = flat(value, (key,))
    if len(entries) != length:
        raise DataError(
            (key,), f"it has {counted(len(entries), 'entry', 'entries')}, but A has {counted(length, counts)}"
        )
    return tuple(number(item, (key, j)) for j, item in enumerate(entries))


def matrix(value: Any, key: str = "A") -> SparseMatrix:
    if isinstance(value, SparseMatrix):
        shape, entries = value.shape, _checked_order(value, key)
    elif hasattr(value, "tocsr"):
        shape, entries = _two_dimensions(value, key), _compressed_rows(value, key)
    else:
        value = value.to_numpy() if hasattr(value, "to_numpy") else value
        if hasattr(value, "ndim"):
            shape, dense = _two_dimensions(value, key), value
        else:
            dense = [flat(row, (key, i)) for i, row in enumerate(items(value, (key,), "a list of rows"))]
            shape = len(dense), len(dense[0]) if dense else 0
        entries = _dense_rows(dense, shape[1], key)
    if not all(shape):
        raise DataError((key,), f"it has no {'columns' if shape[0] else 'rows'}")
    limits.check_shape(*shape)

    rows: list[Row] = []
    nonzeros = 0
    known: dict[tuple[type, object], Fraction] = {}

    def cached(item: object, i: int, j: int) -> Fraction:
        if type(item) not in _PLAIN:
            return number(item, (key, i, j))
        # The type is in the key because the float 1e23 equals an integer other than the one that it prints as.
        if (result := known.get((type(item), item))) is None:
            result = known[type(item), item] = number(item, (key, i, j))
        return result

    for i, row in enumerate(entries):
        rows.append(tuple((j, entry) for j, item in row if (entry := cached(item, i, j))))
        nonzeros += len(rows[-1])
        limits.check_nonzeros(nonzeros)
    return SparseMatrix(tuple(rows), shape[1])


def _dense_rows(rows: Iterable[object], width: int, key: str) -> _Entries:
    for i, row in enumerate(rows):
        entries = flat(row, (key, i))
        if len(entries) != width:
            raise DataError((key, i), f"it has {counted(len(entries), 'entry', 'entries')}, but row 1 has {width:,}")
        # Plain zeros are most of a large matrix. None and False are no zeros, and go on to be refused.
        yield [(j, item) for j, item in enumerate(entries) if type(item) not in _PLAIN or item not in _ZEROS]


def _compressed_rows(sparse: Any, key: str) -> _Entries:
    sparse = sparse.tocsr(copy=True)
    sparse.sum_duplicates()
    sparse.eliminate_zeros()
    limits.check_nonzeros(sparse.nnz)
    columns, values = sparse.indices.tolist(), flat(sparse.data, (key,))
    for start, end in pairwise(sparse.indptr.tolist()):
        yield zip(columns[start:end], values[start:end], strict=True)


def _checked_order(sparse: SparseMatrix, key: str) -> _Entries:
    for i, row in enumerate(sparse.rows):
        if any(j >= k for j, k in pairwise((-1, *(j for j, _ in row), sparse.width))):
            raise DataError((key, i), f"its columns must increase, from 0 to at most {sparse.width - 1}")
        yield row


def _two_dimensions(array: Any, key: str) -> tuple[int, int]:
    if len(array.shape) != 2:
        raise DataError((key,), f"expected a matrix, and found an array of shape {tuple(array.shape)}")
    return int(array.shape[0]), int(array.shape[1])


def flat(value: Any, place: Place) -> Sequence[object]:
    """The entries of a vector. An array of one row or one column counts as a vector."""
    shape = (value.nrows(), value.ncols()) if hasattr(value, "nrows") else tuple(getattr(value, "shape", ()))
    if len(shape) > 2 or (len(shape) == 2 and 1 not in shape):
        raise DataError(place, f"expected a vector, and found an array of shape {shape}")
    entries = items(value.toarray() if hasattr(value, "toarray") else value, place, "a list of numbers")
    return [item for row in entries for item in row] if len(shape) == 2 else entries


def items(value: Any, place: Place, expected: str) -> Sequence[Any]:
    if hasattr(value, "to_numpy"):
        value = value.to_numpy()
    if hasattr(value, "dtype") and value.dtype.kind == "f" and value.dtype.itemsize != 8:
        # tolist() would widen a float32 0.1 to 0.10000000149.
        value = value.astype(str)
    entries = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(entries, Iterator):
        entries = list(islice(entries, limits.MAX_ROWS_AND_COLUMNS + 1))
    if not isinstance(entries, Sequence) or isinstance(entries, str | bytes | bytearray):
        raise DataError(place, f"expected {expected}, and found {_described(entries)}")
    return entries


def _described(value: object) -> str:
    if isinstance(value, str):
        return quoted(value)
    if isinstance(value, int | float | Fraction) and not isinstance(value, bool):
        return "a single number"
    return "nothing" if value is None else "a table" if isinstance(value, dict) else f"a {type(value).__name__}"
