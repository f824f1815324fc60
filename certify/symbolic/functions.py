"""Rational functions of named variables."""

from fractions import Fraction
from typing import Any

from flint import fmpz_mpoly, fmpz_mpoly_ctx

MAX_VARIABLES = 48


class Field:
    """Hands out variables. FLINT fixes a ring's generators beforehand, so names are given to them as they come."""

    def __init__(self) -> None:
        self.ring = fmpz_mpoly_ctx.get(("v", MAX_VARIABLES), "lex")
        self.names: list[str] = []
        self._one = self.ring.constant(1)

    def variable(self, name: str) -> "Function":
        if name not in self.names:
            if len(self.names) == MAX_VARIABLES:
                raise ValueError(f"a field holds at most {MAX_VARIABLES} variables")
            self.names.append(name)
        return Function(self, self.ring.gen(self.names.index(name)), self._one)

    def variables(self, names: str) -> list["Function"]:
        return [self.variable(name) for name in names.split()]

    def constant(self, value: Fraction | int) -> "Function":
        return Function(self, self.ring.constant(value.numerator), self.ring.constant(value.denominator))

    def terms(self, polynomial: fmpz_mpoly) -> list[tuple[int, list[str]]]:
        """Each term's coefficient, and its variables as often as they occur."""
        return [
            (int(coefficient), [name for name, power in zip(self.names, powers, strict=False) for _ in range(power)])
            for powers, coefficient in polynomial.terms()
        ]


class Function:
    """A ratio of polynomials in lowest terms. An identity between two holds wherever no divisor used was zero."""

    __slots__ = ("denominator", "field", "numerator")

    def __init__(self, field: Field, numerator: fmpz_mpoly, denominator: fmpz_mpoly) -> None:
        if not denominator.is_one():
            if denominator.is_zero():
                raise ZeroDivisionError("a divisor is identically zero")
            common = numerator.gcd(denominator)
            if denominator.leading_coefficient() < 0:
                common = -common
            numerator, denominator = numerator / common, denominator / common
        self.field, self.numerator, self.denominator = field, numerator, denominator

    def is_zero(self) -> bool:
        return self.numerator.is_zero()

    def has_no_negative_coefficient(self) -> bool:
        """If so, it is not negative where every variable is not negative."""
        return all(c >= 0 for c in (*self.numerator.coeffs(), *self.denominator.coeffs()))

    def _lift(self, other: Any) -> "Function | None":
        if isinstance(other, Function):
            if other.field is not self.field:
                raise ValueError("the functions come from different fields")
            return other
        return self.field.constant(other) if isinstance(other, int | Fraction) else None

    def __add__(self, other: Any) -> "Function":
        if (b := self._lift(other)) is None:
            return NotImplemented
        if self.denominator == b.denominator:
            return Function(self.field, self.numerator + b.numerator, self.denominator)
        top = self.numerator * b.denominator + b.numerator * self.denominator
        return Function(self.field, top, self.denominator * b.denominator)

    def __mul__(self, other: Any) -> "Function":
        if (b := self._lift(other)) is None:
            return NotImplemented
        return Function(self.field, self.numerator * b.numerator, self.denominator * b.denominator)

    def __neg__(self) -> "Function":
        return Function(self.field, -self.numerator, self.denominator)

    def __sub__(self, other: Any) -> "Function":
        return self + -other  # type: ignore[no-any-return]

    def __rsub__(self, other: Any) -> "Function":
        return (-self).__add__(other)

    def __truediv__(self, other: Any) -> "Function":
        if (b := self._lift(other)) is None:
            return NotImplemented
        return Function(self.field, self.numerator * b.denominator, self.denominator * b.numerator)

    def __rtruediv__(self, other: Any) -> "Function":
        return Function(self.field, self.denominator, self.numerator).__mul__(other)

    def __pow__(self, power: int) -> "Function":
        return 1 / self**-power if power < 0 else Function(self.field, self.numerator**power, self.denominator**power)

    __radd__ = __add__
    __rmul__ = __mul__

    def __repr__(self) -> str:
        top, bottom = (
            " + ".join("*".join([str(c)] * (c != 1 or not names) + names) for c, names in self.field.terms(part)) or "0"
            for part in (self.numerator, self.denominator)
        )
        return top if bottom == "1" else f"({top})/({bottom})"
