"""Numbers that may vanish or blow up at the boundary, each held with its order of magnitude there."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from .errors import Invalid
from .forms import Arithmetic, Form, sum_of_products
from .intervals import Interval

Powers = dict[int, Fraction]  # The exponent of each tⱼ. None of them is 0.

POWER_COST = 2
MAX_EXPONENT_BITS = 300


class Number:
    """t₁^e₁ ⋯ t_k^e_k times a form. All numbers share the tⱼ, each in (0, 1].

    So a number has the sign of its form, and one may divide by an entry that comes arbitrarily near to 0.
    """

    __slots__ = ("form", "powers")

    def __init__(self, form: Form, powers: Powers | None = None) -> None:
        self.form, self.powers = form, powers if powers and not form.is_zero() else {}
        for e in self.powers.values():
            form.arithmetic.spend(POWER_COST)
            if max(abs(e.numerator), e.denominator).bit_length() > MAX_EXPONENT_BITS:
                raise Invalid("limit", "an exponent is too long")

    @property
    def arithmetic(self) -> Arithmetic:
        return self.form.arithmetic

    @property
    def range(self) -> Interval:
        if any(e < 0 for e in self.powers.values()):
            raise Invalid("undefined", "a number may grow without bound at the boundary")
        return self.lowered({}).range

    def is_positive(self) -> bool:
        return self.form.range.low > 0

    def is_at_most_zero(self) -> bool:
        return self.form.range.high <= 0

    def lowered(self, least: Powers) -> Form:
        """Its form for exponents that are no greater. What is left of the powers lies in [0, 1]."""
        return self.form if self.powers == least else self.form * self.arithmetic.between(Fraction(0), Fraction(1))

    def __add__(self, other: "Number") -> "Number":
        least = _least([self, other]) if self.powers or other.powers else {}
        return Number(self.lowered(least) + other.lowered(least), least)

    def __neg__(self) -> "Number":
        return Number(-self.form, self.powers)

    def __sub__(self, other: "Number") -> "Number":
        return self + -other

    def __mul__(self, other: "Number") -> "Number":
        if not self.powers or not other.powers:
            return Number(self.form * other.form, self.powers or other.powers)
        powers = {j: self.powers.get(j, 0) + other.powers.get(j, 0) for j in self.powers | other.powers}
        return Number(self.form * other.form, {j: Fraction(e) for j, e in powers.items() if e})

    def __truediv__(self, other: "Number") -> "Number":
        return self * other.reciprocal()

    def reciprocal(self) -> "Number":
        return Number(self.form.reciprocal(), {j: -e for j, e in self.powers.items()})

    def root(self) -> "Number":
        return Number(self.form.root(), {j: e / 2 for j, e in self.powers.items()})

    def plain(self) -> "Number":
        return Number(self.form.plain(), self.powers)


def numbers(rows: Iterable[Iterable[Fraction | int]], arithmetic: Arithmetic) -> list[list[Number]]:
    return [[Number(arithmetic(entry)) for entry in row] for row in rows]


def within(interval: Interval, arithmetic: Arithmetic) -> Number:
    return Number(Form(interval, {}, arithmetic))


def _least(terms: Sequence[Number]) -> Powers:
    present = [term.powers for term in terms if not term.form.is_zero()]
    variables = {j for powers in present for j in powers}
    terms[0].arithmetic.spend(len(variables) * len(present))
    return {j: e for j in variables if (e := min(powers.get(j, Fraction()) for powers in present))}


def dot(pairs: list[tuple[Number, Number]], arithmetic: Arithmetic) -> Number:
    if not any(a.powers or b.powers for a, b in pairs):
        return Number(sum_of_products([(a.form, b.form) for a, b in pairs], arithmetic))
    terms = [a * b for a, b in pairs]
    least = _least(terms)
    return Number(sum((term.lowered(least) for term in terms), arithmetic(0)), least)


def maximum(a: Number, b: Number) -> Number:
    if (a - b).is_at_most_zero():
        return b
    if (b - a).is_at_most_zero():
        return a
    least = _least([a, b])
    return Number(a.lowered(least).larger(b.lowered(least)), least)


def minimum(a: Number, b: Number) -> Number:
    if (a - b).is_at_most_zero():
        return a
    if (b - a).is_at_most_zero():
        return b
    # The smaller of two positive numbers has the greater exponents, if either has them all.
    if a.powers != b.powers and a.is_positive() and b.is_positive():
        inverse = maximum(a.reciprocal(), b.reciprocal())
        if inverse.is_positive():
            return inverse.reciprocal()
    return -maximum(-a, -b)


def where(test: Number, a: Number, b: Number) -> Number:
    """a if the test is positive, and b if it is not."""
    if test.is_positive() or test.is_at_most_zero():
        return a if test.is_positive() else b
    least = _least([a, b])
    return Number(a.lowered(least).either(b.lowered(least)), least)
