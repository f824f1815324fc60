"""One pass through the loop at one precision: record each point, and know when to stop."""

from collections.abc import Callable
from fractions import Fraction

from certify.arithmetic import Arithmetic, Vector
from certify.arithmetic.exact import MAX_BITS, to_fraction
from certify.errors import TooFewBits, Undecided
from certify.methods.loop import Iterate, iterates, next_point
from certify.problem import Problem
from certify.rationals import text_above, text_near
from certify.runs.assembly import assemble
from certify.runs.feasible import FeasibleSet
from certify.runs.invariants import Invariants
from certify.runs.measures import locate, with_measures, with_step
from certify.runs.result import Pair, Point, Status, Stop
from certify.runs.settings import RATIONAL_ARITHMETICS, Settings

# A run has stalled when this many steps together change the gap by less than this share.
STALL_STEPS, STALL_SHARE = 3, 1e-10
# An enclosure must be this narrow, relatively, so that the digits in the table are right.
_MAX_WIDTH = Fraction(1, 2**30)
# d_xᵀd_s is zero but for rounding. Past this share of the gap, a step is no longer the algorithm's.
_MAX_GAP_ERROR = 1e-2
# Below this share of the first gap, float64 cannot tell a stall from its own errors.
_FLOAT_RESOLUTION = 1e-10


class Attempt:
    def __init__(self, problem: Problem, settings: Settings, precision: int) -> None:
        self._problem, self._settings, self.precision = problem, settings, precision
        self._feasible = FeasibleSet(problem) if settings.arithmetic in RATIONAL_ARITHMETICS else None
        self.departures: dict[str, int] = {}
        self._arithmetic, self._method = assemble(settings, precision, self._feasible, self.departures)
        self.invariants = (
            Invariants(settings, self._feasible, precision) if settings.verify and self._feasible else None
        )
        self._bits = 0
        self.points: list[Point] = []
        self.witness: Pair | None = None

    def follow(self, advance: Callable[[], None]) -> Stop:
        try:
            with self._arithmetic as arithmetic:
                return self._follow(arithmetic, advance)
        except Stop as stop:
            return stop
        except TooFewBits as reason:
            return Stop("lost-precision", str(reason))
        except Undecided as reason:
            return Stop("size-limit", str(reason))

    def _follow(self, arithmetic: Arithmetic, advance: Callable[[], None]) -> Stop:
        steps = iterates(arithmetic, self._problem, self._method)
        x, s = arithmetic.vector(self._problem.x0), arithmetic.vector(self._problem.s0)
        self.points.append(self._measure(x, s))
        while (stop := self._reason_to_stop(x, s)) is None:
            if self._settings.arithmetic == "exact":
                self._check_growth(x, s)
            iterate = next(steps)
            x, s = next_point(self._method, iterate)
            self._check(iterate, x, s)
            left = with_step(arithmetic, self.points[-1], iterate, self._settings.separate_steps)
            self.points[-1:] = left, self._measure(x, s)
            advance()
        return stop

    def _check_growth(self, x: Vector, s: Vector) -> None:
        """Stop before a step that would seem to hang: each multiplies the length of exact numbers by much the same."""
        before, self._bits = self._bits, max(entry.height_bits() for entry in (*x, *s))
        if before and self._bits**2 > MAX_BITS * before:
            raise Undecided(f"exact numbers are about to pass {MAX_BITS:,} bits: use rounded or ball arithmetic")

    def _check(self, iterate: Iterate, x: Vector, s: Vector) -> None:
        if self._arithmetic.at_most(iterate.alpha, self._arithmetic.number(0)):
            # With T in its set and γ < 1 the potential's slope at α = 0 is negative, and only rounding can hide that.
            is_possible = self._settings.parameters.get("gamma") == 1 or self.departures
            status: Status = "stalled" if is_possible else "lost-precision"
            raise Stop(status, "no step was found that lowers the potential")
        if self.invariants:
            self.invariants.check(iterate, x, s)
        if not self._arithmetic.rigorous:
            error = abs(iterate.alpha * iterate.alpha_s * (iterate.d_x @ iterate.d_s))
            if not error <= _MAX_GAP_ERROR * (iterate.x @ iterate.s):
                raise TooFewBits("d_x and d_s are no longer orthogonal")

    def _measure(self, x: Vector, s: Vector) -> Point:
        arithmetic = self._arithmetic
        point = locate(arithmetic, len(self.points) + 1, x, s)
        if self._is_surely_interior(x, s):
            return with_measures(arithmetic, point, x, s, self._settings.rho)
        # A step of α_max ends on the boundary, and rightly so if the gap vanishes there.
        if self._settings.step == "potential" and self._is_within_epsilon(x, s):
            return point
        raise TooFewBits("x and s can no longer be told to be positive, or their digits are lost")

    def _is_surely_interior(self, x: Vector, s: Vector) -> bool:
        arithmetic = self._arithmetic
        if self._settings.arithmetic in ("ball", "interval"):
            ends = map(arithmetic.bounds, (*x, *s))
            return all(low > 0 and high - low <= low * _MAX_WIDTH for low, high in ends)
        zero = arithmetic.number(0)
        return all(arithmetic.less(arithmetic.maximum(-v), zero) for v in (x, s))

    def _is_within_epsilon(self, x: Vector, s: Vector) -> bool:
        return self._arithmetic.at_most(x @ s, self._arithmetic.number(self._settings.parameters["epsilon"]))

    def _reason_to_stop(self, x: Vector, s: Vector) -> Stop | None:
        epsilon = self._settings.parameters["epsilon"]
        if self._is_within_epsilon(x, s):
            return Stop("reached", f"xᵀs ≤ {text_near(epsilon, 40)} {self._confirm(x, s)}")
        gaps = [point.gap for point in self.points[-STALL_STEPS - 1 :]]
        if len(gaps) > STALL_STEPS and max(gaps) - min(gaps) < STALL_SHARE * gaps[0]:
            if not self._arithmetic.rigorous and gaps[-1] < _FLOAT_RESOLUTION * self.points[0].gap:
                raise TooFewBits("the gap has stopped falling, at a size where rounding may be the cause")
            return Stop(
                "stalled",
                f"the gap has stalled near {gaps[-1]:.10g}: "
                f"the last {STALL_STEPS} steps changed it by less than a share of {STALL_SHARE:g}",
            )
        if len(self.points) > self._settings.max_iterations:
            return Stop("iteration-limit", f"the limit of {self._settings.max_iterations:,} steps is used up")
        return None

    def _confirm(self, x: Vector, s: Vector) -> str:
        """Establish that a feasible pair lies behind the small gap, and say how."""
        how = "at the last iterate, which is exactly feasible"
        if self._feasible is not None:
            if broken := self._feasible.broken_condition(x, s, strictly=False):
                raise Stop("invariant-broken", f"the last iterate breaks {broken}")
        elif self._arithmetic.rigorous:
            return "throughout an enclosure of the last iterate, which is feasible by construction"
        else:
            from certify.runs.witness import exact_pair_beside

            x, s, distance = exact_pair_beside(self._problem, x, s, self._settings.parameters["epsilon"])
            how = f"at an exactly feasible pair within {text_above(distance, 1)} of the last float64 iterate"
        self.witness = tuple(map(to_fraction, x)), tuple(map(to_fraction, s))
        return how
