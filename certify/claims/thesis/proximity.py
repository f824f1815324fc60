"""Chapter 5: the measure μμ̃, and how a step changes it.

σ stands for 1/α_max, or for any σ ≥ 0 with σx + d_x ≥ 0 and σs + d_s ≥ 0. So α_max may be infinite.
"""

from random import Random

from flint import fmpq

from certify.claims.ledger import proved, refuted
from certify.claims.logic.proof import Proof
from certify.claims.logic.terms import Relation, Term, diag, form, named, size, sqrt, total
from certify.claims.sampling import Values, positive, signed
from certify.claims.thesis import instances, thesis_run
from certify.claims.thesis.notation import (
    NewtonStep,
    Pair,
    interior_point,
    potential_slope,
    require_blocked,
    scaling_limits,
    second_order_direction,
    show_inner_products,
)
from certify.claims.thesis.tactics import raised


def _wider_radius(n: Term, beta: Term) -> Term:
    return named("β′", sqrt((1 + beta * (n / 2 - 1)) ** 2 - (1 - beta)) - beta * (n / 2 - 1))


def _require_radius(p: Proof, n: Term) -> tuple[Term, Term, Term]:
    """β, the floor 1 − β′ on xᵢsᵢ/μ, and what all the other ratios are when one is on that floor."""
    (beta,) = p.scalars("beta")
    several, _, _ = p.given(n >= 2, beta >= 0, beta < 1)
    p.have(n > 0, p.have(n > 1, several))
    p.have((1 + beta * (n / 2 - 1)) ** 2 >= 1 - beta, beta * several, (beta * several) ** 2 / 4)
    floor = 1 - _wider_radius(n, beta)
    return beta, floor, (n - floor) / (n - 1)


@proved("aux-least-ratio", lambda rng: {"n": rng.randint(2, 6), "beta": "1/2", "t": 1})
def least_ratio(p: Proof) -> None:
    """The quadratic inequality in the proof of Theorem 5.1, solved."""
    n, t = p.scalars("n t")
    beta, floor, level = _require_radius(p, n)
    centre = 1 + beta * (n - 2) / 2
    root = centre - floor
    p.have(root**2 >= (centre - 1) ** 2, beta * (n - 1))
    _, at_most_one = p.use("aux-square-order", a=centre - 1, b=root)
    p.have(floor > 0, (1 - beta) / (1 + beta * (n - 2) / 2 + root))
    p.given(t > 0)
    (bounded,) = p.given((t - level) ** 2 / t <= n - 2 * level * n + level**2 * n / (1 - beta))
    above_floor = p.have(level >= floor, n * at_most_one / (n - 1))
    with p.contrary(t >= floor) as deficit:
        p.contradiction(bounded, deficit * (above_floor * (above_floor + 2 * floor) + floor * deficit) / (floor * t))
    p.conclude(t >= floor)


@proved("theorem-5.1", lambda rng: instances.point(rng) | {"beta": fmpq(rng.randint(0, 9), 10)})
def neighbourhoods(p: Proof) -> None:
    """For n ≥ 2 and 0 ≤ β < 1, the points with μμ̃ ≤ 1/(1 − β) include 𝒩∞⁻(β). They lie in 𝒩∞⁻(β′), where
    β′ = √((1 + β(n/2 − 1))² − (1 − β)) − β(n/2 − 1).

    Reading: A point is in 𝒩∞⁻(β) when every xᵢsᵢ is at least (1 − β)μ.
    """
    x, s = point = interior_point(p)
    n, t = size(x), x * s / point.mu
    beta, floor, level = _require_radius(p, n)
    is_near = point.mu * point.shadow_mu <= 1 / (1 - beta)
    with p.part("inner"):
        p.given(x * s >= (1 - beta) * point.mu)
        p.conclude(is_near, total(p.have(1 / t <= 1 / (1 - beta))) / n)
    with p.part("outer"):
        (near,) = p.given(is_near)
        (below_sum,) = p.use("entry-below-sum", v=(t - level) ** 2 / t)
        bound = n - 2 * level * n + level**2 * n / (1 - beta)
        p.have((t - level) ** 2 / t <= bound, below_sum, level**2 * n * near)
        p.conclude(x * s >= floor * point.mu, point.mu * p.use("aux-least-ratio", n=n, t=t)[0])


def _derivatives(point: Pair, d_x: Term, d_s: Term) -> tuple[Term, Term]:
    """The first two derivatives of 1/(xᵢ(α)sᵢ(α)) at α = 0."""
    x, s = point
    u, v = d_x / x, d_s / s
    return -(u + v) / (x * s), ((u + v) ** 2 + u**2 + v**2) / (x * s)


