"""What a solver says of a program: a status, and perhaps a point, its objective and its duals."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from certify.arithmetic.sparse import Row, total
from certify.errors import InputError
from certify.problem.program import LinearProgram


class Printed(NamedTuple):
    """A number as a file has it, and the ends of the numbers that its writer would have printed so."""

    value: Fraction
    low: Fraction
    high: Fraction

    @classmethod
    def exactly(cls, value: Fraction) -> "Printed":
        return cls(value, value, value)

    def mapped(self, sign: int, shift: Fraction = Fraction()) -> "Printed":
        low, high = sorted((sign * self.low + shift, sign * self.high + shift))
        return Printed(sign * self.value + shift, low, high)


ZERO = Printed.exactly(Fraction())


def reach(row: Row, x: Sequence[Printed]) -> tuple[Fraction, Fraction]:
    """The least and the greatest value of a row over the points that round to x."""
    low = total(a * (x[j].low if a > 0 else x[j].high) for j, a in row)
    return low, total(a * (x[j].high if a > 0 else x[j].low) for j, a in row)


class Doubts(NamedTuple):
    """Why a part of an answer may not be refuted, though it seems wrong. Each says what to do about it."""

    model: str = ""
    point: str = ""
    objective: str = ""
    duals: str = ""


class SolverAnswer(NamedTuple):
    """`claim` is optimal, infeasible, unbounded, or infeasible or unbounded. The first goes with a point.

    `program` is the problem's own, in the form that the solver held it: with the same columns, feasible points and
    objective, and with a ranged row in one piece. Objectives and duals are in its sign, whatever the solver's was.
    """

    claim: str
    program: LinearProgram
    x: tuple[Printed, ...] | None = None
    objectives: tuple[Printed, ...] = ()  # Each that is stated.
    duals: tuple[Printed, ...] | str = ""  # One for each row, or why there are none.
    reduced_costs: tuple[Printed | None, ...] = ()
    costs_in_order: bool = True  # If not, the reduced costs may belong to other columns.
    contradiction: str = ""  # Between the point and the row values that stand beside it.
    doubts: Doubts = Doubts()
    notes: tuple[str, ...] = ()


class AnotherModel(InputError):
    def __init__(self, difference: str) -> None:
        super().__init__(f"the answer is about another model: {difference}")
