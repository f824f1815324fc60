"""Vectors over one denominator, against plain Fractions."""

import random
from fractions import Fraction

import pytest

from certify.audit import Invalid
from certify.audit.exact import Matrix, Scaled, combine, dot, reduced, scaled


def draw(rng, length):
    return [Fraction(rng.randint(-3, 3), rng.randint(1, 6)) for _ in range(length)]


def unreduced(values):
    return Scaled([int(840 * value) for value in values], 840)


@pytest.mark.parametrize("seed", range(20))
def test_it_reads_like_a_list(seed):
    u, v = (draw(random.Random(seed + k), 1 + (seed + k) % 4) for k in (0, 1))
    a = unreduced(u)
    assert (len(a), list(a), reduced(a), a[-1], list(a[1:])) == (len(u), u, u, u[-1], u[1:])
    assert list(a + v) == list(u + scaled(v)) == list(a + scaled(v)) == u + v
    assert u == a == scaled(u)
    assert [a == other for other in ([*u, 0], u[:-1], [*u[:-1], u[-1] + 1], [u[0] - 1, *u[1:]], None)] == [False] * 5


@pytest.mark.parametrize(("tops", "zero"), [([], True), ([0, 0], True), ([0, 1], False), ([-1, 1], False)])
def test_zero(tops, zero):
    assert Scaled(tops, 5).is_zero() == zero


@pytest.mark.parametrize("seed", range(20))
def test_sums_and_products(seed):
    rng = random.Random(seed)
    u, v, y, (a, b), rows = draw(rng, 4), draw(rng, 4), draw(rng, 3), draw(rng, 2), [draw(rng, 4) for _ in range(3)]
    A = Matrix.of([[(j, 7 * entry) for j, entry in enumerate(row) if entry] for row in rows], 4, 7)

    def inner(u, v):
        return sum(i * j for i, j in zip(u, v, strict=True))

    assert dot(unreduced(u), v) == inner(u, v)
    assert list(combine((a, unreduced(u)), (b, v))) == [a * i + b * j for i, j in zip(u, v, strict=True)]
    assert list(A.times(unreduced(u))) == [inner(row, u) for row in rows]
    assert list(A.transposed_times(unreduced(y))) == [inner(column, y) for column in zip(*rows, strict=True)]
    assert A.dense() == rows


@pytest.mark.parametrize("count", [2, 4])
def test_a_matrix_needs_one_value_for_each_place(count):
    with pytest.raises(Invalid, match="where 3 are needed"):
        Matrix([[0, 1], [1]], [1] * count, 2)
