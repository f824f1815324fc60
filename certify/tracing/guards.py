"""What must hold before a proof about a formula counts as one about the user's function."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
from flint import ctx

from certify.audit import Verdict
from certify.errors import Undecided
from certify.runs.membership import Array
from certify.tracing.calls import Function, UserFunction, quietly
from certify.tracing.comparison import compare
from certify.tracing.course import BITS, Course, Enclosed, Undefined
from certify.tracing.float_run import borne_out
from certify.tracing.formula import Line, Method
from certify.tracing.recognition import recognised
from certify.tracing.tracer import trace

MORE_CALLS = 500
# Random points are drawn round 1 and round the iterates, with entries that differ by about these powers of ten.
_SPREADS = (0.01, 0.3, 0.3, 1, 3)
_LEAST_AGREEMENTS = 3
_SHARES = (1e-3, 1e-10, 1e-30, 1e-60)


def traced(start: Any, function: Function, step_fraction: Fraction, steps: str | None = None) -> Course:
    """The run of the function's formula. It is a scaling, or with `steps` a direction."""
    try:
        user, x, s = _user(function, start, steps), np.array(start.x0, dtype=float), np.array(start.s0, dtype=float)
        first = trace(user, x, s, None)
        compare(user, first, x, s, None, "at the start")
        course = Course(start, Method(first, first, steps), step_fraction)
        point = next(course.points())
    except OverflowError:
        raise Undecided("the start is too large for float64, in which your function is called") from None
    except Undefined as fault:
        raise Undecided(f"the run cannot start: {fault}") from None
    if steps:
        return course
    second = point._replace(z=point.next_z, previous=point.H).floats()
    later = trace(user, *second)
    compare(user, later, *second, "at iteration 2")
    return course._replace(method=Method(first, later))


def require_agreement(course: Course, function: Function, last_iteration: int, as_traced: Method | None = None) -> str:
    """Compare the function with the course's formula, and say where they were seen to agree.

    A difference is an InputError. If float64 cannot tell, the error is Undecided. If the course's method is
    a rewriting, only the method `as_traced` rounds as the function does.
    """
    as_traced = as_traced or course.method
    user = _user(function, course.start, course.method.steps)
    at_first, later_on = (
        partial(compare, user, formula, as_traced=twin)
        for formula, twin in zip(course.method.formulas, as_traced.formulas, strict=True)
    )
    with ctx.workprec(BITS), quietly():
        agreed, samples = [], list[Enclosed]()  # The samples are the first two of those iterates, and the last.
        for point in islice(course.points(), max(last_iteration, 2)):
            if (at_first if point.iteration == 1 else later_on)(*point.floats(), f"at iteration {point.iteration}"):
                agreed.append(point.iteration)
                samples[2:] = [point]
        if agreed[:1] != [1] or len(agreed) < 2:
            raise _cannot_tell(user, "at the start" if agreed[:1] != [1] else "at any iterate after the start")
        when = f"when it is called again and again at iteration {samples[-1].iteration}"
        later_on(*samples[-1].floats(), when, MORE_CALLS)
        when = f"nearer to the boundary than iteration {point.iteration}"
        for arguments in _nearer_the_boundary(point, _SHARES):
            compare(user, as_traced.later, *arguments, when)
        for arguments in _nearer_the_boundary(point, _past_thresholds(as_traced)):
            compare(user, as_traced.later, *arguments, when, least=1e-307)
        generic = 0
        for agree, centres in [(at_first, samples[:1]), (later_on, samples[1:])]:
            points = _generic_points(centres, course.method.has_memory)
            found = sum(agree(*arguments, "at a random point") for arguments in points)
            if found < _LEAST_AGREEMENTS:
                raise _cannot_tell(user, "at points off the run")
            generic += found
    return f"they agree at {len(agreed):,} of {point.iteration:,} iterates, and at {generic} random points"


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
    start, steps = course.start, course.method.steps
    with quietly():
        bounds = floor, ceiling, factor
        return borne_out(_user(function, start, steps), start, course.step_fraction, steps, iteration, bounds)


def difference(verdict: Verdict, function: Function, is_direction: bool = False) -> str | None:
    """Why a certificate is not about this function. None if the function has its formula, and passes the guards."""
    noun = "direction" if is_direction else "scaling"
    if not getattr(verdict.conclusion, noun, None):
        return f"this certificate of the kind {verdict.kind} holds no {noun} formula"
    stated = Method.stated_in(verdict.conclusion)
    course = traced(verdict.problem, function, verdict.problem.step_fraction, stated.steps)
    if course.method != stated and recognised(course.method, len(verdict.problem.x0)) != stated:
        is_first = course.method.first != stated.first
        ours, theirs = (method.formulas[not is_first] for method in (course.method, stated))
        line = next((line for line, other in zip(ours, theirs, strict=False) if line != other), ours[-1])
        calls = "" if is_direction else " for the first call" if is_first else " for later calls"
        return f"the formulas{calls} differ" + (f", first at {line.origin}" if line.origin else "")
    conclusion, iteration = verdict.conclusion, verdict.witness.iteration
    require_agreement(course._replace(method=stated), function, iteration, course.method)
    floor, factor = (getattr(conclusion, name, None) for name in ("gap_lower_bound", "gap_factor"))
    bounds = floor, conclusion.late_gap_upper_bound, factor
    with quietly():
        user = _user(function, course.start, stated.steps)
        borne_out(user, course.start, course.step_fraction, stated.steps, iteration, bounds)
    return None


def _user(function: Function, start: Any, steps: str | None) -> UserFunction:
    return UserFunction(function, np.array(start.A.dense(), dtype=float) if steps else None)


def _cannot_tell(user: UserFunction, where: str) -> Undecided:
    return Undecided(
        f"your {user.noun} was not seen to agree with its traced formula {where}, as rounding errors swamp its value "
        "in float64 there, or it has none"
    )


def _past_thresholds(method: Method) -> list[float]:
    """An extreme constant may be a threshold that the usual shares do not pass."""
    sizes = sorted({float(min(abs(a), 1 / abs(a))) for a in method.constants if a})
    return [size / 1000 for size in sizes[:10] if 0 < size < 1e-50]


def _nearer_the_boundary(point: Enclosed, shares: Sequence[float]) -> Iterator[tuple[Array, Array, Array | None]]:
    """As in the rest of a run that stalls or converges, where a safeguard that the trace did not see would act."""
    x, s, previous = point.floats()
    for shrinks in np.arange(len(point.z)) == point.blocking, np.concatenate([x < s, s <= x]):
        for share in shares:
            near_x, near_s = np.split(np.concatenate([x, s]) * np.where(shrinks, share, 1), 2)
            yield near_x, near_s, previous


def _generic_points(centres: list[Enclosed], has_memory: bool) -> Iterator[tuple[Array, Array, Array | None]]:
    """They need not be feasible, and the previous H need not be symmetric."""
    generator, (x, _, H) = np.random.default_rng(0), centres[0].floats()
    ones = np.ones(len(x)), np.ones(len(x)), None if H is None else np.eye(len(x))
    for x, s, H in [ones, *(point.floats() for point in centres)]:
        for spread in _SPREADS:
            near_x, near_s = (v * 10 ** generator.normal(0, spread, len(v)) for v in (x, s))
            if H is not None and has_memory:
                root = np.sqrt(abs(H.diagonal()))
                H = H + np.outer(root, root) * generator.normal(0, 0.01 / len(H), H.shape)
            yield near_x, near_s, H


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
