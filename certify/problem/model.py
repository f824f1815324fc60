"""A problem: the user's linear program, and the start from which the algorithms run."""

from fractions import Fraction
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, Any

from certify.errors import InputError
from certify.problem import arrays, limits, start
from certify.problem.embedding import embed, inequality_form
from certify.problem.places import DataError, counted
from certify.problem.program import LinearProgram
from certify.problem.sparse import SparseMatrix

THESIS_STEP_FRACTION = Fraction(999, 1000)


class Problem:
    """Minimise cᵀx, with Ax = b and x ≥ 0, from the strictly positive start (x0, s0).

    Give `A` with a start, or with `b` and `c`, or with both if they agree exactly. They may be lists, tuples,
    NumPy arrays or SciPy sparse matrices, of integers, fractions, strings such as "1/3", or floats.
    A float counts as the decimal that it prints as: 0.1 is one tenth, and 1/3 is 0.3333333333333333.

    Without a start, `embedded` is true, and `A`, `x0` and `s0` are those of the self-dual embedding of `program`.
    `A` always has full row rank, and `program` has every row that was given. `step_fraction` is None unless the
    user gave one. `notes` tells of each choice made in reading the data. A problem cannot be changed once made.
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
        matrix = arrays.matrix(A)
        _check_complete(x0, s0, b, c)
        m, n = matrix.shape
        x0, s0, c = (
            None if value is None else arrays.vector(value, key, n, "column")
            for key, value in (("x0", x0), ("s0", s0), ("c", c))
        )
        b = None if b is None else arrays.vector(b, "b", m, "row")
        step_fraction = None if step_fraction is None else _step_fraction(step_fraction)
        limits.check_numbers(chain(matrix.entries(), x0 or (), s0 or (), b or (), c or (), [step_fraction]))
        vars(self).update(name=_name(name), embedded=x0 is None, step_fraction=step_fraction, notes=())
        if self.embedded:
            vars(self).update(program=LinearProgram.standard(matrix, b, c))
            return

        start.check_positive(x0, "x0")
        start.check_positive(s0, "s0")
        A_x0 = matrix.times(x0)
        if b is None:
            limits.check_numbers(chain(matrix.entries(), x0, s0, A_x0, c or ()))
        else:
            start.check_primal_feasible(A_x0, b)
        independent, notes = start.with_full_row_rank(matrix)
        if c is not None:
            start.check_dual_feasible(independent, s0, c)
        program = LinearProgram.standard(matrix, A_x0, s0 if c is None else c)
        vars(self).update(A=independent, x0=x0, s0=s0, program=program, notes=notes)

    @classmethod
    def _from_program(cls, program: LinearProgram, name: str = "", notes: tuple[str, ...] = ()) -> "Problem":
        problem = cls.__new__(cls)
        vars(problem).update(name=_name(name), program=program, notes=notes, embedded=True, step_fraction=None)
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

    def __repr__(self) -> str:
        m, n = self.program.A.shape
        facts = [f"{m:,} × {n:,}", counted(self.program.A.nonzeros, "nonzero")]
        facts.append("no start, so embedded self-dually" if self.embedded else "with a start")
        if not self.embedded and (dropped := m - len(self.A.rows)):
            facts.append(f"{counted(dropped, 'dependent row')} dropped")
        if self.step_fraction is not None:
            facts.append(f"step fraction {start.shown(self.step_fraction)}")
        return f"<Problem{f' {self.name!r}' if self.name else ''}: {', '.join(facts)}>"

    if not TYPE_CHECKING:  # To a type checker, __setattr__ would make every misspelt attribute legal.

        def __setattr__(self, name, value=None):
            raise AttributeError(f"a Problem cannot be changed: make a new one with the {name} that you want")

        __delattr__ = __setattr__


def _check_complete(x0: object, s0: object, b: object, c: object) -> None:
    if (x0 is None) != (s0 is None):
        raise DataError(("s0" if s0 is None else "x0",), "it is missing, and a start needs both x0 and s0")
    if x0 is None and b is None and c is None:
        raise InputError("A needs a start (x0 and s0) beside it, or b and c")
    if x0 is None and (b is None or c is None):
        raise DataError(("b" if b is None else "c",), "it is missing, and a problem without a start needs both b and c")


def _step_fraction(value: object) -> Fraction:
    fraction = arrays.number(value, ("step_fraction",))
    if not 0 < fraction < 1:
        raise DataError(("step_fraction",), f"it must lie strictly between 0 and 1, and is {start.shown(fraction)}")
    return fraction


def _name(name: object) -> str:
    if not isinstance(name, str):
        raise InputError(f"the name must be a string, and is of type {type(name).__name__}")
    limits.check_name(name)
    return name


def thesis_example() -> Problem:
    """The data (3.6)–(3.8)."""
    return Problem([[-4, 1, -11, 11], [-16, 3, 12, 0]], [1, 1, 1, 1], [1, 1, 1, 1], name="the thesis's example")
