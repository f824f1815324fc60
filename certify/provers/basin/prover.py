"""Where the gap of a run has become small, guess the optimal basis, and ask the auditor."""

from fractions import Fraction
from functools import cached_property

import numpy as np

from certify.audit.intervals import MAX_PRECISION
from certify.certificate import Certificate, Step
from certify.problem import Problem
from certify.provers.proposal import Obstacle, Proof, digits_needed, likely_basis, submit
from certify.rationals import round_down, round_up, text_above, to_text
from certify.tracing.course import Course, Enclosed, fractions, midpoints
from certify.tracing.formula import BALLS, balls
from certify.tracing.recognition import recognised

# The rate gets no better once θ is this small.
WEAK_COUPLING = 0.03
REGION_DIGITS = 60
MAX_RERUNS = 3
FORM_CHECKS = ("form", "basin.diagonal", "basin.centring", "format")
MAY_BE_UNDEFINED = "near the optimum the function is not seen to be defined, as it may divide by 0 or raise an error"
NOT_OF_THE_FORM = (
    "the convergence theorem needs a diagonal scaling, or an update of one in the Broyden class, that is XS⁻¹ up to "
    "bounded factors{}, and this formula is not seen to be that"
)


class BasinSearch:
    """Tries for a basin at gaps that lie ever further apart. `obstacle` is what stopped the last try."""

    def __init__(self, problem: Problem, course: Course) -> None:
        self._problem, self._traced = problem, course
        self._due: Fraction | None = None
        self._spacing, self._reruns = 10, 0
        self.obstacle: str | None = None
        self.is_spent = False

    @cached_property
    def _course(self) -> Course | None:
        method = recognised(self._traced.method, len(self._problem.x0))
        return self._traced._replace(method=method) if method else None

    def visit(self, point: Enclosed) -> Proof | None:
        gap = fractions(point.gap)
        if point.iteration < 2 or (self._due is not None and gap > self._due):
            return None
        basis = likely_basis(self._traced, point.z)
        if not _coupling(self._traced, point, basis) < WEAK_COUPLING:
            self._due = gap * Fraction(2, 3)
            return None
        self._due, self._spacing = gap / self._spacing, self._spacing * 10
        try:
            return self._proof(point, basis, round_up(gap * Fraction(101, 100), 3))
        except Obstacle as obstacle:
            is_form = self._course is None or obstacle.check in FORM_CHECKS
            side = ", one Newton solve and a centring term of less than the gap" if self._traced.method.steps else ""
            self.obstacle = NOT_OF_THE_FORM.format(side) if is_form and not self._reruns else str(obstacle)
            if obstacle.check == "undefined" and not self._reruns:
                self.obstacle = MAY_BE_UNDEFINED
        self.is_spent = self._course is None or self._reruns == MAX_RERUNS
        return None

    def _proof(self, point: Enclosed, basis: list[int], ceiling: Fraction) -> Proof:
        if (course := self._course) is None:
            raise Obstacle("the formula has another form")

        def audited(factor: Fraction, digits: int) -> Certificate:
            witness = {"iteration": point.iteration, "precision": min(digits, MAX_PRECISION), "basis": basis}
            conclusion = {"gap_factor": factor, "late_gap_upper_bound": ceiling}
            return submit("basin", self._problem, course, witness, conclusion)

        # The auditor refuses a factor of 0 before it reruns anything, and says which factor it could confirm.
        least_factor = Fraction()
        try:
            audited(least_factor, REGION_DIGITS)
        except Obstacle as obstacle:
            if not (obstacle.check == "basin.falls" and obstacle.left):
                raise
            _, least_factor = obstacle.left
        if least_factor >= 1:
            raise Obstacle("the bounds near the optimum are too weak to show that the gap falls")
        # Another checker's intervals differ a little from the auditor's.
        factor = 1 - round_down((1 - least_factor) * Fraction(999, 1000), 2)
        self._reruns += 1
        digits = max(digits_needed(course, point, ceiling / 10**6), REGION_DIGITS) * self._reruns
        near = f"xᵀs ≤ {text_above(ceiling, 3)} at iteration {point.iteration}, and the optimum is nondegenerate"
        rate = f"from then on, each step multiplies xᵀs by at most {to_text(factor)}"
        steps = (
            Step("The run nears a vertex", "proved", near, "enclosure"),
            Step("It converges", "proved", rate, "the basin theorem"),
        )
        return Proof(course, audited(factor, digits), steps)


def _coupling(course: Course, point: Enclosed, basis: list[int]) -> float:
    """About θ of the basin theorem, for ξ = 1. It is small only near this basis's vertex."""
    A, (x, s) = balls(course.start.A.dense()), np.split(point.z[:, 0], 2)
    others = [j for j in range(len(x)) if j not in basis]
    if not others:
        return 0.0
    W = BALLS.solve(A[:, basis], A[:, others])
    return float(point.gap * abs(midpoints(W / np.outer(x[basis], s[others]))).max())
