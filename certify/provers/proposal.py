"""What the arguments about a user's method share: a guess at a region, and the auditor's answer to it."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from flint import ctx, fmpq_mat

from certify.arithmetic.exact import to_fmpq
from certify.arithmetic.linear.matrices import independent_columns
from certify.audit import Invalid
from certify.audit.formula import NEW_OPERATIONS
from certify.audit.intervals import MAX_PRECISION
from certify.audit.jamming import NEW_WITNESSES
from certify.certificate import Certificate, Ends, Step
from certify.deadline import check_time
from certify.errors import InvalidCertificate, Undecided
from certify.problem import Problem
from certify.provers.auditing import TooLong
from certify.provers.documents import Section, document, start_section
from certify.runs.membership import Array
from certify.tracing.course import Course, Enclosed, Undefined, midpoints


class Obstacle(Undecided):
    """A hypothesis is not seen to hold at this iterate. It may at a later one.

    `check` and `left` are as in the auditor's error, if it refused or would.
    """

    def __init__(self, reason: str, check: str | None = None, left: Ends | None = None) -> None:
        super().__init__(reason)
        self.check, self.left = check, left


class Proof(NamedTuple):
    """`course` has the formula that the certificate states, and `steps` the links that follow the rerun."""

    course: Course
    certificate: Certificate
    steps: Sequence[Step]


def submit(kind: str, problem: Problem, course: Course, witness: Section, conclusion: Section) -> Certificate:
    check_time()
    method = course.method
    is_new = any(line.op in NEW_OPERATIONS for formula in method.formulas for line in formula)
    is_new |= kind == "basin" or bool(method.steps) or any(f"{key}?" in NEW_WITNESSES for key in witness)
    start = start_section(problem) | {"step_fraction": course.step_fraction}
    try:
        return Certificate(document(kind, start, witness, conclusion | method.section(), 3 if is_new else 2))
    except InvalidCertificate as error:
        if not isinstance(refusal := error.__cause__, Invalid):
            raise
        if refusal.check == "limit":
            raise TooLong(f"a proof from iteration {witness['iteration']:,} is too large: {refusal.reason}") from None
        reason = f"the auditor refused the best region that was found ({refusal})"
        raise Obstacle(reason, refusal.check, refusal.left) from None


def likely_basis(course: Course, z: Array) -> list[int]:
    """Independent columns with the greatest xⱼ/sⱼ."""
    A, n = course.start.A.dense(), len(z) // 2
    ratios = midpoints(z[:n, 0] / z[n:, 0])
    order = sorted(range(n), key=lambda j: -ratios[j])
    return sorted(order[k] for k in independent_columns(fmpq_mat([[to_fmpq(row[j]) for j in order] for row in A])))


def digits_needed(course: Course, point: Enclosed, width: Fraction) -> int:
    """For an enclosure of the run that is much narrower than `width`, judging by how Arb's balls grow."""
    wanted = math.log10(width.numerator) - math.log10(width.denominator)
    for digits in (MAX_PRECISION >> halvings for halvings in range(6, -1, -1)):
        with ctx.workdps(digits):
            try:
                last = course.enclosure(point.iteration)
            except Undefined:
                continue
            radius = max(ball.rad() for ball in (*last.z.flat, *([] if last.H is None else last.H.flat)))
            if radius == 0:
                return digits
            relative = max((ball.rad() / ball.mid()).upper() for ball in last.z.flat)
            needed = digits + max(float(radius.log()) / math.log(10) - wanted, float(relative.log()) / math.log(10))
            if needed < digits:
                return math.ceil(1.2 * needed) + 20
    raise TooLong(f"following the run to iteration {point.iteration:,} takes more than {MAX_PRECISION:,} digits")
