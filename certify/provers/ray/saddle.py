"""Solvers in float64 for u + Nᵀv = f and Nu − Dv = g, where N is sparse and D is diagonal and not negative.

That stands for a system in D + NNᵀ, which is dense if N has a dense column.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, cg, splu

from certify.deadline import check_time

Array = np.ndarray[Any, np.dtype[np.float64]]
# From the columns (f, g) to the columns (u, v).
Solver = Callable[[Array], Array]

# What a solver that is no good raises, under np.errstate.
FAILURES = (RuntimeError, FloatingPointError, np.linalg.LinAlgError)
# Iterating costs about a hundredth of what a factorisation that fills in would, if it comes to nothing.
CUBES_PER_PRODUCT = 20_000
LEAST_ITERATIONS, MOST_ITERATIONS = 200, 20_000
REDUCTION = 1e-11


def solvers(N: Any, D: Array) -> Iterator[Solver]:
    """The quickest first. None is sure to be accurate, so the caller refines, and takes the next if that fails."""
    iterations = min(min(N.shape) ** 3 // (CUBES_PER_PRODUCT * (N.nnz + 1)), MOST_ITERATIONS)
    if iterations >= LEAST_ITERATIONS:
        yield partial(_conjugate_gradients, N, D, iterations)
    # Without pivoting the factors are ten times sparser.
    for order, pivoting, least in (("MMD_AT_PLUS_A", 0.0, 1e-9), ("COLAMD", 1.0, 0.0)):
        check_time()
        corner = sparse.diags_array(-np.where(D > 0, D, least))
        system = sparse.block_array([[sparse.eye_array(N.shape[1]), N.T], [N, corner]], format="csc")
        with suppress(RuntimeError):
            yield splu(system, order, diag_pivot_thresh=pivoting).solve


def _conjugate_gradients(N: Any, D: Array, iterations: int, right: Array) -> Array:
    """On (D + NNᵀ)v = Nf − g, scaled by its diagonal, a column at a time."""
    (f, g), transpose = np.split(right, [N.shape[1]]), sparse.csr_array(N.T)
    scale, v = 1 / np.sqrt(D + N.power(2).sum(axis=1)), np.zeros_like(g)
    system = LinearOperator(
        (len(D),) * 2, lambda w: scale * (D * scale * w + N @ (transpose @ (scale * w))), dtype=float
    )
    for k, side in enumerate((N @ f - g).T):
        w, failed = cg(system, scale * side, rtol=REDUCTION, maxiter=iterations, callback=lambda _: check_time())
        if failed:
            raise np.linalg.LinAlgError("the iteration is too slow")
        v[:, k] = scale * w
    return np.vstack([f - transpose @ v, v])