def _any_step(p: Proof) -> tuple[Pair, Term, Term, Term, Pair]:
    point, (d_x, d_s), (alpha,) = interior_point(p), p.vectors("d_x d_s"), p.scalars("alpha")
    after = Pair(point.x + alpha * d_x, point.s + alpha * d_s)
    p.given(after.x > 0, after.s > 0)
    return point, d_x, d_s, alpha, after


def _shadow_mu(after: Pair) -> Term:
    return named("μ̃⁺", after.shadow_mu.args[0])


def _keeps_feasible(sigma: Term, point: Pair, d_x: Term, d_s: Term) -> list[Relation]:
    """σ ≥ 1/α_max."""
    return [sigma * point.x + d_x >= 0, sigma * point.s + d_s >= 0]


def _with_sigma(values: Values) -> Values:
    falls = [*(-values["d_x"] / values["x"]), *(-values["d_s"] / values["s"])]
    # A guess at a rational just above 1/α_max. Like any drawn value, it must pass the hypotheses.
    return {**values, "sigma": fmpq(int(max(0, *map(float, falls)) * 100) + 1, 100)}


def _free_step(rng: Random) -> Values:
    values = {"x": positive(rng, 3), "s": positive(rng, 3), "d_x": signed(rng, 3), "d_s": signed(rng, 3)}
    return _with_sigma(values | {"alpha": positive(rng) / 10})


@proved("equation-5.1", _free_step, coq="equation_5_1")
def derivatives(p: Proof) -> None:
    """With u = X⁻¹d_x and v = S⁻¹d_s, nμ̃′ = −Σ(uᵢ + vᵢ)/(xᵢsᵢ) and nμ̃″ = Σ((uᵢ + vᵢ)² + uᵢ² + vᵢ²)/(xᵢsᵢ).

    The proof of Theorem 5.6 prints μ̃′(0) without the minus sign, and (5.3) has μ″ for μ̃″.

    Reading: The formal statement expands each term to second order in α. The whole is `equation_5_1_statement` in
    proofs/coq/definitions/ShadowGrowth.v.

    Left to Coq: That these are the derivatives.
    """
    point, d_x, d_s, alpha, after = _any_step(p)
    (x, s), (first, second) = point, _derivatives(point, d_x, d_s)
    u, v, product = d_x / x, d_s / s, after.x * after.s
    rest = -(u**3 * after.s / s + v**3 * after.x / x + u * v * (u + v + alpha * u * v)) / product
    p.conclude(1 / product == 1 / (x * s) + alpha * first + alpha**2 * second / 2 + alpha**3 * rest)


@proved("lemma-5.2", _free_step, coq="lemma_5_2 equation_5_1")
def shadow_growth(p: Proof) -> None:
    """For a step in the interior, μ̃(α) ≤ μ̃ + αμ̃′(0) + 2α²μ̃″(0)/(1 − α/α_max)⁴.

    Left to Coq: That the formulas of (5.1) are the derivatives.

    Reading: `sigma` is 1/α_max, or anything larger, and μ̃⁺ is μ̃(α). The first conclusion is sharper than the
    thesis's: it has α²μ̃″(0)/(1 − α/α_max)² for the last term. The whole is `lemma_5_2_statement` in
    proofs/coq/definitions/ShadowGrowth.v.
    """
    point, d_x, d_s, alpha, after = _any_step(p)
    (x, s), (sigma,), (first, second) = point, p.scalars("sigma"), _derivatives(point, d_x, d_s)
    p.grant("equation-5.1")
    p.given(alpha >= 0, sigma >= 0, alpha * sigma < 1)
    x_room, s_room = p.given(*_keeps_feasible(sigma, point, d_x, d_s))
    a, b, left, n = alpha * d_x / x, alpha * d_s / s, 1 - alpha * sigma, size(x)
    x_ratio, s_ratio = after.x / x, after.s / s
    for ratio, reason in (x_ratio, alpha * x_room / x), (s_ratio, alpha * s_room / s):
        p.have(ratio >= left, reason)
    _, gain = raised(
        a**2 / x_ratio + b**2 / s_ratio + (a + b) ** 2 / (x_ratio * s_ratio), {}, {x_ratio: left, s_ratio: left}
    )
    spare = (a**2 + b**2) * alpha * sigma / left**2 + (3 * (a + b) ** 2 + (a - b) ** 2) / (4 * x_ratio * s_ratio)
    linear = 1 / (x * s) + alpha * first
    entries = p.have(1 / (after.x * after.s) <= linear + alpha**2 / left**2 * second, (gain + spare) / (x * s))
    start = point.shadow_mu + alpha * named("μ̃′", total(first) / n)
    curve = alpha**2 * named("μ̃″", total(second) / n)
    sharp = p.conclude(_shadow_mu(after) <= start + curve / left**2, total(entries) / n)
    looser = curve * (1 + alpha * sigma * (1 + left)) / left**4
    p.conclude(_shadow_mu(after) <= start + 2 * curve / left**4, sharp, looser)


