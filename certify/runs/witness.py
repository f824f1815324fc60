"""float64 only suggests that a run has reached ε. An exactly feasible pair beside its last iterate decides."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np
from flint import fmpq

from certify.arithmetic import Vector, dense
from certify.arithmetic.exact import Exact, to_fmpq, to_fraction
from certify.arithmetic.guesses import as_floats
from certify.arithmetic.rounded import exponent, round_to
from certify.arithmetic.sparse_floating import SparseFloat
from certify.errors import TooFewBits
from certify.methods.float_directions import sparse_split
from certify.problem import Problem
from certify.runs.feasible import FeasibleSet

_MAX_REFINEMENTS = 20
# How far the pair may lie from the iterate, as a share of the largest entry there or at the start.
_MAX_DISTANCE = fmpq(1, 10**3)
_MAX_SHARE_OF_START = fmpq(1, 10**8)


def exact_pair_beside(problem: Problem, x: Vector, s: Vector, epsilon: Fraction) -> tuple[Vector, Vector, Fraction]:
    """A feasible pair whose gap is at most ε, and the most by which one of its entries differs from (x, s)."""
    feasible = FeasibleSet(problem)
    x, s = _rationals(x), _rationals(s)
    reach = _MAX_DISTANCE * max(*x, *s, *feasible.x0, *feasible.s0)
    for exact_x, exact_s in _candidates(problem, feasible, x, s, epsilon):
        distance = max(map(abs, (*(exact_x - x), *(exact_s - s))))
        is_close = distance <= reach and exact_x @ exact_s <= to_fmpq(epsilon)
        if is_close and not feasible.broken_condition(exact_x, exact_s, strictly=False):
            return exact_x, exact_s, to_fraction(distance)
    raise TooFewBits("the gap seems to be within ε, but no exactly feasible pair was found beside the last iterate")


def _candidates(
    problem: Problem, feasible: FeasibleSet, x: Vector, s: Vector, epsilon: Fraction
) -> Iterator[tuple[Vector, Vector]]:
    yield feasible.nearby_primal(x), feasible.nearby_dual(s)

    # The gap is linear on the feasible set. Spend some of its slack on a move towards the start, off the boundary.
    share = min((to_fmpq(epsilon) - abs(x @ s)) / (feasible.x0 @ feasible.s0), _MAX_SHARE_OF_START) / 4
    if share > 0:
        share = round_to(share, exponent(share))
        x, s = x + (feasible.x0 - x) * share, s + (feasible.s0 - s) * share
    if min(*x, *s) <= 0:
        return

    # A basis may put the whole error on tiny entries. Projections in the norm of XS⁻¹ move it to the large ones.
    with SparseFloat() as floats:
        A, ratios = floats.matrix(problem.A), _floats(x / s)
    feasible_x, feasible_s = feasible.nearby_primal(x), feasible.nearby_dual(s)
    for _ in range(_MAX_REFINEMENTS):
        with floats:
            H = floats.diagonal(ratios)
            error_in_x = ratios * sparse_split(floats, A, H, _floats(x - feasible_x))[1]
            error_in_s = sparse_split(floats, A, H, ratios * _floats(s - feasible_s))[0] / ratios
        x, s = x - _rationals(error_in_x), s - _rationals(error_in_s)
        feasible_x, feasible_s = feasible.nearby_primal(x), feasible.nearby_dual(s)
        yield feasible_x, feasible_s


def _rationals(v: Vector) -> Vector:
    if not np.isfinite(v).all():
        raise TooFewBits("a number is no longer finite")
    return dense.Vector(to_fmpq(Fraction(entry)) for entry in v.tolist())


def _floats(v: Vector) -> Vector:
    return as_floats(Exact(53), v)
