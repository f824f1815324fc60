"""Families of scalings: the Broyden class in 𝒯₀, Theorem 4.1's in 𝒯₁, and section 4.3's in 𝒯₂(ξ).

The last two divide by zero on the central path. There they give XS⁻¹, which lies in every one of the sets.
"""

from fractions import Fraction

from certify.arithmetic import Arithmetic, Matrix, Vector
from certify.methods.centring import delta_F, off_centre
from certify.methods.loop import Scaling
from certify.methods.scalings import affine_scaling, bfgs_update


def broyden_update(phi: Fraction) -> Scaling:
    """Update (3.9) plus φ(sᵀHs)vvᵀ. φ = 1 is DFP, and every φ ≥ 0 keeps H positive definite."""

    def scaling(arithmetic: Arithmetic, x: Vector, s: Vector, previous: Matrix | None) -> Matrix:
        Hs = s if previous is None else previous @ s
        v = x / (x @ s) - Hs / (s @ Hs)
        return bfgs_update(arithmetic, x, s, previous) + arithmetic.outer(v, v) * (arithmetic.number(phi) * (s @ Hs))

    return scaling


def first_order_update(arithmetic: Arithmetic, x: Vector, s: Vector, previous: Matrix | None) -> Matrix:
    """T_H² of Theorem 4.1, with its two signs corrected, for H = the previous T², or I at the start.

    It is update (3.9) twice: for (x, s), then for (x − μx̃, s − μs̃). The printed coefficients grow without bound
    near the central path and cancel. Here each term stays bounded.
    """
    excess = off_centre(arithmetic, x, s)
    if excess is None:
        return affine_scaling(arithmetic, x, s, None)
    return bfgs_update(arithmetic, excess / s, excess / x, bfgs_update(arithmetic, x, s, previous))


def first_order_from_identity(arithmetic: Arithmetic, x: Vector, s: Vector, previous: Matrix | None) -> Matrix:
    """T_H² for H = I at every step."""
    return first_order_update(arithmetic, x, s, None)


def second_order_scaling(xi: Fraction, lambda_plus: Fraction, lambda_minus: Fraction) -> Scaling:
    """XS⁻¹ + E⁺ + E⁻ of Theorem 4.7, for ξ > 4/3 and weights in [0, 1].

    E⁺ = Ē^½ UΛUᵀ Ē^½, where Λ is 0 on Ē^½s and Ē^½s̃, and λ⁺ on their complement. E⁻ is built likewise from −E̲.
    """

    def scaling(arithmetic: Arithmetic, x: Vector, s: Vector, previous: Matrix | None) -> Matrix:
        H, excess = affine_scaling(arithmetic, x, s, None), off_centre(arithmetic, x, s)
        if excess is None:
            return H
        reach = arithmetic.number(xi) * delta_F(x, s)
        room_above, room_below = x * x * reach - x / s, x / s - 1 / (s * s * reach)
        for weight, room in ((lambda_plus, room_above), (-lambda_minus, room_below)):
            # s and s − μs̃ span the same plane as s and s̃, and stay apart near the central path.
            E = _annihilate(arithmetic, _annihilate(arithmetic, arithmetic.diagonal(room), s), excess / x)
            H = H + E * arithmetic.number(weight)
        return H

    return scaling


def _annihilate(arithmetic: Arithmetic, M: Matrix, w: Vector) -> Matrix:
    """The greatest E ⪯ M with Ew = 0."""
    Mw = M @ w
    return M - arithmetic.outer(Mw, Mw) / (w @ Mw)
