"""Section 3.7: how far H, d_s and d_x move in one step."""

from fractions import Fraction

from certify.claims.ledger import proved, proved_in_coq
from certify.claims.logic.proof import Proof
from certify.claims.logic.terms import Operand, Term, form, named, norm, ones, size, total, whole
from certify.claims.thesis import instances, thesis_run
from certify.claims.thesis.notation import (
    NewtonStep,
    Pair,
    bfgs_update,
    constraints,
    direction,
    interior_point,
    inverse,
    least_eigenvalue,
    show_inner_products,
)
from certify.claims.thesis.tactics import raised

HALF = Fraction(1, 2)
# The constants of Corollary 3.9.
RADIUS, LEAST_SQUARE = 8, Fraction(19, 10)


def scaling_bound(alpha: Term, gap: Term, least: Term, sizes: tuple[Operand, ...], d_x: Term, d_s: Term) -> Term:
    """The right side of Lemma 3.8. `sizes` are ‖x‖, ‖s‖ and ‖s⁺‖², and d_x and d_s stand for norms too."""
    x, s, s_next_squared = sizes
    floor = least * s_next_squared
    return alpha * (
        (d_s * x**3 + 2 * x**2 * s * d_x) / (gap * floor)
        + (4 * x * d_x + d_x**2) / gap
        + (2 * x**2 + 2 * d_x * x + d_x**2 / 2) / floor
    )


def thesis_scaling_bound(alpha: Term, gap: Term, least: Term, d_x: Term, d_s: Term) -> Term:
    """Up(‖T₊² − T²‖) of Corollary 3.9."""
    return scaling_bound(alpha, gap, least, (RADIUS, RADIUS, LEAST_SQUARE), d_x, d_s)


def dual_bound(A: Term, b: Term, change: Term, least: Term, least_next: Term) -> Term:
    """The right side of Lemma 3.12."""
    return change * norm(A) ** 3 * norm(b) / (least_next * least * least_eigenvalue(A @ A.T) ** 2)


def require_update(p: Proof, step: NewtonStep, alpha: Term, H_next: Term, mark: str = "⁺") -> Pair:
    """The step stays in the interior, and H⁺ is update (3.9) there."""
    after = step.after(alpha, mark)
    p.given(after.x > 0, after.s > 0)
    p.given(bfgs_update(step.H, after) == H_next)
    return after


def require_thesis_data(p: Proof) -> None:
    """All that Corollary 3.9 needs of (3.6)–(3.8): n = 4, and a null vector w that keeps each s away from 0."""
    A, (w,) = constraints(p), p.vectors("w")
    p.given(size(w) <= 4, A @ w == 0, w @ w > 0, total(w) ** 2 >= LEAST_SQUARE * (w @ w), A @ A.T > 0)


def require_reachable(p: Proof, point: Pair, y: Term) -> None:
    """The point is feasible for the start x⁰ = s⁰ = e, and its gap is no larger."""
    A, e = constraints(p), ones(point.x)
    p.given(A @ (point.x - e) == 0, point.s == e + A.T @ y, point.x @ point.s <= size(e))


@proved("equation-3.13", instances.zeroth_order_step)
def image_of_next_slack(p: Proof) -> None:
    """T²s⁺ = (1 − α)x − α d_x."""
    step, (alpha,) = direction(p, interior_point(p)), p.scalars("alpha")
    p.conclude(step.H @ step.after(alpha).s == (1 - alpha) * step.x - alpha * step.d_x)


