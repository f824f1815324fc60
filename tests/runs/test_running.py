"""Whole runs, against a reference that follows the thesis's text in mpmath and shares no code with the package."""

from fractions import Fraction
from functools import cache
from itertools import pairwise

import mpmath as mp
import numpy as np
import pytest
import sympy
from flint import ctx

import certify
from certify import InputError, Problem

A = [[-4, 1, -11, 11], [-16, 3, 12, 0]]
UNEVEN = Problem([[1, 2, -1, 0, 3], [0, 1, 4, -2, 1]], [1, "1/3", 2, 5, 1], [2, 7, "0.1", 1, 1])
NO_MINIMISER = Problem([[1, 0]], [1, 1], [1, 1])


def reciprocals(v):
    return v.apply(lambda entry: 1 / entry)


def bisect_slope(x, s, d_x, d_s, high):
    low = mp.mpf(0)
    for _ in range(100):
        alpha = (low + high) / 2
        u, v = x + alpha * d_x, s + alpha * d_s
        slope = 6 * (mp.fdot(d_x, v) + mp.fdot(u, d_s)) / mp.fdot(u, v) - mp.fdot(d_x, reciprocals(u))
        low, high = (alpha, high) if slope < mp.fdot(d_s, reciprocals(v)) else (low, alpha)
    return low


@cache
def reference_gaps(algorithm, scaling, step_fraction):
    with mp.workdps(40):
        x, s, H, gaps = mp.ones(4, 1), mp.ones(4, 1), mp.eye(4), [4.0]
        while gaps[-1] > 1e-8:
            if scaling is None:
                H = mp.diag([a / b for a, b in zip(x, s, strict=True)])
            elif len(gaps) > 1:
                Z, W = (mp.matrix([list(u), list(reciprocals(v))]).T for u, v in ((x, s), (s, x)))
                H += Z * (Z.T * W) ** -1 * Z.T - H * W * (W.T * H * W) ** -1 * W.T * H
            T = mp.cholesky((H + H.T) / 2)
            v, w, mu, scaled = T.T * s, T.T * reciprocals(x), mp.fdot(x, s) / 4, mp.matrix(A) * T
            u = w - 6 / (4 * mu) * v
            right = {"3.1": -v, "4.1": -v + 2 * mu / 3 * w, "4.2": u / mp.norm(u)}[algorithm]
            in_range = scaled.T * (scaled * scaled.T) ** -1 * scaled * right
            d_x, d_s = T * (right - in_range), T.T**-1 * in_range
            longest = min(-a / d for a, d in zip([*x, *s], [*d_x, *d_s], strict=True) if d < 0)
            if algorithm == "3.1":
                alpha = mp.mpmathify(step_fraction or "0.999") * longest
            else:
                alpha = bisect_slope(x, s, d_x, d_s, longest)
            x, s = x + alpha * d_x, s + alpha * d_s
            gaps.append(float(mp.fdot(x, s)))
    return gaps


def assert_is_a_witness(run):
    problem, (x, s) = run.problem, map(sympy.Matrix, run.witness)
    matrix = sympy.Matrix(problem.A.dense())
    assert matrix * x == matrix * sympy.Matrix(problem.x0)
    assert all(null.dot(s - sympy.Matrix(problem.s0)) == 0 for null in matrix.nullspace())
    assert min(*x, *s) >= 0
    assert x.dot(s) <= run.settings["epsilon"]
    np.testing.assert_allclose(np.array(run.witness, dtype=float), [run.iterates[-1].x, run.iterates[-1].s], atol=1e-7)


@pytest.mark.parametrize("arithmetic", [None, "rounded", "ball", "interval"])
@pytest.mark.parametrize(
    ("algorithm", "scaling", "step_fraction", "count"),
    [
        ("3.1", None, None, 7),
        ("3.1", None, "2/3", 21),
        ("4.1", None, None, 25),
        ("4.1", "previous", None, 34),
        ("4.2", None, None, 25),
    ],
)
def test_iteration_counts_and_gaps(algorithm, scaling, step_fraction, count, arithmetic):
    run = certify.run(None, algorithm, scaling=scaling, step_fraction=step_fraction, arithmetic=arithmetic)
    expected = reference_gaps(algorithm, scaling, step_fraction)
    assert (run.status, run.verdict, run.iterations, len(expected) - 1) == ("reached", "proved", count, count)
    np.testing.assert_allclose([point.gap for point in run.iterates], expected, rtol=1e-12 if arithmetic else 1e-7)
    np.testing.assert_allclose(run.iterates[-1].x, [47 / 224, 0, 11 / 56, 0], atol=1e-7)


