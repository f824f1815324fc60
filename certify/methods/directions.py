"""Search directions. Systems (3.1), (4.1) and (4.3) differ only in their right-hand sides."""

from certify.arithmetic import Arithmetic, Matrix, Vector


def split(arithmetic: Arithmetic, A: Matrix, H: Matrix, target: Vector) -> tuple[Vector, Vector]:
    """The d_x with A d_x = 0 and the d_s in the range of Aᵀ for which d_x + H d_s = target (Lemma 3.1)."""
    d_s = A.T @ arithmetic.solve(A @ H @ A.T, A @ target)
    return target - H @ d_s, d_s


def affine_target(arithmetic: Arithmetic, x: Vector, s: Vector) -> Vector:
    """System (3.1)."""
    return -x
