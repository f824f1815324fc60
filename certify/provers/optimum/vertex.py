"""The exact primal and dual solution of a basis, and what keeps it from being optimal."""

from fractions import Fraction
from itertools import islice
from typing import NamedTuple

from flint import fmpq

from certify.arithmetic.linear.equations import Equations, Solution
from certify.arithmetic.linear.rows import ZERO, ExactRow, dot
from certify.problem.program import LinearProgram
from certify.provers.optimum.floats import converted
from certify.provers.optimum.highs import AT_LOWER, AT_UPPER, AT_ZERO, BASIC, Basis


def _exact(value: Fraction) -> fmpq:
    return fmpq(*value.as_integer_ratio())


class Answer(NamedTuple):
    """A status, the vectors of its witness, and the least cost if there is one. Only x's first entries count."""

    status: str
    witness: dict[str, Solution]
    cost: fmpq = ZERO


class ExactProgram:
    """Minimise costᵀz, with lower ≤ z ≤ upper, where z = [x, Ax]. Row i is known by its variable, n + i."""

    def __init__(self, program: LinearProgram) -> None:
        self.width = n = program.A.width
        values = iter(converted([value for row in program.A.rows for _, value in row], _exact))
        self.rows = {
            k: dict(zip([j for j, _ in row], islice(values, len(row)), strict=True))
            for k, row in enumerate(program.A.rows, n)
        }
        self.cost = {j: -c if program.maximise else c for j, c in enumerate(converted(program.c, _exact)) if c}
        self.lower, self.upper = (
            converted(side, lambda bound: None if bound is None else _exact(bound))
            for side in (program.lower + program.row_lower, program.upper + program.row_upper)
        )

    def slack_basis(self) -> Basis:
        return [AT_LOWER] * self.width + [BASIC] * len(self.rows)

    def on_rows(self, z: Solution) -> Solution:
        return z._replace(entries={k - self.width: value for k, value in z.entries.items() if k >= self.width})


class Vertex:
    """Any list of states will do. It is mended so that it names only bounds that exist, and an invertible matrix.

    `point` is z, and `prices` are its reduced costs, which for the rows' values are y. `violations` has how far each
    variable lies above its bounds, or below if negative, and `descents` the prices that a move could profit from.
    Each is over the denominator of `point` or `prices`.
    """

    def __init__(self, program: ExactProgram, basis: Basis) -> None:
        self.program = program
        self._solve(basis)
        while mended := self._invertible_part():
            self._solve(mended)
        self.violations = self._violations()
        self.descents = self.descents_of(self.prices)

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
        self._columns = [j for j in range(n) if basis[j] == BASIC]
        self._tight = {
            k: {j: value for j, value in row.items() if basis[j] == BASIC}
            for k, row in program.rows.items()
            if basis[k] != BASIC
        }
        self._equations = Equations(self._tight, self._columns)
        self.point = self.completed(resting)
        self.prices = self.priced(program.cost)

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
        rows = self.program.rows
        z, denominator = self._equations.solve({k: nonbasic.get(k, ZERO) - dot(rows[k], nonbasic) for k in self._tight})
        z |= {k: value * denominator for k, value in nonbasic.items()}
        z |= {k: value for k, row in rows.items() if k not in self._tight and (value := dot(row, z))}
        return Solution(z, denominator)

    def priced(self, cost: ExactRow) -> Solution:
        """The same objective, written in the nonbasic variables alone."""
        rows, basis = self.program.rows, self.basis
        reduced = {k: value for k, value in cost.items() if k not in rows or basis[k] != BASIC}
        for k in cost.keys() - reduced.keys():
            for j, value in rows[k].items():
                reduced[j] = reduced.get(j, ZERO) + cost[k] * value
        y, denominator = self._equations.solve(
            {j: reduced.pop(j) for j in self._columns if j in reduced}, transpose=True
        )
        reduced = {k: value * denominator for k, value in reduced.items()}
        for k, price in y.items():
            reduced[k] = reduced.get(k, ZERO) + price
            for j, value in rows[k].items():
                if basis[j] != BASIC:
                    reduced[j] = reduced.get(j, ZERO) - price * value
        return Solution({k: value for k, value in reduced.items() if value}, denominator)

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
