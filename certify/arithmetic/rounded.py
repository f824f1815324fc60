"""Exact rationals for a run that rounds its point between steps, so that the numbers stay short."""

import math
from fractions import Fraction

from flint import fmpq, fmpq_mat, fmpz

from certify.arithmetic.base import Matrix, Scalar, Vector
from certify.arithmetic.exact import Exact, to_fraction
from certify.errors import TooFewBits


class Rounded(Exact):
    """+ − × ÷ are exact. A square root is a rational just below the true one, and no enclosure of it."""

    name = "rounded"

    def bounds(self, value: Scalar) -> tuple[Fraction, Fraction]:
        fraction = to_fraction(fmpq(value))
        return fraction, fraction

    def larger(self, a: Scalar, b: Scalar) -> Scalar:
        return max(a, b)

    def sqrt(self, value: Scalar) -> Scalar:
        unit = fmpq(2) ** (exponent(value) // 2 - self.precision)
        return fmpz(math.isqrt(int((value / unit**2).floor()))) * unit

    def solve(self, M: Matrix, b: Vector) -> Vector:
        try:
            return self.pack(fmpq_mat([list(row) for row in M]).solve(fmpq_mat(len(b), 1, list(b))).entries())
        except ZeroDivisionError:
            raise TooFewBits("a linear system is singular") from None


def exponent(value: fmpq) -> int:
    """An e with 2^e < |value| < 2^(e+2), for a value that is not zero."""
    return int(value.p.bit_length() - value.q.bit_length() - 1)


def round_to(value: fmpq, place: int) -> fmpq:
    """The greatest multiple of 2^place that is at most `value`."""
    unit = fmpq(2) ** place
    return (value / unit).floor() * unit
