"""Each scaling against its formula as the thesis or the textbooks write it."""

from fractions import Fraction

import numpy as np
import pytest
import sympy

from certify.arithmetic import by_name
from certify.methods.families import broyden_update, first_order_update, second_order_scaling

X, S = [1, 2, 5, 3], [4, 1, 1, 2]
H0 = sympy.Matrix([[3, 1, 0, 0], [1, 2, 1, 0], [0, 1, 4, -1], [0, 0, -1, 1]])
x, s = sympy.Matrix(X), sympy.Matrix(S)


def exactly(scaling, previous=H0, x=X, s=S):
    with by_name("exact") as arithmetic:
        H = arithmetic.stack(arithmetic.vector(Fraction(str(h)) for h in row) for row in previous.tolist())
        result = scaling(arithmetic, arithmetic.vector(x), arithmetic.vector(s), H)
    return sympy.Matrix([[sympy.Rational(str(entry)) for entry in row] for row in result])


def theorem_4_1(H, sign):
    """As printed when the sign is 1."""
    xt, st = s.applyfunc(lambda v: 1 / v), x.applyfunc(lambda v: 1 / v)
    mu, mut = x.dot(s) / 4, xt.dot(st) / 4
    Hs, Hst = H * s, H * st
    first = mut * x * x.T + mu * xt * xt.T + sign * (x * xt.T + xt * x.T)
    second = st.dot(Hst) * Hs * Hs.T + s.dot(Hs) * Hst * Hst.T + sign * st.dot(Hs) * (Hs * Hst.T + Hst * Hs.T)
    return H + first / (4 * (mu * mut - 1)) - second / (s.dot(Hs) * st.dot(Hst) - st.dot(Hs) ** 2)


@pytest.mark.parametrize("phi", [Fraction(0), Fraction(1), Fraction(2, 7)])
def test_the_broyden_class_mixes_update_3_9_and_dfp(phi):
    projector = sympy.eye(4) - x * s.T / x.dot(s)
    dfp = projector * H0 * projector.T + x * x.T / x.dot(s)
    bfgs = H0 + x * x.T / x.dot(s) - H0 * s * s.T * H0 / s.dot(H0 * s)
    assert exactly(broyden_update(phi)) == (1 - sympy.Rational(phi)) * bfgs + sympy.Rational(phi) * dfp


def test_the_first_order_update_is_the_corrected_theorem_and_not_the_printed_one():
    assert exactly(first_order_update) == theorem_4_1(H0, -1) != theorem_4_1(H0, 1)


def test_the_diagonal_scaling_is_its_own_first_order_update():
    diagonal = sympy.diag(*(a / b for a, b in zip(x, s, strict=True)))
    assert exactly(first_order_update, diagonal) == diagonal


@pytest.mark.parametrize("name", ["exact", "ball", "interval", "float"])
@pytest.mark.parametrize("scaling", [first_order_update, second_order_scaling(Fraction(2), Fraction(1), Fraction(0))])
def test_the_central_path_divides_by_nothing(name, scaling):
    with by_name(name) as arithmetic:
        point = arithmetic.vector([Fraction(1, 3), 7, Fraction(1, 10)]), arithmetic.vector([3, Fraction(1, 7), 10])
        H = [[float(arithmetic.midpoint(entry)) for entry in row] for row in scaling(arithmetic, *point, None)]
    np.testing.assert_allclose(H, np.diag([1 / 9, 49, 1 / 100]), rtol=1e-15)


@pytest.mark.parametrize("distance", [1e-4, 1e-8, 1e-12, 1e-14, 1e-16])
def test_float64_stays_in_the_set_beside_the_central_path(distance):
    x = np.array([0.3, 7, 2, 11])
    s = (1 + distance * np.array([1, -2, 0.5, 3])) / x
    with by_name("float") as arithmetic:
        H = first_order_update(arithmetic, x, s, np.array(H0, dtype=float))
    np.testing.assert_allclose([H @ s, H @ (1 / x)], [x, 1 / s], rtol=1e-12)
    assert np.linalg.eigvalsh(H).min() > 1e-3


def test_the_second_order_scaling_is_the_construction_with_roots_and_eigenvectors():
    from scipy.linalg import null_space

    u, v = np.array(X, dtype=float), np.array(S, dtype=float)
    mu = u @ v / 4
    reach = 3 * (4 * (mu * np.mean(1 / (u * v)) - 1) + 1) / mu
    expected = np.diag(u / v)
    for weight, bound in ((0.25, reach * u * u - u / v), (-0.75, u / v - 1 / (reach * v * v))):
        root = np.diag(np.sqrt(bound))
        U = null_space(np.array([root @ v, root @ (1 / u)]))
        expected += weight * root @ U @ U.T @ root
    H = exactly(second_order_scaling(Fraction(3), Fraction(1, 4), Fraction(3, 4)))
    np.testing.assert_allclose(np.array(H, dtype=float), expected, atol=1e-12)
