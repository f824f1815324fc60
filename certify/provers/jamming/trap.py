"""Guessing the box that the iterates cannot leave. The auditor has the last word."""

import math
from fractions import Fraction
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from flint import arb, ctx

from certify.audit.jamming import MAX_ROOTS
from certify.provers.jamming.memory import LEAST_ROOM, Damped, Drifting, memory_at, widened
from certify.provers.proposal import Obstacle, likely_basis
from certify.rationals import magnitude, round_up
from certify.runs.membership import Array
from certify.tracing.course import BITS, Course, Enclosed, Undefined, direction, entry_name, fractions, midpoints
from certify.tracing.formula import balls

_ROUNDS = 4
_PROBE_BITS = 256  # A probe takes a blocker so many bits nearer to 0.


class Blockers(NamedTuple):
    """One entry of z for each step length. Beside its direction, no other's grows faster than its power κ − 1."""

    entries: tuple[int, ...]
    roots: int  # κ = 2^−roots.

    def of(self, j: int, n: int) -> int:
        """The one that moves with entry j."""
        return self.entries[0 if j < n else -1]

    def names(self, n: int) -> str:
        return " and ".join(entry_name(i, n) for i in self.entries)


class Trap(NamedTuple):
    """With a `basis`, the auditor is to keep track of how each number vanishes with the blockers."""

    low: list[Fraction]
    high: list[Fraction]
    blockers: Blockers
    basis: list[int] | None
    memory: Damped | Drifting | None

    @property
    def gaps(self) -> tuple[Fraction, Fraction]:
        """The least and the greatest xᵀs on the box."""
        n = len(self.low) // 2
        least, most = (sum(map(Fraction.__mul__, z[:n], z[n:]), Fraction()) for z in (self.low, self.high))
        return least, most

    @property
    def narrowest(self) -> Fraction:
        widths = [b - a for a, b in zip(self.low, self.high, strict=True)]
        return min(widths + ([self.memory.radii.min() / 1000] if self.memory else []))

    def section(self) -> dict[str, Any]:
        blockers = dict(zip(("blocking", "dual_blocking"), self.blockers.entries, strict=False))
        orders = {} if self.basis is None else {"roots": self.blockers.roots, "basis": self.basis}
        return blockers | orders | {"low": self.low, "high": self.high} | (self.memory.section() if self.memory else {})


def blocking_entries(course: Course, point: Enclosed) -> tuple[int, ...]:
    """Those that the ratio tests pick."""
    if course.method.steps != "separate":
        return (point.blocking,)
    primal, dual = np.split(midpoints(-point.d / point.z), 2)
    return int(np.argmax(primal)), len(primal) + int(np.argmax(dual))


def find_blockers(course: Course, point: Enclosed) -> Blockers:
    """Reads κ off the directions at points ever nearer to the boundary."""
    blockers, n, kappa = Blockers(blocking_entries(course, point), 0), len(point.z) // 2, 1.0
    for i in blockers.entries:
        near, nearer = (_probe(course, point, i, depth) for depth in (1, 2))
        if not (near[i] < 0 and nearer[i] < 0):
            raise Obstacle(f"{entry_name(i, n)} blocks the steps, but nearer to 0 it stops falling")
        group = [j for j in range(2 * n) if blockers.of(j, n) == i]
        before, after = (reduce(arb.max, (abs(d[j] / d[i]) for j in group)) for d in (near, nearer))
        kappa = min(kappa, 1 - float((after / before).log()) / (_PROBE_BITS * math.log(2)))
        if not kappa > 2**-MAX_ROOTS:
            raise Obstacle(f"{entry_name(i, n)} blocks the steps, but its direction vanishes as fast as it does")
    return blockers._replace(roots=math.ceil(-math.log2(kappa) - 1e-3))


def _probe(course: Course, point: Enclosed, i: int, depth: int) -> Array:
    z = midpoints(point.z)
    with ctx.workprec(2 * BITS + 8 * _PROBE_BITS):
        z[i] = z[i] / arb(2) ** (depth * _PROBE_BITS)
        try:
            return course.direction_at(z, None if point.previous is None else midpoints(point.previous))[1][:, 0]
        except Undefined as fault:
            raise Obstacle(f"the step must be defined up to the boundary, where {fault}") from None


