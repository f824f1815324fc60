import random

import pytest
from flint import fmpq, fmpq_mat

from certify.optimum.elimination import echelon_form, substitute_back
from certify.optimum.limits import Limits
from certify.optimum.skew import dot

LIMITS = Limits(53, float("inf"))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("m", "n", "density"), [(6, 9, 0.4), (9, 6, 0.4), (40, 40, 0.06), (30, 36, 1)])
def test_rank_solutions_and_inconsistency(seed, m, n, density):
    generator = random.Random(seed)
    A = [[generator.randint(-3, 3) if generator.random() < density else 0 for _ in range(n)] for _ in range(m)]
    A[-1] = [a + b for a, b in zip(A[0], A[1], strict=True)]
    rows = [{j: fmpq(value) for j, value in enumerate([*row, -sum(row)]) if value} for row in A]
    sizes = {j: generator.randint(-9, 9) for j in range(n)}

    pivots = echelon_form(rows, sizes, LIMITS)
    assert len(pivots) == fmpq_mat(A).rank()
    free = sizes.keys() - dict(pivots).keys()
    u = substitute_back(pivots, {n: fmpq(1)} | {j: fmpq(j, 7) for j in free})
    assert all(dot(row, u) == 0 for row in rows)

    rows[-1][n] = fmpq(1, 2)
    assert echelon_form(rows, sizes, LIMITS) is None


def test_the_pivot_is_an_unknown_with_room_to_move():
    [(pivot, _)] = echelon_form([{0: fmpq(1), 1: fmpq(1), 2: fmpq(1)}], {0: -30, 1: 0, 2: -30}, LIMITS)
    assert pivot == 1
