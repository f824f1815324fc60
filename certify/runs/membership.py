"""The conditions that define 𝒯₀, 𝒯₁ and 𝒯₂(ξ).

Arrays are NumPy's. With FLINT's rationals as entries each answer is certain, and with float64 it is a guess.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from flint import arb, ctx, fmpq
from numpy.typing import NDArray

from certify.arithmetic import Matrix, Scalar, Vector, dense
from certify.arithmetic.exact import to_fmpq
from certify.methods.centring import delta_F
from certify.rationals import to_text

Array = NDArray[Any]

SYMMETRIC, SECANT, DEFINITE = "T² is symmetric", "T²s = x", "T² is positive definite"
_PIVOT_BITS = 1024


class ScalingSet(NamedTuple):
    order: int
    xi: Fraction | None = None

    def __str__(self) -> str:
        return f"𝒯{'₀₁₂'[self.order]}" + ("" if self.xi is None else f"({to_text(self.xi)})")

    def conditions(self, x: Array, s: Array, H: Array, slack: Fraction = Fraction()) -> dict[str, Callable[[], bool]]:
        """Each condition with its test, which forgives a relative error of `slack`."""
        number: Callable[[Fraction], Scalar] = to_fmpq if H.dtype == object else float
        allowed = number(slack)
        symmetric = (H + H.T) / 2
        margin = np.diag(abs(H.diagonal()) * allowed)

        def maps(u: Array, v: Array) -> bool:
            return bool((abs(H @ u - v) <= (abs(H) @ u + v) * allowed).all())

        tests = {
            SYMMETRIC: lambda: bool((abs(H - H.T) <= abs(H).max() * allowed).all()),
            SECANT: lambda: maps(s, x),
            DEFINITE: lambda: is_definite(symmetric + margin, strictly=True),
        }
        if self.order >= 1:
            tests["T²s̃ = x̃"] = lambda: maps(1 / x, 1 / s)
        if self.xi is not None:
            reach = number(self.xi) * delta_F(x, s)
            lower, upper = np.diag(1 / (s * s * reach)), np.diag(x * x * reach)
            tests["S⁻²/(ξδ_F) ⪯ T²"] = lambda: is_definite(symmetric + margin - lower, strictly=False)
            tests["T² ⪯ ξδ_F X²"] = lambda: is_definite(upper - symmetric + margin, strictly=False)
        return tests

    def broken_condition(self, x: Array, s: Array, H: Array, slack: Fraction = Fraction()) -> str | None:
        return next((name for name, holds in self.conditions(x, s, H, slack).items() if not holds()), None)


def as_array(value: Vector | Matrix) -> Array:
    """A rational vector or matrix, or a finite float64 one, with FLINT's rationals as its entries."""
    if isinstance(value, np.ndarray):
        return np.vectorize(lambda entry: to_fmpq(Fraction(entry)), otypes=[object])(value)  # type: ignore[no-any-return]
    return np.array([list(row) for row in value] if isinstance(value, dense.Matrix) else list(value), dtype=object)


def is_definite(M: Array, *, strictly: bool) -> bool:
    """Whether the symmetric M is positive definite or, if not `strictly`, semidefinite."""
    if M.dtype != object:
        try:
            np.linalg.cholesky(M)
        except np.linalg.LinAlgError:
            return False
        return True
    if _has_negative_direction(M):
        return False
    # Balls settle all but a singular matrix, and far sooner than rationals.
    with ctx.workprec(_PIVOT_BITS):
        if all(row[0] > 0 for row in dense.eliminate([map(arb, row) for row in M])):
            return True
    while len(M):
        pivot, row = M[0, 0], M[0, 1:]
        if pivot < 0 or (pivot == 0 and (strictly or any(row))):
            return False
        M = M[1:, 1:] - np.outer(row, row / pivot) if pivot else M[1:, 1:]
    return True


def _has_negative_direction(M: Array) -> bool:
    """Whether a guessed v has vᵀMv < 0 exactly. That spares a large matrix its elimination."""
    guess = np.array([[float(arb(entry)) for entry in row] for row in M])
    with np.errstate(all="ignore"):
        scale = 1 / np.sqrt(np.where(guess.diagonal() > 0, guess.diagonal(), 1))
        guess *= np.outer(scale, scale)
    if not np.isfinite(guess).all():
        return False
    v = as_array(np.linalg.eigh(guess)[1][:, 0] * scale)
    return bool(v @ M @ v < fmpq())
