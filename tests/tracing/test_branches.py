"""Branches on the data, masks and infinities trace to formulas with the function's value on every side."""

import math

import numpy as np
import pytest

from certify import InputError
from certify.tracing.calls import UserFunction
from certify.tracing.notation import statements
from tests.tracing.reading import arguments, in_floats, read_back, trace


def falling_back(x, s, H):
    if abs(x @ s - 4.5) < 1:
        return np.diag(x / s)
    elif x[0] > s[0] and not x[1] >= 1:
        H *= 2
    return H


def damping(x, s, H):
    if x @ s >= 4 or x[0] == s[0]:
        theta = 1.0
    else:
        theta = 0.8 * x[0] / (4 - x @ s)
        theta += 1
    return theta * H


def by_masks(x, s, H):
    d, low = x / s, x < s
    d[low] = np.sqrt((s - x)[low])
    d[~low & (x > 1.5)] *= 3
    H[H < 0.5] = 0
    np.add(H, 1, where=np.eye(3, dtype=bool), out=H)
    return H + d + (x[low] @ s[low]) + len(x[low]) + low.sum() + low.astype(float) + np.count_nonzero(low)


def on_each_choice(x, s, H):
    low = x < s
    H[low, low] += x[low]
    for i in np.flatnonzero(low):
        H[i] *= 2
    return H * np.sort(x[:2])[0] + H[np.argmax(s[:2])]


def aliased_in_a_branch(x, s, H):
    M = H if x[0] > 1 else H.copy()
    if s[0] > 1:
        M += 1
    if s[1] > 1:
        k, exponent = 0, 2
    else:
        k = 1
        exponent = 0.5
    return H * x[k] ** exponent


def asserting(x, s, H):
    assert (x > 0).all()
    assert np.all(np.isfinite(H)) and not np.isnan(x).any(), "a message"
    assert np.allclose(np.diag(x / s) @ s, x)
    return H


BRANCHING = {
    "Python's own": lambda x, s, H: H * max(x) + min(x[0], s[1], 1) + max(a * b for a, b in zip(x, s, strict=True)),
    "reductions": lambda x, s, H: H * x.min() + H.max(0) + np.min(H, 1, keepdims=True) + np.max([1, x[0], s[0]]),
    "entry by entry": lambda x, s, H: np.maximum(H, 0.5) + np.minimum(x, s) + abs(H - 0.5) * np.sign(x - s),
    "clips": lambda x, s, H: np.clip(H, 0.3, 1) + x.clip(min=s) + np.clip(x @ s, None, 4) + np.clip(s, 1, np.inf),
    "where": lambda x, s, H: np.where(x > s, H, 0) + np.where(x @ s <= 4, 1, x) + np.where(x, H, 0),
    "a guarded root": lambda x, s, H: H * np.where(x > s, 1 / np.sqrt(x - s), np.sqrt(s - x)),
    "logic": lambda x, s, H: H * ((x > 1) | (s <= 1)) + ((x >= 1) ^ (s < 1)) + ((x < 1) + (s < 1)) * (x != s),
    "quantifiers": lambda x, s, H: H * (x > s).any() + np.all(H > 0.2, axis=0) + (2 if all(x > 1) else any(s > 1.7)),
    "norms": lambda x, s, H: H * np.linalg.norm(x - s, np.inf) / np.linalg.norm(H - 1, 1, axis=0),
    "a choice of constants": lambda x, s, H: H * x ** (0.5 if x[0] > 1 else 0.75) + math.log(2.0 if s[0] > 1 else 3),
    "select": lambda x, s, H: H * np.select([x > 1.5, x > s], [1, s], x),
    "the math module": lambda x, s, H: H * math.pow(x[0], 0.6) + math.fabs(x[1] - s[1]) + np.hypot(x, 0.1),
    "float": lambda x, s, H: H * float(x @ s) + float(x[0] > 1),
    "type tests": lambda x, s, H: H * (isinstance(x[0], float) + np.isscalar(x @ s) + isinstance(H, np.ndarray)),
    **{f.__name__: f for f in (falling_back, damping, by_masks, on_each_choice, aliased_in_a_branch, asserting)},
}


@pytest.mark.parametrize("function", BRANCHING.values(), ids=BRANCHING)
def test_the_formula_and_its_printed_form_take_the_branch_that_the_function_takes(function):
    formula, ones = trace(function, *arguments(0)), np.ones(3)
    for point in [*map(arguments, range(1, 12)), (ones, ones, np.eye(3))]:
        expected = UserFunction(function).at(*point)
        assert in_floats(formula, *point) == pytest.approx(expected, 1e-12)
        assert read_back(formula, *point) == pytest.approx(expected, 1e-12)


def by_a_mask(z, d):
    return min(1, np.min(-z[d < 0] / d[d < 0])) if np.any(d < 0) else 1.0


def by_places(z, d):
    falling = np.where(d < 0)[0]
    if len(falling) == 0:
        return 1.0
    return min(1.0, float((-z[falling] / d[falling]).min()))


def by_filling(z, d):
    ratios, falling = np.full(len(z), np.inf), d < 0
    ratios[falling] = -z[falling] / d[falling]
    return min(1.0, ratios.min())


