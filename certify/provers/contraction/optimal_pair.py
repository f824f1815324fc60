"""An exact optimal pair of a small problem, from the inside of its optimal face.

The optimum prover is no substitute: it gives a vertex, and its imports alone take as long as the main job.
"""

from fractions import Fraction
from itertools import islice
from typing import NamedTuple

from certify.arithmetic import Arithmetic, with_enough_bits
from certify.arithmetic.linear.matrices import solve_near
from certify.errors import Undecided
from certify.methods.directions import affine_target
from certify.methods.loop import Method, iterates
from certify.methods.scalings import affine_scaling
from certify.methods.steps import fraction_of_longest
from certify.problem import Problem
from certify.rationals import round_down

MAX_VARIABLES, MAX_ITERATIONS = 20, 40
FIRST_PRECISION, LAST_PRECISION = 256, 2048


class OptimalPair(NamedTuple):
    """Ax = b, Aᵀy + s = s⁰, x ≥ 0, s ≥ 0 and xᵀs = 0."""

    x: list[Fraction]
    y: list[Fraction]
    s: list[Fraction]


def optimal_pair(problem: Problem) -> OptimalPair | None:
    """Run Algorithm 3.1 until its iterate shows which entries vanish. None if that does not happen soon."""
    if problem.A.width > MAX_VARIABLES:
        return None
    method = Method(affine_scaling, affine_target, fraction_of_longest(Fraction(9, 10)))

    def search(ball: Arithmetic) -> OptimalPair | None:
        for iterate in islice(iterates(ball, problem, method), 1, MAX_ITERATIONS):
            x, s = ([round_down(ball.midpoint(entry), 6) for entry in v] for v in (iterate.x, iterate.s))
            if pair := _round(problem, x, s):
                return pair
        return None

    try:
        return with_enough_bits(search, "ball", FIRST_PRECISION, LAST_PRECISION)
    except Undecided:
        return None


def _round(problem: Problem, x: list[Fraction], s: list[Fraction]) -> OptimalPair | None:
    A, (m, n), zero = problem.A.dense(), problem.A.shape, Fraction()
    # At each index the one of x and s that has shrunk more is set to 0.
    in_x = [x[j] * problem.s0[j] > s[j] * problem.x0[j] for j in range(n)]
    rows = [[a if in_x[j] else zero for j, a in enumerate(row)] for row in A]
    x_star = solve_near(rows, problem.A.times(problem.x0), [x[j] if in_x[j] else zero for j in range(n)])
    if x_star is None or min(x_star) < 0:
        return None
    rows = [[row[j] for row in A] + [Fraction(k == j and not in_x[j]) for k in range(n)] for j in range(n)]
    dual = solve_near(rows, problem.s0, [zero] * m + [zero if in_x[j] else s[j] for j in range(n)])
    return None if dual is None or min(dual[m:]) < 0 else OptimalPair(x_star, dual[:m], dual[m:])
