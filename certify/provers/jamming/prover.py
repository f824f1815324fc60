"""Follow the run until it jams, guess a trap there, and ask the auditor."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import islice

import numpy as np
from flint import ctx

from certify.certificate import Certificate, Step, Verdict
from certify.errors import InputError, InvalidCertificate, Undecided
from certify.problem import Problem
from certify.progress import progress
from certify.provers.documents import document, start_section
from certify.provers.jamming.trap import LEAST_REACH, NoTrap, Trap, find_trap
from certify.rationals import magnitude, round_down, round_up, text_above, text_below, text_near, to_text
from certify.runs.settings import UserScaling
from certify.tracing import guards
from certify.tracing.course import BITS, Course, Point, Undefined, entry_name, fractions
from certify.tracing.formula import Method

BUILT_IN: dict[str, UserScaling] = {"diagonal": lambda x, s, previous: np.diag(x / s)}
MAX_VARIABLES, MAX_VARIABLES_WITH_MEMORY = 150, 50
MAX_ITERATIONS = 5000
MAX_DIGITS, MAX_WORK = 6000, 10**7  # The auditor's limits. A step costs it about n³/8 or more.
MAX_AUDITS = 6
# The search ends when the gap has fallen to this share of the first.
CONVERGED = 1e-20
# The stated bounds on the gap differ by at most this share.
MAX_SPREAD = Fraction(1, 100)


def prove(problem: Problem, scaling: str | UserScaling, step_fraction: Fraction) -> Certificate:
    """An audited proof that Algorithm 3.2 with this scaling keeps its gap above a floor, or else Undecided."""
    function, n = _function(scaling), len(problem.x0)
    if n > MAX_VARIABLES:
        raise Undecided(f"a scaling of your own is limited to {MAX_VARIABLES} variables, and {_size(problem)}")
    with ctx.workprec(BITS), progress("Looking for the point where the run jams") as advance:
        course = guards.traced(problem, function, step_fraction)
        if course.method.has_memory and n > MAX_VARIABLES_WITH_MEMORY:
            limit = f"a scaling that reads `previous` is limited to {MAX_VARIABLES_WITH_MEMORY} variables"
            raise Undecided(f"{limit}, and {_size(problem)}")
        search = _Search(problem, course, function)
        for point in _run(course):
            advance()
            if certificate := search.visit(point):
                return certificate
    raise search.failure()


def difference(verdict: Verdict, scaling: str | UserScaling) -> str | None:
    """Why a certificate is not about this scaling. None if the function has its formula, and agrees on its run."""
    return guards.difference(verdict, _function(scaling))


def _function(scaling: str | UserScaling) -> UserScaling:
    if callable(scaling):
        return scaling
    if not isinstance(scaling, str) or scaling not in BUILT_IN:
        raise InputError(f"the scaling must be a function or {' or '.join(map(repr, BUILT_IN))}, not {scaling!r:.40}")
    return BUILT_IN[scaling]


def _size(problem: Problem) -> str:
    return f"{'the embedding of this problem' if problem.embedded else 'this problem'} has {len(problem.x0):,}"


def _run(course: Course) -> Iterator[Point]:
    last = min(MAX_ITERATIONS, 8 * MAX_WORK // len(course.start.x0) ** 3)
    iteration = 0
    try:
        for point in islice(course.points(), last):
            iteration = point.iteration
            yield point
    except Undefined as fault:
        raise Undecided(f"the run breaks down at iteration {iteration + 1}: {fault}") from None


class _Search:
    """Tries for a trap at iterations that lie ever further apart."""

    def __init__(self, problem: Problem, course: Course, function: UserScaling) -> None:
        self._problem, self._course, self._function = problem, course, function
        self._points: list[Point] = []  # The first and the last.
        self._least_gap = sum(map(Fraction.__mul__, problem.x0, problem.s0), Fraction())
        self._due, self._audits, self._extra_digits = 2, 0, 1
        self._obstacle = "hypothesis 2 fails, as no entry of x or s has come to block the steps"

    def visit(self, point: Point) -> Certificate | None:
        self._points[1:] = [point]
        self._least_gap = min(self._least_gap, fractions(point.gap))
        if point.gap < self._points[0].gap * CONVERGED:
            raise Undecided(
                f"the run does not jam: its gap falls to {float(point.gap):.3g} by iteration {point.iteration}, so "
                "it seems to converge. That is no proof that it does"
            )
        # Where steps shrink fast, two more of them buy several digits of the floor.
        rest = float(1 - self._course.step_fraction)
        if point.iteration < self._due or _estimated_spread(point, 1 - rest) > max(5e-3 * rest**2, 1e-8):
            return None
        self._due = point.iteration + 1 + point.iteration // 5
        try:
            return self._certificate(point, find_trap(self._course, point))
        except NoTrap as obstacle:
            self._obstacle = str(obstacle)
        if self._audits == MAX_AUDITS or _has_settled(point, self._course.method):
            raise self.failure()
        return None

    def failure(self) -> Undecided:
        last = self._points[-1]
        state = "seems to stall" if last.alpha[0] < 1e-6 else "has not settled"
        step = last.alpha[0].str(2, radius=False)
        return Undecided(
            f"the run {state}, with a gap of {float(last.gap):.10g} and a step of {step} at "
            f"iteration {last.iteration:,}, but there is no proof: {self._obstacle}"
        )

    def _certificate(self, point: Point, trap: Trap) -> Certificate:
        least, most = trap.gaps
        # A matrix outside 𝒯₀ by a rounding error may let the gap rise a little.
        least = min(least, self._least_gap * (1 - Fraction(1, 10**12)))
        floor, ceiling = round_down(least, 10), round_up(most, 10)
        if not 0 < ceiling * (1 - MAX_SPREAD) <= floor:
            raise NoTrap("the box is too wide for a floor within 1% of the limit")
        problem = start_section(self._problem) | {"step_fraction": self._course.step_fraction}
        conclusion = {"gap_lower_bound": floor, "late_gap_upper_bound": ceiling}
        conclusion_section = conclusion | self._course.method.section()
        digits = _digits_needed(self._course, point, trap) * self._extra_digits
        witness = {"iteration": point.iteration, "precision": min(digits, MAX_DIGITS), "blocking": trap.blocking}
        box = {"low": trap.low, "high": trap.high} | ({"memory": trap.memory.section()} if trap.memory else {})
        steps = self._steps(point, trap, floor, ceiling)
        try:
            return Certificate(document("jamming", problem, witness | box, conclusion_section), steps)
        except InvalidCertificate as refusal:
            check = getattr(refusal.__cause__, "check", None)
            self._audits = MAX_AUDITS if check == "limit" else self._audits + 1
            self._extra_digits *= 1 if check in ("jamming.returns", "jamming.blocks") else 2
            self._due = point.iteration * 3 // 2 + 2
            raise NoTrap(f"the auditor refused the best box that was found ({refusal})") from None

    def _steps(self, point: Point, trap: Trap, floor: Fraction, ceiling: Fraction) -> list[Step]:
        k, (first, later) = point.iteration, self._course.method.formulas
        sizes = f"{len(first)} operations in the first call, and {len(later)} in later ones"
        agreement = guards.require_agreement(self._course, self._function, k)
        guards.require_borne_out(self._course, self._function, k, ceiling, floor=floor)
        blocks = f"{entry_name(trap.blocking, len(point.z) // 2)} keeps falling, so the steps have a finite sum"
        memory = [Step("The previous H stays in a set", "proved", "the formula takes it into itself", "enclosure")]
        least = min(filter(None, map(abs, self._course.method.constants)), default=Fraction(1))
        doubt = Step("Is a tiny constant meant?", "seen", f"{text_near(least, 3)} may be a rounding error", "float64")
        return [
            Step("Trace the scaling", "done", sizes, "exact"),
            *([doubt] if least < 1e-14 else []),
            Step("Compare the function with its trace", "seen", agreement, "float64"),
            Step(
                "Rerun Algorithm 3.2",
                "done",
                f"iterations 1–{k}, τ = {to_text(self._course.step_fraction)}",
                "enclosure",
            ),
            *(memory if trap.memory else []),
            Step("The run jams", "proved", blocks, "enclosure"),
            Step(
                "The gap has a floor",
                "proved",
                f"xᵀs ≥ {text_below(floor, 10)} always, and ≤ {text_above(ceiling, 10)} from iteration {k}",
                "the jamming theorem",
            ),
        ]


def _estimated_spread(point: Point, step_fraction: float) -> float:
    """Of xᵀs over a box with twice the room that the present direction needs, relatively."""
    (x, s), (d_x, d_s) = (np.split(v[:, 0], 2) for v in (point.z, point.d))
    return float(4 * point.alpha[0] * (abs(d_x) @ s + abs(d_s) @ x) / point.gap) / step_fraction


def _has_settled(point: Point, method: Method) -> bool:
    """Whether a later iterate would give the same box."""
    if point.alpha[0] > LEAST_REACH:
        return False
    H = np.array(point.H)
    change, size = (abs(M.astype(float)).max() for M in (H - point.previous, H))
    return not method.has_memory or bool(change < size * 1e-20)


def _digits_needed(course: Course, point: Point, trap: Trap) -> int:
    """For an enclosure of the run that is much narrower than the trap, judging by how Arb's balls grow."""
    widths = [b - a for a, b in zip(trap.low, trap.high, strict=True)]
    wanted = magnitude(min(widths + ([trap.memory.radii.min() / 1000] if trap.memory else [])))
    for digits in (MAX_DIGITS >> halvings for halvings in range(6, -1, -1)):
        with ctx.workdps(digits):
            try:
                last = course.enclosure(point.iteration)
            except Undefined:
                continue
            radius = max(ball.rad() for ball in (*last.z.flat, *np.array(last.H).flat))
            if radius == 0:
                return digits
            relative = max((ball.rad() / ball.mid()).upper() for ball in last.z.flat)
            needed = digits + max(float(radius.log()) / math.log(10) - wanted, float(relative.log()) / math.log(10))
            if needed < digits:
                return math.ceil(1.2 * needed) + 20
    raise Undecided(f"following the run to iteration {point.iteration:,} takes more than {MAX_DIGITS:,} digits")
