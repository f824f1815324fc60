"""Guessing the box, and the set for the previous H, that the iterates cannot leave. The auditor has the last word."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from flint import arb

from certify.deadline import check_time
from certify.errors import Undecided
from certify.rationals import magnitude, round_down, round_up
from certify.runs.membership import Array
from certify.tracing.course import Course, Point, Undefined, direction, entry_name, evaluated, fractions, midpoints
from certify.tracing.formula import BALLS, FLOATS, Formula, balls, value

# A box need not shrink for ever with the steps, and this keeps its ends short.
LEAST_REACH = 1e-40
# The set for H is made to shrink by one of these factors, which leaves room for the terms of second order.
SHRINKINGS = (0.9, 0.98, 0.998)
# In a basis with no zeros, the auditor's work grows like n⁵.
MAX_REFLECTED_SIZE = 12
_ROUNDS = 4


class NoTrap(Undecided):
    """A hypothesis of the jamming theorem fails at this iterate. It may hold at a later one."""


class Memory(NamedTuple):
    """The matrices centre + basis·Δ·basisᵀ with |Δ| ≤ radii. The entries are Fractions."""

    centre: Array
    radii: Array
    basis: Array
    inverse: Array
    negligible: Fraction

    def hull(self) -> Array:
        basis = balls(self.basis.tolist())
        delta = balls(self.radii.tolist()) * arb(0, 1)
        return balls(self.centre.tolist()) + BALLS.product(BALLS.product(basis, delta), basis.T)

    def section(self) -> dict[str, Any]:
        return {key: part.tolist() if isinstance(part, np.ndarray) else part for key, part in self._asdict().items()}


class Trap(NamedTuple):
    low: list[Fraction]
    high: list[Fraction]
    blocking: int
    memory: Memory | None

    @property
    def gaps(self) -> tuple[Fraction, Fraction]:
        """The least and the greatest xᵀs on the box."""
        n = len(self.low) // 2
        least, most = (sum(map(Fraction.__mul__, z[:n], z[n:]), Fraction()) for z in (self.low, self.high))
        return least, most


def find_trap(course: Course, point: Point) -> Trap:
    A, z, d, blocking = balls(course.start.A.dense()), point.z, point.d, point.blocking
    n, contraction = len(z) // 2, _Contraction(course.method.later, point) if course.method.has_memory else None
    for _ in range(_ROUNDS):
        low, high = _box(z, [2 * radius for radius in _room(z, d, blocking)])
        box = np.array([[a.union(b)] for a, b in balls(list(zip(low, high, strict=True)))])
        try:
            memory = contraction.invariant_set(box) if contraction else None
            H = memory.hull() if memory else evaluated(course.method.later, box, None)
            d = direction(A, H, box)
        except Undefined as fault:
            raise NoTrap(f"hypothesis 1 fails, as the step must be defined up to the boundary, where {fault}") from None
        falling = [j for j in range(2 * n) if _widened(d[j, 0]) < 0]
        if not falling or min(z[j, 0] / -d[j, 0].mid() for j in falling) > 1000 * point.alpha[0] + LEAST_REACH:
            raise NoTrap(
                f"hypothesis 2 fails, as the direction of {entry_name(point.blocking, n)}, which blocks the steps, "
                "is not seen to stay below a negative number"
            )
        blocking = min(falling, key=lambda j: (z[j, 0] / -d[j, 0]).upper())
        wanted = zip(*_box(z, _room(z, d, blocking)), low, high, strict=True)
        if all(a <= least and most <= b for least, most, a, b in wanted):
            return Trap(low, high, blocking, memory)
    raise NoTrap("hypothesis 3 fails, as a larger box allows so much more movement that none is large enough")


def _widened(ball: arb) -> arb:
    """With room for the auditor's intervals, which are not ours."""
    return ball + arb(0, 3 * ball.rad())


def _room(z: Array, d: Array, blocking: int) -> list[arb]:
    """How far each entry can move before the blocking one is used up."""
    reach = max((z[blocking, 0] / -_widened(d[blocking, 0])).upper(), arb(LEAST_REACH))
    return [reach * (_widened(d_j).abs_upper() + z_j / 1000) for z_j, d_j in zip(z.flat, d.flat, strict=True)]


