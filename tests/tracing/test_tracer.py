"""Functions as users write them trace to formulas with the same values, and the rest are refused by line."""

import argparse
import array
import functools
import gc
import inspect
import itertools
import logging
import math
import random
import sys
import threading
import time
from fractions import Fraction

import numpy as np
import pytest
import scipy.linalg
from numpy import eye, zeros
from scipy import sparse

from certify import InputError
from certify.runs.user_scaling import call
from certify.tracing.calls import UserFunction
from certify.tracing.comparison import compare
from certify.tracing.formula import Method
from certify.tracing.notation import statements
from tests.audit.documents import audit, sample
from tests.scalings import bfgs, damped, dfp
from tests.tracing.reading import arguments, as_audited, in_floats, read_back, trace

N = 3
WEIGHTS = np.array([1.0, 2.5, 0.1])
SPARSE = sparse.diags_array(WEIGHTS, format="csr")


def in_place(x, s, H):
    M = np.eye(len(x))
    same = M
    M += np.outer(x, x)
    M /= x @ s
    M[0, 1] -= s[2]
    M[1:, :2] *= H[:2, 1:]
    np.multiply(M, 2, out=M)
    x /= s
    return same + x


def by_entries(x, s, H):
    M, total = np.zeros((N, N)), 0
    for i in range(N):
        total += x[i] * s[i]
        for j in range(N):
            M[i, j] = H[j, i] * x[i] / math.sqrt(s[j]) + (i == j)
    return M / total


def through_views(x, s, H):
    M = zeros((N, N), dtype=float)
    row = M[1]
    row += x
    M.T[0] = s
    M.flat[8] = x[0]
    np.fill_diagonal(H, x)
    H[np.triu_indices(N, 1)] = 0
    return M + H + eye(N)


def constants_first(x, s, H):
    M = np.identity(N) * np.exp(np.ones(N)) + np.linalg.inv(np.eye(N) + 1)
    np.fill_diagonal(M, 2.0)
    M[0, 0] = x[0] if M.max() > 1 else 0
    K = np.empty((N, N))
    K[:] = np.linalg.eigh(np.eye(N))[1] * s
    return M + K + np.full((N, N), x[1]) + np.ones(N).astype(int)


def on_a_copy_of_a_global(x, s, H):
    M = np.diag(WEIGHTS).copy() + WEIGHTS
    M += H
    return M


LOGGER = logging.getLogger(__name__)


def printing(x, s, H):
    LOGGER.warning("called")
    print(x, f"{x @ s:.3e}")
    return H


@functools.cache
def cached_identity(n):
    return np.eye(n)


class Weighted:
    def __init__(self, weight):
        self.weight = weight

    def __call__(self, x, s, H):
        return self.weight * H


