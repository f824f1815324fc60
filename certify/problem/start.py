"""What must hold of a start (x0, s0): it is strictly positive, and feasible for the b and c beside it."""

from fractions import Fraction

from certify.arithmetic.linear.rank import dependent_rows
from certify.arithmetic.sparse import SparseMatrix
from certify.errors import DataError, InputError
from certify.rationals import text_near
from certify.wording import listed, shown

Vector = tuple[Fraction, ...]


def check_positive(vector: Vector, key: str) -> None:
    for j, value in enumerate(vector):
        if value <= 0:
            raise DataError((key, j), f"a start must be strictly positive, and this is {shown(value)}")


def check_primal_feasible(A_x0: Vector, b: Vector) -> None:
    for i, (product, given) in enumerate(zip(A_x0, b, strict=True)):
        if product != given:
            raise DataError(
                ("b", i),
                f"it is {shown(given)}, but the start gives A x0 = {shown(product)} there, which differs by "
                f"{text_near(abs(product - given), 3)}. They must agree exactly: correct b, or leave it out",
            )


def check_dual_feasible(A: SparseMatrix, s0: Vector, c: Vector) -> None:
    """Aᵀy + s0 = c for some y: c − s0 depends on the rows of A, which are independent."""
    difference = tuple((j, c_j - s_j) for j, (c_j, s_j) in enumerate(zip(c, s0, strict=True)) if c_j != s_j)
    try:
        feasible = not difference or dependent_rows((*A.rows, difference))
    except InputError as error:
        raise DataError(("c",), f"cannot check it against the start: {error}. Leave c out") from None
    if not feasible:
        raise DataError(
            ("c",),
            "it disagrees with the start: no y has Aᵀy + s0 = c. They must agree exactly: correct c, or leave it out",
        )


def with_full_row_rank(A: SparseMatrix) -> tuple[SparseMatrix, tuple[str, ...]]:
    """A without its dependent rows, which changes no iterate, and a note if there were any."""
    if not A.nonzeros:
        raise DataError(("A",), "every entry is zero, so there is no constraint to run the method on")
    try:
        dropped = dependent_rows(A.rows)
    except InputError as error:
        raise DataError(("A",), f"cannot decide its rank: {error}. Give b and c in place of the start") from None
    if not dropped:
        return A, ()
    numbers = listed([str(i + 1) for i in dropped])
    note = f"row {numbers} of A is" if len(dropped) == 1 else f"rows {numbers} of A are"
    kept = sorted(set(range(len(A.rows))).difference(dropped))
    return (
        SparseMatrix(tuple(A.rows[i] for i in kept), A.width),
        (f"{note} linearly dependent on the others, and dropped",),
    )
