"""Scalings as users write them, and their runs in mpmath, which share nothing with the product."""

from fractions import Fraction
from functools import partial
from itertools import count

import mpmath
import numpy as np

DIGITS = 150


def bfgs(H, x, s):
    return H + np.outer(x, x) / (x @ s) - np.outer(H @ s, H @ s) / (s @ H @ s)


def dfp(H, x, s):
    P = np.eye(len(x)) - np.outer(x, s) / (x @ s)
    return P @ H @ P.T + np.outer(x, x) / (x @ s)


def damped(weight, update=bfgs):
    def scaling(x, s, previous):
        identity = np.eye(len(x))
        return update(identity if previous is None else weight * previous + (1 - weight) * identity, x, s)

    return scaling


def regularised(shift, power=1):
    return lambda x, s, previous: bfgs(np.diag((x / s) ** power + shift), x, s)


def real(value):
    return mpmath.mpf(Fraction(value).numerator) / Fraction(value).denominator


def reals(values):
    return np.vectorize(real, otypes=[object])(np.array(values, dtype=object))


def solve(M, B):
    return np.array((mpmath.matrix(M.tolist()) ** -1 * mpmath.matrix(B.tolist())).tolist(), dtype=object)


def newton(A, H, r):
    d_s = A.T @ solve(A @ H @ A.T, (A @ r)[:, None])[:, 0]
    return r - H @ d_s, d_s


def run(A, x0, s0, tau, scaling):
    """(iteration, x, s, H, α), at the caller's precision."""
    A, x, s, H = reals(A), reals(x0), reals(s0), None
    for iteration in count(1):
        H = scaling(x, s, H)
        d_x, d_s = newton(A, H, -x)
        alpha = real(tau) * min(z / -d for z, d in zip([*x, *s], [*d_x, *d_s], strict=True) if d < 0)
        yield iteration, x, s, H, alpha
        x, s = x + d_x * alpha, s + d_s * alpha


def run_direction(A, x0, s0, tau, direction, separate):
    """Like `run`, with None for H and the longer of the two steps."""
    A, x, s = reals(A), reals(x0), reals(s0)
    for iteration in count(1):
        d_x, d_s = direction(x, s, partial(newton, A))
        steps = [
            min([1, *(real(tau) * z / -d for z, d in zip(*pair, strict=True) if d < 0)])
            for pair in ((x, d_x), (s, d_s))
        ]
        primal, dual = steps if separate else [min(steps)] * 2
        yield iteration, x, s, None, max(primal, dual)
        x, s = x + d_x * primal, s + d_s * dual


def gaps(A, x0, s0, tau, method, most=2000, steps=None, least=1e-25):
    """As Fractions, until the steps or the gap have all but vanished."""
    found = []
    with mpmath.workdps(DIGITS):
        points = run_direction(A, x0, s0, tau, method, steps == "separate") if steps else run(A, x0, s0, tau, method)
        for iteration, x, s, _, alpha in points:
            found.append(Fraction(*mpmath.libmp.to_rational((x @ s)._mpf_)))
            if alpha < 1e-25 or found[-1] < least or iteration == most:
                return found
