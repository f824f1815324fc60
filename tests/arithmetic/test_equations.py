"""Each way of solving a basis's equations, against FLINT's dense solver."""

import random

import pytest
from flint import fmpq, fmpq_mat

from certify.arithmetic.linear import equations
from certify.arithmetic.linear.lifting import lift
from certify.arithmetic.linear.rows import dot, transposed

ENTRIES = {
    "small integers": lambda generator: fmpq(generator.choice([-3, -2, -1, 1, 2, 3])),
    "full-precision floats": lambda generator: fmpq(*generator.lognormvariate(0, 2).as_integer_ratio()),
    "200 decimals": lambda generator: fmpq(generator.randrange(10**200), 10**200),
}


def system(n, entry, seed=0):
    generator = random.Random(seed)
    rows = {100 + i: {j: entry(generator) for j in (*generator.sample(range(n), 3), i)} for i in range(n)}
    return rows, list(range(n)), {i: entry(generator) for i in rows if generator.random() < 0.7}


def dense_solution(rows, columns, right):
    matrix = fmpq_mat([[row.get(j, 0) for j in columns] for row in rows.values()])
    return matrix.solve(fmpq_mat([[right.get(i, 0)] for i in rows])).entries()


@pytest.mark.parametrize("scale", [0, 1, fmpq(10**400, 7), fmpq(3, 10**400)], ids=["0", "1", "huge", "tiny"])
@pytest.mark.parametrize("kind", ENTRIES)
def test_lifting(kind, scale):
    rows, columns, right = system(20, ENTRIES[kind])
    right = {i: value * scale for i, value in right.items()}
    numerators, denominator = lift(rows, columns, right)
    assert [fmpq(top, denominator) for top in numerators] == dense_solution(rows, columns, right)


def test_lifting_finds_a_denominator_that_its_mixture_cancels():
    numerators, denominator = lift({0: {0: fmpq(3)}, 1: {1: fmpq(3)}}, [0, 1], {0: fmpq(1), 1: fmpq(1)})
    assert (numerators, denominator) == ([1, 1], 3)


def test_lifting_gives_up_where_float64_fails():
    hilbert = {i: {j: fmpq(1, i + j + 1) for j in range(20)} for i in range(20)}
    assert lift(hilbert, list(range(20)), {0: fmpq(1)}) is None
    assert lift({0: {0: fmpq(1), 1: fmpq(1)}, 1: {}}, [0, 1], {0: fmpq(1)}) is None


@pytest.mark.parametrize("work", [0, 400, 10**9])
@pytest.mark.parametrize("few_rows", [0, 150])
@pytest.mark.parametrize("gap", [1, fmpq(1, 10**40), 0], ids=["regular", "nearly singular", "singular"])
def test_every_route_solves_or_shows_a_singular_matrix(monkeypatch, work, few_rows, gap):
    for name, value in {"_FIRST_WORK": work, "_WORK_PER_ENTRY": 0, "_FEW_ROWS": few_rows}.items():
        monkeypatch.setattr(equations, name, value)
    rows, columns, right = system(60, ENTRIES["full-precision floats"])
    rows[100] = {j: value for j in columns if (value := rows[101].get(j, 0) + gap * rows[100].get(j, fmpq()))}
    solver, cost = equations.Equations(rows, columns), {j: fmpq(j, 7) for j in columns}
    (x, x_scale), (y, y_scale) = solver.solve(right), solver.solve(cost, transpose=True)
    if gap:
        assert all(dot(row, x) == right.get(i, 0) * x_scale for i, row in rows.items())
        assert all(dot(column, y) == cost[j] * y_scale for j, column in transposed(rows, columns).items())
    else:
        assert len(solver.factors.pivots) == 59


@pytest.mark.parametrize("is_singular", [False, True])
def test_independent_blocks_keep_their_own_denominators(monkeypatch, is_singular):
    monkeypatch.setattr(equations, "_FIRST_WORK", 0)
    monkeypatch.setattr(equations, "_WORK_PER_ENTRY", 0)
    rows, right = {}, {}
    for k in range(0, 24, 6):
        block, _, side = system(6, ENTRIES["full-precision floats"], seed=k)
        rows |= {i + k: {j + k: value for j, value in row.items()} for i, row in block.items()}
        right |= {i + k: value for i, value in side.items()}
    if is_singular:
        rows[122] = rows[123]
    solver = equations.Equations(rows, list(range(24)))
    x, denominator = solver.solve(right)
    assert (denominator, solver.is_singular) == (1, is_singular)
    assert (solver.factors is not None) == is_singular
    if not is_singular:
        assert [x.get(j, 0) for j in range(24)] == dense_solution(rows, list(range(24)), right)
