"""The certificate of a linear program's optimum, or that it has none."""

from fractions import Fraction
from functools import cache

from certify.arithmetic import MAX_PRECISION
from certify.certificate import Certificate, Step
from certify.collection import paused_collection
from certify.deadline import DEFAULT_SECONDS, checked_seconds, within
from certify.errors import Undecided, whole_number
from certify.problem import Problem, problem_or_example
from certify.problem.program import LinearProgram
from certify.progress import progress
from certify.provers.auditing import audited
from certify.provers.documents import Section, document, program_section
from certify.provers.optimum.exact_program import ExactProgram
from certify.provers.optimum.floats import FLOAT64_BITS, Arrays, in_floats, is_faithful, without_far_bounds
from certify.provers.optimum.highs import Belief, FloatProgram, Task, solve
from certify.provers.optimum.search import Search
from certify.provers.optimum.witness import sections


def prove_optimum(
    problem: Problem | None = None,
    *,
    max_precision: int = MAX_PRECISION,
    time_limit: float = DEFAULT_SECONDS,
    repeatable: bool = False,
) -> Certificate:
    """Certify the exact optimum of `problem` (by default the thesis's example), or that it is infeasible or unbounded.

    Floating point is asked to mend faults of down to `max_precision` bits, and exact pivots mend any that are finer.
    Raises Undecided after `time_limit` seconds. For an infeasible program, see the certificate's `conflict`.
    On a large program two methods race, so of several witnesses either may be given, unless `repeatable` is true.

    >>> from certify import Problem, prove_optimum
    >>> problem = Problem.from_linprog([1, 1], A_ub=[[3, 1], [1, 2]], b_ub=[2, 1], maximise=True)
    >>> certificate = prove_optimum(problem)
    >>> certificate.objective, certificate.solution
    (Fraction(4, 5), (Fraction(3, 5), Fraction(1, 5)))
    """
    problem = problem_or_example(problem)
    bits = whole_number("the precision limit, in bits,", max_precision, FLOAT64_BITS, MAX_PRECISION)
    with within(checked_seconds(time_limit)):
        try:
            section = cache(lambda: program_section(problem))
            witness, conclusion, steps = _decide(problem.program, bits, race=not repeatable, meanwhile=section)
            with paused_collection():
                return audited(document("optimum", section(), witness, conclusion), steps)
        except MemoryError:
            raise Undecided("the search ran out of memory") from None


def _decide(
    program: LinearProgram, max_precision: int, *, race: bool, meanwhile: Task
) -> tuple[Section, Section, list[Step]]:
    """The witness, the conclusion, and how they were found."""
    scaled, units, floats = program, None, in_floats(arrays := Arrays(program))
    if (name := _crossed(program, floats)) is not None:
        step = Step("Compare the bounds", "done", f"the lower bound of {name!r} exceeds its upper bound", "exact")
        return {"y": [Fraction()] * len(program.A.rows)}, {"status": "infeasible"}, [step]

    with progress("Finding an optimal basis") as advance:
        guess = solve(near, race=race, meanwhile=meanwhile) if is_faithful(near := without_far_bounds(floats)) else None
        if guess is None or not (guess.belief is Belief.OPTIMAL or is_faithful(floats)):
            from certify.provers.optimum.balance import balanced

            scaled, units = balanced(program)
            guess = solve(floats := in_floats(arrays := Arrays(scaled)), race=race)
        search = Search(max_precision, race, advance)
        answer = search.decide(scaled, ExactProgram(arrays), floats, guess)
        return *sections(program, answer, units), search.steps


def _crossed(program: LinearProgram, floats: FloatProgram) -> str | None:
    """A row or a variable whose bounds cross. Rounded, they would still cross or meet."""
    lower, upper = program.lower + program.row_lower, program.upper + program.row_upper
    for k in (floats.lower >= floats.upper).nonzero()[0].tolist():
        if (low := lower[k]) is not (high := upper[k]) and (low or 0) > (high or 0):
            return str((program.column_names + program.row_names)[k])
    return None
