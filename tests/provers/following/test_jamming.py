"""The prover against runs in mpmath: its floor is true and sharp, and a scaling that converges never gets one."""

from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from certify import InputError, Problem, Undecided, load_certificate, read_problem
from certify.deadline import within
from certify.errors import OutOfTime
from certify.problem import thesis_example
from certify.provers import following
from certify.provers.following import decide, difference
from certify.runs.user_scaling import load_function
from tests import oracle, scalings
from tests.audit.documents import SAMPLES
from tests.scalings import bfgs, damped, dfp, regularised

EXAMPLES = Path(__file__).parents[3] / "examples"
TAU = Fraction("0.999")


def example(name):
    return load_function(f"{EXAMPLES / 'scalings.py'}:{name}")


def gaps(problem, scaling, tau=TAU, most=2000):
    return scalings.gaps(problem.A.dense(), problem.x0, problem.s0, tau, scaling, most)


def assert_true_and_sharp(certificate, found):
    k, late = certificate.verdict.witness.iteration, certificate.verdict.conclusion.late_gap_upper_bound
    assert found[-1] * Fraction("0.99") <= certificate.gap_lower_bound <= min(found)
    assert max(found[min(k, len(found)) - 1 :]) <= late


def measured(n, seed):
    rng = np.random.default_rng(seed)
    return Problem(rng.normal(size=(n // 2, n)), rng.uniform(0.5, 2, n), rng.uniform(0.5, 2, n))


@pytest.mark.parametrize(
    ("scaling", "limit"),
    [
        (example("memoryless"), "0.49015365369580"),
        (example("regularised"), "0.49089225569064"),
        (damped(0.1), "0.490153656"),
        (example("damped"), "0.49015366454367"),
    ],
)
def test_the_four_scalings_jam_on_the_thesis_example(scaling, limit):
    certificate = decide(thesis_example(), scaling, TAU)
    assert_true_and_sharp(certificate, gaps(thesis_example(), scaling))
    assert abs(certificate.gap_lower_bound - Fraction(limit)) < 1e-9
    assert [step.verdict for step in certificate.steps if step.rests_on == "float64"] == ["seen", "seen"]


def by_its_diagonal(x, s, previous):
    return bfgs(np.eye(len(x)) if previous is None else np.diag(np.diag(previous) + 1) / 2, x, s)


def by_its_trace(x, s, previous):
    identity = np.eye(len(x))
    return bfgs(
        identity if previous is None else (previous + identity * (1 + np.trace(previous) / len(x)) / 2) / 2, x, s
    )


def with_another_start(x, s, previous):
    return np.diag(x / s) if previous is None else bfgs(np.eye(len(x)), x, s)


@pytest.mark.parametrize("tau", [TAU, Fraction(1, 2)], ids=str)
@pytest.mark.parametrize(
    "scaling",
    [damped(0.9), damped(0.5, dfp), regularised(0.01, 0.9), by_its_diagonal, by_its_trace, with_another_start],
)
def test_other_kinds_of_scaling(scaling, tau):
    assert_true_and_sharp(decide(thesis_example(), scaling, tau), gaps(thesis_example(), scaling, tau))


def start(previous, x):
    return np.eye(len(x)) if previous is None else previous


def self_scaled(x, s, previous):
    H = start(previous, x)
    return bfgs(H * min(1, x @ s / (s @ H @ s)), x, s)


def symmetrised(x, s, previous):
    H = bfgs(start(previous, x), x, s)
    return (H + H.T) / 2


def rank_one(x, s, previous):
    H = start(previous, x)
    return H + np.outer(x - H @ s, s) / (s @ s)


def forgetting_a_clip(x, s, previous):
    return bfgs(start(previous, x) / 4 + np.diag(np.clip(x / s, 0.25, 4)), x, s)


@pytest.mark.parametrize("tau", [TAU, Fraction(3, 4)], ids=str)
@pytest.mark.parametrize(
    "scaling",
    [
        *(damped(1), damped(1, dfp), self_scaled, symmetrised, rank_one, forgetting_a_clip),
        *(regularised(0, 0.5), regularised(0, 1 / 3)),
        lambda x, s, H: bfgs(np.diag(1 / (s / x + 1) + 1), x, s),
        lambda x, s, H: bfgs(np.diag(np.maximum(x / s, 1e-3)), x, s),
        lambda x, s, H: np.diag(np.minimum(x / s, 2) + 0.125),
    ],
)
def test_undamped_memory_branches_and_powers(scaling, tau):
    assert_true_and_sharp(decide(thesis_example(), scaling, tau), gaps(thesis_example(), scaling, tau))


def test_a_matrix_that_misses_the_secant_equation_is_followed_and_pointed_out():
    steps = decide(thesis_example(), lambda x, s, H: np.diag(x / s + 0.125), TAU).steps
    assert ["T²s = x" in step.detail for step in steps if "𝒯₀" in step.name] == [True]
    assert not any("𝒯₀" in step.name for step in decide(thesis_example(), damped(0), TAU).steps)


@pytest.mark.parametrize(
    ("steps", "least", "limit"), [("common", "23.794746", "23.794746"), ("separate", "23.8", "23.996402")]
)
def test_a_predictor_corrector_stalls(steps, least, limit):
    problem, corrected = read_problem(EXAMPLES / "corrector.toml"), load_function(f"{EXAMPLES}/directions.py:corrected")
    certificate = decide(problem, corrected, problem.step_fraction, steps)
    found = scalings.gaps(problem.A.dense(), problem.x0, problem.s0, problem.step_fraction, corrected, steps=steps)
    assert_true_and_sharp(certificate, found)
    assert abs(certificate.gap_lower_bound - Fraction(least)) < 1e-6 > abs(found[-1] - Fraction(limit))


def test_a_memory_that_passes_through_a_solve():
    def harmonic(inverse):
        identity = np.eye(4)
        return lambda x, s, H: bfgs(identity if H is None else inverse((inverse(H) + identity) / 2), x, s)

    found = gaps(thesis_example(), harmonic(lambda M: scalings.solve(M, np.eye(4))))
    assert_true_and_sharp(decide(thesis_example(), harmonic(np.linalg.inv), TAU), found)


@pytest.mark.parametrize("seed", range(8))
def test_random_problems(seed):
    problem, scaling = oracle.random_problem(seed, 5), [damped(0), damped(0.5)][seed % 2]
    assert_true_and_sharp(decide(problem, scaling, Fraction("0.99")), gaps(problem, scaling, Fraction("0.99")))


def test_a_tie_in_every_ratio_test():
    """Each column of the thesis's example comes twice, and so does each entry of the run."""
    problem = Problem([row * 2 for row in oracle.THESIS[0]], [1] * 8, [1] * 8)
    certificate = decide(problem, damped(0.5), TAU)
    assert_true_and_sharp(certificate, gaps(problem, damped(0.5)))
    assert list(certificate.verdict.witness.low).count(0) == 2


def test_an_embedded_problem():
    problem = Problem([[1, 2]], b=[3], c=[1, 1])
    certificate = decide(problem, example("damped"), TAU)
    assert_true_and_sharp(certificate, gaps(problem, example("damped")))
    assert certificate.is_about(problem)
    assert "self-dual embedding" in certificate.statement


@pytest.mark.slow
@pytest.mark.parametrize("scaling", [example("memoryless"), example("regularised"), damped(0.1), example("damped")])
def test_thirty_variables_of_full_precision(scaling):
    assert_true_and_sharp(decide(measured(30, 1), scaling, TAU), gaps(measured(30, 1), scaling))


def shifted_by_the_gap(x, s, previous):
    return bfgs(np.diag(x / s + (x @ s) ** 2 * x * x), x, s)


def primal(x, s, previous):
    return bfgs(np.diag(x * x) * len(x) / (x @ s), x, s)


def slightly_remembering(x, s, previous):
    weight = 0 if previous is None else 1 / (2 + np.sum(previous * previous))
    return (1 - weight) * np.diag(x / s) + weight * np.outer(x, x) / (x @ s)


MIXED = [example("averaged"), regularised(0), shifted_by_the_gap, slightly_remembering, primal, regularised(1e-6)]


def judged(seed, scaling, tau):
    """Whether the independent run converges, and whether there is a proof that it does not."""
    problem = oracle.random_problem(seed, 5)
    found = gaps(problem, scaling, tau, 150)
    try:
        assert_true_and_sharp(decide(problem, scaling, tau), found)
    except Undecided:  # As is Converges.
        return found[-1] < 1e-20, False
    return found[-1] < 1e-20, True


def test_a_scaling_that_converges_is_never_said_to_stall():
    outcomes = [judged(seed, MIXED[seed % 4], Fraction("0.99")) for seed in range(12)]
    assert outcomes.count((True, False)) >= 9
    assert (True, True) not in outcomes


@pytest.mark.slow
def test_nor_is_it_on_many_problems(monkeypatch):
    monkeypatch.setattr(following, "MAX_ITERATIONS", 150)
    taus = [Fraction("0.999"), Fraction("0.9")]
    outcomes = [judged(seed, scaling, taus[seed % 2]) for seed in range(40) for scaling in MIXED]
    print({outcome: outcomes.count(outcome) for outcome in set(outcomes)})
    assert outcomes.count((True, False)) >= 120
    assert outcomes.count((False, True)) >= 10
    assert (True, True) not in outcomes


def lagged(x, s, previous):
    return np.diag(x / s) if previous is None else bfgs((previous + np.diag(x / s)) / 2, x, s)


def symmetric_rank_one(x, s, previous):
    H = np.eye(len(x)) if previous is None else previous
    r = x - H @ s
    return H if r @ r == 0 else H + np.outer(r, r) / (r @ s)


def kept_near_the_centre(x, s, previous):
    mu = x @ s / len(x)
    return bfgs(np.diag(x / np.clip(s, mu / x / 10, mu / x * 10)), x, s)


def with_a_shift_from_rounding(x, s, previous):
    """In decimals this is XS⁻¹."""
    one = s / s
    return bfgs(np.diag(x / s + 1e12 * (0.1 * one + 0.2 * one - 0.3 * one)), x, s)


@pytest.mark.parametrize(
    ("scaling", "reason"),
    [
        (
            lagged,
            "gap is 0.4897938075 .* seems to stall, .* blocked by entry 4 of x, which is not seen to keep falling",
        ),
        (symmetric_rank_one, "seems to stall, .* neither to damp its memory, nor to be an update"),
        (kept_near_the_centre, "can stall at a smaller gap still, .* XS⁻¹ up to bounded factors"),
        (lambda x, s, H: np.outer(x, x) / (x @ s), "cannot start: AHAᵀ may be singular"),
        (with_a_shift_from_rounding, "their rounding may be the cause"),
        (lambda x, s, H: bfgs(27 * ((np.diag(x / s) + np.eye(4)) / 27 - np.eye(4) / 27), x, s), "their rounding"),
    ],
)
def test_without_a_proof_it_says_what_the_run_did_and_what_failed(scaling, reason):
    with pytest.raises(Undecided, match=reason):
        decide(thesis_example(), scaling, TAU)


def test_a_constant_that_may_be_a_rounding_error_is_pointed_out():
    steps = decide(thesis_example(), regularised(0.1 + 0.2 - 0.3), TAU).steps
    assert "5.55e-17 may be a rounding error" in [step.detail for step in steps]


def test_a_run_that_is_too_slow_to_settle(monkeypatch):
    monkeypatch.setattr(following, "MAX_ITERATIONS", 20)
    with pytest.raises(Undecided, match=r"at iteration 20 .* has not settled: entry 4 of x limits the last step"):
        decide(thesis_example(), damped(0), Fraction(1, 100))


@pytest.mark.parametrize(("x_unit", "s_unit"), [(10**6, 10**6), ("1e-7", "1e-7"), (1000, 1)])
def test_a_start_in_other_units(x_unit, s_unit):
    problem = Problem(oracle.THESIS[0], [x_unit] * 4, [s_unit] * 4)
    assert_true_and_sharp(decide(problem, damped(0.5), TAU), gaps(problem, damped(0.5)))


def test_limits_are_stated_before_any_search():
    for n, scaling, words in ((151, damped(0), "limited to 150 variables"), (51, damped(0.5), "is limited to 50")):
        with pytest.raises(Undecided, match=f"{words}.* has {n}"):
            decide(Problem([range(1, n + 1)], [1] * n, [1] * n), scaling, TAU)
    with pytest.raises(InputError, match="a function or 'diagonal', not 'perturbed'"):
        decide(thesis_example(), "perturbed", TAU)
    with within(1e-9), pytest.raises(OutOfTime):
        decide(thesis_example(), damped(0), TAU)


def test_a_certificate_is_about_the_function_that_traces_to_its_formula():
    certificate = load_certificate(SAMPLES / "v2-jamming-memory.json")
    assert difference(certificate.verdict, example("damped")) is None
    assert "the first call differ" in difference(certificate.verdict, example("regularised"))
    assert "later calls differ" in difference(certificate.verdict, example("memoryless"))
    assert "holds no scaling" in difference(load_certificate(SAMPLES / "v1-ray.json").verdict, example("damped"))
    assert ", line " in difference(decide(thesis_example(), damped(0.25), TAU).verdict, damped(0.26))
