"""Proving that Algorithm 3.3 converges, in the three known cases (docs/mathematics/convergence.md).

In each of them a first step of length 1 would end at an optimal pair (x*, s*), and the dual's share w of the gap's
fall never changes.
"""

from collections.abc import Sequence
from fractions import Fraction

from certify.arithmetic.linear.matrices import dot
from certify.certificate import Certificate, Step
from certify.deadline import check_time
from certify.errors import InputError, Undecided
from certify.problem import Problem
from certify.provers.auditing import audited
from certify.provers.convergence.multipliers import multipliers
from certify.provers.documents import document, start_section
from certify.provers.first_direction import first_direction, is_within_reach
from certify.wording import shown

Vector = Sequence[Fraction]

MAX_EXACT_COLUMNS = 100
# As a share of the start, how far below 0 rounding may put an entry of x* or s*.
TOLERANCE = 1e-4
NOT_KNOWN = "this is none of the known cases of convergence"


def prove(problem: Problem, step_fraction: Fraction) -> Certificate:
    if not 0 < step_fraction < 1:
        raise InputError("the step fraction must lie strictly between 0 and 1")
    if problem.embedded:
        raise Undecided(f"{NOT_KNOWN}, as no self-dual embedding is")
    x, s, y = _end_of_first_step(problem)
    w = 1 - dot(problem.x0, s) / dot(problem.x0, problem.s0)
    if w not in (0, 1) and w * (2 - step_fraction) != 1:
        balanced = f"the step fraction {shown(2 - 1 / w)}" if 2 * w > 1 else "no step fraction"
        raise Undecided(f"{NOT_KNOWN}: x and s meet their boundaries together, and {balanced} keeps them in step")

    case = "q = 0: s⁰ is optimal" if w == 0 else "p = 0: x⁰ is optimal" if w == 1 else "the saddle: w = 1/(2 − τ)"
    factor = 1 - step_fraction
    steps = [
        Step("First direction (p, q)", "done", "it ends at an optimal pair (x*, s*)", "exact"),
        Step("A known case", "holds", case, "exact"),
        Step("The longest step, at every iteration", "proved", "α_max = 1", "induction"),
        Step("The gap, x − x* and s − s*", "proved", f"each step multiplies them by {shown(factor)}", "exact"),
    ]
    section = start_section(problem) | {"step_fraction": step_fraction}
    return audited(document("convergence", section, {"y": y}, {"gap_factor": factor, "x": x, "s": s}), steps)


def _end_of_first_step(problem: Problem) -> tuple[Vector, Vector, Vector]:
    """x* = x⁰ + p ≥ 0, s* = s⁰ + q ≥ 0 and y with q = Aᵀy, or else Undecided is raised."""
    A, x0, s0 = problem.A, problem.x0, problem.s0
    b = A.times(x0)
    if not any(b):
        return [Fraction()] * A.width, s0, b
    if basic := _support(problem):
        x, s = _complementary_pair(x0, s0, basic)
        if A.times(x) == b and (y := multipliers(A, [end - start for start, end in zip(s0, s, strict=True)])):
            return x, s, y
    raise Undecided(f"{NOT_KNOWN}, as a first step of length 1 does not end at an optimal pair")


def _support(problem: Problem) -> list[bool] | None:
    """Which entries of x* are positive, if the first step does end at an optimal pair. None if it clearly does not."""
    if problem.A.width > MAX_EXACT_COLUMNS or not is_within_reach(problem):
        try:
            return _guessed_support(problem)
        except Undecided:
            check_time()
            if not is_within_reach(problem):
                raise
    try:
        primal = first_direction(problem).primal
    except Undecided:  # One direction is 0, and it is not q.
        check_time()
        return [True] * problem.A.width
    return [z + d > 0 for z, d in zip(primal.start, primal.direction, strict=True)]


def _guessed_support(problem: Problem) -> list[bool] | None:
    import numpy as np

    from certify.provers.ray.projection import float_direction

    p, q = float_direction(problem)
    x0, s0 = np.array(problem.x0, dtype=float), np.array(problem.s0, dtype=float)
    return None if any(np.minimum(x0 + p, s0 + q) < -TOLERANCE * (x0 + s0)) else list(x0 + p > s0 + q)


def _complementary_pair(x0: Vector, s0: Vector, basic: list[bool]) -> tuple[Vector, Vector]:
    """The one pair with x* + H₁s* = x⁰ in which s* is 0 on `basic`, and x* is 0 off it.

    That equation reads x* + s* = wx⁰ + βs⁰, with w = 1 − x⁰ᵀs*/x⁰ᵀs⁰ and β = s⁰ᵀs*/s⁰ᵀs⁰.
    """
    zero = Fraction()
    x_off, s_off = ([zero if on else z for z, on in zip(v, basic, strict=True)] for v in (x0, s0))
    gap, xx, xs, ss_on = dot(x0, s0), dot(x_off, x_off), dot(x_off, s_off), dot(s0, s0) - dot(s_off, s_off)
    w = gap * ss_on / ((gap + xx) * ss_on + xs * xs)
    beta = gap * xs / ((gap + xx) * ss_on + xs * xs)
    both = [(w * a + beta * b, on) for a, b, on in zip(x0, s0, basic, strict=True)]
    return [z if on else zero for z, on in both], [zero if on else z for z, on in both]
