"""Formulas that are both proved as symbols and evaluated as numbers, so that the two cannot differ."""

from certify.arithmetic import Scalar


def scaling_change_rate(x: Scalar, s: Scalar, d_x: Scalar, d_s: Scalar, gap: Scalar, rayleigh: Scalar) -> Scalar:
    """Lemma 3.8: for α ≤ 1/2, ‖H⁺ − H‖ is at most α times this.

    The first four arguments are upper bounds on norms, and `rayleigh` is a lower bound on λ_min(H)‖s⁺‖².
    """
    return (
        (d_s * x * x * x + 2 * x * x * s * d_x) / (gap * rayleigh)
        + (4 * x * d_x + d_x * d_x) / gap
        + (2 * x * x + 2 * d_x * x + d_x * d_x / 2) / rayleigh
    )


def direction_factors(alpha: Scalar, w: Scalar) -> tuple[Scalar, Scalar]:
    """d_x⁺/d_x and d_s⁺/d_s under update (3.9), where w = −xᵀd_s/xᵀs is the dual's share of the gap's fall."""
    c = 1 - alpha
    # With w only ever beside α, which becomes small, enclosures stay narrow over a long run.
    drop = alpha * (1 + c) * w
    D, E = 1 - drop, 1 - alpha * (1 - w) - drop * w
    return c * c / E, c * D / E
