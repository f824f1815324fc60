"""Choices of H = T². Each is symmetric and positive definite, with Hs = x."""

from certify.arithmetic import Arithmetic, Matrix, Vector


def affine_scaling(arithmetic: Arithmetic, x: Vector, s: Vector, previous: Matrix | None) -> Matrix:
    """XS⁻¹, as in Algorithm 3.1."""
    return arithmetic.diagonal(x / s)


def bfgs_update(arithmetic: Arithmetic, x: Vector, s: Vector, previous: Matrix | None) -> Matrix:
    """Update (3.9) of the previous H, or of the identity at the start."""
    H = arithmetic.identity(len(x)) if previous is None else previous
    Hs = H @ s
    return H + arithmetic.outer(x, x) / (x @ s) - arithmetic.outer(Hs, Hs) / (s @ Hs)
