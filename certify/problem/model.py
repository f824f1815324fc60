"""A problem: the user's linear program, and the start from which the algorithms run."""

from fractions import Fraction
from functools import cached_property
from typing import Any

from certify.problem.embedding import embed, inequality_form
from certify.problem.program import LinearProgram
from certify.problem.sparse import SparseMatrix
from certify.rationals import exact

THESIS_STEP_FRACTION = Fraction(999, 1000)


class Problem:
    """Minimise cᵀx, with Ax = b and x ≥ 0, from the strictly positive start (x0, s0).

    Without a start, `embedded` is true, and `A`, `x0` and `s0` are those of the self-dual embedding of `program`.
    `A` always has full row rank. `step_fraction` is None unless the user gave one.
    """

    name: str
    program: LinearProgram
    embedded: bool
    step_fraction: Fraction | None
    notes: tuple[str, ...]

    def __init__(
        self,
        A: Any,
        x0: Any = None,
        s0: Any = None,
        *,
        b: Any = None,
        c: Any = None,
        step_fraction: Any = None,
        name: str = "",
    ) -> None:
        matrix = SparseMatrix.from_dense([[exact(value) for value in row] for row in A], len(A[0]))
        self.name, self.notes, self.embedded = name, (), x0 is None
        self.step_fraction = None if step_fraction is None else exact(step_fraction)
        if self.embedded:
            self.program = LinearProgram.standard(matrix, tuple(map(exact, b)), tuple(map(exact, c)))
        else:
            self.A, self.x0, self.s0 = matrix, tuple(map(exact, x0)), tuple(map(exact, s0))
            cost = self.s0 if c is None else tuple(map(exact, c))
            self.program = LinearProgram.standard(matrix, matrix.times(self.x0), cost)

    @classmethod
    def _from_program(cls, program: LinearProgram, name: str = "", notes: tuple[str, ...] = ()) -> "Problem":
        problem = cls.__new__(cls)
        problem.name, problem.program, problem.notes = name, program, notes
        problem.embedded, problem.step_fraction = True, None
        return problem

    @cached_property
    def A(self) -> SparseMatrix:
        return embed(inequality_form(self.program))

    @cached_property
    def x0(self) -> tuple[Fraction, ...]:
        return (Fraction(1),) * self.A.width

    @cached_property
    def s0(self) -> tuple[Fraction, ...]:
        return self.x0


def thesis_example() -> Problem:
    """The data (3.6)–(3.8)."""
    return Problem([[-4, 1, -11, 11], [-16, 3, 12, 0]], [1, 1, 1, 1], [1, 1, 1, 1], name="the thesis's example")
