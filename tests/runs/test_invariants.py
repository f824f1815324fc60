"""Verification accepts the algorithms, and rejects each of them spoilt by less than any float could see."""

from fractions import Fraction

import numpy as np
import pytest
from flint import fmpq

import certify
from certify.arithmetic.dense import Vector
from certify.methods.steps import fraction_of_longest
from certify.runs import attempt
from certify.runs.feasible import FeasibleSet
from certify.runs.membership import is_definite

TINY = fmpq(1, 10**70)
UNEVEN = certify.Problem([[1, 2, -1, 0, 3], [2, 1, 4, -2, 1]], [1, "1/3", 2, 5, 1], [2, 7, "0.1", 1, 1])


@pytest.mark.parametrize(
    ("algorithm", "options", "scaling_set"),
    [
        ("3.1", {"step": "ellipsoid"}, "𝒯₀"),
        ("3.1", {"arithmetic": "exact"}, "𝒯₀"),
        ("3.2", {"scaling": "dfp", "step": "potential"}, "𝒯₀"),
        ("3.3", {}, "𝒯₀"),
        ("4.1", {"scaling": "previous"}, "𝒯₁"),
        ("4.1", {"scaling": "identity", "gamma": 0}, "𝒯₁"),
        ("4.2", {}, "𝒯₂(4/3)"),
        ("4.2", {"scaling": "perturbed", "lambda_plus": 1, "lambda_minus": 0, "precision": 32}, "𝒯₂(2)"),
        ("4.2", {"scaling": "perturbed", "lambda_plus": 0, "lambda_minus": 1, "precision": 32}, "𝒯₂(2)"),
    ],
)
def test_the_algorithms_keep_their_invariants(algorithm, options, scaling_set):
    run = certify.run(UNEVEN, algorithm, verify=True, max_iterations=3, **options)
    assert (run.status, run.iterations) == ("iteration-limit", 3)
    assert f"T lies in {scaling_set}, exactly" in run.verified
    assert any("potential" in statement for statement in run.verified) == (run.settings["step"] == "potential")


def test_nothing_is_verified_unasked_or_without_a_step():
    assert certify.run(arithmetic="rounded").verified == certify.run(verify=True, epsilon=10).verified == ()


def nudge(v, index=0):
    return Vector(entry + TINY * (i == index) for i, entry in enumerate(v))


SPOILERS = [
    *(("4.1", "solver", lambda d, i=i: (nudge(d[0], i), d[1]), "Ax = b") for i in range(5)),
    *(("4.1", "solver", lambda d, i=i: (d[0], nudge(d[1], i)), "Aᵀy + s = c") for i in range(5)),
    ("3.1", "step_rule", lambda alpha: alpha * 1000 / 999, "x > 0"),
    ("3.1", "scaling", lambda H: H * (1 + TINY), "T²s = x"),
    ("3.1", "target", lambda target: target * (1 + TINY), "(1 − α)xᵀs"),
    ("4.1", "target", nudge, "(1 − α(1 − γ))xᵀs"),
    ("4.2", "target", lambda target: target * (1 + fmpq(1, 2**120)), "δ_F"),
    ("4.2", "rounding", lambda pair: (nudge(pair[0]), pair[1]), "Ax = b"),
    ("4.2", "rounding", lambda pair: (FeasibleSet(UNEVEN).x0, pair[1]), "beside"),
]


def spoilt_run(monkeypatch, algorithm, part, spoil):
    assemble = attempt.assemble

    def assemble_spoilt(*arguments):
        arithmetic, method = assemble(*arguments)
        return arithmetic, method._replace(**{part: lambda *given: spoil(getattr(method, part)(*given))})

    monkeypatch.setattr(attempt, "assemble", assemble_spoilt)
    return certify.run(UNEVEN, algorithm, verify=True)


@pytest.mark.parametrize(("algorithm", "part", "spoil", "invariant"), SPOILERS)
def test_a_spoilt_step_is_refuted(monkeypatch, algorithm, part, spoil, invariant):
    run = spoilt_run(monkeypatch, algorithm, part, spoil)
    assert (run.status, run.verdict, run.iterations, run.verified) == ("invariant-broken", "refuted", 0, ())
    assert invariant in run.reason


def test_a_step_that_raises_the_potential_is_not_verified(monkeypatch):
    def overshoot(rho):
        return fraction_of_longest(1 - Fraction(1, 10**9))

    monkeypatch.setattr("certify.runs.assembly.least_potential", overshoot)
    run = certify.run(algorithm="4.1", verify=True)
    assert (run.verdict, run.iterations, run.reason) == ("undecided", 0, "the potential could not be shown to fall")


@pytest.mark.parametrize(
    ("rows", "definite", "semidefinite"),
    [
        ([[2, 1], [1, 2]], True, True),
        ([[1, 3], [3, 9]], False, True),
        ([[1, 3], [3, 9 + TINY**10]], True, True),
        ([[1, 3], [3, 9 - TINY**10]], False, False),
        ([[0, 0], [0, 1]], False, True),
        ([[0, TINY**10], [TINY**10, 1]], False, False),
        ([[1, 2], [2, 1]], False, False),
        ([[1 / TINY**10, 0], [0, -1]], False, False),
    ],
)
def test_definiteness_is_exact(rows, definite, semidefinite):
    M = np.array([[fmpq(entry) for entry in row] for row in rows], dtype=object)
    assert (is_definite(M, strictly=True), is_definite(M, strictly=False)) == (definite, semidefinite)
