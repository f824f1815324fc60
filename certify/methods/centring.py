"""The right-hand sides of Chapter 4, which pull towards the central path, and the distance from that path."""

from fractions import Fraction

from certify.arithmetic import Arithmetic, Scalar, Vector
from certify.methods.loop import Target

# In float64, products xᵢsᵢ that agree with μ to this relative error differ by rounding alone.
_FLOAT_NOISE = Fraction(1, 2**48)


def mean_product(x: Vector, s: Vector) -> Scalar:
    """μ."""
    return x @ s / len(x)


def delta_F(x: Vector, s: Vector) -> Scalar:
    """δ_F = (n(μμ̃ − 1) + 1)/μ, with n(μμ̃ − 1) summed as Σ(xᵢsᵢ − μ)²/(μxᵢsᵢ) so that nothing cancels."""
    mu = mean_product(x, s)
    excess = x * s - mu
    return ((excess / x) @ (excess / s) / mu + 1) / mu


def off_centre(arithmetic: Arithmetic, x: Vector, s: Vector) -> Vector | None:
    """Xs/μ − e, or None where the arithmetic cannot tell the point from one of the central path."""
    excess = x * s / mean_product(x, s) - 1
    noise = arithmetic.number(0 if arithmetic.rigorous else _FLOAT_NOISE)
    if not arithmetic.surely_less(noise, arithmetic.maximum(excess)):
        return None
    # The entries sum to zero. Near the path rounding spoils that, and with it Hs = x.
    return excess if arithmetic.rigorous else excess - sum(excess) / len(x)


def first_order_target(gamma: Fraction) -> Target:
    """System (4.1), times T: −x + γμx̃."""

    def target(arithmetic: Arithmetic, x: Vector, s: Vector) -> Vector:
        return -x + (1 / s) * (arithmetic.number(gamma) * mean_product(x, s))

    return target


def second_order_target(arithmetic: Arithmetic, x: Vector, s: Vector) -> Vector:
    """System (4.3), times T: (x̃ − (n + √n)x/(nμ))/√δ_F."""
    n = arithmetic.number(len(x))
    return (1 / s - x * ((n + arithmetic.sqrt(n)) / (x @ s))) / arithmetic.sqrt(delta_F(x, s))
