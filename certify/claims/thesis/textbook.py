"""What proofs take on trust. The tests run each formal one on seeded instances."""

# Ruff takes a matrix for a constant, and would turn its relations round.
# ruff: noqa: SIM300

from certify.claims.ledger import textbook
from certify.claims.logic.proof import Proof
from certify.claims.logic.terms import eigenvalue, identity, log, norm, total
from certify.claims.thesis.notation import least_eigenvalue


@textbook("entry-below-sum")
def entry_below_sum(p: Proof) -> None:
    """No entry of a nonnegative vector exceeds the sum of them all."""
    (v,) = p.vectors("v")
    p.given(v >= 0)
    p.conclude(v <= total(v))


@textbook("logarithm-of-product")
def logarithm_of_product(p: Proof) -> None:
    """The logarithm of a product is the sum of the logarithms."""
    a, b = p.scalars("a b")
    p.given(a > 0, b > 0)
    p.conclude(log(a) + log(b) == log(a * b))


@textbook("logarithm-bounds")
def logarithm_bounds(p: Proof) -> None:
    """1 − 1/t ≤ ln t ≤ t − 1."""
    (t,) = p.scalars("t")
    p.given(t > 0)
    p.conclude(1 - 1 / t <= log(t))
    p.conclude(log(t) <= t - 1)


@textbook("euclidean-norm")
def euclidean_norm(p: Proof) -> None:
    """‖v‖² = vᵀv."""
    (v,) = p.vectors("v")
    p.conclude(norm(v) ** 2 == v @ v)


@textbook("equal-norms")
def equal_norms(p: Proof) -> None:
    """Equal matrices have equal norms."""
    M, N = p.matrices("M N", "m", "n")
    p.given(M == N)
    p.conclude(norm(M) <= norm(N))


@textbook("rayleigh")
def rayleigh(p: Proof) -> None:
    """A symmetric M has λₙI ⪯ M ⪯ λ₁I, and no narrower bounds. It is positive definite only if λₙ > 0."""
    (M,) = p.symmetric("M")
    p.conclude(least_eigenvalue(M) * identity(M) <= M)
    p.conclude(M <= eigenvalue(M, 1) * identity(M))
    with p.part("definite"):
        p.given(M > 0)
        p.conclude(least_eigenvalue(M) > 0)


@textbook("symmetric-norm")
def symmetric_norm(p: Proof) -> None:
    """The norm of a symmetric matrix is the largest size of an eigenvalue."""
    (M,) = p.symmetric("M")
    p.conclude(least_eigenvalue(M) >= -norm(M))
    p.conclude(least_eigenvalue(M) <= norm(M))
    with p.part("bound"):
        (t,) = p.scalars("t")
        p.given(M >= 0, M <= t * identity(M))
        p.conclude(norm(M) <= t)


@textbook("monotone-eigenvalues")
def monotone_eigenvalues(p: Proof) -> None:
    """If M ⪯ N + tI then λₖ(M) ≤ λₖ(N) + t, by the min-max theorem."""
    M, N = p.symmetric("M N")
    k, t = p.scalars("k t")
    p.given(M <= N + t * identity(M))
    p.conclude(eigenvalue(M, k) <= eigenvalue(N, k) + t)


@textbook("norm-rules", in_words=True)
def norm_rules(p: Proof) -> None:
    """‖M + N‖ ≤ ‖M‖ + ‖N‖, ‖MN‖ ≤ ‖M‖‖N‖, ‖tM‖ = |t|‖M‖ and ‖Mᵀ‖ = ‖M‖, for vectors too."""


@textbook("definite-inverse", in_words=True)
def definite_inverse(p: Proof) -> None:
    """A positive definite matrix has a symmetric inverse. AHAᵀ is one, if H is and A has full row rank."""


@textbook("matrix-root", in_words=True)
def matrix_root(p: Proof) -> None:
    """Each positive definite H is T² for exactly one positive definite T."""


@textbook("spectral-projector", in_words=True)
def spectral_projector(p: Proof) -> None:
    """A symmetric M commutes with an orthogonal projector Π for which ΠMΠ ⪰ 0 and (I − Π)M(I − Π) ⪯ 0."""


@textbook("logarithm-base", in_words=True)
def logarithm_base(p: Proof) -> None:
    """A change of base multiplies every logarithm by one positive constant."""


@textbook("induction", in_words=True)
def induction(p: Proof) -> None:
    """What holds at the start, and is kept by each step, holds at every iteration."""


@textbook("tangent", in_words=True)
def tangent(p: Proof) -> None:
    """A smooth convex function lies above exactly one plane that touches it at a point, whose slope is its gradient."""


@textbook("lagrange", in_words=True)
def lagrange(p: Proof) -> None:
    """Where a smooth function is least among the x > 0 with Ax = b, its gradient is in the range of Aᵀ."""


@textbook("taylor", in_words=True)
def taylor(p: Proof) -> None:
    """If a smooth f(α) is a + bα + cα²/2 + α³r(α) with r bounded near 0, then f′(0) = b and f″(0) = c."""


@textbook("line-minimum", in_words=True)
def line_minimum(p: Proof) -> None:
    """A smooth f on [0, a) with f′(0) < 0, which tends to +∞ at a, has a minimiser α > 0, and f(α) < f(0)."""