@proved("lemma-3.8", instances.zeroth_order_step, coq="lemma_3_8")
def scaling_change(p: Proof) -> None:
    """For 0 ≤ α ≤ 1/2 and update (3.9), ‖T₊² − T²‖ is at most α times (‖d_s‖‖x‖³ + 2‖x‖²‖s‖‖d_x‖)/(gL) + (4‖x‖‖d_x‖ +
    ‖d_x‖²)/g + (2‖x‖² + 2‖d_x‖‖x‖ + ‖d_x‖²/2)/L, where g = xᵀs and L = λₙ(T²)‖s⁺‖².

    The printed proof has s⁺ = s + α d_x for s + α d_s, and once d_x d_xᵀ for x d_xᵀ.
    """
    step, (alpha,), (H_next,) = direction(p, interior_point(p)), p.scalars("alpha"), p.matrices("H_next")
    _, x, s, H, d_x, d_s, _, _ = step
    _, small = p.given(alpha >= 0, alpha <= HALF)
    s_next = require_update(p, step, alpha, H_next).s
    p.use("rayleigh", "definite", M=H)
    (length,) = p.use("euclidean-norm", v=s_next)
    p.have(norm(s_next) ** 2 > 0, length, s_next @ s_next)
    gap, curvature, floor = x @ s, form(H, s_next), least_eigenvalue(H) * norm(s_next) ** 2
    p.have(curvature >= floor, form(p.use("rayleigh", M=H)[0], s_next), -least_eigenvalue(H) * length)
    a, rest, twice = named("α", alpha), 1 - alpha, 2 - alpha
    p.have(rest > 0, small)
    p.have(twice > 0, rest)
    square, cross = x @ x.T, x @ d_x.T + d_x @ x.T
    change = alpha * (
        (x @ d_s.T @ square - x @ s.T @ d_x @ x.T / rest) / (gap * curvature)
        + (cross + a * d_x @ d_x.T) / (rest * gap)
        + (twice * square + rest * cross - a * d_x @ d_x.T) / curvature
    )
    show_inner_products(p, step)
    updated = bfgs_update(H, step.after(alpha))
    p.have(H_next - H == change, -(updated - H_next))
    (same,) = p.use("equal-norms", M=H_next - H, N=change)
    bound, triangle = p.bound_norm(change)
    _, gain = raised(bound, {a: HALF, rest: 1, twice: 2}, {rest: HALF, curvature: floor})
    sizes = norm(x), norm(s), norm(s_next) ** 2
    printed = scaling_bound(alpha, gap, least_eigenvalue(H), sizes, norm(d_x), norm(d_s))
    p.conclude(norm(H_next - H) <= printed, same, triangle, gain)


@proved("aux-thesis-sizes", lambda rng: thesis_run.iterations(rng.randint(1, 2), 1))
def thesis_sizes(p: Proof) -> None:
    """On the thesis's data a feasible pair with a gap of at most 4 has ‖x‖, ‖s‖ ≤ 8 and ‖s‖² ≥ 1.9."""
    x, s = point = interior_point(p)
    A, (w,), (y,), e = constraints(p), p.vectors("w"), p.vectors("y", "m"), ones(x)
    require_thesis_data(p)
    require_reachable(p, point, y)
    in_range = s - e - A.T @ y
    p.have(s @ w == total(w), w @ in_range)
    across = s - (s @ w) / (w @ w) * w
    margin = (total(w) ** 2 - LEAST_SQUARE * (w @ w)) / (w @ w)
    p.conclude(norm(s) ** 2 >= LEAST_SQUARE, *p.use("euclidean-norm", v=s), across @ across, margin)
    orthogonal = -((x - e) @ in_range) - y @ (A @ (x - e))
    sums = p.have(total(x) + total(s) <= RADIUS, -orthogonal, size(x) - x @ s, 2 * (4 - size(x)))
    for v, other in (x, s), (s, x):
        (below_sum,), (length,) = p.use("entry-below-sum", v=v), p.use("euclidean-norm", v=v)
        p.have(norm(v) ** 2 <= total(v) ** 2, v @ below_sum, -length)
        p.conclude(norm(v) <= RADIUS, p.use("aux-square-order", a=norm(v), b=total(v))[1], sums, total(other))


@proved("corollary-3.9-short-step", lambda rng: thesis_run.iterations(2, 2), data=thesis_run.data, coq="corollary_3_9")
def thesis_scaling_change(p: Proof) -> None:
    """On the data (3.6)–(3.8), the bound of Corollary 3.9 holds at any strictly feasible pair with a gap of at most 4,
    for every T in 𝒯₀ and every step in the interior with α ≤ 1/2.
    """
    step, (alpha,), (H_next,) = direction(p, interior_point(p)), p.scalars("alpha"), p.matrices("H_next")
    require_thesis_data(p)
    require_reachable(p, step.point, *p.vectors("y", "m"))
    p.given(alpha >= 0)
    require_update(p, step, alpha, H_next)
    p.use("rayleigh", "definite", M=step.H)
    _, x, s, H, d_x, d_s, d_y, _ = step
    (y,), (x_next, s_next) = p.vectors("y", "m"), step.after(alpha)
    p.given(alpha <= HALF)
    p.have(x_next @ s_next <= size(x), -p.use("theorem-3.2")[0], size(x) - x @ s, alpha * (x @ s))
    p.use("aux-thesis-sizes")
    p.use("aux-thesis-sizes", x=x_next, s=s_next, y=y + alpha * d_y)
    sizes = norm(x), norm(s), norm(s_next) ** 2
    p.have(sizes[2] > 0, sizes[2] - LEAST_SQUARE)
    (lemma,) = p.use("lemma-3.8")
    general = scaling_bound(alpha, x @ s, least_eigenvalue(H), sizes, norm(d_x), norm(d_s))
    _, gain = raised(general, {sizes[0]: RADIUS, sizes[1]: RADIUS}, {sizes[2]: LEAST_SQUARE})
    bound = thesis_scaling_bound(alpha, x @ s, least_eigenvalue(H), norm(d_x), norm(d_s))
    p.conclude(norm(H_next - H) <= bound, lemma, gain)


