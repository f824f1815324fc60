"""Section 4.1: the scalings in 𝒯₁, their direction, and the line search."""

from collections.abc import Callable
from fractions import Fraction
from random import Random

from flint import fmpq

from certify.claims.ledger import computed, contradicted_by, proved, refuted
from certify.claims.logic.proof import Proof
from certify.claims.logic.terms import Term, form, identity, lift, log, named, size, total
from certify.claims.sampling import Values, definite, signed
from certify.claims.thesis import instances, notation
from certify.claims.thesis.notation import (
    Pair,
    centring_target,
    first_order_direction,
    interior_point,
    measured_point,
    second_order_target,
    show_inner_products,
)
from certify.claims.verdicts import REFUTED, Finding
from certify.provers.identities.prover import Coefficients, Products, corrected, printed


def _above_tangent(x: Term, u: Term, gradient: Term) -> tuple[Term, Term]:
    """The barrier at u, and the plane through it at x with the given slope."""
    return -total(log(u)), -total(log(x)) + gradient @ (u - x)


@refuted("section-4.1-gradients", lambda: {"x": [1], "s": [1], "u": [2]})
def gradients_as_printed(p: Proof) -> None:
    """x̃ = S⁻¹e and s̃ = X⁻¹e are the gradients of the primal and the dual barrier.

    Slip: The gradients are −s̃ and −x̃.

    Part: the barrier dips below a plane with that slope

    Unchecked: That a convex function lies above the plane whose slope is its gradient.
    """
    (x, s), (u,) = interior_point(p), p.vectors("u")
    p.given(u > 0)
    p.grant("tangent", "logarithm-base")
    barrier, plane = _above_tangent(x, u, 1 / s)
    p.conclude(barrier >= plane)


@proved("section-4.1-gradients-corrected")
def gradients(p: Proof) -> None:
    """With natural logarithms, the barrier's gradient at x is −X⁻¹e, and so at s it is −S⁻¹e.

    Part: the barrier lies above the plane with that slope

    Unchecked: That only the gradient gives such a plane.
    """
    x, u = interior_point(p, "x u")
    p.grant("tangent")
    barrier, plane = _above_tangent(x, u, -1 / x)
    (logarithms,) = p.use("logarithm-of-product", a=u / x, b=x)
    p.conclude(barrier >= plane, total(p.use("logarithm-bounds", t=u / x)[1]), total(logarithms))


def _products(H: Term, point: Pair) -> Products:
    s, shadow = point.s, 1 / point.x
    return Products(size(s), point.mu, point.shadow_mu, form(H, s), s @ H @ shadow, form(H, shadow))


def _scaling(H: Term, point: Pair, formula: Callable[[Products], Coefficients]) -> Term:
    """T_H², with the coefficients that `certify identities` checks."""
    k = Coefficients(*map(named, Coefficients._fields, formula(_products(H, point))))
    x, shadow, Hs, Ht = point.x, 1 / point.s, H @ point.s, H @ (1 / point.x)
    a_terms = k.a1 * (x @ x.T) + k.a1_tilde * (shadow @ shadow.T) + k.a2 * (x @ shadow.T + shadow @ x.T)
    g_terms = k.g1 * (Hs @ Hs.T) + k.g1_tilde * (Ht @ Ht.T) + k.g2 * (Hs @ Ht.T + Ht @ Hs.T)
    return named("H⁺", H + a_terms + g_terms)


@refuted("theorem-4.1", lambda: {"x": [1, 2], "s": [1, 1], "H": [[1, 0], [0, 1]]})
def scaling_as_printed(p: Proof) -> None:
    """On the central path 𝒯₁ = 𝒯₀. Off it, the rank-four update T_H² of any positive definite H gives a T in 𝒯₁.

    Slip: The coefficients a₂ and g₂ (printed as g̃₂) both have the wrong sign. The sentence on the central path is
    right.

    Reading: H⁺ is T_H².
    """
    point, H = interior_point(p), notation.definite(p)
    p.given(point.mu * point.shadow_mu > 1)
    p.conclude(_scaling(H, point, printed) @ point.s == point.x)


