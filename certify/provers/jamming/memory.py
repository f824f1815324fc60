"""Guessing a set that holds the previous H while a run jams."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from flint import arb

from certify.deadline import check_time
from certify.provers.proposal import Obstacle
from certify.rationals import magnitude, round_down, round_up
from certify.runs.membership import Array
from certify.tracing.course import Enclosed, Undefined, evaluated, fractions, midpoints
from certify.tracing.formula import BALLS, FLOATS, Formula, balls, value

# A box need not shrink for ever with the steps, and this keeps its ends short.
LEAST_ROOM = 1e-40
# A damped set is made to shrink by one of these factors, which leaves room for the terms of second order.
SHRINKINGS = (0.9, 0.98, 0.998)
# In a basis with no zeros, the auditor's work grows like n⁵.
MAX_REFLECTED_SIZE = 12


class Damped(NamedTuple):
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
        parts = self._asdict().items()
        return {"memory": {key: part.tolist() if isinstance(part, np.ndarray) else part for key, part in parts}}


class Drifting(NamedTuple):
    """The matrices within `radii` of `centre`, entry by entry."""

    centre: Array
    radii: Array

    def hull(self) -> Array:
        return np.asarray(balls(self.centre.tolist()) + balls(self.radii.tolist()) * np.array(arb(0, 1)))

    def section(self) -> dict[str, Any]:
        return {"drift": {"low": list((self.centre - self.radii).flat), "high": list((self.centre + self.radii).flat)}}


def memory_at(formula: Formula, point: Enclosed) -> "Drift | Contraction":
    """An H that a second update leaves alone can only drift. Any other must be damped."""
    try:
        change = evaluated(formula, point.z, point.H) - point.H
    except Undefined:
        return Contraction(formula, point)
    return Drift(formula, point) if all(entry.contains(0) for entry in change.flat) else Contraction(formula, point)


def widened(ball: arb) -> arb:
    """With room for the auditor's intervals, which are not ours."""
    return ball + arb(0, 3 * ball.rad())


class Drift:
    """H changes in proportion to the steps."""

    def __init__(self, formula: Formula, point: Enclosed) -> None:
        self._centre, self._last_change = midpoints(point.H), abs(midpoints(midpoints(point.H) - point.previous))
        self._speed = abs(midpoints((evaluated(formula, point.next_z, point.H) - point.H) / point.alpha[0]))

    def around(self, box: Array, reach: arb) -> Drifting:
        radii = fractions(self._last_change + self._speed * np.array(reach))
        slack = max(radii.max(), fractions(abs(self._centre)).max() * Fraction(LEAST_ROOM)) / 10
        unit = Fraction(10) ** (magnitude(slack) - 2)
        return Drifting(fractions(self._centre) // unit * unit, (2 * radii + slack) // unit * unit)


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


class Contraction:
    """The formula as a map of the previous H, in coordinates in which it contracts entry by entry."""

    def __init__(self, formula: Formula, point: Enclosed) -> None:
        self._formula, self._centre = formula, midpoints(point.previous)
        x, s = np.split(np.maximum(point.z.astype(float), LEAST_ROOM**4), 2)
        digits = 6 - math.floor(math.log10(min(max(float(point.alpha[0]), LEAST_ROOM), 1)))
        n, contracting = len(x), list[_Coordinates]()
        for basis, inverse in _candidates(fractions(point.z[n:, 0]), digits):
            gain = abs(self._derivative(x, s, basis, inverse))
            if rate := next((r for r in SHRINKINGS if (_resolvent(gain, r**3, np.ones(n * n)) > 0).all()), None):
                contracting.append(_Coordinates(basis, inverse, gain, rate))
                if contracting[-1].terms <= 4 * n**3:
                    break
        if not contracting:
            raise Obstacle(
                "the formula is seen neither to damp its memory, nor to be an update that keeps an H with Hs = x"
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

    def around(self, box: Array, reach: arb) -> Damped:
        coordinates, n = self._coordinates, len(self._centre)
        inverse = balls(coordinates.inverse.tolist())
        moved = BALLS.product(
            BALLS.product(inverse, evaluated(self._formula, box, self._centre) - self._centre), inverse.T
        )
        push = np.vectorize(lambda ball: float(widened(ball).abs_upper()))(moved)
        size = abs(self._centre.astype(float)).max()
        widest = max(coordinates.settled(push).max(), size * LEAST_ROOM)
        # Far above the terms of second order, and far below those of the first.
        slack = widest * min(math.cbrt(widest / size), 1) / 30
        radii = coordinates.settled(1.5 * push + slack)
        if not (radii > 0).all():
            raise Obstacle("no set for the previous H is seen to be taken into itself")
        unit = Fraction(10) ** (magnitude(Fraction(slack)) - 3 - 2 * len(str(n)))
        centre = fractions(self._centre) // unit * unit
        rounded = np.frompyfunc(lambda radius: round_up(Fraction(radius), 6), 1, 1)(radii)
        return Damped(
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
