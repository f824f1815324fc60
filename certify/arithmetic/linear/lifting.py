"""The exact solution of a sparse system from one factorisation in float64.

Each step solves for the exact residual in floats, and so gains some thirty bits of x (Wan's numeric form of
Dixon's lifting). Once there are twice as many bits as x's denominator has, a continued fraction finds that denominator.
"""

import math
from collections.abc import Iterator
from itertools import accumulate, islice
from typing import Any

import highspy
import numpy as np
from flint import fmpz

from certify.arithmetic.linear.rows import ZERO, ExactRow, ExactRows
from certify.deadline import check_time

# A NumPy array of Python's integers.
Integers = Any

_DIGIT_BITS = 40
# An approximation is off by less than 2^_ERROR_BITS in its last place, or the next digit would not fit.
_ERROR_BITS = _DIGIT_BITS + 8
_SAFETY_BITS = 64
_FLOAT_BITS = 500
_STATES = highspy.HighsBasisStatus


class _Stalled(Exception):
    """The matrix is singular, or too nearly so for float64."""


def lift(rows: ExactRows, columns: list[int], right: ExactRow) -> tuple[list[fmpz], fmpz] | None:
    """The numerators and denominator of the x with rows·x = right, or None if float64 cannot find it."""
    try:
        return _solve(_System(rows, columns, right))
    except _Stalled:
        return None


