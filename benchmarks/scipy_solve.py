"""The yardstick for the ray route: read an MPS file, embed it, and find the first direction in float64.

It uses no code of certify's. HiGHS reads the file, and SciPy's LU has its default settings.
"""

import sys

import highspy
import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

highs = highspy.Highs()
highs.setOptionValue("output_flag", False)
highs.readModel(sys.argv[1])
lp = highs.getLp()
A = sparse.csc_array((lp.a_matrix_.value_, lp.a_matrix_.index_, lp.a_matrix_.start_), (lp.num_row_, lp.num_col_))
c, lower, upper, row_lower, row_upper = map(
    np.array, (lp.col_cost_, lp.col_lower_, lp.col_upper_, lp.row_lower_, lp.row_upper_)
)

# x = shift + Sz with z ≥ 0, and Gz ≥ b.
has_lower, has_upper = np.isfinite(lower), np.isfinite(upper)
shift = np.where(has_lower, lower, np.where(has_upper, upper, 0))
signs = sparse.diags_array(np.where(has_upper & ~has_lower, -1.0, 1.0), format="csc")
S = sparse.hstack([signs, -signs[:, ~has_lower & ~has_upper]], format="csr")
G = sparse.vstack([A @ S, -A @ S, -S], format="csr")
b = np.concatenate([row_lower - A @ shift, A @ shift - row_upper, np.where(has_lower, shift - upper, -np.inf)])
G, b, c = G[np.isfinite(b)], b[np.isfinite(b), None], (S.T @ c)[:, None]

K = sparse.block_array([[None, G, -b], [-G.T, None, c], [b.T, -c.T, None]])
r = 1 - K @ np.ones((K.shape[0], 1))
M = sparse.block_array([[K, r], [-r.T, None]], format="csc")

# The null space of [M, −I] is {(z, Mz)}, and projecting −e on it needs (I + M)ᵀ(I + M), as M is skew.
e = np.ones(M.shape[0])
factors = splu(sparse.csc_array(sparse.eye_array(M.shape[0]) + M))
z = factors.solve(factors.solve(M @ e - e, trans="T"))
p = np.concatenate([z, M @ z])
q = -1 - p
print("floor", (1 - p / p.min()) @ (1 - q / q.min()))
