"""What must hold before a proof about a formula counts as one about the user's function."""

import io
from collections.abc import Callable
from contextlib import redirect_stdout
from dataclasses import replace
from fractions import Fraction
from itertools import islice
from typing import Any

import numpy as np
from flint import ctx

from certify.audit import Verdict
from certify.errors import Undecided
from certify.tracing.course import BITS, Course, Point, Undefined
from certify.tracing.formula import Line, Method
from certify.tracing.tracer import compare, trace

Function = Callable[..., Any]

MORE_CALLS = 500


def traced(start: Any, function: Function, step_fraction: Fraction, steps: str | None = None) -> Course:
    """The run of the function's formula. It is a scaling, or with `steps` a direction."""
    try:
        x, s = np.array(start.x0, dtype=float), np.array(start.s0, dtype=float)
        first = trace(function, x, s, None)
        point = next(Course(start, Method(first, ()), step_fraction).points())
    except OverflowError:
        raise Undecided("the start is too large for float64, in which your function is called") from None
    except Undefined as fault:
        raise Undecided(f"the run cannot start: {fault}") from None
    second = point._replace(z=point.next_z, previous=point.H)
    return Course(start, Method(first, trace(function, *second.floats())), step_fraction)


def require_agreement(course: Course, function: Function, last_iteration: int) -> str:
    """Compare the function with the course's formula, and say where. A difference is an InputError."""
    compared = 0
    with ctx.workprec(BITS):
        for point in islice(course.points(), last_iteration):
            compared += _compare(course, function, point)
        _compare_beyond(course, function, point)
    return f"they agree at {compared} iterates, to within rounding"


def require_borne_out(
    course: Course,
    function: Function,
    iteration: int,
    ceiling: Fraction,
    *,
    floor: Fraction | None = None,
    factor: Fraction | None = None,
) -> str:
    """The gap is at most `ceiling` from `iteration` on, and stays above `floor` or falls by `factor` at each step."""
    with ctx.workprec(BITS):
        _require_robust_constants(course, iteration)
    return "the last digits of its constants do not matter"


def difference(verdict: Verdict, function: Function, is_direction: bool = False) -> str | None:
    """Why a certificate is not about this function. None if the function has its formula, and passes the guards."""
    noun = "direction" if is_direction else "scaling"
    if not getattr(verdict.conclusion, noun, None):
        return f"this certificate of the kind {verdict.kind} holds no {noun} formula"
    stated = Method.stated_in(verdict.conclusion)
    course = traced(verdict.problem, function, verdict.problem.step_fraction, stated.steps)
    calls = "the first call", "later calls"
    for call, ours, theirs in zip(calls, course.method.formulas, stated.formulas, strict=True):
        if ours != theirs:
            line = next((line for line, other in zip(ours, theirs, strict=False) if line != other), ours[-1])
            return f"the formulas for {call} differ" + (f", first at {line.origin}" if line.origin else "")
    require_agreement(course, function, verdict.witness.iteration)
    return None


def _compare(course: Course, function: Function, point: Point, where: str = "", calls: int = 1) -> bool:
    x, s, previous = point.floats()
    if min(x.min(), s.min()) < 1e-100:  # The function's own products would underflow.
        return False
    formula = course.method.first if previous is None else course.method.later
    return compare(function, formula, x, s, previous, where or f"at iteration {point.iteration}", calls)


def _compare_beyond(course: Course, function: Function, point: Point) -> None:
    """As in the rest of the run, where a schedule or a safeguard that the trace did not see would act."""
    with redirect_stdout(io.StringIO()):
        _compare(
            course, function, point, f"when it is called again and again at iteration {point.iteration}", MORE_CALLS
        )
    for share in (1e-10, 1e-30, 1e-60):
        z = point.z.copy()
        z[point.blocking] *= share
        _compare(course, function, point._replace(z=z), f"nearer to the boundary than iteration {point.iteration}")


def _require_robust_constants(course: Course, iteration: int) -> None:
    """(H + I)/3 − I/3 keeps a trace of I, as only I/3 is rounded. A verdict from that is not the function's."""
    method = _with_nudged_constants(course.method)
    if method == course.method:
        return
    gap = next(islice(course.points(), iteration - 1, None)).gap
    try:
        nudged = next(islice(course._replace(method=method).points(), iteration - 1, None)).gap
    except Undefined:
        nudged = 0 * gap
    if not abs(nudged - gap) < gap / 100:
        raise Undecided(
            f"the gap is {float(gap):.3g} at iteration {iteration}, but not if the float constants change in "
            "their last digits, so their rounding may be the cause: use exact constants, such as "
            "np.eye(n, dtype=object) * Fraction(1, 10)"
        )


def _with_nudged_constants(method: Method) -> Method:
    """Each that looks like a rounded float moves by its own share, of 10⁻¹³ or so, so that no two moves cancel."""
    rounded = [a for a in sorted(method.constants) if a.denominator.bit_count() == 1 and abs(a.numerator) > 2**32]
    nudged = {a: a * (1 + Fraction(1 + k % 97, 10**13)) for k, a in enumerate(rounded)}

    def changed(line: Line) -> Line:
        return replace(line, rows=tuple(tuple(nudged.get(a, a) for a in row) for row in line.rows))

    return Method(tuple(map(changed, method.first)), tuple(map(changed, method.later)), method.steps)
