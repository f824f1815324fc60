"""Numbers with orders enclose the truth, however near to the boundary it is taken."""

import operator
import random
from fractions import Fraction

import mpmath
import pytest

from certify.audit import Invalid
from certify.audit.forms import Arithmetic, Form
from certify.audit.intervals import ends
from certify.audit.matrices import Newton, flat
from certify.audit.orders import Number, dot, maximum, minimum, numbers, where
from tests.scalings import newton, real, reals


def holds(number, value, t):
    value /= mpmath.fprod(t[j] ** real(e) for j, e in number.powers.items())
    low, high = map(real, ends(number.form.range))
    slack = abs(value) * mpmath.mpf("1e-100")
    return low - slack <= value <= high + slack


def random_number(rng, arithmetic, t):
    powers = {
        j: Fraction(rng.choice([-2, -1, 1, 1, 2]), rng.choice([1, 2])) for j in rng.sample(range(2), rng.randint(0, 2))
    }
    low = Fraction(rng.randint(-6, 12), 3)
    high = low + rng.choice([0, 0, Fraction(1, 7), 2])
    value = real(rng.choice([low, high])) * mpmath.fprod(t[j] ** real(e) for j, e in powers.items())
    return Number(arithmetic.between(low, high), powers), value


OPERATIONS = {
    "+": (operator.add, operator.add),
    "-": (operator.sub, operator.sub),
    "*": (operator.mul, operator.mul),
    "/": (operator.truediv, operator.truediv),
    "max": (maximum, max),
    "min": (minimum, min),
    "sqrt": (lambda a, b: a.root(), lambda u, v: mpmath.sqrt(u)),
    "where": (lambda a, b: where(a + b, a, b), lambda u, v: u if u + v > 0 else v),
    "dot": (lambda a, b: dot([(a, a), (b, a), (b, b)], a.arithmetic), lambda u, v: u * u + v * u + v * v),
}


@pytest.mark.parametrize("name", OPERATIONS)
def test_each_operation_encloses_its_value(name):
    rng, tried, (enclosed, exact) = random.Random(name), 0, OPERATIONS[name]
    with mpmath.workdps(150):
        for _ in range(200):
            arithmetic, t = Arithmetic(rng.choice([2, 20])), [mpmath.mpf(rng.choice([1, 0.3, 1e-9])) for _ in "tt"]
            (a, u), (b, v) = (random_number(rng, arithmetic, t) for _ in "ab")
            try:
                result = enclosed(a, b)
            except Invalid:
                continue
            tried += 1
            assert holds(result, exact(u, v), t)
    assert tried > 100


def vanishing(arithmetic, e=1, size=1):
    return Number(arithmetic(size), {0: Fraction(e)})


def test_one_may_divide_by_what_vanishes_but_the_quotient_has_no_range():
    arithmetic = Arithmetic(9)
    t, one = vanishing(arithmetic), Number(arithmetic(1))
    assert ends((one / (one / t + one) / t).range) == (Fraction(1, 2), 1)
    assert ends(t.range) == (0, 1)
    with pytest.raises(Invalid, match="without bound"):
        _ = (one / t).range


def test_a_clip_bounds_what_blows_up():
    arithmetic = Arithmetic(9)
    [[low, high]] = numbers([[Fraction(1, 2), 2]], arithmetic)
    assert ends(minimum(maximum(vanishing(arithmetic, -1, Fraction(1, 4)), low), high).range) == (Fraction(1, 4), 2)


def test_two_entries_that_vanish_on_their_own_have_a_minimum():
    arithmetic = Arithmetic(9)
    assert ends(minimum(vanishing(arithmetic), Number(arithmetic(2), {1: Fraction(1)})).range) == (0, 1)


def test_an_exponent_cannot_grow_for_ever():
    t = vanishing(Arithmetic(9))
    with pytest.raises(Invalid, match="limit"):
        for _ in range(400):
            t = t * t


def test_a_maximum_keeps_both_slopes_and_a_jump_has_none():
    arithmetic = Arithmetic(9, slopes=True)
    a, b = (Number(Form(arithmetic.precision(1), {0: arithmetic.precision(k)}, arithmetic)) for k in (2, -3))
    assert ends(maximum(a, b).form.terms[0]) == (-3, 2)
    with pytest.raises(Invalid, match="may jump"):
        where(a, a, b)


@pytest.mark.parametrize("t", ["1", "1e-3", "1e-40"])
def test_a_basis_keeps_the_orders_of_a_direction(t):
    arithmetic, A, r = Arithmetic(20), [[1, 2, 3, 4], [2, -1, 5, 1]], [[1], [-2], [3], [1]]
    H = numbers([[int(i == j) for j in range(4)] for i in range(4)], arithmetic)
    H[1][1] = vanishing(arithmetic, -1, 1000)
    with pytest.raises(Invalid, match="undefined"):
        Newton(numbers(A, arithmetic))(H, numbers(r, arithmetic))
    d = flat(Newton(numbers(A, arithmetic), [1, 2])(H, numbers(r, arithmetic)))
    assert d[5].powers == {0: 1}
    with mpmath.workdps(250):
        t = mpmath.mpf(t)
        exact = reals([[int(i == j) for j in range(4)] for i in range(4)])
        exact[1, 1] = 1000 / t
        d_x, d_s = newton(reals(A), exact, reals(r)[:, 0])
        assert all(holds(number, value, [t]) for number, value in zip(d, [*d_x, *d_s], strict=True))
