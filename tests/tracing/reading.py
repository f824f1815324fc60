"""A function's formula, and its value by each of three readers: NumPy, the printed statements and the auditor."""

import json
from fractions import Fraction

import numpy as np

from certify.audit.forms import Arithmetic
from certify.audit.formula import FORMULA, defined, values
from certify.audit.orders import numbers
from certify.audit.reading import read
from certify.serialising import serialise
from certify.tracing import tracer
from certify.tracing.calls import UserFunction
from certify.tracing.comparison import compare
from certify.tracing.formula import FLOATS, Method, value
from certify.tracing.notation import statements


def arguments(seed, n=3):
    rng = np.random.default_rng(seed)
    return rng.uniform(0.5, 2, n), rng.uniform(0.5, 2, n), rng.uniform(0, 1, (n, n)) + 3 * np.eye(n)


def trace(function, x, s, previous, A=None):
    user = UserFunction(function, A)
    formula = tracer.trace(user, x, s, previous)
    assert compare(user, formula, x, s, previous, "there")
    return formula


def in_floats(formula, x, s, previous, A=None):
    return value(formula, {"x": x[:, None], "s": s[:, None], "previous": previous, "A": A}, FLOATS)


def as_audited(formula, x, s, previous):
    arithmetic, given = Arithmetic(30, Fraction()), {"x": x[:, None], "s": s[:, None], "previous": previous}
    lines = read(FORMULA, json.loads(serialise(Method(formula, ()).section()))["scaling"]["first"])
    inputs = {name: numbers((map(Fraction, row) for row in M), arithmetic) for name, M in given.items()}
    return np.array([[float(entry.range.low) for entry in row] for row in defined(values(lines, inputs, None)[-1])])


def read_back(formula, x, s, previous, A=None):
    """The printed statements, run as NumPy."""

    def pick(places, *matrices):
        return np.concatenate([np.ravel(M) for M in matrices])[np.array(places)]

    def newton(H, r):
        d_s = A.T @ np.linalg.solve(A @ H @ A.T, A @ r)
        return np.vstack([r - H @ d_s, d_s])

    def update(M, b, phi):
        m, g = M @ names["s"], x @ s
        y = names["x"] / g - m / (s @ m)
        return M - m @ m.T / (s @ m) + b * np.outer(x, x) / g + phi * (s @ m) * y @ y.T

    names = vars(np) | {"solve": np.linalg.solve, "pick": pick, "newton": newton, "update": update, "gap": x @ s}
    names |= {"x": x[:, None], "s": s[:, None], "previous": previous, "I": np.eye(len(x))}
    names["Fraction"] = lambda text: float(Fraction(text))
    with np.errstate(all="ignore"):
        exec("\n".join(statements(formula, len(x))), names)
    return names["H" if A is None else "d"]
