"""A linear program as its author wrote it."""

from fractions import Fraction
from typing import NamedTuple

from certify.arithmetic.sparse import SparseMatrix

ONLY_LINEAR = "and only continuous linear programs are supported"
OR_RELAX = ". --relax drops integrality"
RELAXED = "integrality is dropped for {}, so this is the relaxation, whose optimum only bounds the integer program's"

# None stands for no bound.
Bounds = tuple[Fraction | None, ...]


class LinearProgram(NamedTuple):
    """Minimise or maximise cᵀx + constant, with row_lower ≤ Ax ≤ row_upper and lower ≤ x ≤ upper."""

    maximise: bool
    c: tuple[Fraction, ...]
    constant: Fraction
    A: SparseMatrix
    row_lower: Bounds
    row_upper: Bounds
    lower: Bounds
    upper: Bounds
    row_names: tuple[str, ...]
    column_names: tuple[str, ...]

    @classmethod
    def standard(cls, A: SparseMatrix, b: tuple[Fraction, ...], c: tuple[Fraction, ...]) -> "LinearProgram":
        """Minimise cᵀx, with Ax = b and x ≥ 0."""
        m, n = A.shape
        row_names, column_names = tuple(f"r{i + 1}" for i in range(m)), tuple(f"x{j + 1}" for j in range(n))
        return cls(False, c, Fraction(), A, b, b, (Fraction(),) * n, (None,) * n, row_names, column_names)


class Origin(NamedTuple):
    """What a program's source tells beside it. A solver's answer may be about the model before it was written out."""

    writer: str = ""
    keeps_order: bool = True  # Of the columns.
    labels: tuple[str, ...] | None = None  # The rows' names as written, where they may repeat or be empty.
    free_rows: tuple[str, ...] = ()  # Those that the reader dropped, the objective's too.
    integers: frozenset[str] = frozenset()
    lost_sense: bool = False
    may_be_negated: bool = False  # The costs, to make a minimisation.
    lost_constant: Fraction | None = Fraction()  # None if it is not known.
    is_rounded: bool = False  # By enough to show in an answer.