def _point_and_matrix(rng: Random) -> Values:
    values = instances.point(rng)
    x, s = values["x"], values["s"]
    return values | {"H": instances.updated(definite(rng, len(x)), x, s), "t": values["mu"]}


@proved("theorem-4.1-corrected", _point_and_matrix, coq="theorem_4_1_corrected theorem_4_1_central")
def scaling(p: Proof) -> None:
    """Theorem 4.1 holds with a₂ = −1/(n(μμ̃ − 1)) and g₂ = +s̃ᵀHs/Δ, where Δ is the printed denominator.

    Reading: H⁺ is T_H². By Lemma 2.10, being off the central path means μμ̃ > 1.
    """
    (x, s), H = (point := interior_point(p)), notation.definite(p)
    x_tilde, s_tilde = 1 / s, 1 / x
    p.grant("lemma-2.10", "matrix-root")
    with p.part("central"):
        (t,) = p.scalars("t")
        p.given(t > 0, x == t * x_tilde, H @ s == x)
        p.conclude(H @ s_tilde == x_tilde, H @ (s_tilde - s / t), x / t - x_tilde)

    n, mu, shadow_mu, sHs, sHt, tHt = products = _products(H, point)
    p.given(mu * shadow_mu > 1)
    under_a, *_, under_g = products.denominators()

    def shares(v: Term) -> tuple[Term, Term]:
        """The multiples of s and s̃ that make up a vector in their span."""
        return (shadow_mu * (x @ v) - x_tilde @ v) / under_a, (mu * (x_tilde @ v) - x @ v) / under_a

    apart = s_tilde - sHt / sHs * s
    with p.contrary(form(H, apart) > 0):
        p.use("aux-definite-form", v=apart)
        p.contradiction(lift(1), -shares(apart)[1])
    p.have(under_g > 0, sHs * form(H, apart))

    T2 = _scaling(H, point, corrected)
    p.conclude(T2 @ s == x)
    p.conclude(T2 @ s_tilde == x_tilde)
    with p.arbitrary(T2 > 0) as z, p.contrary(form(T2, z) > 0) as low:
        zs, zt = s @ H @ z, s_tilde @ H @ z
        rest = z - ((tHt * zs - sHt * zt) * s + (sHs * zt - sHt * zs) * s_tilde) / under_g
        squares = [form(H, rest), (x @ z) ** 2 / (n * mu), (mu * (x_tilde @ z) - x @ z) ** 2 / (mu * under_a)]
        for square in squares:
            p.have(square <= 0, low, *(other for other in squares if other is not square))
        p.use("aux-definite-form", v=rest)
        p.have(x_tilde @ z == 0, (mu * (x_tilde @ z) - x @ z) / mu, x @ z / mu)
        of_s, of_s_tilde = (whole - part for whole, part in zip(shares(z), shares(rest), strict=True))
        p.contradiction(form(identity(z), z), -(z @ rest), -of_s * (s @ z), -of_s_tilde * (s_tilde @ z))
    p.conclude(T2 > 0)


@proved("theorem-4.2", instances.first_order_step)
def first_order_gap(p: Proof) -> None:
    """For T in 𝒯₁, a step of length α along the direction (4.1) multiplies the gap by 1 − α(1 − γ)."""
    alpha, gamma = p.scalars("alpha gamma")
    step = first_order_direction(p, interior_point(p), centring_target(gamma))
    show_inner_products(p, step)
    x_next, s_next = step.after(alpha)
    p.conclude(x_next @ s_next == (1 - alpha * (1 - gamma)) * (step.x @ step.s))


def _straight_to_optimum() -> Values:
    return instances.step([[1, 0, 0, 0]], [1] * 4, [1] * 4, instances.centring(fmpq(1, 2)))


