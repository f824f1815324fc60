"""What can truly be said of a run for which there is no proof."""

from contextlib import suppress

from certify.errors import Undecided
from certify.problem import Problem
from certify.runs.membership import ScalingSet
from certify.runs.user_scaling import FLOAT_SLACK
from certify.tracing.course import Course, Enclosed, entry_name
from certify.wording import listed

TINY_STEP = 1e-6
SMALL_GAP = 1e-12  # As a share of the first.
RECENT = 12


class Account:
    """`breach` says where the matrix is first seen to leave 𝒯₀."""

    def __init__(self, course: Course) -> None:
        self._course, self._blocking = course, list[int]()
        self._ends: list[Enclosed] = []  # The first point and the last.
        self.breach: str | None = None

    @property
    def iterations(self) -> int:
        return len(self._blocking)

    @property
    def fall(self) -> float:
        return float(self._ends[-1].gap / self._ends[0].gap)

    def add(self, point: Enclosed) -> None:
        self._ends[1:] = [point]
        self._blocking.append(point.blocking)
        x, s, _ = point.floats()
        # Nearer to the boundary, float64 sees a breach where there is none.
        if self.breach or point.H is None or min(x.min(), s.min()) < 1e-8 * max(x.max(), s.max()):
            return
        if broken := ScalingSet(0).broken_condition(x, s, point.H.astype(float), FLOAT_SLACK):
            self.breach = f"at iteration {point.iteration} it breaks the condition {broken}"

    def course_so_far(self) -> str:
        last = self._ends[-1]
        step = min(last.alpha, key=float).str(2, radius=False)
        return f"at iteration {last.iteration:,} the gap is {float(last.gap):.10g} and the step is {step}"

    def without_proof(self, to_a_stall: str | None, to_convergence: str | None) -> str:
        """Given what stood in the way of each proof, if it was tried."""
        if min(map(float, self._ends[-1].alpha)) < TINY_STEP:
            why = f"The run seems to stall, but there is no proof: {self._turns() or to_a_stall or self._unsettled()}"
        elif self.fall < SMALL_GAP:
            obstacle = self._degeneracy() or to_convergence or "the run is not seen to near one vertex"
            why = f"A run can stall at a smaller gap still, and there is no proof that this one converges: {obstacle}"
        else:
            why = f"The run has not settled: {self._turns() or self._unsettled()}"
        breach = f". The matrix is not in 𝒯₀: {self.breach}" if self.breach else ""
        return f"{self.course_so_far()}. {why}{breach}"

    def _turns(self) -> str | None:
        if len(entries := sorted(set(self._blocking[-RECENT:][1:]))) < 2 or self.iterations <= RECENT:
            return None
        names = listed([entry_name(j, len(self._course.start.x0)) for j in entries])
        return f"{names} take turns to limit the steps, and the jamming theorem needs one entry that keeps falling"

    def _unsettled(self) -> str:
        name = entry_name(self._blocking[-1], len(self._course.start.x0))
        return f"{name} limits the last step, and the iterates still move too far for a box to hold them"

    def _degeneracy(self) -> str | None:
        """Decided exactly. A nondegenerate optimum is the only one, so any optimal pair will tell."""
        from certify.provers.optimum.prover import prove_optimum

        start = self._course.start
        with suppress(Undecided):
            best = prove_optimum(Problem(start.A.dense(), x0=list(start.x0), s0=list(start.s0)))
            m, n = start.A.shape
            if (sum(map(bool, best.solution or ())), sum(map(bool, best.reduced_costs or ()))) != (m, n - m):
                return "the optimum is degenerate or not unique, and the convergence theorem needs it to be neither"
        return None
