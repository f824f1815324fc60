"""Step rules."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from certify.arithmetic import Arithmetic, Matrix, Scalar, Vector


class Move(NamedTuple):
    """A point and a direction that await a step length."""

    A: Matrix
    x: Vector
    s: Vector
    H: Matrix
    d_x: Vector
    d_s: Vector


StepRule = Callable[[Arithmetic, Move], Scalar]


def longest_step(arithmetic: Arithmetic, x: Vector, s: Vector, d_x: Vector, d_s: Vector) -> Scalar:
    """α_max, for a direction that meets the boundary. In this form it needs no entry's sign, which may be undecided."""
    return 1 / arithmetic.larger(arithmetic.maximum(-d_x / x), arithmetic.maximum(-d_s / s))


def fraction_of_longest(step_fraction: Fraction) -> StepRule:
    """α = τ α_max, as in (3.11)."""

    def rule(arithmetic: Arithmetic, move: Move) -> Scalar:
        return arithmetic.number(step_fraction) * longest_step(arithmetic, move.x, move.s, move.d_x, move.d_s)

    return rule
