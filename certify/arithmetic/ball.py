"""Arb's balls."""

from fractions import Fraction
from typing import Any, Self

from flint import arb, ctx, fmpq

from certify.arithmetic import dense
from certify.arithmetic.base import Arithmetic, Scalar
from certify.errors import TooFewBits

# A ball that has blown up can have an exponent too large to write out as a rational.
_MAX_EXPONENT = 1 << 20


class Ball(Arithmetic):
    name = "ball"

    def __init__(self, precision: int) -> None:
        super().__init__(precision)
        self._callers_precisions: list[int] = []

    def __enter__(self) -> Self:
        self._callers_precisions.append(ctx.prec)
        ctx.prec = self.precision
        return self

    def __exit__(self, *_: object) -> None:
        ctx.prec = self._callers_precisions.pop()

    def number(self, value: Fraction | int) -> Scalar:
        return arb(fmpq(value.numerator, value.denominator))

    def adopt(self, value: Any) -> Any:
        if isinstance(value, dense.Vector | dense.Matrix):
            return type(value)(self.adopt(entry) for entry in value)
        return arb(value)

    def bounds(self, value: Scalar) -> tuple[Fraction, Fraction]:
        middle, radius = _dyadic(value.mid()), _dyadic(value.rad())
        return middle - radius, middle + radius

    def midpoint(self, value: Scalar) -> Fraction:
        # An unbounded ball has no middle worth guessing from, and `_dyadic` refuses it.
        return _dyadic(value.mid() if value.is_finite() else value)

    def less(self, a: Scalar, b: Scalar) -> bool:
        if a < b:
            return True
        if a >= b:
            return False
        raise TooFewBits("a comparison is undecided")

    def larger(self, a: Scalar, b: Scalar) -> Scalar:
        return a if a >= b else b if b >= a else a.max(b)

    def hull(self, low: Scalar, high: Scalar) -> Scalar:
        return low.union(high)

    def sqrt(self, value: Scalar) -> Scalar:
        return value.nonnegative_part().sqrt()


def _dyadic(point: arb) -> Fraction:
    if point.is_finite():
        mantissa, exponent = map(int, point.man_exp())
        if abs(exponent) <= _MAX_EXPONENT:
            return Fraction(mantissa << exponent) if exponent >= 0 else Fraction(mantissa, 1 << -exponent)
    raise TooFewBits("an enclosure is unbounded")