TRACEABLE = {
    "bfgs": damped(0.3),
    "dfp": damped(0.7, dfp),
    "powers": lambda x, s, H: np.diag(x**2 + s**-3 + x**0.5 + (x / s) ** 0.9 + s**-1.75 + x**0 + s**1 + np.square(x)),
    "more powers": lambda x, s, H: np.diag(np.power(x, [1, 2, 0.5]) + np.reciprocal(s) - x[0] ** Fraction(1, 3)) * -H,
    "sums": lambda x, s, H: H * x.sum() + sum(s) + np.mean(x * s) + H.mean(0) + H.sum(axis=1) + np.trace(H) + H.trace(),
    "kept axes": lambda x, s, H: H.sum(1, keepdims=True) / np.sum(H) + H.sum(-1) + H.sum(keepdims=True) + H.mean(),
    "products": lambda x, s, H: H * np.prod(x) + np.cumsum(s) + np.average(x) + np.var(s) + np.kron(x[:, None], s),
    "dots": lambda x, s, H: (
        np.dot(H, H.T) * x.dot(s) + H.dot(x) + np.inner(x, s) + np.dot(2, s) + s @ H + np.vdot(x, s)
    ),
    "einsum": lambda x, s, H: np.einsum("i,j->ij", x, s) + np.multiply.outer(s, x) + np.subtract.outer(x, s),
    "broadcasts": lambda x, s, H: x[:, None] * H / s[None, :] + x.reshape(-1, 1) @ s.reshape(1, -1) + H * WEIGHTS,
    "three axes": lambda x, s, H: (H[:, :, None] * H[None, :, :]).sum(axis=1),
    "solves": lambda x, s, H: np.linalg.solve(H, np.outer(x, s)) + np.linalg.inv(H) * np.linalg.solve(H, s),
    "solve by a constant": lambda x, s, H: np.linalg.solve(np.diag(WEIGHTS), H) + np.linalg.matrix_power(H, 3),
    "scipy solves": lambda x, s, H: (
        scipy.linalg.inv(H) + scipy.linalg.solve(H, x, assume_a="pos") + scipy.linalg.solve(H, s)
    ),
    "norms": lambda x, s, H: H / np.linalg.norm(H) * np.linalg.norm(x - s, 2) + np.linalg.norm(H, axis=0),
    "indices": lambda x, s, H: (
        H[::-1][:, [2, 0, 0]] + np.diag(np.diag(H)) + np.tril(H) + np.diag(x[:2], 1) + np.roll(s, 1)
    ),
    "masks": lambda x, s, H: np.where(np.eye(N, dtype=bool), x, H) + x[WEIGHTS > 2] + x[:0].sum(),
    "stacks": lambda x, s, H: np.vstack([x, s, x]) + np.block([[H[:2, :2], x[:2, None]], [s[None, :]]]),
    "lists": lambda x, s, H: [[x[0], 0, 1], [0, s[1], 0.5], [H[0][1], Fraction(1, 4), x[2] / s[2]]],
    "conversions": lambda x, s, H: np.asarray(H, dtype=float) * np.array([a / b for a, b in zip(x, s, strict=True)]),
    "types": lambda x, s, H: np.eye(N, dtype=x.dtype) * x.astype(float) + np.zeros_like(H) + np.ones_like(x) / 2,
    "fractions": lambda x, s, H: (
        Fraction(1, 3) * H + np.eye(N, dtype=object) * Fraction(1, 10) + np.float32(0.1) * x[0]
    ),
    "sparse": lambda x, s, H: sparse.diags(x / s),
    "sparse sums": lambda x, s, H: (sparse.diags_array(x / s) + sparse.eye_array(N) / 10).tocsr() @ H,
    "sparse products": lambda x, s, H: (sparse.diags(x) * sparse.diags([s, s[:2]], [0, -1]) * 2).toarray() * H,
    "a sparse global": lambda x, s, H: sparse.diags_array(x / s) + SPARSE / 10,
    "a constant": lambda x, s, H: np.eye(N),
    "a seeded generator": lambda x, s, H: H * np.random.default_rng(1).random(),
    "a cache": lambda x, s, H: bfgs(cached_identity(len(x)), x, s),
    "an object": Weighted(0.5),
    "a partial": functools.partial(lambda weight, x, s, H: weight * H, 2),
    **{f.__name__: f for f in (in_place, by_entries, through_views, constants_first, on_a_copy_of_a_global, printing)},
}


@pytest.mark.parametrize("function", TRACEABLE.values(), ids=TRACEABLE)
def test_the_formula_and_its_printed_form_have_the_value_of_the_function_elsewhere(function):
    formula, (x, s, H) = trace(function, *arguments(0)), arguments(1)
    expected = call(function, *arguments(1)).astype(float)
    assert in_floats(formula, x, s, H) == pytest.approx(expected, 1e-12)
    assert read_back(formula, x, s, H) == pytest.approx(expected, 1e-12)
    assert as_audited(formula, x, s, H) == pytest.approx(expected, 1e-12)


def test_a_formula_prints_as_it_was_written():
    first, later = Method.stated_in(audit(sample("jamming-memory")).conclusion).formulas
    update = "x @ x.T / (x.T @ s) - t2 @ t2.T / (s.T @ t2)"
    assert statements(later, 4) == ["t1 = (previous + I) / 2", "t2 = t1 @ s", f"H = t1 + {update}"]
    assert "previous" not in "".join(statements(first, 4))


