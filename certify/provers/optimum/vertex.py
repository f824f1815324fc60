"""The exact primal and dual solution of a basis, and what keeps it from being optimal."""

import math
from typing import NamedTuple

import numpy as np
from flint import fmpq, fmpz

from certify.arithmetic.linear.equations import Equations, Solution
from certify.arithmetic.linear.rows import ZERO, ExactRow, dot
from certify.provers.optimum.exact_program import ExactProgram
from certify.provers.optimum.highs import AT_LOWER, AT_UPPER, AT_ZERO, BASIC, Basis

# The bits after the point in a rough vertex, and how many of them are believed.
_ROUGH_BITS, _PLAIN_BITS = 1000, 500


class Answer(NamedTuple):
    """A status, the vectors of its witness, and the least cost if there is one. Only x's first entries count."""

    status: str
    witness: dict[str, Solution]
    cost: fmpq = ZERO


class Vertex:
    """Any list of states will do. It is mended so that it names only bounds that exist, and an invertible matrix.

    `point` is z, and `prices` are its reduced costs, which for the rows' values are y. `violations` has how far each
    variable lies above its bounds, or below if negative, and `descents` the prices that a move could profit from.
    Each is over the denominator of `point` or `prices`.

    Refinement needs only the leading bits. So if it `may_be_rough`, a vertex that plainly has faults can be inexact.
    """

    violations: ExactRow
    descents: ExactRow

    def __init__(self, program: ExactProgram, basis: Basis, *, may_be_rough: bool = False) -> None:
        self.program, self._most_bits = program, _ROUGH_BITS if may_be_rough else math.inf
        self._solve(basis)
        self._most_bits = self._equations.most_bits = math.inf
        if self._equations.is_rough:
            self.violations = _plain(self.violations, self.point.denominator)
            self.descents = _plain(self.descents, self.prices.denominator)
            if self.is_optimal:
                self._equations.is_rough = False
                self._evaluate()
        self.is_rough = self._equations.is_rough

    @property
    def is_optimal(self) -> bool:
        return not self.violations and not self.descents

    def answer(self) -> Answer:
        """Of an optimal vertex."""
        cost = dot(self.program.cost, self.point.entries) / self.point.denominator
        return Answer("optimal", {"x": self.point, "y": self.program.on_rows(self.prices)}, cost)

    def _solve(self, basis: Basis) -> None:
        program, n = self.program, self.program.width
        self.basis, resting = list(basis), ExactRow()
        for k, (state, lower, upper) in enumerate(zip(basis, program.lower, program.upper, strict=True)):
            if state != BASIC:
                if upper is not None and (state == AT_UPPER or lower is None):
                    self.basis[k], value = AT_UPPER, upper
                else:
                    self.basis[k], value = (AT_ZERO, ZERO) if lower is None else (AT_LOWER, lower)
                if value:
                    resting[k] = value
        # The tight rows settle the basic columns. The other rows' values follow from those.
        self._is_basic = np.array(basis) == BASIC
        self._columns = np.flatnonzero(self._is_basic[:n]).tolist()
        self._tight = program.square(self._is_basic)
        self._equations, self._resting = Equations(self._tight, self._columns, self._most_bits), resting
        self._evaluate()

    def _evaluate(self) -> None:
        self.point, self.prices = self.completed(self._resting), self.priced(self.program.cost)
        if mended := self._invertible_part():
            self._solve(mended)
        else:
            self.violations, self.descents = self._violations(), self.descents_of(self.prices)

    def _invertible_part(self) -> Basis | None:
        """If the basis is singular, one in which rows' values replace the columns that depend on the others."""
        factors = self._equations.factors
        if factors is None or not self._equations.is_singular:
            return None
        basis = list(self.basis)
        for j in set(self._columns) - {pivot.j for pivot in factors.pivots}:
            basis[j] = AT_LOWER
        for k in self._tight.keys() - {pivot.i for pivot in factors.pivots}:
            basis[k] = BASIC
        return basis

    def completed(self, nonbasic: ExactRow) -> Solution:
        """The z = [x, Ax] that has these nonbasic entries."""
        A = self.program.A
        right = _minus({k: nonbasic[k] for k in self._tight if k in nonbasic}, A.times(nonbasic, ~self._is_basic))
        z, denominator = self._equations.solve(right)
        z |= {k: value * denominator for k, value in nonbasic.items()}
        return Solution(z | A.times(z, self._is_basic), denominator)

    def priced(self, cost: ExactRow) -> Solution:
        """The same objective, written in the nonbasic variables alone."""
        transpose, reduced = self.program.A_transposed, dict(cost)
        if slack := {k: -reduced.pop(k) for k in self.program.rows if k in cost and self.basis[k] == BASIC}:
            reduced = _minus(reduced, transpose.times(slack, np.ones_like(self._is_basic)))
        right = {j: reduced.pop(j) for j in self._columns if j in reduced}
        y, denominator = self._equations.solve(right, transpose=True)
        prices = transpose.times({k: -price for k, price in y.items()}, ~self._is_basic) | y
        for k, value in reduced.items():
            prices[k] = prices.get(k, ZERO) + value * denominator
        return Solution({k: price for k, price in prices.items() if price}, denominator)

    def _violations(self) -> ExactRow:
        (z, denominator), found = self.point, ExactRow()
        for k, (state, lower, upper) in enumerate(zip(self.basis, self.program.lower, self.program.upper, strict=True)):
            if state == BASIC:
                value = z.get(k, ZERO)
                if lower is not None and value < lower * denominator:
                    found[k] = value - lower * denominator
                elif upper is not None and value > upper * denominator:
                    found[k] = value - upper * denominator
        return found

    def descents_of(self, prices: Solution) -> ExactRow:
        lower, upper, basis = self.program.lower, self.program.upper, self.basis
        return {
            k: price
            for k, price in prices.entries.items()
            if basis[k] != (AT_LOWER if price > ZERO else AT_UPPER) and (lower[k] is None or lower[k] != upper[k])
        }


def _plain(faults: ExactRow, denominator: fmpz) -> ExactRow:
    least = fmpq(denominator, 1 << _PLAIN_BITS)
    return {k: fault for k, fault in faults.items() if abs(fault) > least}


def _minus(u: ExactRow, v: ExactRow) -> ExactRow:
    """Without its zeros."""
    difference = u | {k: u[k] - value if k in u else -value for k, value in v.items()}
    return {k: value for k, value in difference.items() if value}
