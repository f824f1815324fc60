"""The check of idempotence accepts the quasi-Newton updates, and nothing that a second update would change."""

import json
import random
from collections import Counter
from fractions import Fraction

import mpmath
import numpy as np
import pytest

from certify.audit import Invalid
from certify.audit.forms import Arithmetic
from certify.audit.formula import FORMULA, inputs_at, values
from certify.audit.orders import Number
from certify.audit.reading import read
from certify.audit.words import is_idempotent
from tests.audit.formulas import PREVIOUS as H
from tests.audit.formulas import S, Term, X, bfgs, evaluate, identity, lines, term
from tests.scalings import reals

N = 3
POINT = [1, 2, 4], [3, 1, 2], [[5, 1, 0], [2, 4, 1], [1, -1, 6]]
GAP, CURVATURE, RESIDUAL = X.T @ S, S.T @ H @ S, X - H @ S
P = identity(N) - X @ S.T / GAP


def accepted(result, may_be_symmetric=False, radius=Fraction(1, 1000)):
    arithmetic, formula = Arithmetic(20, slopes=True), read(FORMULA, json.loads(json.dumps(lines(result))))
    x, s, previous = POINT
    z, M = (
        [[Number(arithmetic.between(a - radius, a + radius)) for a in row] for row in rows]
        for rows in ([[a] for a in x + s], previous)
    )
    return is_idempotent(formula, values(formula, inputs_at(z, M), None), may_be_symmetric, arithmetic)


def symmetric(M):
    return (M + M.T) / 2


UPDATES = {
    "bfgs": bfgs(H),
    "bfgs, as in textbooks": H + X @ X.T / GAP - H @ (S @ S.T) @ H / CURVATURE,
    "bfgs, by broadcasting": H + X * X.T * (1 / GAP) - (H @ S) * (H @ S).T / CURVATURE,
    "dfp": P @ H @ P.T + X @ X.T / GAP,
    "self-scaled": bfgs(GAP / CURVATURE * H),
    "scaled by a root": bfgs(Term("sqrt", GAP / CURVATURE) * H),
    "scaled only downward": bfgs(Term("min", GAP / CURVATURE * 1, 1 / (GAP / CURVATURE)) * H),
    "rank one": H + RESIDUAL @ S.T / (S.T @ S),
    "powell's symmetric": H
    + (RESIDUAL @ S.T + S @ RESIDUAL.T) / (S.T @ S)
    - S @ S.T * (RESIDUAL.T @ S) / (S.T @ S) / (S.T @ S),
    "with a guarded divisor": H + RESIDUAL @ S.T / Term("max", S.T @ S, "1e-12"),
    "with a branch that is not taken": Term("where", GAP - 1, bfgs(H), H / (GAP - GAP)),
}
OTHERS = {
    "growing": bfgs(H * (1 + Fraction(1, 10**40))),
    "damped": bfgs((H + identity(N)) / 2),
    "half an update": H + RESIDUAL @ S.T / (S.T @ S) / 2,
    "shifted divisor": H + RESIDUAL @ S.T / (S.T @ S + "1e-40"),
    "transposing": H.T,
    "entry by entry": H * identity(N) * 2,
    "broadcast sum": H + (GAP - GAP + "1e-40"),
    "row times column": bfgs(H) + (X.T * S - S.T * X) * "1e-40",
    "with a branch that is taken": Term("where", 1 - GAP, bfgs(H), H * 2),
    "with a guard that may act": H + RESIDUAL @ S.T / Term("max", S.T @ S, 14),
    "with a branch that may be taken": Term("where", GAP - 13, bfgs(H), H * 2),
}


@pytest.mark.parametrize("name", sorted(UPDATES))
def test_an_update_is_idempotent(name):
    assert accepted(UPDATES[name])


@pytest.mark.parametrize("name", OTHERS)
def test_anything_else_is_not(name):
    assert not accepted(OTHERS[name], may_be_symmetric=True)


def test_symmetry_counts_only_if_the_formula_made_the_previous_matrix():
    assert accepted(symmetric(bfgs(H)), may_be_symmetric=True)
    assert not accepted(symmetric(bfgs(H)), may_be_symmetric=False)
    assert not accepted(Term("where", GAP - 1, symmetric(bfgs(H)), H), may_be_symmetric=True)


def test_a_long_expansion_is_refused(monkeypatch):
    monkeypatch.setattr("certify.audit.forms.MAX_WORK", 10**5)
    M = (H + H.T + identity(N)) / 20
    for _ in range(6):
        M = M @ M
    with pytest.raises(Invalid, match="limit"):
        accepted(M)


def test_long_coefficients_count_as_work():
    a, b = term("10/11"), term("12/13")
    for _ in range(16):
        a, b = a * a, b * b
    total = a
    for _ in range(100):
        total = total + b
    with pytest.raises(Invalid, match="limit"):
        accepted(H + total)


def random_term(rng, kind, depth):
    """Of the kind scalar, column or matrix."""
    if depth == 0:
        return rng.choice(
            {
                "scalar": [GAP, CURVATURE, term(1), term(2)],
                "column": [X, S, H @ S, RESIDUAL],
                "matrix": [H, H.T, identity(N), P],
            }[kind]
        )

    def part(kind):
        return random_term(rng, kind, rng.randrange(depth))

    makers = [lambda: part(kind) + part(kind), lambda: part(kind) - part(kind), lambda: part(kind) * part("scalar")]
    makers += [
        lambda: part(kind) / part("scalar"),
        lambda: part(kind) * part(kind),
        lambda: part(kind) + part("scalar"),
    ]
    makers += {
        "scalar": [lambda: part("column").T @ part("column"), lambda: Term("max", part(kind), part(kind))],
        "column": [lambda: part("matrix") @ part("column")],
        "matrix": [lambda: part(kind) @ part(kind), lambda: part("column") @ part("column").T, lambda: part(kind).T],
    }[kind]
    return rng.choice(makers)()


def random_update(rng):
    u, v, M = random_term(rng, "column", 1), random_term(rng, "column", 1), random_term(rng, "matrix", 2)
    return rng.choice(
        [
            M,
            bfgs(M),
            bfgs(H * random_term(rng, "scalar", 1)),
            H + RESIDUAL @ u.T / (rng.choice([u, v]).T @ S),
            H + M @ RESIDUAL @ u.T,
        ]
    )


def test_what_is_accepted_is_idempotent_in_numbers():
    rng, outcomes = random.Random(1), Counter()
    with mpmath.workdps(60):
        x, s, previous = (reals(part) for part in POINT)
        for _ in range(200):
            result = random_update(rng)
            once = evaluate(lines(result), x, s, previous)
            twice = None if once is None else evaluate(lines(result), x, s, once)
            if twice is not None:
                outcomes[accepted(result, radius=Fraction(0)), bool(np.abs(twice - once).max() < 1e-40)] += 1
    assert outcomes[True, False] == 0
    assert min(outcomes[True, True], outcomes[False, False]) > 25
