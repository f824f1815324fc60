"""Algorithm 3.3 straight from the thesis, sharing nothing with the product. It runs on Fractions or mpmath floats."""

import random
from fractions import Fraction
from itertools import islice

import mpmath
import numpy as np

from certify import Problem

THESIS = [[-4, 1, -11, 11], [-16, 3, 12, 0]], [1, 1, 1, 1], [1, 1, 1, 1]


def array(values, convert=Fraction):
    return np.vectorize(convert, otypes=[object])(np.array(values, dtype=object))


def solve(M, b):
    rows = np.column_stack([M, b])
    for k in range(len(b)):
        rows[k] = rows[k] / rows[k, k]
        for i in range(len(b)):
            if i != k:
                rows[i] = rows[i] - rows[k] * rows[i, k]
    return rows[:, -1]


def direction(A, H, x):
    d_s = -A.T @ solve(A @ H @ A.T, A @ x)
    return -x - H @ d_s, d_s


def update(H, x, s):
    return H + np.outer(x, x) / (x @ s) - np.outer(H @ s, H @ s) / (s @ H @ s)


def longest(z, d):
    return min(a / -b for a, b in zip(z, d, strict=True) if b < 0)


def run(A, x0, s0, tau, convert=Fraction):
    """(x, s, H, d_x, d_s, α) at iterations 1, 2, 3, …"""
    A, x, s, H = (array(part, convert) for part in (A, x0, s0, np.eye(len(x0), dtype=int).tolist()))
    while True:
        H = update(H, x, s)
        d_x, d_s = direction(A, H, x)
        alpha = convert(tau) * longest([*x, *s], [*d_x, *d_s])
        yield x, s, H, d_x, d_s, alpha
        x, s = x + d_x * alpha, s + d_s * alpha


def limit(A, x0, s0, tau, digits=30):
    """[xᵀs, *x, *s], as Fractions, once the steps are below 10^-digits. It is a float run, and only a yardstick."""

    def convert(value):
        return mpmath.mpf(Fraction(value).numerator) / Fraction(value).denominator

    with mpmath.workdps(2 * digits + 60):
        for x, s, *_, alpha in islice(run(A, x0, s0, tau, convert), 20_000):
            if alpha < convert(tau) / 10**digits:
                return [Fraction(*mpmath.libmp.to_rational(value._mpf_)) for value in (x @ s, *x, *s)]
    raise AssertionError("the run did not stall")


def random_data(seed, most=6, central=False):
    """Dense integer data, with rows that are independent."""
    rng = random.Random(seed)
    while True:
        n = rng.randint(3, most)
        A = [[rng.randint(-9, 9) for _ in range(n)] for _ in range(rng.randint(1, n - 1))]
        x0, s0 = ([1 if central else rng.randint(1, 9) for _ in range(n)] for _ in range(2))
        if np.linalg.matrix_rank(np.array([*A, s0])) == len(A) + 1 and any(np.array(A) @ x0):
            return A, x0, s0


def random_problem(seed, most=6, central=False):
    return Problem(*random_data(seed, most, central))
