"""Functions that are XS⁻¹ as far as any run can see, and then stall or fail. None may be proved to converge."""

import inspect
import math
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest

from certify import Converges, InputError, Undecided, is_about_scaling, prove_nonconvergence
from certify.tracing.calls import UserFunction
from certify.tracing.comparison import compare
from certify.tracing.formula import Method
from certify.tracing.recognition import recognised
from tests.scalings import bfgs, dfp
from tests.tracing.reading import arguments, trace

LATE = 1e-120


def cancelled_weight(x, s, previous):
    D = max(x @ s - LATE, 0) * np.diag(x / s)
    return bfgs((x @ s) / (s @ D @ s) * D, x, s)


def cancelled_root(x, s, previous):
    w = math.sqrt(x @ s - LATE)
    return np.diag(w * x / (w * s))


def cancelled_inside_a_factor(x, s, previous):
    w = np.sqrt(x @ s - LATE)
    return np.diag(x / s * (1 + (w * x) @ s / w))


def root_in_an_idle_test(x, s, previous):
    D = np.diag(x / s)
    return D if math.sqrt(x @ s - LATE) > 1 else bfgs(D, x, s)


def probing(x, s, previous):
    try:
        math.sqrt(x @ s - LATE)
    except ValueError:
        return np.eye(len(x))
    return np.diag(x / s)


def catching_an_error_of_the_trace(x, s, previous):
    if x @ s < LATE:
        try:
            return np.eye(len(x)) * (x @ s).is_integer() + np.eye(len(x))
        except AttributeError:
            pass
    return np.diag(x / s)


def suppressing_an_error_of_the_trace(x, s, previous):
    if x @ s < LATE:
        with suppress(AttributeError):
            return np.eye(len(x)) * (x @ s).is_integer() + np.eye(len(x))
    return np.diag(x / s)


def comparing_by_identity(x, s, previous):
    is_late = False
    if x @ s < LATE:
        is_late = True
    return np.eye(len(x)) if is_late is True else np.diag(x / s)


def writing_to_integers(x, s, previous):
    weights = np.where(x > s, 2, 1)
    weights[x < LATE] = 0.5
    return np.diag(weights * x / s)


def replacing_infinity(x, s, previous):
    weights = np.nan_to_num(np.where(x > LATE, np.ones(len(x)), np.inf), posinf=0)
    return np.diag(x / s * np.minimum(weights, 2))


@pytest.mark.parametrize(
    ("function", "error", "says"),
    [
        (cancelled_weight, Undecided, "not seen to be defined"),
        (cancelled_root, Undecided, "not seen to be defined"),
        (cancelled_inside_a_factor, Undecided, "not seen to be defined"),
        (root_in_an_idle_test, Undecided, "not seen to be defined"),
        (probing, Undecided, "not seen to be defined"),
        (catching_an_error_of_the_trace, Undecided, "not seen to be defined"),
        (suppressing_an_error_of_the_trace, Undecided, "not seen to be defined"),
        (replacing_infinity, Undecided, "up to bounded factors"),
        (comparing_by_identity, InputError, "`is True`"),
        (writing_to_integers, InputError, "nearer to the boundary"),
    ],
)
def test_no_proof(function, error, says):
    with pytest.raises(error, match=says) as caught:
        prove_nonconvergence(scaling=function)
    assert not isinstance(caught.value, Converges)


@pytest.mark.parametrize(
    ("function", "error", "says"),
    [
        (probing, Undecided, "not seen to be defined"),
        (catching_an_error_of_the_trace, InputError, "source cannot be read"),
        (suppressing_an_error_of_the_trace, InputError, "source cannot be read"),
    ],
)
def test_nor_when_it_is_typed_at_the_prompt(function, error, says):
    prompt = {"__name__": "prompt", "np": np, "math": math, "suppress": suppress, "LATE": LATE}
    exec(inspect.getsource(function), prompt)
    with pytest.raises(error, match=says) as caught:
        prove_nonconvergence(scaling=prompt[function.__name__])
    assert not isinstance(caught.value, Converges)


def inexact(x, s):
    return np.diag((1 + 0.3 * np.cos(np.arange(len(x)))) * x / s)


def self_scaled(x, s, previous):
    D = inexact(x, s)
    return dfp((x @ s) / (s @ D @ s) * D, x, s)


def by_its_inverse(x, s, previous):
    return np.linalg.inv(bfgs(inexact(s, x), s, x))


def safeguarded(x, s, previous):
    D = inexact(x, s)
    if s @ D @ s <= 0:
        return D
    H = bfgs(D, x, s)
    assert np.allclose(H, H.T)
    return H


def catching_its_own_error(x, s, previous):
    try:
        if x[0] > s[0]:
            raise ArithmeticError
        return np.linalg.inv(np.diag(s / x))
    except ArithmeticError:
        return np.diag(np.nan_to_num(x / s))


@pytest.mark.parametrize("function", [self_scaled, by_its_inverse, safeguarded, catching_its_own_error])
def test_what_is_harmless_is_still_proved_to_converge(function):
    with pytest.raises(Converges) as caught:
        prove_nonconvergence(scaling=function)
    assert is_about_scaling(caught.value.certificate, function)


def test_two_solves_whose_float_weights_miss_1():
    def mixed(x, s, newton):
        affine, centring = newton(np.diag(x / s), -x), newton(np.diag(x / s), np.mean(x * s) / s - x)
        return [0.8 * a + 0.2 * c for a, c in zip(affine, centring, strict=True)]

    with pytest.raises(Converges):
        prove_nonconvergence(direction=mixed)


def test_the_limits_of_an_arrays_type():
    def shifted(x, s, previous):
        return np.diag(x / (s + 1e-300) + np.finfo(x.dtype).eps ** 0.25)

    assert prove_nonconvergence(scaling=shifted).gap_lower_bound > 0.26


def test_rounding_in_the_function_alone_is_not_called_hidden_state():
    generator = np.random.default_rng(0)
    formula = trace(by_its_inverse, *arguments(0, 6))
    rewritten = recognised(Method(formula, formula), 6).later
    user, spoilt = UserFunction(by_its_inverse), (*rewritten[:-1], replace(rewritten[-1], rows=((2, 1),)))
    points = [(*10 ** generator.normal(0, 4, (2, 6)), None) for _ in range(20)]
    assert 0 < sum(compare(user, rewritten, *point, "", as_traced=formula) for point in points) < 20
    with pytest.raises(InputError, match="its trace gives"):
        compare(user, spoilt, *arguments(0, 6), "", as_traced=formula)
