"""The run of a traced method, in Arb's balls. It guides the search, and proves nothing."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import reduce
from itertools import count
from typing import Any, NamedTuple

import numpy as np
from flint import arb, ctx

from certify.arithmetic.ball import Ball
from certify.arithmetic.exact import to_fmpq
from certify.deadline import check_time
from certify.errors import TooFewBits
from certify.runs.membership import Array
from certify.tracing.formula import BALLS, POINTS, Formula, Method, Numbers, balls, is_dead_end, newton, values

BITS, MAX_BITS = 512, 8192
_FAULTS = {
    "sqrt": "a root may be of a negative number",
    "solve": "a matrix may be singular",
    "newton": "AHAᵀ may be singular",
}

midpoints: Callable[[Any], Array] = np.frompyfunc(arb.mid, 1, 1)
fractions: Callable[[Any], Any] = np.frompyfunc(Ball(BITS).midpoint, 1, 1)


class Undefined(TooFewBits):
    """A divisor may be 0, or the like."""


class Enclosed(NamedTuple):
    """Iteration 1 is the start. z is the column of x and s. They move along d, by alpha[0] and by alpha[1]."""

    iteration: int
    z: Array
    previous: Array | None
    H: Array | None
    d: Array
    alpha: tuple[arb, arb]
    next_z: Array

    @property
    def gap(self) -> arb:
        x, s = np.split(self.z[:, 0], 2)
        return x @ s  # type: ignore[no-any-return]

    @property
    def blocking(self) -> int:
        """The entry of z that a common ratio test picks."""
        return int(np.argmax(midpoints(-self.d / self.z)))

    def floats(self) -> tuple[Array, Array, Array | None]:
        """x, s and the previous H."""
        x, s = np.split(self.z[:, 0].astype(float), 2)
        return x, s, None if self.previous is None else self.previous.astype(float)


class Course(NamedTuple):
    """`start` has A, x0 and s0, like a Problem."""

    start: Any
    method: Method
    step_fraction: Fraction

    def points(self) -> Iterator[Enclosed]:
        """Each step starts afresh from midpoints, with as many bits as it needs to be accurate."""
        z, previous, bits = None, None, BITS
        for iteration in count(1):
            while True:
                with ctx.workprec(bits):
                    try:
                        point = self._point(iteration, z, previous)
                        if min(ball.rel_accuracy_bits() for ball in point.next_z.flat) < BITS // 2:
                            raise Undefined(f"{MAX_BITS:,} bits are too few to follow it")
                        break
                    except Undefined:
                        if bits == MAX_BITS:
                            raise
                bits *= 2
            yield point
            z, previous = midpoints(point.next_z), None if point.H is None else midpoints(point.H)

    def enclosure(self, iteration: int) -> Enclosed:
        """Of the true run, at the caller's precision."""
        point = self._point(1, None, None)
        while point.iteration < iteration:
            point = self._point(point.iteration + 1, point.next_z, point.H)
        return point

    def direction_at(self, z: Array, previous: Array | None) -> tuple[Array | None, Array]:
        """H and d of an iteration after the first, for all points of these balls."""
        return self._direction(self.method.later, z, previous, BALLS)

    def _direction(
        self, formula: Formula, z: Array, previous: Array | None, numbers: Numbers
    ) -> tuple[Array | None, Array]:
        A = balls(self.start.A.dense())
        result = evaluated(formula, z, previous, A, numbers)
        return (None, result) if self.method.steps else (result, direction(A, result, z))

    def _point(self, iteration: int, z: Array | None, previous: Array | None) -> Enclosed:
        check_time()
        if z is None:
            z = balls([[entry] for entry in (*self.start.x0, *self.start.s0)])
        H, d = self._direction(self.method.first if iteration == 1 else self.method.later, z, previous, POINTS)
        tau = arb(to_fmpq(self.step_fraction))
        primal, dual = (reduce(arb.max, rates.tolist()) for rates in np.split((-d / z)[:, 0], 2))
        if self.method.steps != "separate":
            primal = dual = primal.max(dual)
        if self.method.steps:
            primal, dual = primal.max(tau), dual.max(tau)
        if not (primal > 0 and dual > 0):
            raise Undefined("no entry of x or s is sure to fall")
        alpha = tau / primal, tau / dual
        return Enclosed(iteration, z, previous, H, d, alpha, z + d * np.repeat(np.array(alpha), len(z) // 2)[:, None])


def evaluated(
    formula: Formula, z: Array, previous: Array | None, A: Array | None = None, numbers: Numbers = BALLS
) -> Array:
    """The last line. If it may be undefined, the error names the line at which that begins."""
    x, s = np.split(z, 2)
    inputs = {name: M for name, M in {"x": x, "s": s, "previous": previous, "A": A}.items() if M is not None}
    found = list(values(formula, inputs, numbers))
    if _is_finite(found[-1]):
        return found[-1]
    line = formula[-1]
    while causes := [k for k in _needed(line.op, line.of, found) if not _is_finite(found[k])]:
        line = formula[causes[0]]
    if is_dead_end(line, formula):
        raise Undefined("the function may give no result" + (f" at {line.origin}" if line.origin else ""))
    raise Undefined(_FAULTS.get(line.op, "a divisor may be 0") + (f" at {line.origin}" if line.origin else ""))


def _needed(op: str, operands: tuple[int, ...], found: list[Array]) -> tuple[int, ...]:
    if op == "where" and all(entry <= 0 for entry in found[operands[0]].flat):
        return operands[::2]
    return operands


def direction(A: Array, H: Array, z: Array) -> Array:
    """System (3.1)."""
    d = newton(A, H, -z[: len(H)], BALLS)
    if not _is_finite(d):
        raise Undefined(_FAULTS["newton"])
    return d


def entry_name(j: int, n: int) -> str:
    return f"entry {j % n + 1} of {'x' if j < n else 's'}"


def _is_finite(matrix: Array) -> bool:
    return all(map(arb.is_finite, matrix.flat))
