"""mpmath's intervals, for + − × ÷ and square roots only: its other functions can miss the true value."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from mpmath import libmp

from certify.arithmetic.base import Arithmetic, Scalar
from certify.errors import TooFewBits


class _Enclosure:
    """Carries its own precision, and has no order. `mpmath.iv` would also take a vector of two for an interval."""

    __slots__ = ("ends", "precision")

    def __init__(self, ends: tuple[Any, Any], precision: int) -> None:
        self.ends, self.precision = ends, precision

    def __repr__(self) -> str:
        return str(libmp.mpi_str(self.ends, self.precision))

    def _apply(self, operation: Callable[..., Any], other: Any, reflected: bool = False) -> Any:
        if isinstance(other, int):
            other = _Enclosure((libmp.from_int(other),) * 2, self.precision)
        if not isinstance(other, _Enclosure):
            return NotImplemented
        left, right = (other, self) if reflected else (self, other)
        return _Enclosure(operation(left.ends, right.ends, self.precision), self.precision)

    def __add__(self, other: Any) -> Any:
        return self._apply(libmp.mpi_add, other)

    def __sub__(self, other: Any) -> Any:
        return self._apply(libmp.mpi_sub, other)

    def __rsub__(self, other: Any) -> Any:
        return self._apply(libmp.mpi_sub, other, reflected=True)

    def __mul__(self, other: Any) -> Any:
        return self._apply(libmp.mpi_mul, other)

    def __truediv__(self, other: Any) -> Any:
        return self._apply(_divide, other)

    def __rtruediv__(self, other: Any) -> Any:
        return self._apply(_divide, other, reflected=True)

    def __neg__(self) -> "_Enclosure":
        return _Enclosure(libmp.mpi_neg(self.ends), self.precision)

    __radd__ = __add__
    __rmul__ = __mul__


class Interval(Arithmetic):
    name = "interval"

    def number(self, value: Fraction | int) -> Scalar:
        low, high = (
            libmp.from_rational(value.numerator, value.denominator, self.precision, direction)
            for direction in (libmp.round_floor, libmp.round_ceiling)
        )
        return _Enclosure((low, high), self.precision)

    def bounds(self, value: Scalar) -> tuple[Fraction, Fraction]:
        low, high = (Fraction(*map(int, libmp.to_rational(end))) for end in value.ends)
        return low, high

    def larger(self, a: Scalar, b: Scalar) -> Scalar:
        low, high = (v if libmp.mpf_lt(u, v) else u for u, v in zip(a.ends, b.ends, strict=True))
        return _Enclosure((low, high), self.precision)

    def hull(self, low: Scalar, high: Scalar) -> Scalar:
        return _Enclosure((low.ends[0], high.ends[1]), self.precision)

    def sqrt(self, value: Scalar) -> Scalar:
        return _Enclosure(libmp.mpi_sqrt(self.larger(value, self.number(0)).ends, self.precision), self.precision)


def _divide(top: tuple[Any, Any], bottom: tuple[Any, Any], precision: int) -> Any:
    if libmp.mpf_sign(bottom[0]) * libmp.mpf_sign(bottom[1]) <= 0:
        raise TooFewBits("a divisor's enclosure contains zero")
    return libmp.mpi_div(top, bottom, precision)