def estimated_spread(point: Enclosed, blockers: Blockers) -> float:
    """Of xᵀs over a box with twice the room that the present direction needs, relatively."""
    z, d, n = point.z[:, 0], point.d[:, 0], len(point.z) // 2
    moves = [abs(z[i] / d[i] * d[j]) * z[j - n] for j in range(2 * n) for i in [blockers.of(j, n)]]
    return float(4 * 2**blockers.roots * sum(moves) / point.gap)


def find_trap(course: Course, point: Enclosed, blockers: Blockers, widening: int, with_orders: bool) -> Trap:
    """Balls are a fair model of the auditor's plain intervals. They cannot follow orders, so then they stay at z."""
    z, d, n = point.z, point.d, len(point.z) // 2
    memory = memory_at(course.method.later, point) if course.method.has_memory else None
    for _ in range(_ROUNDS):
        low, high = _box(z, [2 * widening * radius for radius in _room(z, d, blockers)])
        box = np.array([[a.union(b)] for a, b in balls(list(zip(low, high, strict=True)))])
        for i in blockers.entries if with_orders else ():
            low[i], high[i] = Fraction(), round_up(fractions(z[i, 0]) * Fraction(11, 10), 2)
            box[i] = z[i] * arb(1, float(min(z[i, 0] / -d[i, 0], arb(1e-3)).mid()))
        try:
            matrices = memory.around(box, _reach(z, d, blockers.entries[0], blockers)) if memory else None
            d = _directions(course, z if with_orders else box, matrices)
        except Undefined as fault:
            raise Obstacle(f"the step must be defined up to the boundary, where {fault}", "undefined") from None
        if not all(widened(d[i, 0]) < 0 for i in blockers.entries):
            raise Obstacle(f"the steps are blocked by {blockers.names(n)}, which is not seen to keep falling")
        wanted = enumerate(zip(*_box(z, _room(z, d, blockers)), low, high, strict=True))
        if all((a <= least and most <= b) or j in blockers.entries for j, (least, most, a, b) in wanted):
            return Trap(low, high, blockers, _basis(course, z, blockers) if with_orders else None, matrices)
    raise Obstacle("a larger box allows so much more movement that none is large enough")


def _directions(course: Course, z: Array, matrices: Damped | Drifting | None) -> Array:
    if isinstance(matrices, Damped):
        # The set holds the next H too, and more tightly than balls could show.
        return direction(balls(course.start.A.dense()), matrices.hull(), z)
    return course.direction_at(z, matrices.hull() if matrices else None)[1]


def _basis(course: Course, z: Array, blockers: Blockers) -> list[int]:
    """That of the boundary point."""
    near = z.copy()
    for i in blockers.entries:
        near[i] = near[i] / arb(2) ** _PROBE_BITS
    return likely_basis(course, near)


def _reach(z: Array, d: Array, i: int, blockers: Blockers) -> arb:
    """The sum of the steps that the blocker i allows, if the direction stays as it is."""
    return (2**blockers.roots * z[i, 0] / -widened(d[i, 0])).upper()  # type: ignore[no-any-return]


def _room(z: Array, d: Array, blockers: Blockers) -> list[arb]:
    """How far each entry can move before its blocker is used up."""
    n, reach = len(z) // 2, {i: _reach(z, d, i, blockers) for i in blockers.entries}
    steps = [reach[blockers.of(j, n)] for j in range(2 * n)]
    # An entry that hardly moves needs some room too.
    slacks = [z_j * max(step / 1000, arb(LEAST_ROOM)) for step, z_j in zip(steps, z.flat, strict=True)]
    return [step * widened(d_j).abs_upper() + slack for step, d_j, slack in zip(steps, d.flat, slacks, strict=True)]


def _box(z: Array, radii: list[arb]) -> tuple[list[Fraction], list[Fraction]]:
    low, high = [], []
    for middle, radius in zip(fractions(z).flat, fractions(np.array(radii)), strict=True):
        unit = Fraction(10) ** (magnitude(radius) - 1)
        low.append(max((middle - radius) // unit, 0) * unit)
        high.append(-(-(middle + radius) // unit) * unit)
    return low, high
