"""NumPy's float64. It illustrates and guesses, and never certifies."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Self

import numpy as np

from certify.arithmetic.base import Arithmetic, Matrix, Scalar, Vector
from certify.errors import TooFewBits


class Float(Arithmetic):
    name = "float"
    rigorous = False

    def __init__(self) -> None:
        super().__init__(53)
        self._callers_states: list[np.errstate] = []

    def __enter__(self) -> Self:
        # An overflow is reported once, by `bounds`, and not as a stream of warnings.
        self._callers_states.append(np.errstate(all="ignore"))
        self._callers_states[-1].__enter__()
        return self

    def __exit__(self, *_: object) -> None:
        self._callers_states.pop().__exit__(None, None, None)

    def number(self, value: Fraction | int) -> Scalar:
        try:
            return np.float64(value.numerator / value.denominator)
        except OverflowError:
            raise TooFewBits("a number is too large") from None

    def bounds(self, value: Scalar) -> tuple[Fraction, Fraction]:
        if not np.isfinite(value):
            raise TooFewBits("a number is no longer finite")
        return Fraction(float(value)), Fraction(float(value))

    def larger(self, a: Scalar, b: Scalar) -> Scalar:
        return np.maximum(a, b)

    def maximum(self, values: Iterable[Scalar]) -> Scalar:
        return np.max(values if isinstance(values, np.ndarray) else self.pack(values))

    def sqrt(self, value: Scalar) -> Scalar:
        return np.sqrt(np.maximum(value, 0))

    def pack(self, scalars: Iterable[Scalar]) -> Vector:
        return np.fromiter(scalars, dtype=np.float64)

    def stack(self, rows: Iterable[Iterable[Scalar]]) -> Matrix:
        return np.array([self.pack(row) for row in rows])

    def diagonal(self, v: Vector) -> Matrix:
        return np.diag(v)

    def outer(self, u: Vector, v: Vector) -> Matrix:
        return np.outer(u, v)

    def solve(self, M: Matrix, b: Vector) -> Vector:
        try:
            return np.linalg.solve(M, b)
        except np.linalg.LinAlgError:
            raise TooFewBits("a linear system is singular as far as the arithmetic can tell") from None
