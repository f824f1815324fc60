"""Intervals with first-order terms, which enclose the value of a formula over a set."""

from decimal import Decimal
from fractions import Fraction

from .errors import Invalid
from .intervals import Interval, Precision, hull, largest

MAX_WORK = 2 * 10**7  # In operations on short intervals.
TERM_COST, ROOT_COST = 3, 20


class Arithmetic:
    """Makes forms, and counts the work that is done on them. With `slopes`, nothing may lose a form's terms."""

    def __init__(self, digits: int, negligible: Fraction = Fraction(), slopes: bool = False) -> None:
        self.precision, self.slopes = Precision(digits), slopes
        self.zero, self.negligible = self.precision(0), self.precision(0 if slopes else negligible).low
        self.work, self._weight = 0, 1 + digits * digits // 400**2

    def __call__(self, value: Fraction | int) -> "Form":
        self.spend((value.numerator.bit_length() + value.denominator.bit_length()) ** 2 // 2000**2)
        return Form(self.precision(value), {}, self)

    def between(self, low: Fraction, high: Fraction) -> "Form":
        return Form(Interval(self(low).range.low, self(high).range.high, self.precision), {}, self)

    def spend(self, operations: int) -> None:
        self.work += operations * self._weight
        if self.work > MAX_WORK:
            self.afford(0)

    def afford(self, work: int) -> None:
        if self.work + work > MAX_WORK:
            raise Invalid("limit", "the formula and its rerun need more than the limit on work")


class Form:
    """A number c + Σ aⱼεⱼ, for some c in `constant` and aⱼ in `terms[j]`. All forms share the εⱼ, each in [−1, 1].

    The terms let a dependence cancel, as in a mean-value form. With none, this is interval arithmetic.
    A term that is a negligible share of c is moved into it. If none is, c is the value where every εⱼ is 0.
    """

    __slots__ = ("arithmetic", "constant", "range", "terms")

    def __init__(self, constant: Interval, terms: dict[int, Interval], arithmetic: Arithmetic) -> None:
        arithmetic.spend(1 + TERM_COST * len(terms))
        self.constant, self.range, self.arithmetic = constant, constant, arithmetic
        self.terms: dict[int, Interval] = {}
        for j, a in terms.items():
            size = max(a.low.copy_negate(), a.high)
            swing = Interval(size.copy_negate(), size, a.precision)
            self.range += swing
            if size > arithmetic.precision.up.multiply(arithmetic.negligible, constant.low.copy_abs()):
                self.terms[j] = a
            else:
                self.constant += swing

    def __add__(self, other: "Form") -> "Form":
        return Form(self.constant + other.constant, _merged(self.terms, other.terms), self.arithmetic)

    def __neg__(self) -> "Form":
        return Form(-self.constant, {j: -a for j, a in self.terms.items()}, self.arithmetic)

    def __sub__(self, other: "Form") -> "Form":
        return self + -other

    def __mul__(self, other: "Form") -> "Form":
        if self.terms or other.terms:
            return sum_of_products([(self, other)], self.arithmetic)
        self.arithmetic.spend(1)
        return Form(self.constant * other.constant, {}, self.arithmetic)

    def reciprocal(self) -> "Form":
        """1/(c + ℓ) = 1/c − ℓ/(c(c + ℓ))."""
        inverse = _reciprocal(self.constant)
        return Form(inverse, self.terms_times(-inverse * _reciprocal(self.range)), self.arithmetic)

    def root(self) -> "Form":
        """√(c + ℓ) = √c + ℓ/(√c + √(c + ℓ))."""
        self.arithmetic.spend(ROOT_COST)
        root = _root(self.constant)
        terms = self.terms_times(_reciprocal(root + _root(self.range))) if self.terms else {}
        return Form(root, terms, self.arithmetic)

    def larger(self, other: "Form") -> "Form":
        """max(c + ℓ, c′ + ℓ′) − max(c, c′) lies between ℓ and ℓ′."""
        zero, places = self.arithmetic.zero, self.terms | other.terms
        terms = {j: hull([self.terms.get(j, zero), other.terms.get(j, zero)]) for j in places}
        return Form(largest([self.constant, other.constant]), terms, self.arithmetic)

    def either(self, other: "Form") -> "Form":
        if self.arithmetic.slopes:
            raise Invalid("undefined", "a branch may go either way, so the formula may jump")
        return Form(hull([self.range, other.range]), {}, self.arithmetic)

    def terms_times(self, factor: Interval) -> dict[int, Interval]:
        return {j: a * factor for j, a in self.terms.items()}

    def plain(self) -> "Form":
        return Form(self.range, {}, self.arithmetic)

    def is_zero(self) -> bool:
        return not self.range.low and not self.range.high


def _merged(*parts: dict[int, Interval]) -> dict[int, Interval]:
    terms: dict[int, Interval] = {}
    for part in filter(None, parts):
        for j, a in part.items():
            terms[j] = terms[j] + a if j in terms else a
    return terms


def sum_of_products(pairs: list[tuple[Form, Form]], arithmetic: Arithmetic) -> Form:
    """(c + ℓ)(c′ + ℓ′) = cc′ + cℓ′ + ℓ(c′ + ℓ′)."""
    arithmetic.spend(sum(1 + len(a.terms) + len(b.terms) for a, b in pairs))
    constant = sum((a.constant * b.constant for a, b in pairs), arithmetic.zero)
    left = (a.terms_times(b.range) for a, b in pairs if a.terms)
    right = (b.terms_times(a.constant) for a, b in pairs if b.terms)
    return Form(constant, _merged(*left, *right), arithmetic)


def _reciprocal(a: Interval) -> Interval:
    if a.low <= 0 <= a.high:
        raise Invalid("undefined", "a divisor may be 0, or a matrix singular")
    p = a.precision
    return Interval(p.down.divide(1, a.high), p.up.divide(1, a.low), p)


def _root(a: Interval) -> Interval:
    """Decimal rounds a root to the nearest, whatever the context says."""
    if a.low < 0:
        raise Invalid("undefined", "a square root may be of a negative number")
    p = a.precision
    return Interval(max(p.down.next_minus(p.down.sqrt(a.low)), Decimal()), p.up.next_plus(p.up.sqrt(a.high)), p)
