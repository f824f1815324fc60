"""The course of Algorithm 3.3 on a problem of any size, from its first direction and a recurrence of four numbers."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

from certify.audit import Verdict
from certify.audit.exact import combine, dot
from certify.audit.intervals import Precision
from certify.audit.recurrence import states
from certify.problem import Problem
from certify.report.figures.plot import Position

DIGITS = 100


class Rays(NamedTuple):
    """Along x⁰ + tp with t < t_max and s⁰ + uq with u < u_max, the gap is x⁰ᵀs⁰ (1 − t·x_fall − u·s_fall)."""

    x_fall: Fraction
    s_fall: Fraction
    t_max: Fraction
    u_max: Fraction

    @property
    def corner(self) -> Position:
        return float(self.x_fall * self.t_max), float(self.s_fall * self.u_max)

    def course(self, step_fraction: Fraction, iterations: int) -> list[Position]:
        """At each iteration, the shares of the first gap that x and that s have taken off."""
        enclose = Precision(DIGITS)
        x_fall, s_fall, t_max, u_max = map(enclose, self)
        return [
            (float((x_fall * (t_max - now.a * now.x_room)).low), float((s_fall * (u_max - now.b * now.s_room)).low))
            for now in islice(states(x_fall, s_fall, t_max, u_max, step_fraction, enclose), iterations)
        ]


def rays_of(verdict: Verdict, problem: Problem | None) -> Rays | None:
    """None if the witness is too rough to draw. `problem` is solved only if the witness has no direction."""
    start, witness = verdict.problem, verdict.witness
    if verdict.kind == "ray":
        p, q = witness.p, start.A.transposed_times(witness.y)
    elif witness.recurrence:
        q = start.A.transposed_times(witness.recurrence.y)
        p = combine((-1, start.x0), (-1, start.first_scaling_times(q)))
    elif problem:
        from certify.provers.first_direction import first_direction

        first = first_direction(problem)
        p, q = first.primal.direction, first.dual.direction
    else:
        return None
    gap = dot(start.x0, start.s0)
    x_fall, s_fall = -dot(start.s0, p) / gap, -dot(start.x0, q) / gap
    if min(x_fall, s_fall) <= 0:
        return None
    rays = Rays(x_fall, s_fall, _end(start.x0, p), _end(start.s0, q))
    return rays if x_fall * rays.t_max + s_fall * rays.u_max <= 1 else None


def _end(start: Sequence[Fraction], direction: Sequence[Fraction]) -> Fraction:
    return min(z / -d for z, d in zip(start, direction, strict=True) if d.numerator < 0)
