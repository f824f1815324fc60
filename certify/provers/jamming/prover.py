"""Where the steps of a run have become tiny, guess a trap, and ask the auditor."""

from fractions import Fraction

from certify.audit.intervals import MAX_PRECISION
from certify.certificate import Step
from certify.problem import Problem
from certify.provers.jamming.memory import LEAST_ROOM, Drifting
from certify.provers.jamming.trap import Blockers, Trap, blocking_entries, estimated_spread, find_blockers, find_trap
from certify.provers.proposal import Obstacle, Proof, digits_needed, submit
from certify.rationals import round_down, round_up, text_above, text_below
from certify.tracing.course import Course, Enclosed, fractions

MAX_AUDITS = 8
# The stated bounds on the gap differ by at most this share.
MAX_SPREAD = Fraction(1, 100)


class JammingSearch:
    """Tries for a trap at iterations that lie ever further apart. `obstacle` is what stopped the last try."""

    def __init__(self, problem: Problem, course: Course) -> None:
        self._problem, self._course = problem, course
        self._least_gap = sum(map(Fraction.__mul__, problem.x0, problem.s0), Fraction())
        self._due, self._audits, self._extra_digits, self._widening = 2, 0, 1, 1
        self.obstacle: str | None = None
        self.is_spent = False

    def visit(self, point: Enclosed) -> Proof | None:
        self._least_gap = min(self._least_gap, fractions(point.gap))
        blockers = Blockers(blocking_entries(self._course, point), 0)
        if point.iteration < self._due or not self._is_near(point, blockers):
            return None
        self._due = point.iteration + 1 + point.iteration // 5
        try:
            return self._attempt(point, blockers)
        except Obstacle as obstacle:
            self.obstacle = str(obstacle)
        self.is_spent = self._audits >= MAX_AUDITS or self._has_settled(point, blockers)
        return None

    def _attempt(self, point: Enclosed, blockers: Blockers) -> Proof | None:
        """Plain intervals go first. They are quicker, and make a certificate that older auditors can check."""
        try:
            return self._proof(point, find_trap(self._course, point, blockers, self._widening, with_orders=False))
        except Obstacle as obstacle:
            blockers = find_blockers(self._course, point)
            if not blockers.roots and obstacle.check != "undefined":
                raise
        if not self._is_near(point, blockers):
            return None
        return self._proof(point, find_trap(self._course, point, blockers, self._widening, with_orders=True))

    def _is_near(self, point: Enclosed, blockers: Blockers) -> bool:
        """Where steps shrink fast, two more of them buy several digits of the floor."""
        rest = float(1 - self._course.step_fraction)
        return self._widening * estimated_spread(point, blockers) <= max(5e-3 * rest**2, 1e-8)

    def _has_settled(self, point: Enclosed, blockers: Blockers) -> bool:
        """Whether a later iterate would give the same box."""
        if estimated_spread(point, blockers) > LEAST_ROOM:
            return False
        if not self._course.method.has_memory or point.H is None:
            return True
        change, size = (abs(M.astype(float)).max() for M in (point.H - point.previous, point.H))
        return bool(change < size * 1e-20)

    def _proof(self, point: Enclosed, trap: Trap) -> Proof:
        least, most = trap.gaps
        # The gap need not fall at each step, and the auditor has only an enclosure of its least value.
        least = min(least, self._least_gap * (1 - Fraction(1, 10**12)))
        floor, ceiling = round_down(least, 10), round_up(most, 10)
        if not 0 < most * (1 - MAX_SPREAD) <= trap.gaps[0]:
            raise Obstacle("the box is too wide for a floor within 1% of the limit")
        digits = min(digits_needed(self._course, point, trap.narrowest) * self._extra_digits, MAX_PRECISION)
        witness = {"iteration": point.iteration, "precision": digits} | trap.section()
        try:
            conclusion = {"gap_lower_bound": floor, "late_gap_upper_bound": ceiling}
            certificate = submit("jamming", self._problem, self._course, witness, conclusion)
        except Obstacle as obstacle:
            if obstacle.check == "jamming.idempotent":
                self._audits = MAX_AUDITS
                raise Obstacle(
                    "its memory is not damped, and algebra did not confirm that a second update changes nothing"
                ) from None
            self._audits += 1
            self._extra_digits *= 1 if obstacle.check in ("jamming.returns", "jamming.blocks") else 2
            # Where orders are followed, the auditor's bound on a ratio may be many times too large.
            self._widening *= 30 if obstacle.check == "jamming.room" and trap.basis is not None else 1
            self._due = point.iteration * 3 // 2 + 2
            raise
        return Proof(self._course, certificate, _steps(point, trap, floor, ceiling))


def _steps(point: Enclosed, trap: Trap, floor: Fraction, ceiling: Fraction) -> list[Step]:
    stays = (
        "H changes only as far as x and s do"
        if isinstance(trap.memory, Drifting)
        else "the formula takes it into itself"
    )
    falls = "keep" if len(trap.blockers.entries) > 1 else "keeps"
    blocks = f"{trap.blockers.names(len(point.z) // 2)} {falls} falling, and can pay for little more movement"
    bounds = f"xᵀs ≥ {text_below(floor, 10)} always, and ≤ {text_above(ceiling, 10)} from iteration {point.iteration}"
    return [
        *([Step("The previous H stays in a set", "proved", stays, "enclosure")] if trap.memory else []),
        Step("The run jams", "proved", blocks, "enclosure"),
        Step("The gap has a floor", "proved", bounds, "the jamming theorem"),
    ]
