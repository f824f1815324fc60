"""The ray route (docs/mathematics/ray.md): one linear solve gives a floor under the gap, for every step rule.

Imports take most of the time, so each way to a witness makes its own.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from certify.certificate import Certificate, Step
from certify.errors import OutOfTime, Undecided
from certify.problem import Problem
from certify.provers.auditing import audited
from certify.provers.documents import Section, document, start_section
from certify.rationals import round_down, text_below
from certify.wording import shown

MAX_EXACT_COLUMNS = 100
MAX_EXACT_FLOOR_BITS = 10_000


class Witness(NamedTuple):
    """Ap = 0, and (p, Aᵀy) is near the first direction. x and s meet their boundaries at the two indices."""

    p: Sequence[Fraction] | Section
    y: Sequence[Fraction] | Section
    x_index: int
    s_index: int


def prove(problem: Problem, phi: Fraction = Fraction()) -> Certificate:
    """The first scaling is the Broyden update of I with this φ ≥ 0. For 0 that is update (3.9)."""
    # When x⁰ is a multiple of s⁰, as in an embedding, φ changes nothing at the first iteration.
    if phi and (problem.embedded or len({x / s for x, s in zip(problem.x0, problem.s0, strict=True)}) == 1):
        phi = Fraction()
    # A large embedding is not built just to be measured.
    if problem.program.A.width > MAX_EXACT_COLUMNS or problem.A.width > MAX_EXACT_COLUMNS:
        try:
            return _from_floats(problem, phi)
        except Undecided as reason:
            from certify.provers.first_direction import is_within_reach

            if isinstance(reason, OutOfTime) or not is_within_reach(problem):
                raise
    return _exactly(problem, phi)


def _exactly(problem: Problem, phi: Fraction) -> Certificate:
    from certify.provers.first_direction import first_direction

    first = first_direction(problem, phi)
    floor, (primal, dual, y) = first.floor, first
    if floor == 0:
        raise Undecided("the floor under the gap is 0, which decides nothing")
    if max(floor.numerator, floor.denominator).bit_length() > MAX_EXACT_FLOOR_BITS:
        floor = round_down(floor, 20)
    ends = f"x⁰ + tp with t < {shown(primal.end, 12, 6)}, s⁰ + uq with u < {shown(dual.end, 12, 6)}"
    steps = [
        Step("First direction (p, q)", "done", "one linear solve", "exact"),
        Step("The rays", "done", ends, "exact"),
    ]
    return _certificate(problem, phi, Witness(primal.direction, y, primal.blocking, dual.blocking), floor, steps)


def _from_floats(problem: Problem, phi: Fraction) -> Certificate:
    if problem.embedded:
        from certify.problem.embedding import inequality_form
        from certify.provers.ray import embedded

        p, y, x_index, s_index, estimate = embedded.guess(inequality_form(problem.program))
    else:
        from certify.provers.ray import projection

        p, y, x_index, s_index, estimate = projection.guess(problem, phi)
    # This leaves room for the rounding in the estimate of the auditor's bound.
    floor = round_down(estimate * Fraction(999, 1000), 4)
    steps = [
        Step("First direction (p, q)", "guessed", "a sparse solve, rounded so that Ap = 0", "float64"),
        Step("Its error", "proved", "bounded by the residual", "exact, Cauchy–Schwarz"),
    ]
    return _certificate(problem, phi, Witness(p, y, x_index, s_index), floor, steps)


def _certificate(problem: Problem, phi: Fraction, witness: Witness, floor: Fraction, steps: list[Step]) -> Certificate:
    steps = [
        *steps,
        Step("The direction never turns", "proved", "for every step rule and Broyden-class update", "the ray theorem"),
        Step("The gap, at every iteration", "proved", f"xᵀs ≥ {text_below(floor, 10)}", "exact"),
    ]
    section = start_section(problem) | ({"phi": phi} if phi else {})
    return audited(document("ray", section, witness._asdict(), {"gap_lower_bound": floor}), steps)