def _box(z: Array, radii: list[arb]) -> tuple[list[Fraction], list[Fraction]]:
    low, high = [], []
    for middle, radius in zip(fractions(z).flat, fractions(np.array(radii)), strict=True):
        unit = Fraction(10) ** (magnitude(radius) - 1)
        low.append(max((middle - radius) // unit, 0) * unit)
        high.append(-(-(middle + radius) // unit) * unit)
    return low, high


class _Coordinates(NamedTuple):
    """A change of Δ by R changes the next Δ by at most gain × R, to first order."""

    basis: Array
    inverse: Array
    gain: Array
    shrinking: float

    @property
    def terms(self) -> int:
        """About as many as the auditor must carry."""
        return int((self.gain > 1e-7).sum())

    def settled(self, push: Array) -> Array:
        """The radii R with shrinking × R = gain × R + push."""
        return _resolvent(self.gain, self.shrinking, push.ravel()).reshape(push.shape)


def _resolvent(gain: Array, rate: float, v: Array) -> Array:
    """(rate × I − gain)⁻¹v. For v > 0 it is positive just when the spectral radius is below the rate."""
    try:
        return np.linalg.solve(rate * np.eye(len(v)) - gain, v)
    except np.linalg.LinAlgError:
        return v * np.nan


class _Contraction:
    """The formula as a map of the previous H, in coordinates in which it contracts entry by entry."""

    def __init__(self, formula: Formula, point: Point) -> None:
        self._formula, self._centre = formula, midpoints(point.previous)
        x, s = np.split(np.maximum(point.z.astype(float), LEAST_REACH**4), 2)
        digits = 6 - math.floor(math.log10(min(max(float(point.alpha[0]), LEAST_REACH), 1)))
        n, contracting = len(x), list[_Coordinates]()
        for basis, inverse in _candidates(fractions(point.z[n:, 0]), digits):
            gain = abs(self._derivative(x, s, basis, inverse))
            if rate := next((r for r in SHRINKINGS if (_resolvent(gain, r**3, np.ones(n * n)) > 0).all()), None):
                contracting.append(_Coordinates(basis, inverse, gain, rate))
                if contracting[-1].terms <= 4 * n**3:
                    break
        if not contracting:
            raise NoTrap(
                "hypothesis 1 fails, as the formula is not seen to damp a change in the previous H. For the undamped "
                "updates of the Broyden class, name the scaling bfgs, dfp or broyden instead"
            )
        self._coordinates = min(contracting, key=lambda found: found.terms)

    def _derivative(self, x: Array, s: Array, basis: Array, inverse: Array) -> Array:
        """Of the new Δ by the old, from an imaginary step in each entry."""
        basis, inverse, centre = (M.astype(float) for M in (basis, inverse, self._centre))
        step, columns = 1e-50 * abs(centre).max(), []
        for column in basis.T:
            check_time()
            previous = centre + 1j * step * column[None, :, None] * basis.T[:, None, :]
            with np.errstate(all="ignore"):
                try:
                    H = value(self._formula, {"x": x, "s": s, "previous": previous}, FLOATS)
                except np.linalg.LinAlgError:
                    H = previous * complex(np.nan, np.nan)
                columns.append((inverse @ H.imag @ inverse.T).reshape(len(basis), -1) / step)
        return np.concatenate(columns).T

    def invariant_set(self, box: Array) -> Memory:
        coordinates, n = self._coordinates, len(self._centre)
        inverse = balls(coordinates.inverse.tolist())
        moved = BALLS.product(
            BALLS.product(inverse, evaluated(self._formula, box, self._centre) - self._centre), inverse.T
        )
        push = np.vectorize(lambda ball: float(_widened(ball).abs_upper()))(moved)
        size = abs(self._centre.astype(float)).max()
        widest = max(coordinates.settled(push).max(), size * LEAST_REACH)
        # Far above the terms of second order, and far below those of the first.
        slack = widest * min(math.cbrt(widest / size), 1) / 30
        radii = coordinates.settled(1.5 * push + slack)
        if not (radii > 0).all():
            raise NoTrap("hypothesis 1 fails, as no set for the previous H is seen to be taken into itself")
        unit = Fraction(10) ** (magnitude(Fraction(slack)) - 3 - 2 * len(str(n)))
        centre = fractions(self._centre) // unit * unit
        rounded = np.frompyfunc(lambda radius: round_up(Fraction(radius), 6), 1, 1)(radii)
        return Memory(
            centre,
            rounded,
            coordinates.basis,
            coordinates.inverse,
            round_down(Fraction(slack / size) / (100 * n * n), 1),
        )


def _candidates(s: Array, digits: int) -> Iterator[tuple[Array, Array]]:
    """Bases with their inverses. Every H in 𝒯₀ has Hs = x, so it pays to make Hs and sᵀH coordinates of their own."""
    n, p = len(s), int(np.argmax(s))
    identity, unit = np.eye(n, dtype=object) * Fraction(1), Fraction(1, 10**digits)
    v = s / s[p] // unit * unit
    shear = np.outer(identity[p], v - identity[p])
    yield identity - shear, identity + shear
    yield identity, identity
    if n <= MAX_REFLECTED_SIZE:
        # This one keeps the trace and the Frobenius norm.
        v[p] += Fraction(math.isqrt(math.floor(v @ v / unit**2))) * unit
        reflection = identity - np.outer(v, v) * (2 / (v @ v))
        yield reflection, reflection
