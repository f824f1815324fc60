"""SciPy's sparse arrays and matrices, held as dense traced arrays, with SciPy's meanings for the operators."""

import sys
from operator import is_not
from typing import Any

import numpy as np

from certify.tracing.arrays import Matrix, Traced, each, has_data, objects
from certify.tracing.tape import refuse

_SHARED = "a sparse matrix is written to, or its diagonal is, while another name may share its entries: take a copy"


class Sparse:
    """For the older kind, `is_matrix`, * and ** are the matrix product and power, and dense results are np.matrix."""

    __array_priority__ = 200  # Arrays then leave an operator to this class, as they do to SciPy's.
    ndim = 2

    def __init__(self, entries: Any, is_matrix: bool, sharers: list["Sparse"] | None = None) -> None:
        self._entries: Any = objects(entries).view(Traced)
        self.is_matrix, self.shape = is_matrix, self._entries.shape
        self._sharers = sharers or []
        self._sharers.append(self)
        self._diagonals: list[tuple[Any, list[Any]]] = []  # Each that was handed out, with its entries at the time.

    @property
    def entries(self) -> Any:
        diagonals = (pair for sharer in self._sharers for pair in sharer._diagonals)
        if self._entries is None or any(any(map(is_not, now, before)) for now, before in diagonals):
            refuse(_SHARED)
        return self._entries

    def _like(self, entries: Any) -> "Sparse":
        return Sparse(entries, self.is_matrix)

    def _dense(self, entries: Any, other: Any = None) -> Any:
        return entries.view(Matrix) if self.is_matrix or isinstance(other, np.matrix) else entries

    def _write(self, entries: Any) -> "Sparse":
        """Whether two share their entries depends on their formats, which are not followed."""
        for sharer in self._sharers:
            if sharer._diagonals:
                refuse(_SHARED)
            sharer._entries = None
        self._entries, self._sharers = entries, [self]
        return self

    def toarray(self) -> Any:
        return self.entries.copy()

    def todense(self) -> Any:
        return self._dense(self.toarray())

    def copy(self) -> "Sparse":
        return self._like(self.entries)

    def tocsr(self, copy: bool = False) -> "Sparse":
        return Sparse(self.entries, self.is_matrix, None if copy else self._sharers)

    def transpose(self) -> "Sparse":
        return Sparse(self.entries.T, self.is_matrix, self._sharers)

    tocsc = tocoo = tolil = todia = tocsr
    T = property(transpose)

    def diagonal(self, k: int = 0) -> Any:
        diagonal = self.entries.diagonal(k).copy()
        self._diagonals.append((diagonal, list(diagonal)))
        return diagonal

    def trace(self, offset: int = 0) -> Any:
        return self.entries.trace(offset)

    def sum(self, axis: int | None = None) -> Any:
        return self.entries.sum() if axis is None else self._dense(self.entries.sum(axis, keepdims=self.is_matrix))

    def multiply(self, other: Any) -> "Sparse":
        return self._like(self.entries * _entries(other))

    def power(self, exponent: Any) -> "Sparse":
        """Of the stored entries."""
        if exponent > 0:
            return self._like(self.entries**exponent)
        return self._like(each(lambda a: a**exponent if has_data(a) or a else a, self.entries))

    def dot(self, other: Any) -> Any:
        return self @ other if np.ndim(other) else self * other

    def __getitem__(self, key: Any) -> Any:
        if np.ndim(entry := self.entries[key]):
            refuse("only single entries of a sparse matrix can be traced: take .toarray() first")
        return entry

    def __setitem__(self, key: Any, value: Any) -> None:
        entries = self.toarray()
        entries[key] = _entries(value)
        self._write(entries)

    def _sum(self, entries: Any, other: Any) -> Any:
        return self._like(entries) if is_sparse(other) or not np.ndim(other) else self._dense(entries, other)

    def _product(self, entries: Any, other: Any) -> Any:
        return self._like(entries) if is_sparse(other) else entries.view(Matrix) if _is_matrix(other) else entries

    def __add__(self, other: Any) -> Any:
        return self._sum(self.entries + _entries(other), other)

    def __radd__(self, other: Any) -> Any:
        return self._sum(_entries(other) + self.entries, other)

    def __sub__(self, other: Any) -> Any:
        return self._sum(self.entries - _entries(other), other)

    def __rsub__(self, other: Any) -> Any:
        return self._sum(_entries(other) - self.entries, other)

    def __matmul__(self, other: Any) -> Any:
        return self._product(self.entries @ _entries(other), other)

    def __rmatmul__(self, other: Any) -> Any:
        return self._product(_entries(other) @ self.entries, other)

    def __mul__(self, other: Any) -> Any:
        return self @ other if self.is_matrix and np.ndim(other) else self.multiply(other)

    def __rmul__(self, other: Any) -> Any:
        if self.is_matrix and np.ndim(other):
            return self.__rmatmul__(other)
        return self._like(_entries(other) * self.entries)

    def __truediv__(self, other: Any) -> "Sparse":
        if np.ndim(other):
            refuse("a sparse matrix divided by an array cannot be traced")
        return self._like(self.entries / other)

    def __imul__(self, other: Any) -> Any:
        return self * other if np.ndim(other) else self._write((self * other).entries)

    def __itruediv__(self, other: Any) -> "Sparse":
        return self._write((self / other).entries)

    def __pow__(self, exponent: Any) -> "Sparse":
        return self._like(np.linalg.matrix_power(self.entries, exponent)) if self.is_matrix else self.power(exponent)

    def __neg__(self) -> "Sparse":
        return self._like(-self.entries)

    def __abs__(self) -> "Sparse":
        return self._like(abs(self.entries))


def is_sparse(value: Any) -> bool:
    return hasattr(value, "toarray")


def as_sparse(value: Any) -> Sparse:
    if isinstance(value, Sparse):
        return value
    return Sparse(value, isinstance(value, sys.modules["scipy.sparse"].spmatrix))


def _is_matrix(value: Any) -> bool:
    return isinstance(value, np.matrix)


def _entries(value: Any) -> Any:
    if is_sparse(value):
        return as_sparse(value).entries
    return objects(value).view(Traced) if _is_matrix(value) else value
