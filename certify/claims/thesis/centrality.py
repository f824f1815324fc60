"""Sections 2.3 and 2.4: measures of distance from the central path, and the potential."""

from random import Random

from certify.claims.ledger import proved, refuted
from certify.claims.logic.proof import Proof
from certify.claims.logic.terms import Term, log, size, total
from certify.claims.sampling import Values, positive
from certify.claims.thesis import instances
from certify.claims.thesis.notation import Pair, interior_point


@proved("section-2.3-neighbourhoods")
def nested_neighbourhoods(p: Proof) -> None:
    """𝒩₂(β) lies in 𝒩∞(β), and so in the one-sided 𝒩∞⁻(β)."""
    point, (beta,) = interior_point(p), p.scalars("beta")
    error, radius = point.x * point.s - point.mu, beta * point.mu
    p.given(beta >= 0, error @ error <= radius**2)
    p.use("aux-entry-bound", v=error, t=radius)
    p.conclude(error <= radius)
    p.conclude(error >= -radius)


def _show_common_value_is_mean(p: Proof, a: Term, common: Term) -> Term:
    """Suppose that every entry of a is `common`, and show that every entry is the mean."""
    (same,) = p.given(a == common)
    return p.have(a == total(a) / size(a), same, -total(same) / size(a))


@proved("proposition-2.8", instances.point)
def psi_measures_centrality(p: Proof) -> None:
    """ψ(x, s) ≥ 0, with equality exactly when all the products xᵢsᵢ are equal."""
    x, s = point = interior_point(p)
    t = x * s / point.mu
    p.grant("logarithm-base")
    _, gap, gap_bound = p.use("aux-logarithm-gap", t=t)
    (of_pair,), (of_ratio,) = p.use("logarithm-of-product", a=x, b=s), p.use("logarithm-of-product", a=t, b=point.mu)
    identity = p.have(point.psi == total(gap), total(of_ratio - of_pair))
    p.conclude(point.psi >= 0, identity, total(gap))
    with p.part("only if"):
        (zero,) = p.given(point.psi == 0)
        p.have(gap <= 0, *p.use("entry-below-sum", v=gap), identity, -zero)
        p.use("aux-logarithm-gap", "zero", t=t)
        p.conclude(x * s == point.mu)
    with p.part("if"):
        _show_common_value_is_mean(p, x * s, *p.scalars("mu"))
        p.have(gap <= 0, gap_bound, -((t - 1) ** 2) / t)
        p.conclude(point.psi == 0, identity, total(gap))


@refuted("lemma-2.9", lambda: {"a": [0, 0]})
def harmonic_mean_with_zeros(p: Proof) -> None:
    """Numbers aᵢ ≥ 0 have Σaᵢ · Σ1/aᵢ ≥ n², with equality exactly when all are equal.

    Slip: It should say aᵢ > 0. No numbers break the inequality, but it has no meaning if some aᵢ is 0. The thesis
    applies it to positive numbers only.
    """
    (a,) = p.vectors("a")
    p.given(a >= 0)
    p.conclude(total(a) * total(1 / a) >= size(a) ** 2)


@proved("lemma-2.9-corrected", lambda rng: (v := instances.point(rng)) | {"a": v["x"] * v["s"]})
def harmonic_mean(p: Proof) -> None:
    """Numbers aᵢ > 0 have Σaᵢ · Σ1/aᵢ ≥ n², with equality exactly when all are equal."""
    (a,) = p.vectors("a")
    p.given(a > 0)
    n, product = size(a), total(a) * total(1 / a)
    mean = total(a) / n
    spread = (a - mean) ** 2 / a
    p.conclude(product >= n**2, n / mean * total(spread))
    with p.part("only if"):
        (equal,) = p.given(product == n**2)
        p.have(spread <= 0, *p.use("entry-below-sum", v=spread), -mean / n * equal)
        p.conclude(a == mean)
    with p.part("if"):
        _show_common_value_is_mean(p, a, *p.scalars("mu"))
        p.conclude(product == n**2, n / mean * total(spread))