def _mean_factor(step: NewtonStep, alpha: Term) -> Term:
    """μ(α)/μ."""
    return 1 - alpha / (sqrt(size(step.x) * step.point.delta) * step.point.mu)


def _mean(after: Pair) -> Term:
    return named("μ⁺", after.mu.args[0])


def _central_step(A: object, scale: int, **more: object) -> Values:
    return instances.step(A, [scale] * 4, [scale] * 4, instances.second_order) | {"xi": "16/9"} | more


@refuted("equation-5.6", lambda: _central_step(thesis_run.data()["A"], 2, alpha=1))
def mean_as_printed(p: Proof) -> None:
    """In Algorithm 4.2, μ(α) = (1 − α/√(nδ_F μ))μ.

    Transcription: The bar of the root runs too far. μ belongs outside it, where Theorem 5.6 has it.
    """
    (step, _), (alpha,) = second_order_direction(p), p.scalars("alpha")
    point, after = step.point, step.after(alpha)
    p.given(after.x > 0, after.s > 0)
    p.conclude(_mean(after) == (1 - alpha / sqrt(size(step.x) * point.delta * point.mu)) * point.mu)


@proved("equation-5.6-corrected", instances.second_order_step)
def mean(p: Proof) -> None:
    """In Algorithm 4.2, μ(α) = (1 − α/(μ√(nδ_F)))μ."""
    (step, _), (alpha,) = second_order_direction(p), p.scalars("alpha")
    p.use("aux-root-product", a=size(step.x), b=step.point.delta)
    show_inner_products(p, step)
    p.conclude(_mean(step.after(alpha)) == _mean_factor(step, alpha) * step.point.mu)


def _local_square(d: Term, v: Term) -> Term:
    """‖d‖²_v."""
    return form(diag(1 / v**2), d)


@refuted("lemma-5.3", lambda: _central_step([[1] * 4], 1, sigma=0))
def longest_step_as_printed(p: Proof) -> None:
    """1/α_max ≤ max(‖d_x‖_x, ‖d_x‖_s).

    Transcription: One subscript is wrong. The second norm should be ‖d_s‖_s, as in the last line of the proof.

    Reading: A `sigma` at least both norms would be at least 1/α_max.
    """
    (step, _), (sigma,) = second_order_direction(p), p.scalars("sigma")
    p.given(sigma >= 0, *(_local_square(step.d_x, v) <= sigma**2 for v in step.point))
    for goal in _keeps_feasible(sigma, step.point, step.d_x, step.d_s):
        p.conclude(goal)


@proved("lemma-5.3-corrected", lambda rng: {**_free_step(rng), "sigma": 5})
def longest_step(p: Proof) -> None:
    """1/α_max ≤ max(‖d_x‖_x, ‖d_s‖_s)."""
    point, directions, (sigma,) = interior_point(p), p.vectors("d_x d_s"), p.scalars("sigma")
    p.given(sigma >= 0, *(_local_square(d, v) <= sigma**2 for d, v in zip(directions, point, strict=True)))
    for d, v, goal in zip(directions, point, _keeps_feasible(sigma, point, *directions), strict=True):
        p.use("aux-entry-bound", v=d / v, t=sigma)
        p.conclude(goal)


@proved("lemma-5.4", instances.second_order_step)
def local_norms(p: Proof) -> None:
    """In Algorithm 4.2, ‖d_x‖²_x and ‖d_s‖²_s are at most ξδ_F."""
    step, xi = second_order_direction(p)
    _, x, s, H, d_x, d_s, _, _ = step
    reach, (lowest, highest) = xi * step.point.delta, scaling_limits(step.point, xi)
    show_inner_products(p, step, (1 / x, 1 / s))
    unscaled = potential_slope(step.point) / sqrt(step.point.delta) - d_s
    pulled = diag(1 / x**2) @ d_x
    reasons = form(H, pulled - reach * unscaled) / reach, form(diag(highest) - H, pulled) / reach, reach * form(H, d_s)
    p.conclude(_local_square(d_x, x) <= reach, *reasons)
    p.conclude(_local_square(d_s, s) <= reach, reach * form(H - diag(lowest), d_s), reach * form(H, unscaled))


