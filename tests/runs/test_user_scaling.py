import sys
from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

import certify
from certify.runs.output import conclusion
from certify.runs.user_scaling import load_function

UNEVEN = certify.Problem([[1, 2, -1, 3]], [1, 2, 5, 3], [4, 1, 1, 2])
# At that start U is orthogonal to s, and Z to both s and s̃. Also ZᵀX⁻¹SZ = 24.
U, Z = np.array([0, 1, -1, 0]), np.array([-2, 2, 0, 3])


def diagonal_plus(E):
    return lambda x, s, previous: np.diag(x / s) + E


def update_3_9(x, s, previous):
    H = np.eye(len(x), dtype=x.dtype) if previous is None else previous
    return H + np.outer(x, x) / (x @ s) - np.outer(H @ s, H @ s) / (s @ H @ s)


@pytest.mark.parametrize("verify", [False, True])
@pytest.mark.parametrize(
    ("algorithm", "function", "built_in"),
    [("3.2", update_3_9, "bfgs"), ("4.1", diagonal_plus(0), "diagonal"), ("4.2", diagonal_plus(0), "diagonal")],
)
def test_a_function_gives_the_iterates_of_its_built_in_twin(algorithm, function, built_in, verify):
    own, twin = (
        certify.run(None, algorithm, scaling=function, verify=verify),
        certify.run(None, algorithm, scaling=built_in),
    )
    assert own.status == twin.status
    assert [point.gap for point in own.iterates] == pytest.approx([point.gap for point in twin.iterates], rel=1e-8)


@pytest.mark.parametrize("verify", [False, True])
@pytest.mark.parametrize(
    ("algorithm", "E", "condition"),
    [
        ("3.2", -np.outer(Z, Z), "T² is positive definite"),
        ("4.1", np.outer(U, U), "T²s̃ = x̃"),
        ("4.2", np.outer(Z, Z) * Fraction(-1, 25), "S⁻²/(ξδ_F) ⪯ T²"),
        ("4.2", np.outer(Z, Z), "T² ⪯ ξδ_F X²"),
    ],
)
def test_the_broken_condition_is_named(algorithm, E, condition, verify):
    run = certify.run(UNEVEN, algorithm, scaling=diagonal_plus(E), verify=verify)
    assert (run.status, run.verdict, run.iterations) == ("scaling-outside-set", "refuted", 0)
    assert run.reason.endswith(condition)


@pytest.mark.parametrize(("algorithm", "E"), [("3.2", np.outer(U, U)), ("4.1", np.outer(Z, Z))])
def test_the_larger_set_accepts_what_the_smaller_refuses(algorithm, E):
    assert certify.run(UNEVEN, algorithm, scaling=diagonal_plus(E), max_iterations=1).status == "iteration-limit"


@pytest.mark.parametrize("arithmetic", ["float", "rounded"])
@pytest.mark.parametrize(("E", "condition"), [(9 * np.outer(Z, U), "T² is symmetric"), (np.eye(4), "T²s = x")])
def test_a_matrix_outside_the_set_is_followed_and_that_is_said(E, condition, arithmetic):
    def scaling(x, s, previous):
        return np.diag(x / s) + E.astype(int)

    run = certify.run(UNEVEN, "3.2", scaling=scaling, arithmetic=arithmetic, max_iterations=3)
    assert f"{condition}, first at iteration 1." in run.notes[0]
    assert f"Note: {run.notes[0]}" in conclusion(run)
    A, x, s = np.array([[1, 2, -1, 3]]), np.array([1.0, 2, 5, 3]), np.array([4.0, 1, 1, 2])
    for point in run.iterates:
        assert point.x + point.s == pytest.approx((*x, *s))
        H = scaling(x, s, None)
        d_s = A.T @ np.linalg.solve(A @ H @ A.T, -A @ x)
        d_x = -x - H @ d_s
        alpha = 0.999 / max(*(-d_x / x), *(-d_s / s))
        x, s = x + alpha * d_x, s + alpha * d_s
    assert run.iterations == 3
    for options in ({"verify": True}, {"step": "ellipsoid"}):
        strict = certify.run(UNEVEN, "3.2", scaling=scaling, **options)
        assert (strict.status, strict.reason.endswith(condition)) == ("scaling-outside-set", True)


def test_every_step_is_checked_and_not_only_the_first():
    run = certify.run(None, "3.2", scaling=lambda x, s, previous: np.eye(4))
    assert "T²s = x, first at iteration 2." in run.notes[0]


@pytest.mark.parametrize("arithmetic", ["float", "exact"])
def test_a_direction_along_which_nothing_falls_has_no_step(arithmetic):
    problem, H = certify.Problem([[0, 1]], [1, 1], [1, 1]), np.array([[1, -9], [0, -1]])
    run = certify.run(problem, "3.2", scaling=lambda x, s, previous: H, arithmetic=arithmetic)
    assert (run.status, "no entry of x or s falls" in run.reason) == ("stalled", True)


def test_only_exact_arithmetic_refutes_a_near_miss():
    def singular(x, s, previous):
        return np.outer(x, x) / (x @ s)

    assert certify.run(None, "3.2", scaling=singular).verdict == "undecided"
    for scaling in (singular, diagonal_plus(Fraction(1, 10**50))):
        assert certify.run(None, "3.2", scaling=scaling, verify=True).verdict == "refuted"


def test_a_function_cannot_change_the_point():
    def careless(x, s, previous):
        x /= s
        return np.diag(x)

    assert certify.run(None, "3.2", scaling=careless).iterations == 7


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda x, s: x, "raised TypeError"),
        (lambda x, s, previous: x / s, "4 × 4 array"),
        (lambda x, s, previous: None, "4 × 4 array"),
        (lambda x, s, previous: [["1"] * 4] * 4, "real numbers"),
        (lambda x, s, previous: np.eye(4) * 1j, "real numbers"),
        (lambda x, s, previous: np.full((4, 4), np.nan), "nan"),
        (lambda x, s, previous: np.diag(x / s).astype(float), "returned floats"),
    ],
)
def test_a_function_that_cannot_be_used(function, message):
    with pytest.raises(certify.InputError, match=message):
        certify.run(None, "3.2", scaling=function, verify=True)


@pytest.mark.parametrize("make", [sparse.diags, sparse.diags_array])
def test_a_function_may_return_a_sparse_matrix(make):
    own, twin = (certify.run(None, "3.2", scaling=f) for f in (lambda x, s, previous: make(x / s), diagonal_plus(0)))
    assert own.status == "reached"
    assert [point.gap for point in own.iterates] == [point.gap for point in twin.iterates]


def test_a_file_may_import_its_neighbours_when_it_loads_and_when_it_is_called(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    (tmp_path / "early_neighbour.py").write_text("from numpy import diag")
    (tmp_path / "late_neighbour.py").write_text("from numpy import divide")
    body = "def f(x, s, previous):\n    from late_neighbour import divide\n    return diag(divide(x, s))"
    (tmp_path / "mine.py").write_text(f"from early_neighbour import diag\n{body}")
    assert certify.run(None, "3.2", scaling=load_function(f"{tmp_path / 'mine.py'}:f")).iterations == 7