@proved("lemma-2.10", instances.point)
def shadow_product(p: Proof) -> None:
    """μμ̃ ≥ 1, with equality exactly when Xs = μe."""
    x, s = point = interior_point(p)
    product = point.mu * point.shadow_mu
    p.use("lemma-2.9-corrected", a=x * s)
    p.conclude(product >= 1)
    with p.part("only if"):
        p.given(product == 1)
        p.use("lemma-2.9-corrected", "only if", a=x * s)
        p.conclude(s == point.mu / x)
    with p.part("if"):
        p.given(s == point.mu / x)
        p.use("lemma-2.9-corrected", "if", a=x * s, mu=point.mu)
        p.conclude(product == 1)


@refuted("definition-2.11-remark", lambda: {"x": [1, 1], "s": [1, 1], "rho": 0})
def potential_without_constant(p: Proof) -> None:
    """The potential φ_ρ equals ψ + ρ log xᵀs.

    Slip: The constant n log n is missing. It cancels wherever the thesis uses the identity.
    """
    point, (rho,) = interior_point(p), p.scalars("rho")
    p.given(rho >= 0)
    p.conclude(point.potential(rho) == point.psi + rho * log(point.x @ point.s))


@proved("definition-2.11-remark-corrected")
def potential_with_constant(p: Proof) -> None:
    """φ_ρ = ψ + ρ log xᵀs + n log n."""
    point, (rho,) = interior_point(p), p.scalars("rho")
    n = size(point.x)
    p.grant("logarithm-base")
    (logarithms,) = p.use("logarithm-of-product", a=point.mu, b=n)
    p.conclude(point.potential(rho) == point.psi + rho * log(point.x @ point.s) + n * log(n), -n * logarithms)


def _shrunk_point(rng: Random) -> Values:
    x = positive(rng, 3) ** rng.choice([0, 1, 1])
    s = 1 / x if rng.random() < 1 / 2 else positive(rng, 3)
    return {"x0": x, "s0": s, "x": x / 1000, "s": s, "epsilon": "1/10", "rho": 2, "decrease": 1, "k": 10}


@proved("theorem-2.12", _shrunk_point, coq="theorem_2_12")
def potential_reduction(p: Proof) -> None:
    """If ψ starts at most ρ log(1/ε) and each step lowers φ_ρ by δ, the gap has shrunk by ε once kδ ≥ 2ρ log(1/ε).

    One line of the printed proof lacks a factor ρ.

    Reading: `decrease` is δ. The last part is ρ = 0, where no point has a lower potential than the start. The
    whole is `theorem_2_12_statement` in proofs/coq/definitions/Potential.v.

    Left to Coq: That k steps lower φ_ρ by kδ.
    """
    start, now = interior_point(p, "x0 s0"), interior_point(p)
    rho, epsilon = p.scalars("rho epsilon")
    p.grant("logarithm-base")
    with p.part("positive"):
        p.given(rho > 0, epsilon > 0)
        _show_gap_shrinks(p, start, now)
    with p.part("zero"):
        (central,) = p.given(start.psi <= 0)
        (before,) = p.use("definition-2.11-remark-corrected", x=start.x, s=start.s, rho=0)
        (after,), (centrality,) = p.use("definition-2.11-remark-corrected", rho=0), p.use("proposition-2.8")
        p.conclude(now.potential(0) >= start.potential(0), central, after, -before, centrality)


def _show_gap_shrinks(p: Proof, start: Pair, now: Pair) -> None:
    rho, epsilon, decrease, k = p.scalars("rho epsilon decrease k")
    budget, first_gap, gap = -rho * log(epsilon), start.x @ start.s, now.x @ now.s
    hypotheses = p.given(
        start.psi <= budget, now.potential(rho) <= start.potential(rho) - k * decrease, k * decrease >= 2 * budget
    )
    (before,) = p.use("definition-2.11-remark-corrected", x=start.x, s=start.s)
    (after,), (centrality,) = p.use("definition-2.11-remark-corrected"), p.use("proposition-2.8")
    fall = p.have(rho * log(gap) <= rho * (log(epsilon) + log(first_gap)), *hypotheses, after, -before, centrality)
    ratio = epsilon * first_gap / gap
    (top,) = p.use("logarithm-of-product", a=epsilon, b=first_gap)
    (bottom,) = p.use("logarithm-of-product", a=ratio, b=gap)
    p.have(ratio >= 1, p.use("logarithm-bounds", t=ratio)[1], fall / rho, bottom, -top)
    p.conclude(gap <= epsilon * first_gap)
