"""Judging another solver's answer against the certified optimum (docs/using/verify.md). All of it is exact."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, Literal

from certify.certificate import Certificate
from certify.errors import InputError, Undecided
from certify.formats.solutions import read_answer
from certify.problem import Problem, problem_or_example
from certify.problem.answer import Printed, SolverAnswer
from certify.problem.program import LinearProgram
from certify.provers.optimum.prover import prove_optimum
from certify.provers.verification.demands import ONE, Demand, some_point_meets
from certify.provers.verification.duals import judge_duals
from certify.rationals import exact, text_near, to_text
from certify.wording import shown

DEFAULT_TOLERANCE = Fraction(1, 10**6)


@dataclass(frozen=True, kw_only=True)
class Verification:
    """What `verify_solution` found. The figures are exact, for the point as written, and None without one.

    Attributes:
        verdict, reason: Whether the answer is right, and a sentence that says why.
        claim: What the answer says: optimal, infeasible, unbounded, or infeasible or unbounded.
        status, optimum, certificate: The truth, and its proof.
        largest_violation, violated: The most by which the point misses a bound, and where.
        objective, objective_error: The point's objective, and its distance from the optimum.
        duals, duals_reason: The same as the verdict, for the duals alone. None if they could not be judged.
        notes: How the answer was read.

    >>> from certify import Problem, verify_solution
    >>> found = verify_solution(Problem.from_linprog([-1], A_ub=[[2]], b_ub=[3]), [2])
    >>> found.verdict, found.optimum, found.largest_violation, found.violated
    ('refuted', Fraction(-3, 2), Fraction(1, 1), "row 'ub1'")
    """

    verdict: Literal["proved", "refuted"]
    claim: str
    reason: str
    status: str
    optimum: Fraction | None
    largest_violation: Fraction | None = None
    violated: str | None = None
    objective: Fraction | None = None
    objective_error: Fraction | None = None
    duals: Literal["proved", "refuted"] | None = None
    duals_reason: str = ""
    notes: tuple[str, ...] = ()
    certificate: Certificate = field(repr=False)


def verify_solution(
    problem: Problem, x: Any, *, tolerance: Fraction | float | str = DEFAULT_TOLERANCE, duals: bool = False
) -> Verification:
    """Whether a solver's answer is right: its point feasible and optimal, or its claim that there is none true.

    Args:
        problem: The program that the solver was given.
        x: An array in the order of `problem.program.column_names`, a mapping from those names, the result of SciPy's
            `linprog`, or the path of a solution file.
        tolerance: By how much a bound or the optimum may be missed: absolute up to 1, and relative beyond.
        duals: Require the duals to be right too. Without it they are only reported on.

    Raises:
        InputError: If the answer is about another model, or seems wrong but may have been misunderstood.
        Undecided: If the optimum is not found.

    >>> from scipy.optimize import linprog
    >>> from certify import Problem, verify_solution
    >>> data = {"c": [-3, -2], "A_ub": [[3, 1], [1, 2]], "b_ub": [2, 1]}
    >>> found = verify_solution(Problem.from_linprog(**data), linprog(**data), duals=True)
    >>> found.verdict, found.optimum
    ('proved', Fraction(-11, 5))
    """
    problem, tolerance = problem_or_example(problem), exact(tolerance)
    if tolerance < 0:
        raise InputError("the tolerance cannot be negative")
    if duals not in (True, False):
        raise InputError("duals must be True or False: the duals themselves come with the answer")
    answer = read_answer(x, problem.program, problem._origin, tolerance)
    certificate = prove_optimum(problem if answer.program.maximise == problem.program.maximise else _maximised(problem))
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
    if answer.x is not None:
        found = _judge_point(answer, answer.x, tolerance, found)
    if answer.x is not None and status == "optimal":
        found = _with_duals(answer, tolerance, found, duals)
    if found.verdict == "refuted" and answer.doubts.model:
        raise _not_sure(answer.doubts.model, found.reason)
    return found


def _maximised(problem: Problem) -> Problem:
    note = "the objective is maximised, as the answer says: the problem file does not record the sense"
    choices = [*(choice for choice in problem.choices if "--maximise" not in choice), note]
    return Problem._from_program(problem.program._replace(maximise=True), problem.name, choices, choices)


def _not_sure(doubt: str, reason: str) -> InputError:
    return InputError(f"the answer is neither proved nor refuted, as {doubt}. As it was read: {reason}")


def _demands(program: LinearProgram) -> Iterator[Demand]:
    rows = zip(program.row_names, program.A.rows, program.row_lower, program.row_upper, strict=True)
    for name, row, lower, upper in rows:
        yield Demand(f"row {name!r}", row, lower, upper)
    for j, (name, lower, upper) in enumerate(zip(program.column_names, program.lower, program.upper, strict=True)):
        yield Demand(f"the bounds of {name!r}", ((j, ONE),), lower, upper)


def _judge_point(answer: SolverAnswer, x: Sequence[Printed], tolerance: Fraction, found: Verification) -> Verification:
    program, doubts = answer.program, answer.doubts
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
    is_right, reason = _measure([*values, (goal, objective)], x, tolerance, found.certificate)
    if not is_right and not doubts.point:
        return replace(found, verdict="refuted", reason=reason)
    # A wrong objective is wrong whichever value belongs to which variable.
    for stated in (stated for stated in answer.objectives if goal.within(tolerance).miss(stated.low, stated.high)):
        fault = f"The file's objective, {shown(stated.value)}, is off by {text_near(abs(stated.value - best))}."
        if doubts.objective:
            raise _not_sure(doubts.objective, f"{fault} {reason}")
        constant = " The solver may have read the objective's constant differently." if program.constant else ""
        return replace(found, verdict="refuted", reason=f"{fault}{constant} {reason if is_right else ''}".strip())
    if not is_right:
        raise _not_sure(doubts.point, reason)
    if answer.contradiction:
        raise _not_sure(doubts.point or f"{answer.contradiction}, so the solver may have had other numbers", reason)
    return replace(found, reason=reason)


def _measure(
    values: list[tuple[Demand, Fraction]], x: Sequence[Printed], tolerance: Fraction, optimum: Certificate
) -> tuple[bool, str]:
    """Whether some point that rounds to x meets the demands, which have these values at x, and a sentence."""
    limit = f"the tolerance {to_text(tolerance)}"
    unmet = [(demand, value) for demand, value in values if demand.within(tolerance).miss(value, value)]
    if not unmet:
        return True, f"The point is feasible and optimal to within {limit}."
    if beyond := [(demand, value) for demand, value in unmet if demand.within(tolerance).miss(*demand.reach(x))]:
        demand, value = max(beyond, key=lambda pair: pair[0].miss(pair[1], pair[1]))
        rounding = ", whatever digits the file rounded away" if any(v.low < v.high for v in x) else ""
        return (
            False,
            f"The point misses {demand.name} by {text_near(demand.miss(value, value))}: past {limit}{rounding}.",
        )
    rounds_to_x = all(v.low <= best <= v.high for v, best in zip(x, optimum.solution or (), strict=True))
    if not rounds_to_x and not some_point_meets([demand.within(tolerance) for demand, _ in values], x):
        return False, f"No point that rounds to the file's digits is both feasible and optimal to within {limit}."
    return True, (
        f"A point that rounds to the file's digits is feasible and optimal to within {limit}. "
        f"As written, the point misses {unmet[0][0].name} by more than that."
    )


def _with_duals(answer: SolverAnswer, tolerance: Fraction, found: Verification, required: bool) -> Verification:
    required = required and found.verdict == "proved"
    if isinstance(answer.duals, str):
        doubt = answer.duals
    else:
        try:
            is_right, reason = judge_duals(answer, answer.duals, found.certificate, tolerance)
        except Undecided as error:
            if required:
                raise
            return replace(found, duals_reason=f"The duals are not judged, as {error}.")
        if is_right or not (doubt := answer.doubts.duals or answer.doubts.model):
            found = replace(found, duals="proved" if is_right else "refuted", duals_reason=reason)
            if required and not is_right:
                return replace(found, verdict="refuted", reason=f"{reason} {found.reason}")
            return replace(found, reason=f"{found.reason} {reason}") if required else found
    if required:
        raise InputError(f"the duals cannot be judged, as {doubt}")
    return replace(found, duals_reason=f"The duals are not judged, as {doubt}.")
