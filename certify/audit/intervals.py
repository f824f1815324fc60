"""Interval arithmetic. Each end is rounded outward by the decimal module, whose + − × ÷ are correctly rounded."""

import decimal
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from .errors import Invalid

MAX_PRECISION = 6000
MAX_EXPONENT = 99_999


class Precision:
    """Makes intervals whose ends have so many significant digits."""

    def __init__(self, digits: int) -> None:
        if not 1 <= digits <= MAX_PRECISION:
            raise Invalid("limit", f"the precision must be from 1 to {MAX_PRECISION} digits")
        self.down, self.up = (
            decimal.Context(digits, rounding, -MAX_EXPONENT, MAX_EXPONENT, traps=[decimal.Overflow])
            for rounding in (decimal.ROUND_FLOOR, decimal.ROUND_CEILING)
        )

    def __call__(self, value: Fraction | int) -> "Interval":
        top, bottom = Decimal(value.numerator), Decimal(value.denominator)
        return Interval(self.down.divide(top, bottom), self.up.divide(top, bottom), self)


class Interval:
    """It has no order: compare its ends."""

    __slots__ = ("high", "low", "precision")

    def __init__(self, low: Decimal, high: Decimal, precision: Precision) -> None:
        self.low, self.high, self.precision = low, high, precision

    def __neg__(self) -> "Interval":
        # Decimal's own minus would round.
        return Interval(self.high.copy_negate(), self.low.copy_negate(), self.precision)

    def __add__(self, other: "Interval") -> "Interval":
        p = self.precision
        return Interval(p.down.add(self.low, other.low), p.up.add(self.high, other.high), p)

    def __sub__(self, other: "Interval") -> "Interval":
        return self + -other

    def __mul__(self, other: "Interval") -> "Interval":
        p = self.precision
        a, b, c, d, down, up = self.low, self.high, other.low, other.high, p.down.multiply, p.up.multiply
        if not a.is_signed():
            return Interval(down(b if c.is_signed() else a, c), up(a if d.is_signed() else b, d), p)
        if b.is_signed():
            return Interval(down(b if d.is_signed() else a, d), up(a if c.is_signed() else b, c), p)
        low = min(down(a, c), down(a, d), down(b, c), down(b, d))
        return Interval(low, max(up(a, c), up(a, d), up(b, c), up(b, d)), p)

    def __truediv__(self, other: "Interval") -> "Interval":
        """Every divisor in an audit is positive."""
        if other.low <= 0:
            raise Invalid("precision", "a divisor is not certainly positive at the precision given")
        p = self.precision
        low = p.down.divide(self.low, other.high if self.low >= 0 else other.low)
        return Interval(low, p.up.divide(self.high, other.low if self.high >= 0 else other.high), p)


Vector = list[Interval]
Matrix = list[Vector]


def ends(value: Fraction | Interval) -> tuple[Fraction, Fraction]:
    return (Fraction(value.low), Fraction(value.high)) if isinstance(value, Interval) else (value, value)


def largest(values: Sequence[Interval]) -> Interval:
    return Interval(max(v.low for v in values), max(v.high for v in values), values[0].precision)


def smallest(values: Sequence[Interval]) -> Interval:
    return -largest([-v for v in values])


def hull(values: Sequence[Interval]) -> Interval:
    return Interval(min(v.low for v in values), max(v.high for v in values), values[0].precision)


def dot(u: Sequence[Interval], v: Sequence[Interval]) -> Interval:
    first, *others = [a * b for a, b in zip(u, v, strict=True)]
    return sum(others, first)


def times(M: Sequence[Sequence[Interval]], v: Vector) -> Vector:
    return [dot(row, v) for row in M]


def plus(u: Vector, factor: Interval, v: Vector) -> Vector:
    """u + factor × v."""
    return [a + factor * b for a, b in zip(u, v, strict=True)]


def solve(M: Matrix, b: Vector) -> Vector:
    """M⁻¹b by Gauss–Jordan elimination, for a positive definite M."""
    rows = [[*row, entry] for row, entry in zip(M, b, strict=True)]
    for k in range(len(rows)):
        # Each pass drops the column that it has cleared.
        top = [entry / rows[k][0] for entry in rows[k][1:]]
        rows = [top if i == k else plus(row[1:], -row[0], top) for i, row in enumerate(rows)]
    return [row[0] for row in rows]


def pivot_above(M: Matrix, shift: Fraction) -> Interval:
    """The least pivot of the symmetric M − shift·I. If that is positive, every eigenvalue of M is above `shift`."""
    less = M[0][0].precision(shift)
    rows = [[a - less if i == j else a for j, a in enumerate(row)] for i, row in enumerate(M)]
    pivots = []
    while rows:
        top, *rest = rows
        pivots.append(top[0])
        if top[0].low <= 0:
            break
        rows = [plus(row[1:], -row[0] / top[0], top[1:]) for row in rest]
    return smallest(pivots)


def pivot_below(M: Matrix, shift: Fraction) -> Interval:
    """The least pivot of shift·I − M. If that is positive, every eigenvalue of M is below `shift`."""
    return pivot_above([[-a for a in row] for row in M], -shift)
