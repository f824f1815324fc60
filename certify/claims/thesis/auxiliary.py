"""Small lemmas that several proofs share. They are proved like the rest."""

# Ruff takes a matrix for a constant, and would turn its relations round.
# ruff: noqa: SIM300

from random import Random

from certify.claims.ledger import proved, proved_in_coq
from certify.claims.logic.proof import Proof
from certify.claims.logic.terms import eigenvalue, form, identity, log, norm, sqrt
from certify.claims.sampling import Values, positive
from certify.claims.thesis.notation import absolute, definite


def _zero_vector(rng: Random) -> Values:
    return {"v": [0] * rng.randint(1, 4)}


@proved("aux-square-order")
def square_order(p: Proof) -> None:
    """If a² ≤ b² and b ≥ 0, then −b ≤ a ≤ b."""
    a, b = p.scalars("a b")
    _, squares = p.given(b >= 0, a**2 <= b**2)
    for side in -a, a:
        with p.contrary(side <= b) as excess:
            p.contradiction(squares, excess * (excess + 2 * b))
        p.conclude(side <= b)


@proved("aux-root-product")
def root_product(p: Proof) -> None:
    """The root of a product is the product of the roots."""
    a, b = p.scalars("a b")
    p.given(a >= 0, b >= 0)
    _, below = p.use("aux-square-order", a=sqrt(a * b), b=sqrt(a) * sqrt(b))
    p.use("aux-square-order", a=sqrt(a) * sqrt(b), b=sqrt(a * b))
    p.conclude(sqrt(a * b) == sqrt(a) * sqrt(b), -below)


@proved("aux-vanishing", _zero_vector)
def vanishing(p: Proof) -> None:
    """A vector with vᵀv ≤ 0 is 0."""
    (v,) = p.vectors("v")
    (short,) = p.given(v @ v <= 0)
    p.have(v**2 <= 0, *p.use("entry-below-sum", v=v**2), short)
    p.conclude(v == 0)


@proved("aux-definite-form", _zero_vector)
def definite_form(p: Proof) -> None:
    """A positive definite H has vᵀHv ≤ 0 only at v = 0."""
    H, (v,) = definite(p), p.vectors("v")
    (low,) = p.given(form(H, v) <= 0)
    with p.contrary(v @ v <= 0):
        p.contradiction(low, form(H, v))
    p.use("aux-vanishing")
    p.conclude(v == 0)


@proved("aux-entry-bound")
def entry_bound(p: Proof) -> None:
    """If vᵀv ≤ t² and t ≥ 0, then each entry of v lies between −t and t."""
    (v,), (t,) = p.vectors("v"), p.scalars("t")
    _, short = p.given(t >= 0, v @ v <= t**2)
    p.have(v**2 <= t**2, *p.use("entry-below-sum", v=v**2), short)
    p.use("aux-square-order", a=v, b=t)
    p.conclude(-t <= v)
    p.conclude(v <= t)


@proved("aux-entry-below-norm")
def entry_below_norm(p: Proof) -> None:
    """No entry of a vector exceeds its norm in size."""
    (v,) = p.vectors("v")
    p.have(v**2 <= norm(v) ** 2, *p.use("entry-below-sum", v=v**2), *p.use("euclidean-norm"))
    p.use("aux-square-order", a=v, b=norm(v))
    p.use("aux-square-order", a=absolute(v), b=norm(v))
    p.conclude(-norm(v) <= v)
    p.conclude(v <= norm(v))
    p.conclude(absolute(v) <= norm(v))


@proved("monotone-eigenvalues")
def monotone_eigenvalues(p: Proof) -> None:
    """If M ⪯ N + tI then λₖ(M) ≤ λₖ(N) + t."""
    (M, N), (k, t) = p.symmetric("M N"), p.scalars("k t")
    (below,) = p.given(M <= N + t * identity(M))
    P, (*_, attained) = p.obtain("min-max", "attained", M)
    level = eigenvalue(M, k) - t
    p.have(form(N - level * identity(M), P) >= 0, attained, form(below, P))
    p.conclude(eigenvalue(M, k) <= eigenvalue(N, k) + t, *p.use("min-max", M=N, P=P, t=level))


@proved("aux-logarithm-gap", lambda rng: {"t": rng.choice([1, positive(rng)])})
def logarithm_gap(p: Proof) -> None:
    """(√t − 1)² ≤ t − 1 − ln t ≤ (t − 1)²/t. So the middle is 0 only at t = 1."""
    (t,) = p.scalars("t")
    p.given(t > 0)
    gap, w = t - 1 - log(t), sqrt(t)
    _, at_root = p.use("logarithm-bounds", t=w)
    (halves,) = p.use("logarithm-of-product", a=w, b=t / w)
    _, at_cofactor = p.use("logarithm-bounds", t=t / w)
    lower = p.conclude((w - 1) ** 2 <= gap, at_root, at_cofactor, halves)
    p.conclude(gap >= 0, lower, (w - 1) ** 2)
    p.conclude(gap <= (t - 1) ** 2 / t, p.use("logarithm-bounds")[0])
    with p.part("zero"):
        p.have((w - 1) ** 2 <= 0, lower, *p.given(gap <= 0))
        p.conclude(t == 1, (w - 1) * (w + 1))


@proved("aux-logarithm-of-ratio", lambda rng: {"a": 6, "b": 2, "ratio": 3})
def logarithm_of_ratio(p: Proof) -> None:
    """If a = rb then ln a = ln r + ln b."""
    a, b, ratio = p.scalars("a b ratio")
    p.given(b > 0, ratio > 0, a == ratio * b)
    p.conclude(log(a) == log(ratio) + log(b), -p.use("logarithm-of-product", a=ratio, b=b)[0])


@proved_in_coq("spectral-projector", "spectral_projector")
def spectral_projector() -> None:
    """A symmetric M commutes with an orthogonal projector Π for which ΠMΠ ⪰ 0 and (I − Π)M(I − Π) ⪯ 0.

    Reading: It is `spectral_projector_statement` in proofs/coq/definitions/Eigenvalues.v.
    """