@proved("aux-endless-descent", lambda rng: _straight_to_optimum(), data=_straight_to_optimum)
def endless_descent(p: Proof) -> None:
    """At A = (1, 0, 0, 0), x = s = e and T = I, Algorithm 4.2 and Algorithm 4.1 with γ = 1/2 have one direction.
    Along it every interior point is followed by another with a lower potential, for any ρ > 0.
    """
    point = measured_point(p)
    step = first_order_direction(p, point, centring_target(Fraction(1, 2)))
    _, x, s, _, d_x, d_s, _, target = step
    p.given(target == second_order_target(point))
    crosswise, sideways = p.given(d_x * d_s == 0, x * d_s + s * d_x == -x * s / 2)
    x_limit, s_limit = p.given(d_x >= -x / 2, d_s >= -s / 2)
    alpha, rho = p.scalars("alpha rho")
    here, further = step.after(alpha), step.after(1 + alpha / 2, "⁺⁺")
    p.given(rho > 0, alpha >= 0, here.x > 0, here.s > 0)
    p.grant("logarithm-base")

    def product_is(length: Term) -> Term:
        x_then, s_then = step.after(length)
        return p.have(x_then * s_then == (1 - length / 2) * x * s, length * sideways, length**2 * crosswise)

    now, later = product_is(alpha), product_is(1 + alpha / 2)
    p.have((1 - alpha / 2) * x * s > 0, here.x * here.s, -now)
    p.conclude(further.x > 0, (1 + alpha / 2) * x_limit, (1 - alpha / 2) / 2 * x)
    p.conclude(further.s > 0, (1 + alpha / 2) * s_limit, (1 - alpha / 2) / 2 * s)
    halved = p.have(here.x * here.s == 2 * further.x * further.s, now, -2 * later)
    (entries,) = p.use("aux-logarithm-of-ratio", a=here.x * here.s, b=further.x * further.s, ratio=2)
    gaps = {"a": total(here.x * here.s), "b": total(further.x * further.s)}
    p.have(gaps["a"] == 2 * gaps["b"], total(halved))
    (of_gaps,) = p.use("aux-logarithm-of-ratio", **gaps, ratio=2)
    (before,), (after,) = (p.use("logarithm-of-product", a=pair.x, b=pair.s) for pair in (here, further))
    p.have(log(2) > 0, p.use("logarithm-bounds", t=2)[0])
    reasons = (size(x) + rho) * of_gaps, -total(entries + before - after), rho * log(2)
    p.conclude(further.potential(rho) < here.potential(rho), *reasons)


@computed("section-4.1-line-search", REFUTED)
def line_search_as_printed() -> Finding:
    """The line search of Algorithms 4.1 and 4.2 has a minimiser of the potential to find.

    Slip: The algorithms overlook the case in which the direction leads straight to an optimal pair. They should stop
    there.

    See: section-4.1-optimal-end
    """
    return contradicted_by("aux-endless-descent")


def _optimal_pair(rng: Random) -> Values:
    step = _straight_to_optimum()
    return {**step, "alpha": 2, "u": step["d_x"] * signed(rng), "w": signed(rng, 1)}


@proved("section-4.1-optimal-end", _optimal_pair)
def line_search(p: Proof) -> None:
    """If a step ends at a feasible pair with the gap 0, that pair is optimal.

    Reading: u and Aᵀw are any other feasible moves. Up to constants, the objectives are sᵀx and xᵀs with one factor
    held at the current point.
    """
    (x, s), (alpha,), A = p.vectors("x s"), p.scalars("alpha"), notation.constraints(p)
    (d_x, u), (d_y, w) = p.vectors("d_x u"), p.vectors("d_y w", "m")
    x_end, s_end, x_other, s_other = x + alpha * d_x, s + alpha * (A.T @ d_y), x + u, s + A.T @ w
    p.given(A @ d_x == 0, A @ u == 0, x_end >= 0, s_end >= 0, x_other >= 0, s_other >= 0)
    p.grant("theorem-2.2")
    (no_gap,) = p.given(x_end @ s_end == 0)
    p.conclude(s @ x_end <= s @ x_other, x_other @ s_end, -no_gap)
    p.conclude(x @ s_end <= x @ s_other, x_end @ s_other, -no_gap)