def test_the_second_order_step_has_the_length_of_the_corrected_5_6():
    points = certify.run(UNEVEN, "4.2", max_iterations=3).iterates
    for point, following in pairwise(points):
        mu = point.gap / 5
        delta_F = (5 * (point.mu_mu_tilde - 1) + 1) / mu
        assert following.gap == pytest.approx(point.gap * (1 - point.step / (mu * (5 * delta_F) ** 0.5)))


@pytest.mark.parametrize("arithmetic", ["float", "exact", "rounded", "ball"])
def test_algorithm_3_3_stalls(arithmetic):
    run = certify.run(algorithm="3.3", arithmetic=arithmetic)
    assert (run.status, run.verdict, run.witness) == ("stalled", "undecided", None)
    assert run.iterates[0].step == pytest.approx(4618377 / 5269000, rel=1e-14)
    assert run.iterates[-1].gap == pytest.approx(0.4901536540541771, rel=1e-14)


@pytest.mark.parametrize("scaling", ["dfp", "broyden"])
@pytest.mark.parametrize("step", ["fraction", "ellipsoid", "potential"])
def test_the_broyden_class_stalls_above_the_floor_of_the_ray_theorem(scaling, step):
    run = certify.run(algorithm="3.2", scaling=scaling, step=step, max_iterations=300)
    assert run.verdict == "undecided"
    assert run.iterates[-1].gap > 64659989 / 360273144


def test_the_ellipsoid_step_ends_elsewhere_than_section_3_4_says():
    run = certify.run(algorithm="3.2", step="ellipsoid")
    assert run.iterates[-1].s == pytest.approx((0.794, 1.044, 0.855, 1.235), abs=1e-3)


def test_the_measures_follow_their_definitions():
    for point in certify.run(UNEVEN, "4.1", rho=3, max_iterations=2).iterates:
        x, s = np.array(point.x), np.array(point.s)
        mu, barrier = x @ s / 5, np.log(x * s).sum()
        product, deviation = mu * np.mean(1 / (x * s)), x * s / mu - 1
        assert (point.potential, point.psi) == pytest.approx((8 * np.log(x @ s) - barrier, 5 * np.log(mu) - barrier))
        assert (point.mu_mu_tilde, 1 / (1 - point.beta_mu_mu_tilde)) == pytest.approx((product, product))
        betas = (np.linalg.norm(deviation), abs(deviation).max(), -deviation.min())
        assert (point.beta_2, point.beta_inf, point.beta_inf_minus) == pytest.approx(betas)
        assert point.H is None or np.array(point.H) @ s == pytest.approx(x)


@pytest.mark.parametrize("arithmetic", ["float", "exact", "rounded", "ball", "interval"])
def test_a_potential_without_a_minimiser_ends_at_the_optimum(arithmetic):
    run = certify.run(NO_MINIMISER, "4.1", gamma="1/2", arithmetic=arithmetic)
    last = run.iterates[-1]
    assert (run.status, run.iterations, last.gap, last.x, last.s, last.psi) == ("reached", 1, 0, (1, 0), (0, 1), None)


@pytest.mark.parametrize("problem", [None, UNEVEN, NO_MINIMISER, Problem([[1, 1], [2, 2]], b=[1, 2], c=[1, "1/3"])])
@pytest.mark.parametrize("arithmetic", ["float", "rounded"])
def test_a_run_that_reaches_epsilon_has_an_exact_witness(problem, arithmetic):
    assert_is_a_witness(certify.run(problem, "4.1", arithmetic=arithmetic))


def test_a_witness_far_below_float64s_resolution():
    assert_is_a_witness(certify.run(epsilon="1e-60"))


def test_a_float_run_that_has_drifted_is_not_believed(monkeypatch):
    """These directions shrink the gap as they should, but leave Ax = b."""
    monkeypatch.setattr("certify.methods.float_directions.sparse_split", lambda _, A, H, target: (target, 0 * target))
    run = certify.run()
    assert run.iterates[-1].gap <= 1e-8
    assert (run.status, run.verdict, run.witness) == ("lost-precision", "undecided", None)


def test_an_optimal_pair_far_from_the_iterate_is_no_witness():
    from certify.runs.witness import exact_pair_beside

    with pytest.raises(certify.Undecided):
        exact_pair_beside(NO_MINIMISER, np.array([2.0, 0]), np.array([0, 1.0]), Fraction(1, 10**8))


