"""Proofs of convergence against runs in mpmath: the rate is true, and a run that stalls never gets one."""

from fractions import Fraction
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

from certify import (
    Converges,
    Problem,
    Undecided,
    is_about_direction,
    is_about_scaling,
    prove_nonconvergence,
    thesis_example,
)
from certify.runs.user_scaling import load_function
from tests import oracle, scalings
from tests.scalings import bfgs, dfp

EXAMPLES = Path(__file__).parents[3] / "examples"


def proof(problem, **options):
    with pytest.raises(Converges) as refutation:
        prove_nonconvergence(problem, **options)
    return refutation.value.certificate


def assert_true(certificate, problem, method, tau, steps=None):
    k, claimed = certificate.verdict.witness.iteration, certificate.verdict.conclusion
    late = scalings.gaps(problem.A.dense(), problem.x0, problem.s0, tau, method, k + 10, steps, least=0)[k - 1 :]
    assert len(late) == 11
    assert late[0] <= claimed.late_gap_upper_bound
    assert all(after <= claimed.gap_factor * before for before, after in pairwise(late))


def textbook(x, s, previous):
    return np.diag(x / s)


def mixed(x, s, previous):
    """In float64 the two weights do not sum to 1, so Hs = x is missed by a hair."""
    return 0.3 * np.diag(x / s) + 0.7 * np.outer(x, x) / (x @ s)


def nearly_central(x, s, previous):
    return bfgs(np.diag(x / s * np.clip(x * s / np.mean(x * s), 0.5, 2)), x, s)


def uneven(x, s, previous):
    return dfp(np.diag(np.where(x > s, x / s, x / s / 3)), x, s)


def not_corrected(x, s, previous):
    return np.diag(x / s * (1 + np.arange(len(x)) / 8))


@pytest.mark.parametrize("tau", [Fraction("0.999"), Fraction(1, 2)], ids=str)
@pytest.mark.parametrize("scaling", [textbook, mixed, nearly_central, uneven, not_corrected])
def test_scalings_that_converge(scaling, tau):
    certificate = proof(thesis_example(), scaling=scaling, step_fraction=tau)
    assert_true(certificate, thesis_example(), scaling, tau)
    assert certificate.gap_lower_bound is None
    assert is_about_scaling(certificate, scaling)
    assert not is_about_scaling(certificate, scalings.damped(0))


@pytest.mark.parametrize("steps", ["common", "separate"])
def test_a_centred_method_converges(steps):
    centred, tau = load_function(f"{EXAMPLES}/directions.py:centred"), Fraction("0.9")
    certificate = proof(thesis_example(), direction=centred, separate_steps=steps == "separate", step_fraction=tau)
    assert_true(certificate, thesis_example(), centred, tau, steps)
    assert is_about_direction(certificate, centred)
    assert not is_about_direction(certificate, lambda x, s, newton: newton(np.diag(x / s), -x))
    assert not is_about_scaling(certificate, textbook)


def test_mehrotras_rule_is_traced_and_left_undecided():
    with pytest.raises(Undecided, match=r"no proof that this one converges: .* one Newton solve") as outcome:
        prove_nonconvergence(direction=load_function(f"{EXAMPLES}/directions.py:mehrotra"), separate_steps=True)
    assert type(outcome.value) is Undecided


@pytest.mark.slow
def test_seventy_five_variables_of_full_precision():
    rng = np.random.default_rng(1)
    problem = Problem(rng.normal(size=(30, 75)), x0=rng.uniform(0.5, 2, 75), s0=rng.uniform(0.5, 2, 75))
    assert proof(problem, scaling="diagonal", step_fraction=0.9).verdict.conclusion.gap_factor < 0.2


@pytest.mark.parametrize(
    "problem",
    [Problem([[1, 1, 1]], x0=[1, 1, 1], s0=[1, 1, 2]), Problem([[1, 1, 0], [1, 0, 1]], x0=[1, 1, 1], s0=[1, 2, 3])],
    ids=["not unique", "degenerate"],
)
def test_it_says_when_the_optimum_is_the_obstacle(problem):
    with pytest.raises(Undecided, match="the optimum is degenerate or not unique"):
        prove_nonconvergence(problem, scaling="diagonal")


def tiny_stalls(size):
    """Each is XS⁻¹, to float64's eye, until the gap is about this size."""
    return [
        lambda x, s, H: bfgs(np.diag(x / s + size), x, s),
        lambda x, s, H: bfgs(np.diag(np.clip(x / s, size, 1 / size)), x, s),
        lambda x, s, H: np.diag(x / s) if x @ s > size else bfgs(np.eye(len(x)), x, s),
        lambda x, s, H: np.diag(x / s) + size * np.outer(s, s),
    ]


def outcome(problem, scaling, tau):
    try:
        return prove_nonconvergence(problem, scaling=scaling, step_fraction=tau).kind
    except Undecided as error:
        return "basin" if isinstance(error, Converges) else "undecided"


@pytest.mark.parametrize("size", [1e-12, 1e-40, 1e-200])
def test_a_stall_at_a_tiny_gap_is_never_proved_to_converge(size):
    outcomes = [outcome(thesis_example(), scaling, "0.999") for scaling in tiny_stalls(size)]
    assert "basin" not in outcomes
    assert "jamming" in outcomes or size < 1e-100


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_nor_is_it_on_other_problems(seed):
    problem, tau, size = oracle.random_problem(seed, 5), ["0.999", "0.8"][seed % 2], 10.0 ** (-4 - 3 * seed)
    assert "basin" not in [outcome(problem, scaling, tau) for scaling in tiny_stalls(size)[:3]]