@proved("lemma-5.5", instances.second_order_step)
def longest_second_order_step(p: Proof) -> None:
    """In Algorithm 4.2, 1/α_max ≤ √(ξδ_F)."""
    step, xi = second_order_direction(p)
    sigma = sqrt(xi * step.point.delta)
    p.use("lemma-5.4")
    p.use("lemma-5.3-corrected", sigma=sigma)
    for goal in _keeps_feasible(sigma, step.point, step.d_x, step.d_s):
        p.conclude(goal)


def _second_order_move(p: Proof) -> tuple[NewtonStep, Term, Term, Term]:
    """A step in the interior, with ξδ_F, α and σ."""
    (step, xi), (alpha, sigma) = second_order_direction(p), p.scalars("alpha sigma")
    p.given(alpha >= 0, sigma >= 0, alpha * sigma < 1, *_keeps_feasible(sigma, step.point, step.d_x, step.d_s))
    p.given(*(side > 0 for side in step.after(alpha)))
    return step, xi * step.point.delta, alpha, sigma


def _growth(step: NewtonStep, alpha: Term) -> Term:
    after = step.after(alpha)
    return _mean(after) * _shadow_mu(after) / (step.point.mu * step.point.shadow_mu)


def _last_term(reach: Term, alpha: Term, sigma: Term) -> Term:
    return 12 * reach * alpha**2 / (1 - alpha * sigma) ** 4


@refuted("theorem-5.6", lambda: _central_step([[1] * 4], 1000, alpha=10, sigma="1/2000", blocking=[1, 0, 0, 0]))
def centrality_growth_as_printed(p: Proof) -> None:
    """A step of Algorithm 4.2 multiplies μμ̃ by at most (μ(α)/μ)(1 + 2√(ξδ_F) + 12ξδ_F α²/(1 − α/α_max)⁴).

    Slip: The middle term lacks a factor α. As printed it holds for α ≤ 1.

    Reading: `sigma` is 1/α_max, and `blocking` marks an entry of s that reaches 0 there.
    """
    step, reach, alpha, sigma = _second_order_move(p)
    require_blocked(p, sigma * step.s + step.d_s)
    bound = _mean_factor(step, alpha) * (1 + 2 * sqrt(reach) + _last_term(reach, alpha, sigma))
    p.conclude(_growth(step, alpha) <= bound)


@proved("theorem-5.6-corrected", lambda rng: _with_sigma(instances.second_order_step(rng)))
def centrality_growth(p: Proof) -> None:
    """Theorem 5.6 holds with the middle term 2α√(ξδ_F), and so as printed for α ≤ 1."""
    step, reach, alpha, sigma = _second_order_move(p)
    _, x, s, _, d_x, d_s, _, _ = step
    point, after, n, root = step.point, step.after(alpha), size(x), sqrt(reach)
    p.use("lemma-5.4")
    (u_above, u_below), (v_above, v_below) = (p.use("aux-entry-bound", v=v, t=root) for v in (d_x / x, d_s / s))
    first, second = _derivatives(point, d_x, d_s)
    slope = p.have(first <= 2 * root / (x * s), (u_above + v_above) / (x * s))
    squares = u_above * u_below + v_above * v_below + (u_above + v_above) * (u_below + v_below)
    curve = p.have(second <= 6 * reach / (x * s), squares / (x * s))
    factor = 1 + 2 * alpha * root + _last_term(reach, alpha, sigma)
    reasons = (
        p.use("lemma-5.2")[1],
        alpha * total(slope) / n,
        2 * alpha**2 / (1 - alpha * sigma) ** 4 * total(curve) / n,
    )
    shadow = p.have(_shadow_mu(after) <= factor * point.shadow_mu, *reasons)
    (mean_is,) = p.use("equation-5.6-corrected")
    shrink = p.have(_mean_factor(step, alpha) > 0, _mean(after) / point.mu, -mean_is / point.mu)
    identity = -mean_is * _shadow_mu(after) / (point.mu * point.shadow_mu)
    corrected = p.conclude(_growth(step, alpha) <= shrink * factor, shrink * shadow / point.shadow_mu, identity)
    (short,) = p.given(alpha <= 1)
    printed = shrink * (1 + 2 * root + _last_term(reach, alpha, sigma))
    p.conclude(_growth(step, alpha) <= printed, corrected, 2 * shrink * root * short)
