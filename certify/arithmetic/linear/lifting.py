"""The exact solution of a sparse system from one factorisation in float64.

Each step solves for the exact residual in floats, and so gains up to forty bits of x (Wan's numeric form of Dixon's
lifting). Once there are half as many bits again as x's denominator has, lattice reduction finds that denominator.
"""

import math
import random
from collections.abc import Iterator
from itertools import accumulate, islice, pairwise
from operator import mul
from typing import Any, cast

import highspy
import numpy as np
from flint import fmpz, fmpz_mat
from numpy.typing import NDArray

from certify.arithmetic.linear.rows import ZERO, ExactRow, ExactRows, Unfinished
from certify.deadline import check_time

Words = NDArray[np.int64]

_DIGIT_BITS = 40
# An approximation is off by less than 2^_ERROR_BITS in its last place, or the next digit would not fit.
_ERROR_BITS = _DIGIT_BITS + 8
_SAFETY_BITS = 64
_MIXTURES, _WEIGHT_BITS = 2, 20
_STATES = highspy.HighsBasisStatus


class _Stalled(Exception):
    """The matrix is singular, or too nearly so for float64."""


def lift(
    rows: ExactRows, columns: list[int], right: ExactRow, most_bits: float = math.inf
) -> tuple[list[fmpz], fmpz] | None:
    """The numerators and denominator of the x with rows·x = right, or None if float64 cannot find it.

    Raises Unfinished if `most_bits` after the point do not show them.
    """
    try:
        return _solve(_System(rows, columns, right), most_bits)
    except _Stalled:
        return None


