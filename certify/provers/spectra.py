"""Enclosures of a symmetric matrix's extreme eigenvalues. Each end is a witness, checked by signs of pivots."""

from fractions import Fraction

from flint import acb_mat

from certify.arithmetic import Arithmetic, Matrix, Scalar
from certify.arithmetic.ball import Ball
from certify.errors import TooFewBits


def extreme_eigenvalues(arithmetic: Arithmetic, M: Matrix) -> tuple[Scalar, Scalar]:
    """λ_min and λ_max of a positive definite matrix."""
    least, greatest = _guess(arithmetic, M)
    return _enclose_least(arithmetic, M, least, least), -_enclose_least(arithmetic, -M, -greatest, greatest)


def spectral_norm(arithmetic: Arithmetic, M: Matrix) -> Scalar:
    """‖M‖, by (3.12)."""
    least, greatest = _guess(arithmetic, M)
    scale = max(-least, greatest)
    sides = _enclose_least(arithmetic, M, least, scale), _enclose_least(arithmetic, -M, -greatest, scale)
    return -arithmetic.minimum(sides)


def _guess(arithmetic: Arithmetic, M: Matrix) -> tuple[Fraction, Fraction]:
    with Ball(arithmetic.precision) as ball:
        centre = acb_mat([[ball.number(arithmetic.midpoint(entry)).mid() for entry in row] for row in M])
        guesses = [ball.midpoint(value.real) for value in centre.eig(algorithm="approx")]
    return min(guesses), max(guesses)


def _enclose_least(arithmetic: Arithmetic, M: Matrix, guess: Fraction, scale: Fraction) -> Scalar:
    """By Rayleigh, λ_min > t exactly when M − tI is positive definite."""
    radius = abs(scale) / 2 ** (44 if arithmetic.rigorous else 20)
    low, high = arithmetic.number(guess - radius), arithmetic.number(guess + radius)

    def exceeds(t: Scalar) -> bool:
        return arithmetic.is_positive_definite(M - arithmetic.diagonal([t] * len(M)))

    if not exceeds(low) or exceeds(high):
        raise TooFewBits("an eigenvalue could not be enclosed")
    return arithmetic.hull(low, high)
