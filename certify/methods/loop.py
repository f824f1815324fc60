"""The one loop behind every algorithm: a scaling, a direction and a step rule."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import NamedTuple

from certify.arithmetic import Arithmetic, Matrix, Scalar, Vector
from certify.methods.directions import affine_target, split
from certify.methods.scalings import bfgs_update
from certify.methods.steps import Move, StepRule, fraction_of_longest
from certify.problem import Problem

# Given x, s and the previous H (None at the start), the next H.
Scaling = Callable[[Arithmetic, Vector, Vector, Matrix | None], Matrix]
# Given x and s, the right-hand side of d_x + H d_s.
Target = Callable[[Arithmetic, Vector, Vector], Vector]
# Given A, H and that right-hand side, d_x and d_s.
Solver = Callable[[Arithmetic, Matrix, Matrix, Vector], tuple[Vector, Vector]]
# Given x and s after a step, the point from which to go on.
Rounding = Callable[[Vector, Vector], tuple[Vector, Vector]]


class Method(NamedTuple):
    scaling: Scaling
    target: Target
    step_rule: StepRule
    solver: Solver = split
    rounding: Rounding | None = None


class Iterate(NamedTuple):
    """A point, and the step that leaves it."""

    x: Vector
    s: Vector
    H: Matrix
    d_x: Vector
    d_s: Vector
    alpha: Scalar


def iterates(arithmetic: Arithmetic, problem: Problem, method: Method) -> Iterator[Iterate]:
    """Iterations 1, 2, 3, … without end. Iteration 1 is the start, as in the thesis's table."""
    A, x, s = arithmetic.matrix(problem.A), arithmetic.vector(problem.x0), arithmetic.vector(problem.s0)
    H = None
    while True:
        H = method.scaling(arithmetic, x, s, H)
        d_x, d_s = method.solver(arithmetic, A, H, method.target(arithmetic, x, s))
        alpha = method.step_rule(arithmetic, Move(A, x, s, H, d_x, d_s))
        iterate = Iterate(x, s, H, d_x, d_s, alpha)
        yield iterate
        x, s = next_point(method, iterate)


def next_point(method: Method, iterate: Iterate) -> tuple[Vector, Vector]:
    x, s, _, d_x, d_s, alpha = iterate
    x, s = x + alpha * d_x, s + alpha * d_s
    return (x, s) if method.rounding is None else method.rounding(x, s)


def algorithm_3_3(step_fraction: Fraction) -> Method:
    return Method(bfgs_update, affine_target, fraction_of_longest(step_fraction))