def in_a_loop(z, d):
    alpha = 1
    for i in range(len(z)):
        if d[i] < 0:
            alpha = min(alpha, -z[i] / d[i])
    return alpha


def in_a_nested_loop(z, d):
    alpha = math.inf
    for a, b in zip(z, d, strict=True):
        if b >= 0:
            continue
        ratio = -a / b
        if ratio < alpha:
            alpha = ratio
    return min(alpha, 1.0)


def in_a_list(z, d):
    ratios = [-a / b for a, b in zip(z, d, strict=True) if b < 0]
    ratios.append(2.0)
    return min([1.0] + ratios) if ratios else 1.0  # noqa: RUF005


RATIO_TESTS = {
    "inf": lambda z, d: min(1, 2 * np.where(d < 0, -z / d, np.inf).min() / 2),
    "initial": lambda z, d: np.min(-z[d < 0] / d[d < 0], initial=1.0),
    "a reduction with where": lambda z, d: np.min(-z / d, where=d < 0, initial=1.0),
    "a division with where": lambda z, d: np.divide(-z, d, out=np.ones_like(z), where=d < 0).min().clip(max=1),
    "appended": lambda z, d: np.append((-z / d)[d < 0], 1).min(),
    "a generator": lambda z, d: min(1, min((-z[i] / d[i] for i in range(len(z)) if d[i] < 0), default=1)),
    "an expression": lambda z, d: min(1, *[-z[i] / d[i] if d[i] < 0 else np.inf for i in range(len(z))]),
    **{f.__name__: f for f in (by_a_mask, by_places, by_filling, in_a_loop, in_a_nested_loop, in_a_list)},
}


@pytest.mark.parametrize("reach", RATIO_TESTS.values(), ids=RATIO_TESTS)
def test_mehrotras_rule_with_each_usual_ratio_test(reach):
    """The first entry of d_s is exactly 0, and a path for each choice of signs would be too many."""

    def mehrotra(x, s, newton):
        H, gap = np.diag(x / s), x @ s
        d_x, d_s = newton(H, -x)
        sigma = ((x + reach(x, d_x) * d_x) @ (s + reach(s, 3 * d_s) * d_s) / gap) ** 3
        return newton(H, (sigma * gap / len(x) - d_x * d_s) / s - x)

    A = np.random.default_rng(0).normal(size=(3, 6)) * (np.arange(6) > 0)
    formula = trace(mehrotra, *arguments(0, 6)[:2], None, A)
    for x, s, _ in (arguments(seed, 6) for seed in (1, 2, 3)):
        found = UserFunction(mehrotra, A).at(x, s, None)
        assert in_floats(formula, x, s, None, A) == pytest.approx(found, 1e-9)
        assert read_back(formula, x, s, None, A) == pytest.approx(found, 1e-9)


@pytest.mark.parametrize("reach", RATIO_TESTS.values(), ids=RATIO_TESTS)
def test_a_ratio_test_in_which_nothing_falls(reach):
    formula = trace(lambda x, s, H: H * reach(x, 9 * (s - 1)), *arguments(0))
    x, _, H = arguments(1)
    assert (in_floats(formula, x, np.array([1.0, 2, 3]), H) == H).all()


def raising(x, s, H):
    if x[0] > 3:
        raise ValueError
    return H


def unset(x, s, H):
    if x[0] <= 3:
        weight = 1.0
    return weight * H


@pytest.mark.parametrize(
    "function",
    [
        raising,
        unset,
        lambda x, s, H: H * x[x <= 3].min(),
        lambda x, s, H: H * np.where(x <= 3, x, np.inf).min(),
        lambda x, s, H: H * (1 if np.isfinite(1 / (x[0] - 4)) else 2),
    ],
)
def test_where_the_function_fails_the_formula_is_undefined(function):
    formula, (x, s, H) = trace(function, *arguments(0)), arguments(1)
    assert np.isfinite(in_floats(formula, x, s, H)).all()
    assert np.isnan(in_floats(formula, np.full(3, 4.0), s, H)).all()


def test_that_x_and_s_are_positive_needs_no_branch():
    def checking(x, s, H):
        assert np.all(x > 0)
        assert min(s) > 0
        return H if x @ s > 0 else None

    assert statements(trace(checking, *arguments(0)), 3) == ["H = previous"]


def test_a_loop_whose_length_depends_on_the_data_is_refused():
    def halving(x, s, H):
        while H[0, 0] > 1:
            H = H / 2
        return H

    with pytest.raises(InputError, match=r"`while H\[0, 0\] > 1:`.* more than 256 paths"):
        trace(halving, *arguments(0))


@pytest.mark.parametrize(
    ("function", "printed"),
    [
        (lambda x, s, H: np.diag(np.clip(x / s, 0.01, 100)), "diagflat(minimum(maximum(x / s, 0.01), 100))"),
        (lambda x, s, H: np.diag(np.where(x > s, x / s, x)), "diagflat(where(x - s > 0, x / s, x))"),
        (lambda x, s, H: abs(H) * -x[0], "abs(previous) * (-x[0, 0])"),
    ],
)
def test_a_branch_prints_as_it_was_written(function, printed):
    assert statements(trace(function, *arguments(0)), 3) == [f"H = {printed}"]
