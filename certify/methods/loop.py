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
# Given A, x and s, d_x and d_s.
Direction = Callable[[Arithmetic, Matrix, Vector, Vector], tuple[Vector, Vector]]
# Given x and s after a step, the point from which to go on.
Rounding = Callable[[Vector, Vector], tuple[Vector, Vector]]


class Iterate(NamedTuple):
    """A point, and the step that leaves it: x + alpha·d_x and s + alpha_s·d_s. Only a WholeIteration parts the two."""

    x: Vector
    s: Vector
    H: Matrix
    d_x: Vector
    d_s: Vector
    alpha: Scalar
    alpha_s: Scalar

    @property
    def end(self) -> tuple[Vector, Vector]:
        return self.x + self.alpha * self.d_x, self.s + self.alpha_s * self.d_s


class Method(NamedTuple):
    """One of the thesis's algorithms: one Newton solve for each step."""

    scaling: Scaling
    target: Target
    step_rule: StepRule
    solver: Solver = split
    rounding: Rounding | None = None

    def leave(self, arithmetic: Arithmetic, A: Matrix, x: Vector, s: Vector, previous: Matrix | None) -> Iterate:
        H = self.scaling(arithmetic, x, s, previous)
        d_x, d_s = self.solver(arithmetic, A, H, self.target(arithmetic, x, s))
        alpha = self.step_rule(arithmetic, Move(A, x, s, H, d_x, d_s))
        return Iterate(x, s, H, d_x, d_s, alpha, alpha)


class WholeIteration(NamedTuple):
    """Any direction, with the step min(1, τ α_max) for x and s together or for each. It has no one H."""

    direction: Direction
    step_fraction: Fraction
    separate_steps: bool
    rounding: Rounding | None = None

    def leave(self, arithmetic: Arithmetic, A: Matrix, x: Vector, s: Vector, previous: None) -> Iterate:
        d_x, d_s = self.direction(arithmetic, A, x, s)
        rates = [arithmetic.maximum(-d_x / x), arithmetic.maximum(-d_s / s)]
        if not self.separate_steps:
            rates = [arithmetic.larger(*rates)] * 2
        # α_max is 1/rate, or infinite if no entry falls.
        tau = arithmetic.number(self.step_fraction)
        return Iterate(x, s, None, d_x, d_s, *(tau / arithmetic.larger(tau, rate) for rate in rates))


def iterates(arithmetic: Arithmetic, problem: Problem, method: Method | WholeIteration) -> Iterator[Iterate]:
    """Iterations 1, 2, 3, … without end. Iteration 1 is the start, as in the thesis's table."""
    A, x, s = arithmetic.matrix(problem.A), arithmetic.vector(problem.x0), arithmetic.vector(problem.s0)
    H: Matrix = None
    while True:
        yield (iterate := method.leave(arithmetic, A, x, s, H))
        H, (x, s) = iterate.H, next_point(method, iterate)


def next_point(method: Method | WholeIteration, iterate: Iterate) -> tuple[Vector, Vector]:
    return iterate.end if method.rounding is None else method.rounding(*iterate.end)


def algorithm_3_3(step_fraction: Fraction) -> Method:
    return Method(bfgs_update, affine_target, fraction_of_longest(step_fraction))
