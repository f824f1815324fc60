"""Two programs that always have an optimum, which shows whether another is infeasible or unbounded."""

from fractions import Fraction

from certify.arithmetic.sparse import SparseMatrix
from certify.problem.program import LinearProgram

_ZERO, _ONE, _MINUS_ONE = Fraction(0), Fraction(1), Fraction(-1)


def sides(program: LinearProgram) -> list[tuple[int, Fraction]]:
    """Each finite side of a row, as the row and 1 for its lower bound or −1 for its upper."""
    bounds = enumerate(zip(program.row_lower, program.row_upper, strict=True))
    return [
        (i, sign) for i, (low, high) in bounds for sign, side in ((_ONE, low), (_MINUS_ONE, high)) if side is not None
    ]


def least_violation(program: LinearProgram) -> LinearProgram:
    """Minimise t, by which each of the `sides` may be missed. If it is positive, the optimal y is a Farkas vector.

    A basis then has one more tight side than it has columns of A, so y's conflict is irreducible (Gleeson and Ryan).
    """
    n, rows = program.A.width, sides(program)
    return program._replace(
        maximise=False,
        c=(_ZERO,) * n + (_ONE,),
        A=SparseMatrix(tuple((*program.A.rows[i], (n, sign)) for i, sign in rows), n + 1),
        row_lower=tuple(program.row_lower[i] if sign > 0 else None for i, sign in rows),
        row_upper=tuple(program.row_upper[i] if sign < 0 else None for i, sign in rows),
        lower=(*program.lower, _ZERO),
        upper=(*program.upper, None),
    )


def steepest_ray(program: LinearProgram) -> LinearProgram:
    """Optimise over the directions that no bound ever stops, within the unit cube. Unless 0 is optimal, x is a ray."""
    return program._replace(
        row_lower=tuple(None if bound is None else _ZERO for bound in program.row_lower),
        row_upper=tuple(None if bound is None else _ZERO for bound in program.row_upper),
        lower=tuple(_MINUS_ONE if bound is None else _ZERO for bound in program.lower),
        upper=tuple(_ONE if bound is None else _ZERO for bound in program.upper),
    )
