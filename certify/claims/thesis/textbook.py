"""What proofs take on trust. The tests run each formal one on seeded instances."""

# Ruff takes a matrix for a constant, and would turn its relations round.
# ruff: noqa: SIM300

from certify.claims.ledger import COQ, textbook
from certify.claims.logic.proof import Proof
from certify.claims.logic.terms import Relation, Term, eigenvalue, form, identity, log, norm, total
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


@textbook("rayleigh", is_notation=True, citing="corollary-3.5")
def rayleigh(p: Proof) -> None:
    """A symmetric M has λₙI ⪯ M ⪯ λ₁I, and no narrower bounds. It is positive definite only if λₙ > 0."""
    (M,) = p.symmetric("M")
    p.conclude(least_eigenvalue(M) * identity(M) <= M)
    p.conclude(M <= eigenvalue(M, 1) * identity(M))
    with p.part("definite"):
        p.given(M > 0)
        p.conclude(least_eigenvalue(M) > 0)


@textbook("symmetric-norm", citing="equation-3.12")
def symmetric_norm(p: Proof) -> None:
    """The norm of a symmetric matrix is the largest size of an eigenvalue."""
    (M,) = p.symmetric("M")
    p.conclude(least_eigenvalue(M) >= -norm(M))
    p.conclude(least_eigenvalue(M) <= norm(M))
    with p.part("bound"):
        (t,) = p.scalars("t")
        p.given(M >= 0, M <= t * identity(M))
        p.conclude(norm(M) <= t)


@textbook("min-max", citing="theorem-3.4", witness="Q")
def min_max(p: Proof) -> None:
    """λₖ(M) is the greatest t for which the form of M − tI is nonnegative on a subspace of dimension at least k.

    Reading: P and Q are orthogonal projectors, and λₖ(P) ≥ 1 says that the rank of P is at least k.
    """
    (M,), (P, Q), (k, t) = p.symmetric("M"), p.matrices("P Q"), p.scalars("k t")

    def is_above(on: Term, level: Term) -> list[Relation]:
        return [on.T == on, on @ on == on, eigenvalue(on, k) >= 1, form(M - level * identity(M), on) >= 0]

    with p.part("attained"):
        for relation in is_above(Q, eigenvalue(M, k)):
            p.conclude(relation)
    p.given(*is_above(P, t))
    p.conclude(eigenvalue(M, k) >= t)


@textbook("norm-rules", in_words=True)
def norm_rules(p: Proof) -> None:
    """‖M + N‖ ≤ ‖M‖ + ‖N‖, ‖MN‖ ≤ ‖M‖‖N‖, ‖tM‖ = |t|‖M‖ and ‖Mᵀ‖ = ‖M‖, for vectors too."""


@textbook("definite-inverse", in_words=True, is_notation=True)
def definite_inverse(p: Proof) -> None:
    """A positive definite matrix has a symmetric inverse. AHAᵀ is one, if H is and A has full row rank."""


@textbook("matrix-root", in_words=True, is_notation=True)
def matrix_root(p: Proof) -> None:
    """Each positive definite H is T² for exactly one positive definite T."""


@textbook("spanning", in_words=True, is_notation=True)
def spanning(p: Proof) -> None:
    """The columns of Z span all that is orthogonal to u and v only if ZY + auᵀ + bvᵀ = I for some Y, a and b."""


@textbook("multilinear", in_words=True)
def multilinear(p: Proof) -> None:
    """A determinant is affine in each entry, so over a box of matrices it is least and greatest at corners."""


@textbook("logarithm-base", in_words=True, is_notation=True)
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


@textbook("ray-theorem", in_words=True)
def ray_theorem(p: Proof) -> None:
    """Under update (3.9) the iterates stay on the rays of the first direction, so the gap is at least its value where
    they leave the orthant. This project proves that in Coq (ray_theorem, ray_floor), which the ledger does not run.
    """


@textbook("certificate-theorems", in_words=True, is_notation=True)
def certificate_theorems(p: Proof) -> None:
    """The general theorems whose hypotheses the auditor checks. The evidence lists them, with their proofs in Coq,
    which the ledger does not run.
    """


@textbook(COQ, in_words=True, is_notation=True)
def coq_proofs(p: Proof) -> None:
    """What a claim leaves to its Coq theorems. The ledger cites them and does not rerun them. `make coq`, in the
    source tree, checks them and that they use no axiom.
    """