@pytest.mark.parametrize(
    ("function", "printed"),
    [
        (lambda x, s, H: np.diag((x / s) ** 0.9), "diagflat((x / s)**0.9)"),
        (lambda x, s, H: np.sqrt(H * H), "sqrt(previous**2)"),
        (lambda x, s, H: H - (H.T - 0.1), "previous - (previous.T - 0.1)"),
        (lambda x, s, H: H @ (np.eye(N) / 10), "previous @ (0.1 * I)"),
        (lambda x, s, H: H * Fraction(1, 10), "previous * Fraction('0.1')"),
    ],
)
def test_no_printed_formula_differs_in_meaning(function, printed):
    assert statements(trace(function, *arguments(0)), N) == [f"H = {printed}"]


def test_a_float_constant_is_the_binary_number_that_a_run_uses():
    [constant] = (line.rows for line in trace(lambda x, s, H: H * 0.1, *arguments(0)) if line.rows)
    assert constant == ((Fraction(0.1),),) != ((Fraction(1, 10),),)


def test_a_fraction_of_an_exact_identity_is_exact():
    formula = trace(lambda x, s, H: H + Fraction(1, 10) * np.eye(N, dtype=object), *arguments(0))
    assert statements(formula, N) == ["H = previous + Fraction('0.1') * I"]


# Each of these is at fault on the line that says so.
CALLS, MEMORY, COUNTER, GENERATOR = [0], {}, itertools.count(), np.random.default_rng(0)


def swallowing(x, s, H):
    try:
        scale = int(x[0])  # here
    except BaseException:
        scale = 1
    return H * scale


def counting(x, s, H):
    CALLS[0] += 1  # here
    return H if CALLS[0] < 1000 else 2 * H


def remembering(x, s, H):
    old = MEMORY.get("x", x)
    MEMORY["x"] = x
    return H * old  # here


def with_a_default(x, s, H, history=[]):  # noqa: B006
    history.append(1)  # here
    return H


def in_a_helper(x, s, H):
    def weight():
        return min(next(COUNTER), 1)  # here

    return H * weight()


def closing_over():
    calls = 0

    def scaling(x, s, H):
        nonlocal calls
        calls += 1  # here
        return H

    return scaling


class Counting:
    calls = 0

    def scaling(self, x, s, H):
        M = 2 * H
        type(self).calls += 1  # here
        return M


class Settings(dict):
    calls = 0


OPTIONS, SETTINGS, BUFFER = argparse.Namespace(calls=0), Settings(), array.array("i", [0])
SCHEDULE, CYCLE = (k < 999 for k in itertools.count()), {"weights": itertools.cycle([1] * 999 + [2])}


def in_a_library_object(x, s, H):
    OPTIONS.calls += 1  # here
    return H


def in_a_subclass(x, s, H):
    SETTINGS.calls += 1  # here
    return H


def in_a_buffer(x, s, H):
    BUFFER[0] += 1  # here
    return H


def by_type(x, s, H):  # here
    return H if x.dtype == object else 1.000001 * H


def raising(x, s, H):
    return H[7]  # here


