"""Exact feasibility: the test, and the way from a nearly feasible point to one that passes it."""

from collections.abc import Sequence

from flint import fmpq

from certify.arithmetic import Vector, dense
from certify.arithmetic.exact import to_fmpq
from certify.arithmetic.linear import matrices
from certify.arithmetic.linear.equations import Equations
from certify.arithmetic.linear.rows import ZERO, transposed
from certify.arithmetic.rounded import exponent, round_to
from certify.problem import Problem

_Rows = list[list[tuple[int, fmpq]]]


class FeasibleSet:
    """The pairs with Ax = Ax⁰ and s − s⁰ in the range of Aᵀ. Vectors hold FLINT's rationals."""

    def __init__(self, problem: Problem) -> None:
        self._rows, self._columns = (
            [[(j, to_fmpq(value)) for j, value in row] for row in A.rows] for A in (problem.A, problem.A.transposed())
        )
        self.x0, self.s0 = (dense.Vector(map(to_fmpq, v)) for v in (problem.x0, problem.s0))
        self._b = _times(self._rows, self.x0)
        # Slack columns, which the embedding has, make a diagonal basis and spare all elimination.
        slacks = {column[0][0]: j for j, column in enumerate(self._columns) if len(column) == 1}
        is_diagonal = len(slacks) == len(self._rows)
        self._basis = [*slacks.values()] if is_diagonal else matrices.independent_columns(matrices.dense(problem.A))
        columns = {j: dict(self._columns[j]) for j in self._basis}
        self._equations = Equations(transposed(columns, [*range(len(self._rows))]), self._basis)

    def broken_condition(self, x: Vector, s: Vector, *, strictly: bool) -> str | None:
        if any(_times(self._rows, x) - self._b):
            return "Ax = b"
        if any(self.nearby_dual(s) - s):
            return "Aᵀy + s = c"
        least = min(*x, *s)
        if least < 0 or (strictly and least == 0):
            return "x > 0 and s > 0" if strictly else "x ≥ 0 and s ≥ 0"
        return None

    def nearby_primal(self, x: Vector) -> Vector:
        """The solution of Ax = b that agrees with x outside the basis."""
        change, denominator = self._equations.solve(dict(enumerate(self._b - _times(self._rows, x))))
        return dense.Vector(entry + change.get(j, ZERO) / denominator for j, entry in enumerate(x))

    def nearby_dual(self, s: Vector) -> Vector:
        """The s⁰ + Aᵀy that agrees with s on the basis."""
        y, denominator = self._equations.solve({j: s[j] - self.s0[j] for j in self._basis}, transpose=True)
        return self.s0 + _times(self._columns, [y.get(i, ZERO) / denominator for i in range(len(self._rows))])

    def rounded(self, x: Vector, s: Vector, bits: int) -> tuple[Vector, Vector]:
        """A feasible pair of short numbers, each within a relative 2^−bits of the given feasible pair's."""
        if self.broken_condition(x, s, strictly=True):
            return x, s
        shortened = []
        for v, nearby in ((x, self.nearby_primal), (s, self.nearby_dual)):
            guard_bits = 8
            while True:
                place = exponent(min(v)) - bits - guard_bits
                short = nearby([round_to(entry, place) for entry in v])
                if all(abs(new - old) * 2**bits <= old for new, old in zip(short, v, strict=True)):
                    break
                guard_bits *= 2
            shortened.append(short)
        return shortened[0], shortened[1]


def _times(rows: _Rows, v: Sequence[fmpq] | Vector) -> Vector:
    entries = list(v)
    return dense.Vector(sum((value * entries[j] for j, value in row), fmpq()) for row in rows)
