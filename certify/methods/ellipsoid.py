"""The step of section 3.3, to the edge of the largest ellipsoid of shape H inside the primal feasible set."""

from fractions import Fraction

import numpy as np

from certify.arithmetic import Arithmetic, Matrix, Scalar, Vector
from certify.methods.steps import Move, StepRule, fraction_of_longest


def squared_half_widths(arithmetic: Arithmetic, A: Matrix, H: Matrix) -> Vector:
    """The diagonal of T P_Ā T. Its i-th entry is the greatest dᵢ² with Ad = 0 and dᵀH⁻¹d ≤ 1."""
    AH = A @ H
    normal = AH @ A.T
    if isinstance(normal, np.ndarray):
        solutions = arithmetic.solve(normal, AH).T
    else:
        solutions = [arithmetic.solve(normal, column) for column in AH.T]
    return arithmetic.pack(H[i, i] - column @ solutions[i] for i, column in enumerate(AH.T))


def inscribed_ellipsoid(step_fraction: Fraction) -> StepRule:
    """α = √(δ/d_xᵀH⁻¹d_x) with δ = min xᵢ²/(T P_Ā T)ᵢᵢ, for system (3.1).

    The ellipsoid says nothing of s, and touches the boundary in x, so the step is at most τ α_max.
    """
    limit = fraction_of_longest(step_fraction)

    def rule(arithmetic: Arithmetic, move: Move) -> Scalar:
        A, x, s, H, d_x, _ = move
        # d_xᵀH⁻¹d_x = −sᵀd_x. Reciprocals spare a division by zero when d_x or a width vanishes.
        inverse_delta = arithmetic.maximum(squared_half_widths(arithmetic, A, H) / (x * x))
        return 1 / arithmetic.larger(arithmetic.sqrt(-(s @ d_x) * inverse_delta), 1 / limit(arithmetic, move))

    return rule
