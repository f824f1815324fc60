"""No verdict about a formula gets out unless it is one about the function, even if the tracer is at fault."""

from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

from certify import Converges, InputError, Problem, Undecided, prove_nonconvergence
from certify.problem import thesis_example
from certify.tracing import dispatch, guards, operations, recognition
from certify.tracing.sparse import Sparse
from certify.tracing.tape import Tape
from tests.scalings import bfgs, damped, regularised

TAU = Fraction("0.999")
IDENTITY = np.eye(4)


def verdict(scaling, tau=TAU):
    try:
        prove_nonconvergence(scaling=scaling, step_fraction=tau)
    except Converges:
        return "converges"
    return "stalls"


def course_of(scaling, problem=None):
    return guards.traced(problem or thesis_example(), scaling, TAU)


def diagonal(x, s, previous):
    return np.diag(x / s)


def writing_through_out(x, s, previous):
    """The last line cleans up rounding, and divides by what is next to 0."""
    H = IDENTITY.copy()
    np.multiply(H, x / s, out=H)
    H = bfgs(H, x, s)
    r = x - H @ s
    return H + np.outer(r, r) / (r @ s + 1e-30)


def writing_in_a_helper(x, s, previous):
    def scale(M):
        M *= x / s

    scale(H := IDENTITY.copy())
    return bfgs(H, x, s)


@pytest.mark.parametrize("scaling", [writing_through_out, writing_in_a_helper])
def test_a_write_into_a_copy_of_a_global_array_is_traced(scaling):
    assert verdict(scaling) == "converges"


def test_a_write_that_cannot_be_traced_is_refused_and_the_array_is_put_back():
    scratch = np.ones(4)

    def scaling(x, s, previous):
        np.divide(x, s, out=scratch)
        return np.diag(scratch)

    with pytest.raises(InputError, match=r"`np.divide\(x, s, out=scratch\)`.* an array of plain floats"):
        course_of(scaling)
    assert (scratch == 1).all()


def clipped(x, s, previous):
    return bfgs(np.diag(np.maximum(x / s, 1e-4)), x, s)


def guarded_late(x, s, previous):
    """It stalls at once, unless the branch is seen, which is first taken long after a stall could be proved."""
    return np.diag(x / s) if x.min() < 1e-25 else bfgs(np.eye(4), x, s)


def by_sparse_products(x, s, previous):
    return bfgs((sparse.diags(x) * np.diag(1 / s) + sparse.diags(np.ones(4)) * np.ones((4, 4)) / 10), x, s)


def drop_writes(patch):
    patch.setattr(dispatch, "_written", lambda result, target: result)


def swap_max_and_min(patch):
    patch.setitem(dispatch._BRANCHES, "maximum", dispatch._BRANCHES["minimum"])


def ignore_max(patch):
    patch.setitem(dispatch._BRANCHES, "maximum", lambda a, b: a)


def take_no_branch(patch):
    patch.setattr(Tape, "is_taken", lambda self, condition: False)


def ignore_exponents(patch):
    patch.setitem(dispatch._UFUNCS, "power", lambda base, exponent: base)


def drop_shifts(patch):
    patch.setitem(dispatch._UFUNCS, "add", lambda a, b: a if isinstance(b, float) else operations.plus(a, b))


def add_a_shift(patch):
    patch.setitem(dispatch._UFUNCS, "divide", lambda a, b: operations.plus(operations.over(a, b), 1e-14))


def multiply_sparse_by_entries(patch):
    patch.setattr(Sparse, "__mul__", lambda self, other: self.toarray() * other)


def recognise_anything(patch):
    patch.setattr(recognition._Draft, "scaling", lambda self: self._diagonal(self._ratio))


FAULTS = [
    (drop_writes, writing_through_out),
    (drop_writes, writing_in_a_helper),
    (swap_max_and_min, clipped),
    (ignore_max, clipped),
    (take_no_branch, guarded_late),
    (ignore_exponents, regularised(0, 0.75)),
    (drop_shifts, regularised(1e-9)),
    (add_a_shift, diagonal),
    (multiply_sparse_by_entries, by_sparse_products),
]


@pytest.mark.parametrize(("plant", "scaling"), FAULTS, ids=lambda part: part.__name__)
def test_with_a_fault_in_the_tracer_there_is_no_verdict(plant, scaling, monkeypatch):
    plant(monkeypatch)
    with pytest.raises(InputError, match=r"the function gives .*, and its trace gives"):
        verdict(scaling)


@pytest.mark.parametrize(("plant", "scaling"), [FAULTS[k] for k in (1, 3, 5)], ids=lambda part: part.__name__)
def test_the_run_in_float64_stops_it_too_if_every_comparison_passes(plant, scaling, monkeypatch):
    plant(monkeypatch)
    monkeypatch.setattr(guards, "compare", lambda *_, **options: True)
    with pytest.raises(Undecided, match="your scaling, run in float64, has a gap of"):
        verdict(scaling)


