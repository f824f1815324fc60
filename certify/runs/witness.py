"""float64 only suggests that a run has reached ε. An exactly feasible pair beside its last iterate decides."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from certify.arithmetic import Vector, dense
from certify.arithmetic.exact import Exact, to_fmpq
from certify.arithmetic.guesses import as_floats
from certify.arithmetic.rounded import exponent, round_to
from certify.arithmetic.sparse_floating import SparseFloat
from certify.errors import TooFewBits
from certify.methods.sparse_directions import sparse_split
from certify.problem import Problem
from certify.runs.feasible import FeasibleSet

_MAX_REFINEMENTS = 20


def exact_pair_beside(problem: Problem, x: Vector, s: Vector, epsilon: Fraction) -> tuple[Vector, Vector]:
    feasible = FeasibleSet(problem)
    for exact_x, exact_s in _candidates(problem, feasible, _rationals(x), _rationals(s), epsilon):
        if exact_x @ exact_s <= to_fmpq(epsilon) and not feasible.broken_condition(exact_x, exact_s, strictly=False):
            return exact_x, exact_s
    raise TooFewBits("the gap seems to be within ε, but no exactly feasible pair was found beside the last iterate")


def _candidates(
    problem: Problem, feasible: FeasibleSet, x: Vector, s: Vector, epsilon: Fraction
) -> Iterator[tuple[Vector, Vector]]:
    yield feasible.nearby_primal(x), feasible.nearby_dual(s)

    # The gap is linear on the feasible set. Spend some of its slack on a move towards the start, off the boundary.
    share = (to_fmpq(epsilon) - abs(x @ s)) / (4 * (feasible.x0 @ feasible.s0))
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
            d_x = sparse_split(floats, A, H, _floats(x - feasible_x))[0]
            d_s = sparse_split(floats, A, H, H @ _floats(s - feasible_s))[1]
        x, s = feasible_x + _rationals(d_x), feasible_s + _rationals(d_s)
        feasible_x, feasible_s = feasible.nearby_primal(x), feasible.nearby_dual(s)
        yield feasible_x, feasible_s


def _rationals(v: Vector) -> Vector:
    if not np.isfinite(v).all():
        raise TooFewBits("a number is no longer finite")
    return dense.Vector(to_fmpq(Fraction(entry)) for entry in v.tolist())


def _floats(v: Vector) -> Vector:
    return as_floats(Exact(53), v)
