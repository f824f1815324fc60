from fractions import Fraction

import numpy as np
import pytest

from certify import Problem
from certify.arithmetic import by_name
from certify.arithmetic.sparse_floating import SparseFloat
from certify.errors import TooFewBits
from certify.methods.directions import split
from certify.methods.float_directions import dense_split, sparse_split

SOLVERS = [(SparseFloat(), sparse_split), (by_name("float"), dense_split)]
random = np.random.default_rng(7)
PROBLEMS = {
    "no slack": Problem(random.integers(-9, 9, (4, 9)).tolist(), [1] * 9, [1] * 9),
    "slacks and an empty column": Problem([[1, 2, 0, 0, 0], [0, 0, 3, -1, 0]], [1] * 5, [1] * 5),
    "an embedding with dense rows": Problem(np.eye(20, dtype=int).tolist(), b=range(2, 22), c=range(3, 23)),
}


def solve(arithmetic, solver, A, h, target):
    with arithmetic:
        H = arithmetic.diagonal(arithmetic.vector(h))
        directions = solver(arithmetic, arithmetic.matrix(A), H, arithmetic.vector(target))
        return np.array([[float(arithmetic.midpoint(entry)) for entry in d] for d in directions])


@pytest.mark.parametrize("name", PROBLEMS)
def test_a_badly_scaled_direction_agrees_with_balls(name):
    A, random = PROBLEMS[name].A, np.random.default_rng(1)
    roots = [Fraction(10) ** int(power) for power in random.integers(-3, 4, A.width)]
    h, units = [root**2 for root in roots], np.array([[1 / root for root in roots], roots], dtype=float)
    expected = solve(by_name("ball", 512), split, A, h, roots)
    for arithmetic, solver in SOLVERS:
        np.testing.assert_allclose(solve(arithmetic, solver, A, h, roots) * units, expected * units, atol=1e-9)


@pytest.mark.parametrize(("arithmetic", "solver"), SOLVERS)
def test_an_underflow_is_reported(arithmetic, solver):
    with pytest.raises(TooFewBits):
        solve(arithmetic, solver, PROBLEMS["no slack"].A, [Fraction(1, 10**400)] * 9, [1] * 9)