FLOAT, STATE = "plain float", "hidden state or randomness"
REFUSED = [
    (lambda x, s, H: H * math.exp(x[0]), FLOAT),  # here
    (lambda x, s, H: H * round(x[0]), FLOAT),  # here
    (lambda x, s, H: H.astype(np.float32), FLOAT),  # here
    (swallowing, FLOAT),
    (lambda x, s, H: np.exp(H), "np.exp cannot be traced"),  # here
    (lambda x, s, H: H // 1, "np.floor_divide cannot be traced"),  # here
    (lambda x, s, H: np.linalg.cholesky(H), "cholesky cannot be traced"),  # here
    (lambda x, s, H: np.linalg.eigh(H)[1], "eigh cannot be traced"),  # here
    (lambda x, s, H: scipy.linalg.expm(H), ""),  # here
    (lambda x, s, H: H * np.linalg.norm(H, 2), "norm of order 2"),  # here
    (lambda x, s, H: H * 2**x, "exponent that depends on the data"),  # here
    (lambda x, s, H: H * x**1e-300, "too near 0"),  # here
    (lambda x, s, H: H / np.inf, "not a finite real number"),  # here
    (lambda x, s, H: H * np.random.rand(), STATE),  # here
    (lambda x, s, H: H * random.random(), STATE),  # here
    (lambda x, s, H: H * GENERATOR.random(), STATE),  # here
    (lambda x, s, H: H * np.random.default_rng().random(), STATE),  # here
    *((f, STATE) for f in (counting, with_a_default, in_a_helper, closing_over(), Counting().scaling)),
    (remembering, "kept from an earlier call"),
    *((f, STATE) for f in (in_a_library_object, in_a_subclass, in_a_buffer)),
    (lambda x, s, H: H * next(SCHEDULE), STATE),  # here
    (lambda x, s, H: H * next(CYCLE["weights"]), STATE),  # here
    (lambda x, s, H: H * (np.random.default_rng().random() < 2), STATE),  # here
    (lambda x, s, H: H * (random.Random().random() < 2), STATE),  # here
    (lambda x, s, H: H * (time.time() > 0), STATE),  # here
    (by_type, "treat every type of array alike"),
    (raising, "raised IndexError"),
]


@pytest.mark.parametrize(("function", "reason"), REFUSED)
def test_a_refusal_names_the_line(function, reason):
    lines, first = inspect.getsourcelines(function)
    line = first + next(k for k, text in enumerate(lines) if "# here" in text)
    with pytest.raises(InputError) as refusal:
        trace(function, *arguments(0))
    assert f"test_tracer.py, line {line} (`" in str(refusal.value)
    assert reason in str(refusal.value)


def test_state_in_a_module_that_the_function_imports(tmp_path, monkeypatch):
    def function(x, s, H):
        import kept_count

        kept_count.calls += 1
        return H

    (tmp_path / "kept_count.py").write_text("calls = 0")
    monkeypatch.setattr(sys, "path", [*sys.path, str(tmp_path)])
    with pytest.raises(InputError, match=r"`kept_count.calls \+= 1`.*hidden state"):
        trace(function, *arguments(0))


def test_a_function_that_has_changed_since_its_trace_is_caught():
    weighted = Weighted(0.5)
    formula = trace(weighted, *arguments(0))
    assert compare(UserFunction(weighted), formula, *arguments(1), "now")
    weighted.weight += 1e-9
    with pytest.raises(InputError, match="now the function gives"):
        compare(UserFunction(weighted), formula, *arguments(1), "now")


def test_numpy_is_left_as_it_was_and_other_threads_never_see_a_change():
    originals = np.eye, np.array, math.sqrt, zeros, sparse.diags

    def make(made):
        made.append(type(np.zeros(2)))

    def function(x, s, H):
        thread = threading.Thread(target=make, args=[made := []])
        thread.start()
        thread.join()
        return H * (1 if made == [np.ndarray] else np.exp(x))

    trace(function, *arguments(0))
    with pytest.raises(InputError):
        trace(lambda x, s, H: zeros(3) + np.exp(H), *arguments(0))
    assert (np.eye, np.array, math.sqrt, zeros, sparse.diags) == originals


def test_a_clock_that_the_collector_reads_is_not_the_functions():
    def scaling(x, s, previous):
        return np.diag(x / s)

    def timed(*_):
        time.perf_counter()

    expected, thresholds = trace(scaling, *arguments(0)), gc.get_threshold()
    gc.callbacks.append(timed)
    gc.set_threshold(1, 10**6, 10**6)
    try:
        assert trace(scaling, *arguments(0)) == expected
    finally:
        gc.set_threshold(*thresholds)
        gc.callbacks.remove(timed)