def _solve(system: "_System") -> tuple[list[fmpz], fmpz]:
    steps, count = system.steps(), 0
    x, bits = np.zeros(len(system.right), object), -system.headroom
    while bits < system.enough_bits:
        batch = list(islice(steps, 8 + count // 6))
        count += len(batch)
        digits, gained = _joined(batch)
        x, bits = (x << gained) + digits, bits + gained
        if found := _rational(x, bits, system.margin):
            return found[0], found[1] * system.denominator
    raise _Stalled


class _System:
    """The equations as Mx = right/denominator, in integers."""

    def __init__(self, rows: ExactRows, columns: list[int], right: ExactRow) -> None:
        place = {j: k for k, j in enumerate(columns)}
        if not all(rows.values()):
            raise _Stalled
        entries, sizes, sides = list[int](), list[int](), []
        for i, row in rows.items():
            ratios = [(int(value.p), int(value.q)) for value in row.values()]
            scale = math.lcm(*{q for _, q in ratios})
            entries += (integers := [p * (scale // q) for p, q in ratios])
            sizes.append(max(map(int.bit_length, integers)))
            sides.append(right.get(i, ZERO) * scale)
        self.denominator = fmpz(math.lcm(*{int(side.q) for side in sides}))
        self.right = np.array([int((side * self.denominator).p) for side in sides], object)

        lengths = [len(row) for row in rows.values()]
        starts, indices = [0, *accumulate(lengths)], [place[j] for row in rows.values() for j in row]
        self._starts, self._indices, self._sizes = np.array(starts[:-1]), np.array(indices), np.array(sizes)
        # A row of limbs times a vector of digits fits in int64.
        self._limb_bits = max(1, 62 - _DIGIT_BITS - max(lengths).bit_length())
        M: Integers = np.array(entries, object)
        signs, mask = np.sign(M).astype(np.int64), (1 << self._limb_bits) - 1
        self._limbs = [signs * (abs(M) >> at & mask).astype(np.int64) for at in range(0, max(sizes), self._limb_bits)]

        # The steps work on x/2^headroom, which is small, so that every shift is to the left.
        self.headroom = max(0, *(b.bit_length() - size for b, size in zip(self.right, sizes, strict=True))) + 64
        self.margin = max(sizes) + max(lengths).bit_length() + _SAFETY_BITS
        hadamard = sum(sizes) + sum(length.bit_length() for length in lengths)
        self.enough_bits = 2 * (hadamard + self.margin + _ERROR_BITS + _SAFETY_BITS)

        floats = M / (np.ones(len(M), object) << np.repeat(self._sizes, lengths).astype(object))
        # HiGHS factorises the basis of a program. Its factors are sparser than SuperLU's, and it is quicker to import.
        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        basis, m, zeros = highspy.HighsBasis(), len(rows), np.zeros(len(rows))
        self._highs.silent()
        self._highs.setOptionValue("small_matrix_value", 1e-12)
        self._highs.addVars(m, zeros, zeros)
        self._highs.addRows(m, zeros, zeros, len(M), self._starts, self._indices, floats.astype(float))
        basis.col_status, basis.row_status = [_STATES.kBasic] * m, [_STATES.kLower] * m
        basis.valid, basis.alien = True, False
        self._highs.setBasis(basis)
        status, basic = self._highs.getBasicVariables()
        if status.name == "kError" or min(basic) < 0:
            raise _Stalled
        self._order = np.argsort(basic)

    def steps(self) -> Iterator[tuple[Integers, int]]:
        """(digits, shift) in turn. Each makes the approximation N into (N << shift) + digits."""
        residual = self.right
        dropped = np.maximum(self._sizes + self.headroom - _FLOAT_BITS, 0)
        exponents, cuts = dropped - self._sizes - self.headroom, dropped.astype(object) if dropped.any() else None
        while True:
            check_time()
            correction = self._solve(
                np.ldexp((residual if cuts is None else residual >> cuts).astype(float), exponents)
            )
            largest = abs(correction).max()
            shift = _DIGIT_BITS - math.frexp(largest)[1]
            if shift < 2 or not math.isfinite(largest):
                raise _Stalled
            digits = np.rint(np.ldexp(correction, shift)).astype(np.int64)
            residual = (residual << shift) - self._times(digits)
            yield digits.astype(object), shift

    def _solve(self, right: Any) -> Any:
        # HiGHS drops entries below 1e-14, whatever the size of the others.
        scale = _DIGIT_BITS - math.frexp(abs(right).max())[1]
        return np.ldexp(self._highs.getBasisSolve(np.ldexp(right, scale))[1][self._order], -scale)

    def _times(self, digits: Any) -> Integers:
        """2^headroom·M·digits, exactly."""
        spread = digits[self._indices]
        *lower, total = (np.add.reduceat(limb * spread, self._starts).astype(object) for limb in self._limbs)
        for part in reversed(lower):
            total = (total << self._limb_bits) + part
        return total << self.headroom


def _joined(steps: list[tuple[Integers, int]]) -> tuple[Integers, int]:
    """The steps as one. By halves, since one at a time would take quadratic time."""
    if len(steps) == 1:
        return steps[0]
    (high, first), (low, second) = _joined(steps[: len(steps) // 2]), _joined(steps[len(steps) // 2 :])
    return (high << second) + low, first + second


def _rational(x: Integers, bits: int, margin: int) -> tuple[list[fmpz], fmpz] | None:
    """The vector of short rationals that x/2^bits approximates, if there are enough bits to tell.

    M times its numerators then differs from the right side by an integer of size below 1, so it is the solution.
    """
    if bits <= margin:
        return None
    # A mixture of the entries has nearly all of the denominator, and the entries supply any small factor that it lacks.
    weights = np.arange(1, len(x) + 1).astype(object)
    denominator = _denominator(fmpz(x.dot(weights)), fmpz(weights.sum() << _ERROR_BITS), bits, margin)
    numerators: list[tuple[fmpz, fmpz]] = []
    for entry in map(fmpz, x):
        check_time()
        if denominator is None:
            return None
        factor = _denominator(product := entry * denominator, denominator << _ERROR_BITS, bits, margin)
        if factor is None:
            return None
        if factor != 1:
            denominator, product = denominator * factor, product * factor
        numerators.append((((product >> (bits - 1)) + 1) >> 1, denominator))
    if denominator is None:
        return None
    return [top if bottom is denominator else top * (denominator // bottom) for top, bottom in numerators], denominator


def _denominator(top: fmpz, error: fmpz, bits: int, margin: int) -> fmpz | None:
    """The q of the fraction p/q that is within error/2^bits of top/2^bits, if q is too small for that to be chance."""
    longest = (bits - error.bit_length() - margin) // 2
    a = fmpz(1) << bits
    b, previous, q = top & (a - 1), fmpz(0), fmpz(1)
    # Euclid's algorithm, in which b is the distance of q·top from a multiple of 2^bits.
    while q.bit_length() <= longest:
        if b.bit_length() <= q.bit_length() + error.bit_length():
            return q
        quotient, remainder = divmod(a, b)
        a, b, previous, q = b, remainder, q, previous + quotient * q
    return None