def _solve(system: "_System", most_bits: float) -> tuple[list[fmpz], fmpz]:
    steps, count, generator = system.steps(), 0, random.Random(0)
    x, bits = [0] * len(system.right), -system.headroom
    # A mixture of the entries has nearly all of their denominator.
    weights = [[generator.getrandbits(_WEIGHT_BITS) for _ in x] for _ in range(_MIXTURES)]
    mixtures, error = [0] * _MIXTURES, fmpz(len(x)) << _WEIGHT_BITS + _ERROR_BITS
    while bits < system.enough_bits:
        batch = list(islice(steps, 12 + count // 5))
        count += len(batch)
        digits, gained = _joined(batch)
        x, bits = [(entry << gained) + more for entry, more in zip(x, digits, strict=True)], bits + gained
        mixtures = [
            (total << gained) + sum(map(mul, row, digits)) for total, row in zip(mixtures, weights, strict=True)
        ]
        denominator = _denominator([*map(fmpz, mixtures)], error, bits, system.margin)
        if denominator and (found := _rational(x, denominator, bits, system.margin)):
            return found[0], found[1] * system.denominator
        if bits > most_bits:
            raise Unfinished([*map(fmpz, x)], system.denominator << bits)
    raise _Stalled


class _System:
    """The equations as Mx = right/denominator, in integers. Those of M and of a residual are cut into short limbs."""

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
        self._starts = np.array([0, *accumulate(lengths[:-1])])
        self._indices = np.array([place[j] for row in rows.values() for j in row])
        # A row of limbs times a vector of digits fits in int64.
        self._limb_bits = width = max(1, 62 - _DIGIT_BITS - max(lengths).bit_length())
        M: Any = np.array(entries, object)
        limbs = [(abs(M) >> at & (1 << width) - 1).astype(np.int64) for at in range(0, max(sizes), width)]
        self._limbs = np.sign(M).astype(np.int64) * np.array(limbs)

        # The right side enters a residual from below, a digit at a time, in some limbs that lie under all of M's.
        self._right_bits, self._under = max(map(int.bit_length, self.right)), -(-_ERROR_BITS // width)
        self.headroom = self._right_bits + self._under * width
        self.margin = max(sizes) + max(lengths).bit_length() + _SAFETY_BITS
        hadamard = sum(sizes) + sum(length.bit_length() for length in lengths)
        self.enough_bits = 2 * (hadamard + self.margin + _ERROR_BITS + 2 * _SAFETY_BITS)
        # In floats each row is scaled to a size near 1, and so is its residual.
        places = np.arange(-self._under, len(limbs) + 1)[:, None] * width
        self._exponents = (places - np.array(sizes)).astype(np.int32)
        self._factorise((M / (np.ones(len(M), object) << np.repeat(sizes, lengths).astype(object))).astype(float))

    def _factorise(self, floats: NDArray[np.float64]) -> None:
        """As the basis of a program. HiGHS is far quicker to import than SciPy's SuperLU."""
        self._highs = cast(Any, highspy.Highs)()
        basis, m, zeros = highspy.HighsBasis(), len(self.right), np.zeros(len(self.right))
        self._highs.silent()
        self._highs.setOptionValue("small_matrix_value", 1e-12)
        self._highs.addVars(m, zeros, zeros)
        self._highs.addRows(m, zeros, zeros, len(floats), self._starts, self._indices, floats)
        basis.col_status, basis.row_status = [_STATES.kBasic] * m, [_STATES.kLower] * m
        basis.valid, basis.alien = True, False
        self._highs.setBasis(basis)
        status, basic = self._highs.getBasicVariables()
        if status.name == "kError" or min(basic) < 0:
            raise _Stalled
        self._order = np.argsort(basic)

    def steps(self) -> Iterator[tuple[Words, int]]:
        """(digits, shift) in turn. Each makes the approximation N of x/2^headroom into (N << shift) + digits."""
        residual, width = np.zeros(self._exponents.shape, np.int64), self._limb_bits
        rest, rest_bits = self.right, self._right_bits
        while True:
            check_time()
            correction = self._solve(np.ldexp(residual, self._exponents).sum(axis=0))
            largest = abs(correction).max()
            shift = _DIGIT_BITS - max(math.frexp(largest)[1], 0)
            # A residual is no larger than a row's entries together, unless the solve has failed.
            if shift < 2 or not math.isfinite(largest) or abs(residual[-1]).max() >> 61 - _DIGIT_BITS:
                raise _Stalled
            digits = np.rint(np.ldexp(correction, shift)).astype(np.int64)
            residual <<= shift
            residual[self._under : -1] -= np.add.reduceat(self._limbs * digits[self._indices], self._starts, axis=1)
            if rest_bits > 0:
                rest_bits -= shift
                residual[0] += (rest >> rest_bits if rest_bits > 0 else rest << -rest_bits).astype(np.int64)
                rest = rest & (1 << max(rest_bits, 0)) - 1
            for limb, above in pairwise(residual):
                carry = limb + (1 << width - 1) >> width
                limb -= carry << width
                above += carry
            yield digits, shift

    def _solve(self, right: Any) -> Any:
        # HiGHS drops entries below 1e-14, whatever the size of the others.
        scale = _DIGIT_BITS - math.frexp(abs(right).max())[1]
        return np.ldexp(self._highs.getBasisSolve(np.ldexp(right, scale))[1][self._order], -scale)


def _joined(steps: list[tuple[Words, int]]) -> tuple[list[int], int]:
    """The steps as one. From the last back to the first, whole bytes are settled and the rest is carried."""
    carry, bits, settled = np.zeros_like(steps[0][0]), 0, []
    for digits, shift in reversed(steps):
        carry = carry + (digits << bits % 8)
        count, bits = (bits % 8 + shift) // 8, bits + shift
        settled.append(carry.astype("<i8").view(np.uint8).reshape(-1, 8)[:, :count])
        carry >>= 8 * count
    settled.append(carry.astype("<i8").view(np.uint8).reshape(-1, 8))
    return [int.from_bytes(row.tobytes(), "little", signed=True) for row in np.hstack(settled)], bits


def _rational(x: list[int], denominator: fmpz, bits: int, margin: int) -> tuple[list[fmpz], fmpz] | None:
    """The vector of short rationals that x/2^bits approximates. Its entries supply what `denominator` lacks.

    M times its numerators then differs from the right side by an integer of size below 1, so it is the solution.
    """
    # Fewer bits will do for this, and make the products shorter.
    spare = max(bits - denominator.bit_length() - _ERROR_BITS - margin, 0) // 2
    bits -= spare
    numerators: list[tuple[fmpz, fmpz]] = []
    for entry in x:
        check_time()
        product = fmpz(entry >> spare) * denominator
        if (factor := _denominator([product], denominator << _ERROR_BITS, bits, margin)) is None:
            return None
        if factor != 1:
            denominator, product = denominator * factor, product * factor
        numerators.append((((product >> (bits - 1)) + 1) >> 1, denominator))
    return [top if bottom is denominator else top * (denominator // bottom) for top, bottom in numerators], denominator


def _denominator(tops: list[fmpz], error: fmpz, bits: int, margin: int) -> fmpz | None:
    """The q for which each top/2^bits is within error/2^bits of some p/q, if q is too small for that to be chance."""
    k = len(tops)
    if (longest := (bits - error.bit_length() - margin) * k // (k + 1)) < 1:
        return None
    one = fmpz(1) << bits
    distances = [(top + (one >> 1) & one - 1) - (one >> 1) for top in tops]
    if all(abs(distance) <= error for distance in distances):
        return fmpz(1)
    # A vector of this lattice is q·error, and then how far each q·top is from a multiple of 2^bits.
    lattice: list[Any] = [[error, *distances], *([0, *(one * (i == j) for j in range(k))] for i in range(k))]
    first, *others = map(abs, cast(Any, fmpz_mat(lattice)).lll().tolist()[0])
    return first // error if 0 < (first // error).bit_length() <= longest and max(others) <= first else None
