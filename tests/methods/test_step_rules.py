from fractions import Fraction

import mpmath
import numpy as np
import pytest

from certify.arithmetic import by_name
from certify.methods.ellipsoid import inscribed_ellipsoid, squared_half_widths
from certify.methods.line_search import least_potential
from certify.methods.steps import Move


def search(name, rho, d_x, d_s, precision=128):
    """The step from x = s = e."""
    with by_name(name, precision) as arithmetic:
        e = arithmetic.vector([1] * len(d_x))
        move = Move(None, e, e, None, *(arithmetic.vector(map(Fraction, d)) for d in (d_x, d_s)))
        return arithmetic.midpoint(least_potential(rho)(arithmetic, move))


def potential(rho, d_x, d_s, alphas):
    x, s = 1 + np.outer(alphas, d_x), 1 + np.outer(alphas, d_s)
    return (len(d_x) + rho) * np.log((x * s).sum(axis=1)) - np.log(x * s).sum(axis=1)


def test_no_step_on_a_fine_grid_is_better():
    random = np.random.default_rng(4)
    for _ in range(60):
        n, rho = int(random.integers(2, 9)), float(random.choice([0.25, 2, 30]))
        direction = random.normal(size=n) * 10 ** random.uniform(-1, 1, n)
        d_x = -direction * direction.sum() / (direction @ direction)
        d_s = -1 - d_x
        alphas = np.linspace(0, 1, 4001)[:-1] / max(-d_x.min(), -d_s.min())
        found = float(search("float", Fraction(rho), d_x, d_s))
        assert potential(rho, d_x, d_s, [found])[0] <= potential(rho, d_x, d_s, alphas).min() + 1e-12


@pytest.mark.parametrize("name", ["exact", "ball", "interval"])
def test_the_minimiser_has_the_arithmetics_precision(name):
    d_x, d_s = [Fraction(-6, 5), Fraction(-2, 5), 0], [Fraction(1, 5), Fraction(-3, 5), -1]
    with mpmath.workdps(100):
        rates = [mpmath.mpmathify(rate) for rate in d_x + d_s]
        root = mpmath.findroot(
            lambda a: (3 + mpmath.sqrt(3)) / (1 - a) + sum(p / (1 + a * p) for p in rates), (0.5, 0.83), "anderson"
        )
        assert abs(mpmath.mpmathify(search(name, None, d_x, d_s, 256)) - root) < (1e-38 if name == "exact" else 1e-70)


def test_a_minimiser_nearer_to_the_boundary_than_float64_resolves():
    tiny = Fraction(1, 10**30)
    slope = (1 + tiny) / (1 + tiny**2)
    d_x = [-slope, -slope * tiny]
    alpha = search("exact", Fraction(2), d_x, [-1 - d for d in d_x])
    assert 0 < 1 - alpha * slope < 10 * tiny


@pytest.mark.parametrize("name", ["exact", "ball", "interval", "float"])
def test_without_a_minimiser_the_step_is_the_longest(name):
    assert search(name, Fraction(2), [0, -0.5], [-0.5, 0]) == 2


@pytest.mark.parametrize("name", ["exact", "ball", "float"])
def test_a_zero_direction_gives_no_step(name):
    assert search(name, Fraction(2), [0, 0], [0, 0]) == 0


@pytest.mark.parametrize("name", ["ball", "float"])
def test_the_ellipsoid_is_inscribed_where_the_printed_one_is_not(name):
    """For A = (1, 1, 1), x = (1, 2, 2) and T = I, P_A has 2/3 on its diagonal, so δ is 3/2 and not 24."""
    with by_name(name) as arithmetic:
        A, x, H = arithmetic.stack([arithmetic.vector([1, 1, 1])]), arithmetic.vector([1, 2, 2]), arithmetic.identity(3)
        widths = [float(arithmetic.midpoint(width)) for width in squared_half_widths(arithmetic, A, H)]
        d_x = arithmetic.vector([Fraction(2, 3), Fraction(-1, 3), Fraction(-1, 3)])
        move = Move(A, x, x, H, d_x, -x - d_x)
        step = float(arithmetic.midpoint(inscribed_ellipsoid(Fraction(9, 10))(arithmetic, move)))
    assert widths == pytest.approx([2 / 3] * 3)
    # The ellipsoid allows 3/2, but s reaches the boundary at 3/5.
    assert step == pytest.approx(0.9 * 3 / 5)