@proved_in_coq("corollary-3.9", "corollary_3_9_printed")
def scaling_change_at_every_iteration() -> None:
    """At every iteration of Algorithm 3.3, the bound of Lemma 3.8 holds with 8 for ‖x‖ and ‖s‖, and 1.9 for ‖s⁺‖².

    The printed proof goes through Lemma 3.8, which needs α ≤ 1/2, and so misses the first step. It shows ‖s‖ ≥ 1.9 and
    then puts 1.9 for ‖s⁺‖², which is valid.

    Reading: It is `corollary_3_9_statement` in proofs/coq/definitions/PrintedBounds.v.
    """


@proved("section-3.7-direction", instances.zeroth_order_step)
def dual_direction(p: Proof) -> None:
    """The zeroth-order direction is d_s = −Aᵀ(AT²Aᵀ)⁻¹b and d_x = −x − T²d_s.

    The proof of Lemma 3.12 prints A for the first Aᵀ.
    """
    A, x, _, H, d_x, d_s, d_y, _ = direction(p, interior_point(p))
    G, (b,) = inverse(p, A @ H @ A.T), p.vectors("b", "m")
    p.given(A @ x == b)
    undo = A.T @ (G @ A @ H @ A.T) @ d_y - A.T @ d_y
    hypotheses = A @ x - b, A @ d_x, -(A @ (H @ d_s + x + d_x)), A @ H @ (d_s - A.T @ d_y)
    p.conclude(A.T @ G @ b == -d_s, -undo, d_s - A.T @ d_y, *(-(A.T @ G @ zero) for zero in hypotheses))
    p.conclude(d_x == -x - H @ d_s)


def _two_steps(p: Proof) -> tuple[NewtonStep, NewtonStep, Term]:
    step, (alpha,) = direction(p, interior_point(p)), p.scalars("alpha")
    after = step.after(alpha)
    p.given(after.x > 0, after.s > 0)
    return step, direction(p, after, suffix="_next"), alpha


@proved("lemma-3.12", instances.zeroth_order_step, coq="lemma_3_12")
def dual_change(p: Proof) -> None:
    """‖d_s⁺ − d_s‖ ≤ ‖T₊² − T²‖‖A‖³‖b‖ / (λₙ(T₊²) λₙ(T²) λ_min(AAᵀ)²)."""
    now, then, _ = _two_steps(p)
    A, (b,) = now.A, p.vectors("b", "m")
    p.given(A @ now.x == b, A @ A.T > 0)
    p.use("rayleigh", "definite", M=A @ A.T)
    inverses, limits = [inverse(p, A @ step.H @ A.T, name) for step, name in ((now, "G"), (then, "G_next"))], {}
    for step, G in zip((now, then), inverses, strict=True):
        p.use("rayleigh", "definite", M=step.H)
        p.use("lemma-3.11", H=step.H, G=G)
        p.use("section-3.7-direction", **step.variables(), G=G)
        limits[norm(G)] = 1 / (least_eigenvalue(step.H) * least_eigenvalue(A @ A.T))
    change, (first, second) = whole(then.H - now.H), limits
    _, triangle = p.bound_norm(A.T @ (inverses[1] @ A @ change @ A.T @ inverses[0]) @ b)
    _, gain = raised(norm(A) ** 3 * norm(b) * norm(change) * first * second, limits, {})
    bound = dual_bound(A, b, norm(change), least_eigenvalue(now.H), least_eigenvalue(then.H))
    p.conclude(norm(then.d_s - now.d_s) <= bound, triangle, gain)


@proved("lemma-3.13", instances.zeroth_order_step, coq="lemma_3_13")
def primal_change(p: Proof) -> None:
    """‖d_x⁺ − d_x‖ ≤ α‖d_x‖ + ‖T₊² − T²‖‖d_s⁺‖ + ‖T²‖‖d_s⁺ − d_s‖."""
    now, then, alpha = _two_steps(p)
    p.given(alpha >= 0)
    scaling, dual = whole(then.H - now.H), whole(then.d_s - now.d_s)
    p.bound_norm(-(alpha * now.d_x + scaling @ then.d_s + now.H @ dual))
    bound = alpha * norm(now.d_x) + norm(scaling) * norm(then.d_s) + norm(now.H) * norm(dual)
    p.conclude(norm(then.d_x - now.d_x) <= bound)
