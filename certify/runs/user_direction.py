"""A user's whole iteration: the Newton solves that it may ask for, and the test that it stays feasible."""

from numbers import Rational
from typing import Any

import numpy as np
from scipy import sparse

from certify.arithmetic import Arithmetic, Matrix, Vector
from certify.errors import InputError, TooFewBits
from certify.methods.directions import split
from certify.methods.float_directions import dense_split, sparse_split
from certify.methods.loop import Direction
from certify.runs.settings import MAX_DENSE_VARIABLES, UserDirection
from certify.runs.user_scaling import FLOAT_SLACK, as_fractions, as_rationals, called, real_array

Pair = tuple[Vector, Vector]

# Up to here the dense solver is quick, and it is the more accurate beside the boundary.
_FEW_VARIABLES = 100


def checked_direction(function: UserDirection) -> Direction:
    def direction(arithmetic: Arithmetic, A: Matrix, x: Vector, s: Vector) -> Pair:
        n, solves = len(x), list[Pair]()
        handed = as_fractions if arithmetic.rigorous else np.copy

        def taken(value: Any, what: str) -> Vector:
            v = real_array(value, (n,), what)
            return arithmetic.pack(as_rationals(v)) if arithmetic.rigorous else v.astype(float)

        def newton(H: Any, r: Any) -> Pair:
            solves.append(_solve(arithmetic, A, H, taken(r, "newton's right side r")))
            return handed(solves[-1][0]), handed(solves[-1][1])

        returned = called(function, "direction(x, s, newton)", handed(x), handed(s), newton)
        if not (isinstance(returned, tuple | list) and len(returned) == 2) and getattr(returned, "shape", 0) != (2, n):
            raise InputError(f"your direction must return the pair (d_x, d_s), each with {n} entries")
        move = taken(returned[0], "your direction's d_x"), taken(returned[1], "your direction's d_s")
        floor = x / 10**6, s / 10**6  # A move far shorter than this may be nothing but rounding.
        if broken := _broken_equation(arithmetic, A, move, [*solves, floor]):
            if not arithmetic.rigorous and any(_broken_equation(arithmetic, A, each, [floor], 1e-3) for each in solves):
                raise TooFewBits("the Newton systems can no longer be solved accurately")
            advice = "return a linear combination of what newton gives"
            if arithmetic.rigorous and not all(isinstance(entry, Rational) for part in returned for entry in part):
                advice = "here it is given Fractions: keep to them (d / 2, not 0.5 * d), or run it in float arithmetic"
            raise InputError(f"your direction leaves the feasible set, as it misses {broken}: {advice}")
        return move

    return direction


def _solve(arithmetic: Arithmetic, A: Matrix, H: Any, r: Vector) -> Pair:
    n = len(r)
    if arithmetic.rigorous:
        return split(arithmetic, A, arithmetic.stack(as_rationals(real_array(H, (n, n), "newton's H"))), r)
    H = H if sparse.issparse(H) and H.shape == (n, n) else real_array(H, (n, n), "newton's H")
    diagonal = real_array(H.diagonal(), (n,), "newton's H").astype(float)
    if n > _FEW_VARIABLES and (diagonal > 0).all() and (H != 0).sum() == n:
        return sparse_split(arithmetic, A, sparse.diags_array(diagonal), r)
    if n > MAX_DENSE_VARIABLES:
        raise InputError(f"with over {MAX_DENSE_VARIABLES:,} variables, newton's H must be positive and diagonal")
    return dense_split(arithmetic, A.toarray(), real_array(H, (n, n), "newton's H").astype(float), r)


def _broken_equation(arithmetic: Arithmetic, A: Matrix, move: Pair, sizes: list[Pair], share: float = 1) -> str | None:
    """float64 may miss by `share` of its slack, relative to the largest of the move and `sizes`."""
    n = len(move[0])
    for k, equation in enumerate(("A d_x = 0", "d_s = Aᵀy")):
        # With H = I, a Newton solve parts a vector into its projections on the null space and the row space.
        if arithmetic.rigorous:
            misses = any(split(arithmetic, A, arithmetic.identity(n), move[k])[1 - k])
        else:
            error = sparse_split(arithmetic, A, sparse.eye_array(n), move[k])[1 - k]
            misses = abs(error).max() > share * float(FLOAT_SLACK) * max(abs(each[k]).max() for each in (move, *sizes))
        if misses:
            return equation
    return None
