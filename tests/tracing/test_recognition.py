"""However a method is spelt, it gets the shape that the theorem needs, and never becomes another function."""

from fractions import Fraction

import numpy as np
import pytest

from certify.tracing.calls import UserFunction
from certify.tracing.formula import Method
from certify.tracing.notation import statements
from certify.tracing.recognition import recognised
from tests.scalings import bfgs, dfp
from tests.tracing.reading import arguments, in_floats, read_back, trace

A = np.array([[1.0, 2, -1, 3], [0, 1, 4, -2]])


def shape_of(function, A=None):
    """The printed form, which must have the function's values."""
    x, s, H = arguments(0, 4)
    formula = trace(function, x, s, H if A is None else None, A)
    method = recognised(Method(formula, formula, None if A is None else "common"), 4)
    if method is None:
        return None
    for point in (arguments(seed, 4) for seed in range(1, 9)):
        expected = UserFunction(function, A).at(*point)
        assert in_floats(method.later, *point, A) == pytest.approx(expected, 1e-9)
        assert read_back(method.later, *point, A) == pytest.approx(expected, 1e-9)
    return "; ".join(statements(method.later, 4))


def by_entries(x, s, previous):
    d, n = x * x, len(x)
    curvature, gap = sum(d[i] * s[i] ** 2 for i in range(n)), sum(x * s)
    return [
        [(i == j) * d[i] - d[i] * s[i] * d[j] * s[j] / curvature + x[i] * x[j] / gap for j in range(n)]
        for i in range(n)
    ]


def in_the_scaled_space(x, s, previous):
    T, v = np.diag(np.sqrt(x / s)), np.sqrt(x * s)
    return T @ (np.eye(4) + np.outer(v, v) / (v @ v)) @ T / 2


def falling_back(x, s, previous):
    if x[0] > 1:
        return np.diag(x / s)
    return dfp(np.diag(x), x, s)


def weights_apart(x, s, previous):
    if x[0] > 1:
        return bfgs(np.diag(x), x, s)
    return dfp(np.diag(x), x, s)


@pytest.mark.parametrize(
    ("function", "printed"),
    [
        (lambda x, s, H: np.diag(x) @ np.linalg.inv(np.diag(s)), "H = diagflat(x / s)"),
        (lambda x, s, H: bfgs(np.diag(x / s), x, s), "H = diagflat(x / s)"),
        (lambda x, s, H: (np.diag(x / s) + np.outer(x, x) / (x @ s)) / 2, "H = update(diagflat(0.5 * (x / s)), 1, 0)"),
        (lambda x, s, H: dfp(np.diag(np.sqrt(x)), x, s), "H = update(diagflat(sqrt(x)), 1, 1)"),
        (lambda x, s, H: (3 * bfgs(np.diag(x), x, s) + dfp(np.diag(x), x, s)) / 4, "H = update(diagflat(x), 1, 0.25)"),
        (lambda x, s, H: bfgs(np.diag(x / np.mean(x * s)), x, s), "H = update(diagflat(x / (0.25 * gap)), 1, 0)"),
        (lambda x, s, H: bfgs(np.diag(np.maximum(x, s)), x, s), "H = update(diagflat(maximum(x, s)), 1, 0)"),
        (in_the_scaled_space, "H = update(diagflat(0.5 * (x / s)), 1, 0)"),
        (lambda x, s, H: np.diag(np.sqrt(4 * x * x) / s), "H = diagflat(sqrt(4 * x * x) / s)"),
        (lambda x, s, H: bfgs(np.diag(x), x, s) + (np.sqrt((x[0] - 1e-9) ** 2) - (x[0] - 1e-9)), None),
        (by_entries, "H = update(diagflat(x**2), 1, 0)"),
        (falling_back, "H = update(diagflat(where(x[0, 0] - 1 > 0, x / s, x)), 1, 1)"),
        (weights_apart, None),
        (lambda x, s, H: bfgs(H, x, s), None),
        (lambda x, s, H: bfgs(np.diag(x), x, s) + 1e-300 * np.outer(s, s), None),
        (lambda x, s, H: bfgs(np.diag(x), x, s) + np.maximum(x[0] - 1e9, 0), None),
        (lambda x, s, H: bfgs(np.diag(x), x, s) + np.sqrt(x[0] * x[0]) - x[0] * np.sign(x[1] - 1e-9), None),
        (lambda x, s, H: bfgs(np.diag(x), x, s) + np.eye(4, k=-3), None),
    ],
)
def test_scalings(function, printed):
    assert shape_of(function) == printed


def test_float_weights_that_miss_1_are_found_exactly():
    def scaling(x, s, previous):
        return 0.3 * np.diag(x / s) + 0.7 * np.outer(x, x) / (x @ s)

    formula = trace(scaling, *arguments(0, 4))
    [(b, phi)] = recognised(Method(formula, formula), 4).later[-1].rows
    assert (b, phi) == (Fraction(0.3) + Fraction(0.7), 0) != (1, 0)


def test_a_path_with_no_result_still_has_none():
    def scaling(x, s, previous):
        if x[0] > 3:
            raise ValueError
        return bfgs(np.diag(x), x, s)

    formula, (x, s, H) = trace(scaling, *arguments(0, 4)), arguments(1, 4)
    method = recognised(Method(formula, formula), 4)
    assert method.later[-1].op == "update"
    assert np.isfinite(in_floats(method.later, x, s, H)).all()
    assert np.isnan(in_floats(method.later, x + 3, s, H)).all()


def in_two_solves(x, s, newton):
    affine, centring = newton(np.diag(x / s), -x), newton(np.diag(x) / s, np.mean(x * s) / s)
    return [a + c / 2 for a, c in zip(affine, centring, strict=True)]


def with_two_matrices(x, s, newton):
    return np.add(newton(np.diag(x / s), -x), newton(np.diag(x), 1 / s))


def with_two_lengths(x, s, newton):
    d_x, d_s = newton(np.diag(x / s), -x)
    return d_x, d_s / 2


CENTRED = "d = newton(diagflat(x / s), 0.125 * (gap / s) - x)"


@pytest.mark.parametrize(
    ("function", "printed"),
    [
        (lambda x, s, newton: newton(np.diag(x / s), (x @ s / 8 - x * s) / s), CENTRED),
        (in_two_solves, CENTRED),
        (lambda x, s, newton: newton(np.diag(x / s), -x), "d = newton(diagflat(x / s), 0 * ones((4, 1)) - x)"),
        (
            lambda x, s, newton: newton(np.diag(x), (x.min() - x * s) / s) if x[0] > 0 else None,
            "d = newton(diagflat(x)",
        ),
        (with_two_matrices, None),
        (with_two_lengths, None),
    ],
)
def test_directions(function, printed):
    found = shape_of(function, A)
    assert found is None if printed is None else printed in found
