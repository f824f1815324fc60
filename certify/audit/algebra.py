"""Polynomials with rational coefficients."""

from collections.abc import Iterable
from fractions import Fraction

Monomial = tuple[str, ...]  # Its variables in order, each as often as it occurs.


class Polynomial:
    def __init__(self, terms: Iterable[tuple[Iterable[str], Fraction | int]]) -> None:
        sums: dict[Monomial, Fraction | int] = {}
        for names, coefficient in terms:
            monomial = tuple(sorted(names))
            sums[monomial] = sums.get(monomial, 0) + coefficient
        self.terms = {monomial: coefficient for monomial, coefficient in sums.items() if coefficient}

    def __add__(self, other: "Polynomial") -> "Polynomial":
        return Polynomial([*self.terms.items(), *other.terms.items()])

    def __neg__(self) -> "Polynomial":
        return Polynomial((monomial, -coefficient) for monomial, coefficient in self.terms.items())

    def __sub__(self, other: "Polynomial") -> "Polynomial":
        return self + -other

    def __mul__(self, other: "Polynomial") -> "Polynomial":
        return Polynomial((u + v, a * b) for u, a in self.terms.items() for v, b in other.terms.items())


ZERO, ONE, TWO = (Polynomial([((), value)]) for value in range(3))


def variables(names: str) -> list[Polynomial]:
    return [Polynomial([([name], 1)]) for name in names.split()]
