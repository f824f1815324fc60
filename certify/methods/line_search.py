"""The step that minimises the Tanabe–Todd–Ye potential φ_ρ (Definition 2.11).

Put α = α_max·t/(1 + t). Let a₀ and a₁, …, a₂ₙ be the factors by which a step of α_max multiplies the gap and the
entries of x and s. Then, up to a constant,

    φ_ρ = (n + ρ) log(1 + a₀t) + (n − ρ) log(1 + t) − Σ log(1 + aᵢt) = Σ wₖ log(1 + aₖt),   t > 0.

In log t the slope is a sum of sigmoids of unit width. A grid therefore brackets the local minima, of which there may
be several, however near they lie to 0 or α_max. The search only chooses a number t: any t gives a feasible step.
"""

import math
from fractions import Fraction

import numpy as np
from flint import arb, ctx

from certify.arithmetic import Arithmetic, Scalar, Vector
from certify.arithmetic.exact import to_fraction
from certify.arithmetic.guesses import Floats, centre, logarithms
from certify.methods.steps import Move, StepRule

_GRID_SPACING = 0.5
# A sigmoid is constant to float64's precision this far from its middle.
_SIGMOID_REACH = 40.0
# In float64, a factor below this is zero but for rounding.
_FLOAT_NOISE = 1e-14


def least_potential(rho: Fraction | None) -> StepRule:
    """Minimise φ_ρ, where None stands for ρ = √n. If it falls all the way to α_max, go there: the gap is then 0."""

    def rule(arithmetic: Arithmetic, move: Move) -> Scalar:
        _, x, s, _, d_x, d_s = move
        n = len(x)
        steepest = arithmetic.larger(arithmetic.maximum(-d_x / x), arithmetic.maximum(-d_s / s))
        if arithmetic.at_most(steepest, arithmetic.number(0)):
            return arithmetic.number(0)  # The gap cannot grow, so the direction is zero.
        gap_rate = (s @ d_x + x @ d_s) / (x @ s)
        rates = arithmetic.pack([gap_rate, arithmetic.number(0), *(d_x / x), *(d_s / s)])
        with ctx.workprec(arithmetic.precision + 20):
            exponent = arb(n).sqrt() if rho is None else arb(rho.numerator) / rho.denominator
            fraction = _best_fraction(arithmetic, rates / steepest + 1, (n + exponent, n - exponent))
        return arithmetic.number(fraction) / steepest

    return rule


def _best_fraction(arithmetic: Arithmetic, factors: Vector, leading_weights: tuple[arb, arb]) -> Fraction:
    """α/α_max at the least value. Each factor after the first two has weight −1."""
    weights = np.concatenate([[float(weight) for weight in leading_weights], np.full(len(factors) - 2, -1.0)])
    if arithmetic.rigorous:
        kept = np.array([arithmetic.surely_less(arithmetic.number(0), factor) for factor in factors])
        factors = arithmetic.pack(factor for factor, keep in zip(factors, kept, strict=True) if keep)
    else:
        kept = factors > _FLOAT_NOISE
        factors = factors[kept]
    # The weights sum to zero, so those of the vanishing terms give the slope at t = ∞.
    if not kept[0] and weights[~kept].sum() >= 0:
        return Fraction(1)
    log_t = _least(logarithms(arithmetic, factors), weights[kept])
    if log_t is None:
        return Fraction()
    t = arb(log_t).exp().mid()
    if arithmetic.rigorous:
        precise = [w for w, keep in zip([*leading_weights, *map(arb, weights[2:])], kept, strict=True) if keep]
        t = _polish(t, [centre(arithmetic, factor) for factor in factors], precise)
    odds = to_fraction(t.fmpq())
    return odds / (1 + odds)


def _least(log_factors: Floats, weights: Floats) -> float | None:
    """The log t of the lowest local minimum, or None if φ does not fall as far as float64 can tell."""
    from scipy.optimize import brentq

    def slope(log_t: float) -> float:
        with np.errstate(over="ignore"):
            return float(weights @ (1 / (1 + np.exp(-log_t - log_factors))))

    def value(log_t: float) -> float:
        return float(weights @ np.logaddexp(0, log_t + log_factors))

    # Beyond `margin` of every sigmoid's middle the slope is monotone, or too small to matter: one bracket serves.
    margin = math.log(np.abs(weights).sum()) + 2
    first, last = -log_factors.max(), -log_factors.min()
    grid = [first - margin - reach for reach in (_SIGMOID_REACH, 20, 10)]
    grid += [*np.arange(first - margin, last + margin, _GRID_SPACING), last + margin + _SIGMOID_REACH]
    falls = [slope(log_t) < 0 for log_t in grid]
    brackets = [(grid[k], grid[k + 1]) for k in range(len(grid) - 1) if falls[k] and not falls[k + 1]]
    minima = [float(brentq(slope, *bracket, xtol=1e-15, disp=False)) for bracket in brackets]
    return min(minima, key=value, default=None)


def _polish(guess: arb, factors: list[arb], weights: list[arb]) -> arb:
    """Newton's method on the slope, from float64's precision to FLINT's current one."""
    t = guess
    for _ in range(ctx.prec.bit_length() - 3):
        terms = [(w, a / (1 + a * t)) for w, a in zip(weights, factors, strict=True)]
        t = (t + sum(w * term for w, term in terms) / sum(w * term * term for w, term in terms)).mid()
    return t if abs(t - guess) < guess / 100 else guess