@pytest.mark.parametrize(
    ("options", "status"),
    [
        ({"algorithm": "4.1", "scaling": "identity", "max_iterations": 50}, "iteration-limit"),
        ({"max_iterations": 6}, "iteration-limit"),
        ({"max_iterations": 7}, "reached"),
        ({"max_iterations": 0, "epsilon": 4}, "reached"),
        ({"algorithm": "4.1", "gamma": 1}, "stalled"),
        ({"problem": UNEVEN, "algorithm": "4.1", "gamma": 1}, "stalled"),
        ({"algorithm": "4.2", "arithmetic": "ball", "precision": 64}, "lost-precision"),
        ({"algorithm": "4.2", "arithmetic": "interval", "precision": 2}, "lost-precision"),
        ({"algorithm": "4.1", "scaling": "previous", "arithmetic": "exact"}, "size-limit"),
        ({"problem": Problem([[1, 1]], ["1e400", 1], [1, 1])}, "lost-precision"),
    ],
)
def test_how_a_run_ends(options, status):
    before = ctx.prec
    run = certify.run(**options)
    assert (run.status, run.verdict == "proved", ctx.prec) == (status, status == "reached", before)


def test_the_problems_step_fraction_is_the_default():
    problem = Problem(A, [1] * 4, [1] * 4, step_fraction="2/3")
    assert certify.run(problem).iterations == 21
    assert certify.run(problem, step_fraction=Fraction(999, 1000)).iterations == 7


def wide(n):
    return Problem([list(range(1, n + 1))], [1] * n, [1] * n)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"problem": "afiro.mps"}, "read_problem"),
        ({"algorithm": 3.1}, "the algorithm must be"),
        ({"gamma": "1/2"}, "gamma does not apply"),
        ({"rho": 3}, "rho does not apply"),
        ({"algorithm": "4.2", "rho": 3}, "fixes it at √n"),
        ({"algorithm": "4.1", "step_fraction": 0.5}, "step fraction does not apply"),
        ({"algorithm": "4.1", "xi": 2}, "xi does not apply"),
        ({"algorithm": "3.2", "phi": 1}, "phi does not apply"),
        ({"algorithm": "4.2", "lambda_plus": 1}, "lambda plus does not apply"),
        ({"algorithm": "3.3", "step": "ellipsoid"}, "step must be 'fraction'"),
        ({"algorithm": "4.1", "scaling": "bfgs"}, "scaling must be"),
        ({"scaling": print}, "fixes its scaling"),
        ({"algorithm": "4.2", "xi": 1}, "at least 4/3"),
        ({"algorithm": "4.2", "scaling": "perturbed", "xi": "4/3"}, "above 4/3"),
        ({"algorithm": "4.1", "gamma": 2}, "between 0 and 1"),
        ({"step_fraction": 1}, "strictly between"),
        ({"epsilon": 0}, "epsilon must lie"),
        ({"epsilon": float("nan")}, "epsilon: "),
        ({"max_iterations": True}, "whole number"),
        ({"precision": 100}, "not to float"),
        ({"arithmetic": "ball", "verify": True}, "cannot establish an equality"),
        ({"algorithm": "3.2", "scaling": print, "arithmetic": "ball"}, "cannot test"),
        ({"algorithm": "4.2", "arithmetic": "exact"}, "square roots"),
        ({"problem": wide(41), "verify": True}, "limited to 40"),
        ({"problem": wide(13), "algorithm": "4.1", "scaling": "previous", "verify": True}, "limited to 12"),
        ({"problem": wide(1001), "algorithm": "3.3"}, "dense matrices"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(InputError, match=message):
        certify.run(**options)


def test_a_problem_too_wide_for_dense_matrices_runs_sparse():
    run = certify.run(wide(1001), "4.1")
    assert (run.status, run.iterates[0].x, run.iterates[0].H) == ("reached", None, None)


def test_a_netlib_problem_reaches_its_optimum(netlib):
    from certify.problem.embedding import inequality_form

    problem = certify.read_problem(netlib / "afiro.mps.gz")
    form, x = inequality_form(problem.program), certify.run(problem, "4.2").witness[0]
    m, n = form.G.shape
    objective = sum(c * z for c, z in zip(form.c, x[m : m + n], strict=True)) / x[m + n]
    assert float(objective) == pytest.approx(-406659 / 875, rel=1e-7)
