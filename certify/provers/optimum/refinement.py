"""Iterative refinement (Gleixner, Steffy and Wolter).

With its origin at a vertex and its costs replaced by that vertex's prices, a program keeps its optimal bases. The
vertex's faults can then be magnified until HiGHS sees them.
"""

import math
from collections.abc import Iterator

import numpy as np
from flint import fmpq, fmpz

from certify.arithmetic.linear.rows import ZERO, ExactRow
from certify.provers.optimum import highs
from certify.provers.optimum.floats import FLOAT64_BITS
from certify.provers.optimum.highs import AT_LOWER, BASIC, Basis, Belief, FloatProgram
from certify.provers.optimum.vertex import Vertex

# Beside faults of size 1, a bound or a price is far above 2^_NEAR_BITS, and is clipped at 2^_CLIPPED_BITS.
_NEAR_BITS, _CLIPPED_BITS = 12, 28

# The number mantissa·2^exponent, which may be outside float64's range.
Wide = tuple[float, int]


def refinements(vertex: Vertex, floats: FloatProgram, max_precision: int) -> Iterator[tuple[Belief, Vertex]]:
    """HiGHS's corrections, each of the one before, for as long as it offers a new one within the precision."""
    slack_form, primal, dual, seen = _with_slack_columns(floats), 0, 0, {bytes(vertex.basis)}
    while not vertex.is_optimal:
        # A side that has no fault keeps its magnification, or HiGHS would spoil it again.
        primal = -_size(vertex.violations, vertex.point.denominator) if vertex.violations else primal
        dual = -_size(vertex.descents, vertex.prices.denominator) if vertex.descents else dual
        if FLOAT64_BITS + max(primal, dual, 1) > max_precision:
            return
        start = vertex.basis + [AT_LOWER] * len(vertex.program.rows)
        belief, basis = highs.solve(_magnified(slack_form, vertex, primal, dual), start)
        if basis is None:
            yield belief, vertex
            return
        vertex = Vertex(vertex.program, _without_slack_columns(basis, vertex), may_be_rough=True)
        yield belief, vertex
        if bytes(vertex.basis) in seen:
            return
        seen.add(bytes(vertex.basis))


def fault_bits(vertex: Vertex) -> float:
    """log₂ of the vertex's worst fault."""
    sides = (vertex.violations, vertex.point.denominator), (vertex.descents, vertex.prices.denominator)
    return max((_size(*side) for side in sides if side[0]), default=-math.inf)


def _size(values: ExactRow, denominator: fmpz) -> int:
    """log₂ of the largest, to within 2."""
    largest = max(value.p.bit_length() - value.q.bit_length() for value in values.values())
    return int(largest - denominator.bit_length() + 1)


def _with_slack_columns(floats: FloatProgram) -> FloatProgram:
    """The matrix [A, −I], since HiGHS takes no cost for a row's value."""
    rows, ends = np.arange(len(floats.starts), dtype=np.int32), floats.starts[1:]
    columns = np.insert(floats.columns, ends, len(floats.cost) + rows[:-1])
    return floats._replace(starts=floats.starts + rows, columns=columns, values=np.insert(floats.values, ends, -1))


def _without_slack_columns(basis: Basis, vertex: Vertex) -> Basis:
    states, m = basis[: len(vertex.basis)], len(vertex.program.rows)
    for k in vertex.program.rows:
        if basis[k + m] == BASIC:
            states[k] = BASIC
    return states


def _magnified(slack_form: FloatProgram, vertex: Vertex, primal: int, dual: int) -> FloatProgram:
    program, (z, denominator), prices = vertex.program, vertex.point, vertex.prices
    size, zeros = len(vertex.basis), [0.0] * len(program.rows)
    distances = [
        (none, 0) if bound is None else _wide(bound * denominator - z.get(k, ZERO), denominator, primal)
        for bounds, none in ((program.lower, -math.inf), (program.upper, math.inf))
        for k, bound in enumerate(bounds)
    ]
    ends = _drawn_in(distances)
    cost = _drawn_in([_wide(prices.entries.get(k, ZERO), prices.denominator, dual) for k in range(size)])
    lower, upper = np.array(ends[:size] + zeros), np.array(ends[size:] + zeros)
    return slack_form._replace(cost=np.array(cost), lower=lower, upper=upper)


def _wide(value: fmpq, denominator: fmpz, bits: int) -> Wide:
    """2^bits·value/denominator."""
    if not value:
        return 0.0, 0
    top, bottom = value.p, value.q * denominator
    size = top.bit_length() - bottom.bit_length()
    return math.ldexp(int((top << max(64 - size, 0)) // (bottom << max(size - 64, 0))), -64), size + bits


def _drawn_in(numbers: list[Wide]) -> list[float]:
    """The far numbers all shrink by one factor, so that HiGHS can still tell which of them a step meets first."""
    gap = min((exponent for _, exponent in numbers if exponent > _NEAR_BITS), default=0) - _NEAR_BITS
    return [
        math.ldexp(mantissa, min(exponent - gap, _CLIPPED_BITS) if exponent > _NEAR_BITS else exponent)
        for mantissa, exponent in numbers
    ]