def test_a_fault_in_the_recogniser_is_caught(monkeypatch):
    recognise_anything(monkeypatch)
    scaling = lambda x, s, previous: (np.diag(x / s) + np.outer(x, x) / (x @ s)) / 2  # noqa: E731
    with pytest.raises(InputError, match="the function gives"):
        verdict(scaling)


@pytest.mark.parametrize(
    ("scaling", "bounds", "words"),
    [
        (damped(0), {"ceiling": "0.4902", "floor": "0.4901"}, None),
        (damped(0), {"ceiling": "0.4902", "floor": "0.49016"}, "below the floor"),
        (damped(0), {"ceiling": "0.49015", "floor": "0.4"}, "above the bound"),
        (damped(0), {"ceiling": "0.5", "factor": "0.99"}, "above the bound"),
        (diagonal, {"ceiling": "0.01", "factor": "0.5"}, None),
        (diagonal, {"ceiling": "0.01", "factor": "0.0001"}, "above the bound"),
        (diagonal, {"ceiling": "0.01", "floor": "1e-12"}, "below the floor"),
    ],
)
def test_the_run_in_float64_holds_each_bound(scaling, bounds, words):
    def check():
        exact = {name: Fraction(text) for name, text in bounds.items()}
        return guards.require_borne_out(course_of(scaling), scaling, 5, **exact)

    if words:
        with pytest.raises(Undecided, match=words):
            check()
    else:
        assert "bears this out" in check()


def test_a_true_stall_at_a_gap_that_float64_cannot_follow_is_let_through():
    def scaling(x, s, previous):
        return bfgs(np.linalg.inv(np.diag(s / x) + x @ s / 4 * np.eye(4)), x, s)

    certificate = prove_nonconvergence(scaling=scaling, step_fraction="0.5")
    assert 1.54e-24 < certificate.gap_lower_bound < 1.55e-24


def test_no_agreement_is_no_proof():
    """Products of such numbers underflow, so nothing can be compared."""
    problem = Problem(thesis_example().A.dense(), ["1e-120"] * 4, [1] * 4)
    with pytest.raises(Undecided, match="was not seen to agree with its traced formula at the start"):
        guards.require_agreement(course_of(diagonal, problem), diagonal, 5)


def test_a_difference_that_the_run_never_meets_is_found_at_random_points():
    def hidden(x, s, previous):
        is_infeasible = x.dtype == float and abs(A @ (x - 1)).max() > 1e-6
        return bfgs(np.eye(4) * (2 if is_infeasible and x.min() > 0.1 else 1), x, s)

    A = np.array(thesis_example().A.dense(), dtype=float)
    with pytest.raises(InputError, match="at a random point the function gives"):
        guards.require_agreement(course_of(hidden), hidden, 5)


@pytest.mark.parametrize(("calls", "when"), [(2, "at iteration 3"), (300, "again and again at iteration 5")])
def test_state_that_the_trace_cannot_see_is_caught_by_the_comparison(tmp_path, calls, when):
    def scaling(x, s, previous):
        with open(tmp_path / "calls", "a") as file:
            file.write(".")
        return bfgs(np.eye(4) * (1 + ((tmp_path / "calls").stat().st_size > calls)), x, s)

    with pytest.raises(InputError, match=f"{when} the function gives"):
        guards.require_agreement(course_of(damped(0)), scaling, 5)


def test_a_direction_is_compared_too():
    def centred(weight):
        return lambda x, s, newton: newton(np.diag(x / s), weight * (x @ s) / s - x)

    course = guards.traced(thesis_example(), centred(0.025), TAU, "separate")
    assert "6 of 6 iterates" in guards.require_agreement(course, centred(0.025), 6)
    with pytest.raises(InputError, match=r"your direction .* for entry \d of d_[xs]"):
        guards.require_agreement(course, centred(0.025001), 6)


@pytest.mark.parametrize("unit", [1, "0.1", "1/3"])
def test_a_tie_at_the_start_takes_the_branch_that_the_function_takes(unit):
    problem = Problem(thesis_example().A.dense(), [unit] * 4, [unit] * 4)
    for scaling, weight in [
        (lambda x, s, previous: np.diag(np.where(x > s, 2, 1) * x / s), 1),
        (lambda x, s, previous: np.diag(np.where(x >= s, 2, 1) * x / s), 2),
    ]:
        assert float(next(course_of(scaling, problem).points()).H[0, 0]) == weight


def test_an_assert_that_always_holds_does_not_stand_in_the_way():
    def scaling(x, s, previous):
        H = bfgs(np.diag(np.where(x > s, 1, 0.5) * x / s), x, s)
        assert np.allclose(H @ s, x)
        return H

    assert verdict(scaling) == "converges"


def test_a_run_that_meets_an_error_names_it():
    def scaling(x, s, previous):
        if x @ s < 1e-3:
            raise RuntimeError("too near")
        return np.diag(x / s)

    with pytest.raises(Undecided, match=r"`raise RuntimeError.*raises RuntimeError: too near"):
        verdict(scaling)
