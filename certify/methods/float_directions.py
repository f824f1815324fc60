"""Lemma 3.1's direction in float64, from systems in d_x and y together.

AHAᵀ is never formed. It squares the condition number, and the embedding's two full columns would make it dense.
"""

import warnings
from collections.abc import Callable

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import splu

from certify.arithmetic import Arithmetic, Matrix, Vector
from certify.errors import TooFewBits

_BALANCING_ROUNDS = 3
_REFINEMENTS = 2
# A row of a system of size N counts as dense with more than this many times √N entries.
_DENSE_ROW_FACTOR = 5
# A dense pivot row would fill the factors. Scaled down this far, it is chosen only when no other will do.
_DENSE_ROW_WEIGHT = 2.0**-30
# Pivots on the identity would form AHAᵀ after all. Scaled up this far, the rows of A are chosen first.
_CONSTRAINT_WEIGHT = 2.0**26
_SINGULAR = "a linear system is singular as far as the arithmetic can tell"


def sparse_split(arithmetic: Arithmetic, A: Matrix, H: Matrix, target: Vector) -> tuple[Vector, Vector]:
    """As `split`, for a diagonal H: H⁻¹d_x + Aᵀy = H⁻¹target and A d_x = 0, with the slacks' d_x eliminated."""
    columns, h = A.tocsc(), H.diagonal()
    is_slack = np.diff(columns.indptr) <= 1
    slacks, others = columns[:, is_slack], columns[:, ~is_slack]
    diagonal = np.concatenate([1 / h[~is_slack], -(slacks * slacks) @ h[is_slack]])
    K = sparse.block_array([[None, others.T], [others, None]], format="csc") + sparse.diags_array(diagonal)
    right = np.concatenate([target[~is_slack] / h[~is_slack], -(slacks @ target[is_slack])])
    free_d_x, y = np.split(_solve_sparse_symmetric(K.tocsc(), right), [others.shape[1]])
    d_s = A.T @ y
    d_x = target - h * d_s
    d_x[~is_slack] = free_d_x
    return d_x, d_s


def dense_split(arithmetic: Arithmetic, A: Matrix, H: Matrix, target: Vector) -> tuple[Vector, Vector]:
    """As `split`: d_x + HAᵀy = target and A d_x = 0, in units in which H has a diagonal near 1."""
    m, n = A.shape
    unit = _power_of_two(np.sqrt(np.where(H.diagonal(), abs(H.diagonal()), 1)))
    row_unit = _power_of_two(abs(A * unit).max(axis=1))
    scaled_A = A * unit / row_unit[:, None]
    K = np.block(
        [[np.eye(n), H / np.outer(unit, unit) @ scaled_A.T], [scaled_A * _CONSTRAINT_WEIGHT, np.zeros((m, m))]]
    )
    right = np.concatenate([target / unit, np.zeros(m)])
    _require_finite(K, right)
    with warnings.catch_warnings(action="error", category=linalg.LinAlgWarning):
        try:
            factors = linalg.lu_factor(K)
        except linalg.LinAlgWarning:
            raise TooFewBits(_SINGULAR) from None
    z = _refined(K, lambda v: linalg.lu_solve(factors, v, check_finite=False), right)
    return unit * z[:n], A.T @ (z[n:] / row_unit)


def _solve_sparse_symmetric(K: Matrix, right: Vector) -> Vector:
    scale, counts = np.ones(len(right)), np.diff(K.indptr)
    _require_finite(K.data, right)
    if not counts.all():
        raise TooFewBits(_SINGULAR)
    for _ in range(_BALANCING_ROUNDS):
        factor = _power_of_two(1 / np.sqrt(np.maximum.reduceat(abs(K.data), K.indptr[:-1])))
        K.data *= factor[K.indices] * np.repeat(factor, counts)
        scale *= factor
    weight = np.where(counts > _DENSE_ROW_FACTOR * np.sqrt(len(right)), _DENSE_ROW_WEIGHT, 1)
    K.data *= weight[K.indices]
    try:
        factors = splu(K)
    except RuntimeError:
        raise TooFewBits(_SINGULAR) from None
    return scale * _refined(K, factors.solve, weight * scale * right)


def _refined(K: Matrix, solve: Callable[[Vector], Vector], right: Vector) -> Vector:
    z = solve(right)
    for _ in range(_REFINEMENTS):
        z = z + solve(right - K @ z)
    return z


def _power_of_two(v: Vector) -> Vector:
    """Near v, and a factor that brings no rounding error."""
    return np.exp2(np.round(np.log2(v)))


def _require_finite(*arrays: Matrix) -> None:
    if not all(np.isfinite(array).all() for array in arrays):
        raise TooFewBits("a number has left float64's range")
