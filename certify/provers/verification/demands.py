"""Linear demands on numbers that a file has rounded."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from certify.arithmetic.sparse import Row, SparseMatrix, total
from certify.problem import Problem
from certify.problem.answer import Printed, reach
from certify.problem.program import LinearProgram
from certify.provers.optimum.prover import prove_optimum
from certify.rationals import magnitude

ONE = Fraction(1)


class Demand(NamedTuple):
    """That lower ≤ rowᵀx + constant ≤ upper."""

    name: str
    row: Row
    lower: Fraction | None
    upper: Fraction | None
    constant: Fraction = Fraction()

    def at(self, x: Sequence[Printed]) -> Fraction:
        return total(a * x[j].value for j, a in self.row) + self.constant

    def miss(self, low: Fraction, high: Fraction) -> Fraction:
        """The distance of [low, high] from the bounds."""
        short = Fraction() if self.lower is None else self.lower - high
        return max(Fraction(), short, Fraction() if self.upper is None else low - self.upper)

    def missed_at(self, x: Sequence[Printed]) -> Fraction:
        return self.miss(value := self.at(x), value)

    def reach(self, x: Sequence[Printed]) -> tuple[Fraction, Fraction]:
        """Its least and greatest values over the points that round to x."""
        low, high = reach(self.row, x)
        return low + self.constant, high + self.constant

    def within(self, tolerance: Fraction) -> "Demand":
        lower = None if self.lower is None else self.lower - tolerance * max(ONE, abs(self.lower))
        upper = None if self.upper is None else self.upper + tolerance * max(ONE, abs(self.upper))
        return self._replace(lower=lower, upper=upper)


def some_point_meets(demands: list[Demand], x: Sequence[Printed]) -> bool:
    """Each demand alone may be within the rounding's reach, and all together not. That is a linear program too."""
    # In the unknowns u of x = low + (high − low)u, and with each row in units of its reach, floats can guess it.
    rows, lower, upper = [], [], []
    for demand in demands:
        low, high = demand.reach(x)
        if demand.miss(low, low) or demand.miss(high, high):
            unit = Fraction(10) ** magnitude(high - low)
            base = total(a * x[j].low for j, a in demand.row) + demand.constant
            rows.append(tuple((j, a * (x[j].high - x[j].low) / unit) for j, a in demand.row if x[j].low < x[j].high))
            lower.append(None if demand.lower is None or demand.lower <= low else (demand.lower - base) / unit)
            upper.append(None if demand.upper is None or demand.upper >= high else (demand.upper - base) / unit)
    n = len(x)
    search = LinearProgram.standard(SparseMatrix(tuple(rows), n), (), (Fraction(),) * n)
    search = search._replace(row_lower=tuple(lower), row_upper=tuple(upper), upper=(ONE,) * n)
    return prove_optimum(Problem._from_program(search)).status == "optimal"
