"""Small vectors and matrices over any scalar, with NumPy's operators and without the time that its import takes."""

import operator
from collections.abc import Callable, Iterable, Iterator
from typing import Any, Self


class _Array:
    __slots__ = ("entries",)

    def __init__(self, entries: Iterable[Any]) -> None:
        self.entries = tuple(entries)

    def __len__(self) -> int:
        return len(self.entries)

    def __iter__(self) -> Iterator[Any]:
        return iter(self.entries)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, tuple):
            return self.entries[index[0]][index[1]]
        return self.entries[index]

    def __repr__(self) -> str:
        return repr(list(self.entries))

    def _entrywise(self, operation: Callable[[Any, Any], Any], other: Any) -> Self:
        if type(other) is type(self):
            return type(self)([operation(a, b) for a, b in zip(self.entries, other.entries, strict=True)])
        if isinstance(other, _Array):
            raise TypeError("a vector and a matrix do not combine entry by entry")
        return type(self)([operation(a, other) for a in self.entries])

    def __add__(self, other: Any) -> Self:
        return self._entrywise(operator.add, other)

    def __sub__(self, other: Any) -> Self:
        return self._entrywise(operator.sub, other)

    def __mul__(self, other: Any) -> Self:
        return self._entrywise(operator.mul, other)

    def __truediv__(self, other: Any) -> Self:
        return self._entrywise(operator.truediv, other)

    def __rtruediv__(self, other: Any) -> Self:
        return type(self)([other / a for a in self.entries])

    def __neg__(self) -> Self:
        return type(self)([-a for a in self.entries])

    __radd__ = __add__
    __rmul__ = __mul__


class Vector(_Array):
    __slots__ = ()

    def __matmul__(self, other: Any) -> Any:
        if isinstance(other, Matrix):
            return other.T @ self
        if len(other.entries) != len(self.entries):
            raise ValueError("the vectors differ in length")
        return sum(map(operator.mul, self.entries, other.entries))


class Matrix(_Array):
    """Its entries are its rows."""

    __slots__ = ()

    @property
    def T(self) -> "Matrix":
        return Matrix(map(Vector, zip(*self.entries, strict=True)))

    def __matmul__(self, other: Any) -> Any:
        if isinstance(other, Matrix):
            columns = other.T
            return Matrix([columns @ row for row in self.entries])
        return Vector([row @ other for row in self.entries])


def eliminate(matrix: Iterable[Iterable[Any]]) -> Iterator[list[Any]]:
    """The rows of Gaussian elimination, each from its pivot on. The caller sees a pivot before it is divided by."""
    rows = [list(row) for row in matrix]
    while rows:
        top, *rows = rows
        yield top
        multipliers = [row[0] / top[0] for row in rows]
        rows = [
            [a - multiplier * b for a, b in zip(row[1:], top[1:], strict=True)]
            for multiplier, row in zip(multipliers, rows, strict=True)
        ]


def substitute_back(rows: list[list[Any]]) -> list[Any]:
    """The solution of an eliminated system whose rows end with their right-hand sides."""
    solution: list[Any] = []
    for pivot, *others, right in reversed(rows):
        solution.insert(0, (right - sum(a * b for a, b in zip(others, solution, strict=True))) / pivot)
    return solution
