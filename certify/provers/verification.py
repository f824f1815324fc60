"""Judging another solver's answer against the certified optimum (docs/using/verify.md). All of it is exact."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from certify.arithmetic.sparse import Row, SparseMatrix, total
from certify.certificate import Certificate
from certify.errors import InputError
from certify.problem import Problem, problem_or_example
from certify.problem.answer import Printed, SolverAnswer, from_values
from certify.problem.program import LinearProgram
from certify.provers.optimum.prover import prove_optimum
from certify.rationals import exact, magnitude, text_near, to_text

DEFAULT_TOLERANCE = Fraction(1, 10**6)
ONE = Fraction(1)


@dataclass(frozen=True, kw_only=True)
class Verification:
    """`verdict` is on the solver's `claim`. The figures are exact, for the point as written, and None without one."""

    verdict: Literal["proved", "refuted"]
    claim: str
    reason: str
    status: str
    optimum: Fraction | None
    largest_violation: Fraction | None = None
    violated: str | None = None
    objective: Fraction | None = None
    objective_error: Fraction | None = None
    notes: tuple[str, ...] = ()
    certificate: Certificate = field(repr=False)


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

    def reach(self, x: Sequence[Printed]) -> tuple[Fraction, Fraction]:
        """Its least and greatest values over the points that round to x."""
        low = total(a * (x[j].low if a > 0 else x[j].high) for j, a in self.row)
        return low + self.constant, total(a * (x[j].high if a > 0 else x[j].low) for j, a in self.row) + self.constant

    def within(self, tolerance: Fraction) -> "Demand":
        lower = None if self.lower is None else self.lower - tolerance * max(ONE, abs(self.lower))
        upper = None if self.upper is None else self.upper + tolerance * max(ONE, abs(self.upper))
        return self._replace(lower=lower, upper=upper)


def verify_solution(problem: Problem, x: Any, *, tolerance: Fraction | float | str = DEFAULT_TOLERANCE) -> Verification:
    """Whether x is feasible and optimal to within the tolerance. Raises Undecided if the optimum is not found.

    x is an array, a mapping from the variables' names, or the path of a solver's solution file.
    """
    problem, tolerance = problem_or_example(problem), exact(tolerance)
    if tolerance < 0:
        raise InputError("the tolerance cannot be negative")
    if isinstance(x, str | os.PathLike):
        from certify.formats.solutions import read_answer

        answer = read_answer(x, problem.program)
    else:
        answer = from_values(problem.program, x)
    certificate = prove_optimum(problem)
    status = str(certificate.status)
    truth = "has an optimum" if status == "optimal" else f"is {status}"
    said = f"The answer says {answer.claim}" if answer.x is None else "The point is judged as an optimum"
    found = Verification(
        verdict="proved" if status in answer.claim.split() else "refuted",
        claim=answer.claim,
        reason=f"{said}, and the program {truth}.",
        status=status,
        optimum=certificate.objective,
        notes=answer.notes,
        certificate=certificate,
    )
    return found if answer.x is None else _judge_point(problem.program, answer, answer.x, tolerance, found)


def _demands(program: LinearProgram) -> Iterator[Demand]:
    rows = zip(program.row_names, program.A.rows, program.row_lower, program.row_upper, strict=True)
    for name, row, lower, upper in rows:
        yield Demand(f"row {name!r}", row, lower, upper)
    for j, (name, lower, upper) in enumerate(zip(program.column_names, program.lower, program.upper, strict=True)):
        yield Demand(f"the bounds of {name!r}", ((j, ONE),), lower, upper)


def _judge_point(
    program: LinearProgram, answer: SolverAnswer, x: Sequence[Printed], tolerance: Fraction, found: Verification
) -> Verification:
    best, costs = found.optimum, tuple((j, c) for j, c in enumerate(program.c) if c)
    goal = Demand("the optimal value", costs, best, best, program.constant)
    values = [(demand, demand.at(x)) for demand in _demands(program)]
    misses = [(demand.miss(value, value), demand.name) for demand, value in values]
    largest, where = max(misses, key=lambda miss: miss[0], default=(Fraction(), ""))
    objective = goal.at(x)
    found = replace(found, largest_violation=largest, violated=where if largest else None, objective=objective)
    if best is None:
        return found
    found = replace(found, objective_error=abs(objective - best))

    def refuted(reason: str) -> Verification:
        return replace(found, verdict="refuted", reason=reason)

    limit = f"the tolerance {to_text(tolerance)}"
    values.append((goal, objective))
    unmet = [(demand, value) for demand, value in values if demand.within(tolerance).miss(value, value)]
    beyond = [(demand, value) for demand, value in unmet if demand.within(tolerance).miss(*demand.reach(x))]
    if beyond:
        demand, value = max(beyond, key=lambda pair: pair[0].miss(pair[1], pair[1]))
        rounding = ", whatever digits the file rounded away" if any(v.low < v.high for v in x) else ""
        return refuted(
            f"The point misses {demand.name} by {text_near(demand.miss(value, value))}: past {limit}{rounding}."
        )
    if unmet and not _some_point_meets([demand.within(tolerance) for demand, _ in values], x, found.certificate):
        return refuted(f"No point that rounds to the file's digits is both feasible and optimal to within {limit}.")
    reason = f"The point is feasible and optimal to within {limit}."
    if unmet:
        reason = (
            f"A point that rounds to the file's digits is feasible and optimal to within {limit}. "
            f"As written, the point misses {unmet[0][0].name} by more than that."
        )
    if (stated := answer.objective) and goal.within(tolerance).miss(stated.low, stated.high):
        error = text_near(abs(stated.value - best))
        constant = " The solver may have read the objective's constant differently." if program.constant else ""
        return refuted(f"The file's objective, {to_text(stated.value)}, is off by {error}.{constant} {reason}")
    return replace(found, reason=reason)


def _some_point_meets(demands: list[Demand], x: Sequence[Printed], optimum: Certificate) -> bool:
    """Each demand alone may be within the rounding's reach, and all together not. That is a linear program too."""
    if all(v.low <= best <= v.high for v, best in zip(x, optimum.solution or (), strict=True)):
        return True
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
