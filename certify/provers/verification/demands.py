"""Linear demands on numbers that a file has rounded."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from certify.arithmetic.sparse import Row, SparseMatrix, total
from certify.deadline import seconds_left
from certify.problem import Problem
from certify.problem.answer import Printed, reach
from certify.problem.program import LinearProgram
from certify.provers.optimum.prover import prove_optimum
from certify.rationals import magnitude

ZERO, ONE = Fraction(), Fraction(1)


class Demand(NamedTuple):
    """That lower ≤ rowᵀx + constant ≤ upper."""

    name: str
    row: Row
    lower: Fraction | None
    upper: Fraction | None
    constant: Fraction = Fraction()

    def at(self, x: Sequence[Printed]) -> Fraction:
        return total(a * x[j].value for j, a in self.row if x[j].value) + self.constant

    def miss(self, low: Fraction, high: Fraction) -> Fraction:
        """The distance of [low, high] from the bounds."""
        short = self.lower - high if self.lower is not None and high < self.lower else ZERO
        return max(short, low - self.upper) if self.upper is not None and low > self.upper else short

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
    if guess := _well_inside(search):
        point = [Printed.exactly(v.low + (v.high - v.low) * u) for v, u in zip(x, guess, strict=True)]
        if not any(demand.missed_at(point) for demand in demands):
            return True
    return prove_optimum(Problem._from_program(search)).status == "optimal"


def _well_inside(search: LinearProgram) -> list[Fraction] | None:
    """A guess at the point of the unit cube with most room in its rows. It is far cheaper than an exact vertex."""
    from scipy.optimize import linprog
    from scipy.sparse import coo_array

    n = search.A.width
    sides: list[tuple[Row, int, Fraction]] = [
        (row, sign, bound)
        for row, *bounds in zip(search.A.rows, search.row_lower, search.row_upper, strict=True)
        for sign, bound in zip((-1, 1), bounds, strict=True)
        if bound is not None
    ]
    if not sides:
        return None
    entries = [(i, j, sign * float(a)) for i, (row, sign, _) in enumerate(sides) for j, a in row]
    entries += [(i, n, 1.0) for i in range(len(sides))]  # The room.
    rows, columns, values = zip(*entries, strict=True)
    A, b = coo_array((values, (rows, columns)), shape=(len(sides), n + 1)), [sign * float(v) for _, sign, v in sides]
    found = linprog([0] * n + [-1], A, b, bounds=(0, 1), options={"time_limit": min(max(seconds_left(), 1), 60)})
    return None if found.x is None else [Fraction(min(max(float(u), 0), 1)) for u in found.x[:n]]
