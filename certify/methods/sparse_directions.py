"""Lemma 3.1's direction in sparse float64, for a diagonal H.

AHAᵀ is never formed. It squares the condition number, and the embedding's two full columns would make it dense.
"""

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from certify.arithmetic import Arithmetic, Matrix, Vector
from certify.errors import TooFewBits

_BALANCING_ROUNDS = 3
_REFINEMENTS = 2
# A row of a system of size N counts as dense with more than this many times √N entries.
_DENSE_ROW_FACTOR = 5
_MAX_BACKWARD_ERROR = 1e-14


def sparse_split(arithmetic: Arithmetic, A: Matrix, H: Matrix, target: Vector) -> tuple[Vector, Vector]:
    """As `split`, from H⁻¹d_x + Aᵀy = H⁻¹target and A d_x = 0, with the slack columns' d_x eliminated."""
    columns, h = A.tocsc(), H.diagonal()
    is_slack = np.diff(columns.indptr) <= 1
    slacks, others = columns[:, is_slack], columns[:, ~is_slack]
    diagonal = np.concatenate([1 / h[~is_slack], -(slacks * slacks) @ h[is_slack]])
    K = sparse.block_array([[None, others.T], [others, None]], format="csc") + sparse.diags_array(diagonal)
    right = np.concatenate([target[~is_slack] / h[~is_slack], -(slacks @ target[is_slack])])
    free_d_x, y = np.split(_solve_symmetric(K.tocsc(), right), [others.shape[1]])
    d_s = A.T @ y
    d_x = target - h * d_s
    d_x[~is_slack] = free_d_x
    return d_x, d_s


def _solve_symmetric(K: Matrix, right: Vector) -> Vector:
    scale, counts = np.ones(len(right)), np.diff(K.indptr)
    if not (counts.all() and np.isfinite(K.data).all() and np.isfinite(right).all()):
        raise TooFewBits("a number has left float64's range")
    for _ in range(_BALANCING_ROUNDS):
        factor = 1 / np.sqrt(np.maximum.reduceat(abs(K.data), K.indptr[:-1]))
        K.data *= factor[K.indices] * np.repeat(factor, counts)
        scale *= factor
    right = scale * right
    is_dense = counts > _DENSE_ROW_FACTOR * np.sqrt(len(right))
    try:
        # With a full diagonal K is quasidefinite, so it stays regular without its dense rows, if not well-conditioned.
        if 0 < is_dense.sum() < len(right) / 10 and K.diagonal().all():
            z = _refined(K, _bordered_solver(K, is_dense), right)
            if abs(right - K @ z).max() <= _MAX_BACKWARD_ERROR * abs(z).max():
                return scale * z
    except (RuntimeError, np.linalg.LinAlgError):
        pass
    try:
        return scale * _refined(K, splu(K).solve, right)
    except RuntimeError:
        raise TooFewBits("a linear system is singular as far as the arithmetic can tell") from None


def _bordered_solver(K: Matrix, is_dense: Vector) -> Callable[[Vector], Vector]:
    """Factor the sparse rows alone, as a dense pivot row would fill the factors, and take a Schur complement."""
    core = splu(K[:, ~is_dense][~is_dense].tocsc())
    dense_columns = K[:, is_dense].toarray()
    border = dense_columns[~is_dense]
    solved_border = core.solve(border)
    complement = dense_columns[is_dense] - border.T @ solved_border

    def solve(right: Vector) -> Vector:
        z, inner = np.empty_like(right), core.solve(right[~is_dense])
        z[is_dense] = np.linalg.solve(complement, right[is_dense] - border.T @ inner)
        z[~is_dense] = inner - solved_border @ z[is_dense]
        return z

    return solve


def _refined(K: Matrix, solve: Callable[[Vector], Vector], right: Vector) -> Vector:
    z = solve(right)
    for _ in range(_REFINEMENTS):
        z = z + solve(right - K @ z)
    return z
