"""An exact y with Aᵀy = q, for a matrix with independent rows."""

from collections.abc import Sequence
from fractions import Fraction

from flint import fmpq, nmod_mat

from certify.arithmetic.exact import to_fmpq, to_fraction
from certify.arithmetic.linear.elimination import Factors, TooMuchWork
from certify.arithmetic.linear.equations import solve_densely
from certify.arithmetic.linear.matrices import dense, independent_columns
from certify.arithmetic.sparse import SparseMatrix
from certify.errors import Undecided

SPARSE_WORK = 2_000_000  # A second or two.
MAX_DENSE_CELLS = 4_000_000
PRIME = 2**61 - 1


def multipliers(A: SparseMatrix, q: Sequence[Fraction]) -> list[Fraction] | None:
    """None if there is no such y."""
    try:
        rows = {i: {j: to_fmpq(value) for j, value in row} for i, row in enumerate(A.rows)}
        found = Factors(rows, SPARSE_WORK).solve_transposed({j: to_fmpq(value) for j, value in enumerate(q) if value})
        y = [to_fraction(found[i]) if i in found else Fraction() for i in rows]
    except TooMuchWork:
        y = _densely(A, q)
    return y if y and A.transposed().times(y) == tuple(q) else None


def _densely(A: SparseMatrix, q: Sequence[Fraction]) -> list[Fraction]:
    """Modulo a prime it is quick to see that q is independent of the rows, and otherwise to pick a basis."""
    m, n = A.shape
    if m * n > MAX_DENSE_CELLS:
        raise Undecided(f"it may converge, but the exact solve with its {m:,} × {n:,} matrix is past the limit on work")
    stacked = dense(SparseMatrix((*A.rows, tuple(enumerate(q))), n))
    basis = independent_columns(nmod_mat(stacked.numer_denom()[0], PRIME))
    if len(basis) != m:
        return []
    transpose = {j: {i: stacked[i, j] for i in range(m)} for j in basis}
    found = solve_densely(transpose, [*range(m)], {j: stacked[m, j] for j in basis})
    return [to_fraction(fmpq(top, found[1])) for top in found[0]] if found else []
