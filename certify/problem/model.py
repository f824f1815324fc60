"""A problem: the user's linear program, and the start from which the algorithms run."""

import warnings
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cached_property, wraps
from typing import TYPE_CHECKING, Any, ParamSpec

from certify.arithmetic.sparse import SparseMatrix
from certify.errors import InputError, ReadingWarning
from certify.problem.program import RELAXED, LinearProgram, Origin
from certify.wording import counted, listed, shown

THESIS_STEP_FRACTION = Fraction(999, 1000)


Arguments = ParamSpec("Arguments")

_BY_NAME = "Problem(A, x0, s0) takes a start by position: for b and c write Problem(A, b=b, c=c)"


def _start_given_by_position(initialise: Callable[Arguments, None]) -> Callable[Arguments, None]:
    """`Problem(A, b, c)` is an easy slip. Say what to write, also where b and c pass for a start."""

    @wraps(initialise)
    def checked(*args: Arguments.args, **named: Arguments.kwargs) -> None:
        may_be_a_slip = len(args) > 2 and named.get("b") is None
        try:
            initialise(*args, **named)
        except InputError as error:
            if may_be_a_slip and getattr(error, "place", ("",))[0] in ("x0", "s0"):
                raise InputError(f"{error}. {_BY_NAME}, or use Problem.from_linprog") from None
            raise
        attributes = vars(args[0])
        m, n = attributes["program"].A.shape
        if may_be_a_slip and m == n and named.get("c") is None and not attributes["embedded"]:
            note = f"A is square, and the two vectors after it are taken as the start x0 and s0 ({_BY_NAME})"
            attributes.update(notes=(*attributes["notes"], note), choices=(note,))
            warnings.warn(note, ReadingWarning, stacklevel=2)

    return checked


class Problem:
    """Minimise cᵀx, with Ax = b and x ≥ 0, from the strictly positive start (x0, s0).

    Give `A` with a start, or with `b` and `c`, or with both if they agree exactly. They may be lists, tuples,
    NumPy arrays or SciPy sparse matrices, of integers, fractions, strings such as "1/3", or floats.
    A float counts as the decimal that it prints as: 0.1 is one tenth, and 1/3 is 0.3333333333333333.
    A problem cannot be changed once made.

    Args:
        A: The matrix.
        x0, s0: The primal start and the dual slacks there. Then b is A x0, and c is s0 unless it is given.
        b, c: The right-hand sides and the costs.
        step_fraction: The share of the way to the boundary that a step takes, between 0 and 1.
        name: A label for certificates and reports.

    Attributes:
        program: The linear program, with every row that was given.
        A, x0, s0: What the algorithms run on. `A` has full row rank.
        embedded: Whether no start was given, so that those three are the self-dual embedding's.
        notes: Each choice made in reading the data. `choices` has those that bear on a verdict.

    >>> Problem([[1, 2, "1/2"]], x0=[1, 1, 2], s0=[1, 1, 1])
    <Problem: 1 × 3, 3 nonzeros, with a start>
    >>> Problem([[1, 1]], b=[4], c=[1, 0.1]).program.c
    (Fraction(1, 1), Fraction(1, 10))
    """

    name: str
    program: LinearProgram
    embedded: bool
    step_fraction: Fraction | None
    notes: tuple[str, ...]
    choices: tuple[str, ...] = ()
    _origin = Origin()

    @_start_given_by_position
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
        # Imported here, like the embedding, so that a run on the thesis's example loads neither.
        from certify.problem.validation import attributes

        vars(self).update(attributes(A, x0, s0, b, c, step_fraction, name))

    @classmethod
    def from_linprog(
        cls,
        c: Any,
        A_ub: Any = None,
        b_ub: Any = None,
        A_eq: Any = None,
        b_eq: Any = None,
        bounds: Any = (0, None),
        method: Any = None,
        callback: Any = None,
        options: Any = None,
        x0: Any = None,
        integrality: Any = None,
        *,
        maximise: bool = False,
        relax: bool = False,
    ) -> "Problem":
        """Minimise cᵀx, with A_ub x ≤ b_ub, A_eq x = b_eq and x within `bounds`, as `scipy.optimize.linprog` has it.

        The rows are named ub1, ub2, … and then eq1, eq2, …, and the variables x1, x2, ….

        Args:
            c, A_ub, b_ub, A_eq, b_eq, bounds: As for `linprog`.
            method, callback, options, x0: Ignored, as they only tell SciPy how to search.
            integrality: As for `linprog`. An integer variable is refused, unless `relax` is given.
            maximise: Maximise cᵀx.
            relax: Drop integrality, with a note.

        >>> Problem.from_linprog([3, 2], A_ub=[[1, 1]], b_ub=[4], bounds=(0, 3), method="highs").program.upper
        (Fraction(3, 1), Fraction(3, 1))
        """
        from certify.problem.linprog import choices_in, integers_in, linear_program

        program = linear_program(c, A_ub, b_ub, A_eq, b_eq, bounds, maximise)
        integers = integers_in(program, integrality, relax)
        for note in (choices := choices_in(program)):
            warnings.warn(note, ReadingWarning, stacklevel=2)
        if integers:
            choices.append(RELAXED.format(listed(integers)))
        return cls._from_program(program, "", choices, choices, Origin(integers=frozenset(integers)))

    @classmethod
    def _from_program(
        cls,
        program: LinearProgram,
        name: str = "",
        notes: Sequence[str] = (),
        choices: Sequence[str] = (),
        origin: Origin | None = None,
    ) -> "Problem":
        problem = cls.__new__(cls)
        vars(problem).update(name=name, program=program, embedded=True, step_fraction=None)
        vars(problem).update(notes=tuple(notes), choices=tuple(choices))
        if origin:
            vars(problem).update(_origin=origin)
        return problem

    @cached_property
    def A(self) -> SparseMatrix:
        from certify.problem.embedding import embed, inequality_form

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
            facts.append(f"step fraction {shown(self.step_fraction)}")
        return f"<Problem{f' {self.name!r}' if self.name else ''}: {', '.join(facts)}>"

    if not TYPE_CHECKING:  # To a type checker, __setattr__ would make every misspelt attribute legal.

        def __setattr__(self, name, value=None):
            raise AttributeError(f"a Problem cannot be changed: make a new one with the {name} that you want")

        __delattr__ = __setattr__


def thesis_example() -> Problem:
    """The thesis's 2 × 4 program (3.6)–(3.8), with the start x0 = s0 = (1, 1, 1, 1).

    >>> thesis_example()
    <Problem "the thesis's example": 2 × 4, 7 nonzeros, with a start>
    """
    A = SparseMatrix.from_dense(([*map(Fraction, row)] for row in ([-4, 1, -11, 11], [-16, 3, 12, 0])), 4)
    e = (Fraction(1),) * 4
    problem = Problem._from_program(LinearProgram.standard(A, A.times(e), e), "the thesis's example")
    vars(problem).update(A=A, x0=e, s0=e, embedded=False)
    return problem


def problem_or_example(problem: object) -> Problem:
    """The argument of a public function, which is the thesis's example by default."""
    if problem is not None and not isinstance(problem, Problem):
        raise InputError(f"expected a Problem, from Problem(…) or read_problem(path), not a {type(problem).__name__}")
    return problem or thesis_example()
