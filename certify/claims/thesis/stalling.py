"""Theorem 4.3 fails, as some choices of T in 𝒯₁ keep Algorithm 4.1 in a small box for ever. A bound on T mends it.

The problem has A = (1, 0, 0, 0) and starts at x = (1, 1, 2, 1), s = (4, 1, 1, 1). A large zzᵀ added to XS⁻¹ makes α_max
as small as we please. The potential's slope does not depend on T, so a short step that does not raise the potential
moves little. Each step is made to use up half of the room left in the box.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import reduce
from random import Random

from flint import fmpq

from certify.claims.ledger import cited, computed, contradicted_by, proved, proved_in_coq
from certify.claims.logic.proof import Proof
from certify.claims.logic.terms import Term, lift, log, named, sqrt
from certify.claims.sampling import Values, positive
from certify.claims.verdicts import REFUTED, Finding

N = 4
START = {"x2": 1, "x3": 2, "x4": 1, "s1": 4}  # The other entries never change from 1.
HALF_WIDTH = Fraction(1, 4)

Entries = Sequence[Term]


def _sum(terms: Iterable[Term]) -> Term:
    return reduce(Term.__add__, terms)


def _dot(u: Entries, v: Entries) -> Term:
    return _sum(a * b for a, b in zip(u, v, strict=True))


def _potential(rho: Term, gap: Term, entries: Entries) -> Term:
    return (N + rho) * log(gap) - _sum(map(log, entries))


def _small_moves(rng: Random) -> Values:
    moves = {f"u{i}": positive(rng) - 1 for i in range(2 * N)}
    return moves | {"alpha": "1/1000", "gamma": 1, "rho": 1, "slope": 80, "eta": "1/2", "gap": 5}


@proved("aux-short-move", _small_moves)
def short_move(p: Proof) -> None:
    """A short step that does not raise the potential changes each entry v by a small multiple αu of itself."""
    alpha, gamma, rho, slope, eta, gap = p.scalars("alpha gamma rho slope eta gap")
    entries, moves = (p.scalars(" ".join(f"{name}{i}" for i in range(2 * N))) for name in "vu")
    _, short, _, partial, *_ = p.given(alpha > 0, alpha <= Fraction(1, 2), gamma >= 0, gamma <= 1, rho > 0, gap > 0)
    _, modest = p.given(eta > 0, eta <= 1)
    ratios, shrink = [1 + alpha * u for u in moves], 1 - alpha * partial
    p.given(*(value > 0 for value in (*entries, *ratios)))
    room = p.have(shrink >= Fraction(1, 2), short, alpha * gamma)
    p.have(shrink > 0, room)
    after = [v * t for v, t in zip(entries, ratios, strict=True)]
    no_rise, gentle, scaled = p.given(
        _potential(rho, gap * shrink, after) <= _potential(rho, gap, entries),
        _sum(moves) + 2 * (N + rho) <= slope,
        alpha * slope <= eta**2,
    )
    of_gap = p.have(
        log(shrink) >= -2 * alpha, p.use("logarithm-bounds", t=shrink)[0], alpha * (2 * room + gamma) / shrink
    )
    logarithms = [p.use("logarithm-of-product", a=v, b=t)[0] for v, t in zip(entries, ratios, strict=True)]
    (gap_logarithm,) = p.use("logarithm-of-product", a=gap, b=shrink)
    lowers, excesses, _ = zip(*(p.use("aux-logarithm-gap", t=t) for t in ratios), strict=True)
    reasons = no_rise, alpha * gentle, scaled, (N + rho) * (of_gap - gap_logarithm), *logarithms
    budget = p.have(_sum(excesses) <= eta**2, *reasons)
    for t, lower, excess in zip(ratios, lowers, excesses, strict=True):
        w = sqrt(t)
        p.have((w - 1) ** 2 <= eta**2, budget, lower, *(other for other in excesses if other is not excess))
        above, below = p.use("aux-square-order", a=w - 1, b=eta)
        p.conclude(t - 1 >= -3 * eta, 2 * above, (w - 1) ** 2)
        p.conclude(t - 1 <= 3 * eta, 2 * below, eta**2 - (w - 1) ** 2, eta * modest)


def _point_in_box(rng: Random) -> Values:
    point = {name: value + fmpq(rng.randint(-10, 10), 100) for name, value in START.items()}
    choices = {"gamma": fmpq(rng.randint(0, 3), 3), "rho": positive(rng), "room": "1/8"}
    return point | choices | {"limit": fmpq(1, 10**8), "alpha": fmpq(1, 10**20)}


@proved("theorem-4.3-stall", _point_in_box, coq="theorem_4_3_stall")
def stall(p: Proof) -> None:
    """For A = (1, 0, 0, 0), x⁰ = (1, 1, 2, 1), s⁰ = (4, 1, 1, 1), any γ in [0, 1] and any ρ > 0, Algorithm 4.1 has a
    run with exact line searches in which no entry ever moves by more than 1/4, and so the gap stays above 7.

    Reading: This is not in the thesis. The whole is `stall_statement` in proofs/coq/definitions/Potential.v. The formal
    statement is one step. From a point that lies `room` inside the box, T² = XS⁻¹ + zzᵀ is in 𝒯₁, the potential falls
    at first, and α_max is at most `limit`, which may be any small positive number. Every α that does not raise the
    potential ends at least `room`/2 inside the box.

    Left to Coq: The induction over the steps, and that each line search has a minimiser.
    """
    gamma, rho, room, limit, alpha = p.scalars("gamma rho room limit alpha")
    x2, x3, x4, s1 = moving = p.scalars(" ".join(START))
    x, s, start = [lift(1), x2, x3, x4], [s1, *[lift(1)] * 3], list(START.values())
    p.grant("logarithm-base", "matrix-root", "lemma-3.1", "equation-3.1")
    _, partial, _, _, narrow = p.given(gamma >= 0, gamma <= 1, rho > 0, room > 0, room <= HALF_WIDTH)
    floors = p.given(*(v >= v0 - HALF_WIDTH + room for v, v0 in zip(moving, start, strict=True)))
    ceilings = p.given(*(v <= v0 + HALF_WIDTH - room for v, v0 in zip(moving, start, strict=True)))
    for v, floor in zip(moving, floors, strict=True):
        p.have(v > 0, floor, room)
    gap = _dot(x, s)
    mu, shadow_mu = named("μ", gap / N), named("μ̃", _sum(1 / (a * b) for a, b in zip(x, s, strict=True)) / N)
    p.conclude(gap > 7, *floors, N * room)
    p.have(x3 > x2, floors[1], ceilings[0], 2 * room)
    p.have(s1 > gamma * mu, partial * mu, (3 * floors[3] + _sum(ceilings[:3])) / N, room)

    # A T in 𝒯₁, and the solution of (4.1) for it. Only d_s₁ is not 0, so d_s is in the range of Aᵀ.
    p.given(limit > 0, limit <= Fraction(1, 2))
    target = [gamma * mu / b - a for a, b in zip(x, s, strict=True)]
    y = named("d_s1", target[0] / (1 / s1 + 1))
    z4 = named("z4", (target[3] + x4 / limit) / y)
    z2 = named("z2", x2 * (s1 + z4 - x3 * (1 + z4 / x4)) / (x3 - x2))
    z = [lift(1), z2, named("z3", -s1 - z2 - z4), z4]

    def H(v: Entries) -> list[Term]:
        return [x[i] / s[i] * v[i] + z[i] * _dot(z, v) for i in range(N)]

    d_s = [y, *[lift(0)] * 3]
    d_x = [named(f"d_x{i + 1}", target[i] - entry) for i, entry in enumerate(H(d_s))]
    for i in range(N):
        p.conclude(H(s)[i] == x[i])
        p.conclude(H([1 / entry for entry in x])[i] == 1 / s[i])
    u = p.scalars("u1 u2 u3 u4")
    p.conclude(_dot(u, H(u)) >= _sum(x[i] / s[i] * u[i] ** 2 for i in range(N)), _dot(z, u) ** 2)
    p.conclude(d_x[0] == 0)
    p.conclude(x4 + limit * d_x[3] == 0)

    # The potential falls at first.
    entries, moves = [*x, *s], [d / entry for d, entry in zip([*d_x, *d_s], [*x, *s], strict=True)]
    products = [a * b for a, b in zip(x, s, strict=True)]
    spread = _sum((products[j] - products[i]) ** 2 / (products[i] * products[j]) for j in range(N) for i in range(j))
    descent = (rho * spread / N + rho**2 * partial + gamma * (spread / N) ** 2) / (rho + spread / N)
    p.conclude(named("φ′", (N + rho) * (_dot(s, d_x) + _dot(x, d_s)) / gap - _sum(moves)) < 0, descent)

    # Any step that the line search may take.
    eta, slope = room / 30, N * mu * shadow_mu + 2 * (N + rho)
    (cautious,) = p.given(limit * slope <= eta**2)
    names = [f"{letter}{i + 1}⁺" for letter in "xs" for i in range(N)]
    after = [named(name, entry + alpha * d) for name, entry, d in zip(names, entries, [*d_x, *d_s], strict=True)]
    p.given(alpha > 0, *(entry > 0 for entry in after))
    p.have(_dot(after[:N], after[N:]) > 0)
    p.given(_potential(rho, _dot(after[:N], after[N:]), after) <= _potential(rho, gap, entries))
    short = p.have(alpha < limit)
    p.have(alpha <= Fraction(1, 2), short, Fraction(1, 2) - limit)
    p.have(alpha * slope <= eta**2, cautious, short * slope)
    p.have(_sum(moves) + 2 * (N + rho) <= slope, N * partial * mu * shadow_mu)
    p.have(eta <= 1, narrow / 30)
    values = {f"{name}{i}": term for name, terms in (("v", entries), ("u", moves)) for i, term in enumerate(terms)}
    changes = p.use("aux-short-move", **values, slope=slope, eta=eta, gap=gap)
    for i, (entry, v0, floor, ceiling) in enumerate(zip(moving, start, floors, ceilings, strict=True), 1):
        spare = room * p.have(entry <= 5, ceiling, room) / 10
        p.conclude(after[i] >= v0 - HALF_WIDTH + room / 2, floor, entry * changes[2 * i], spare)
        p.conclude(after[i] <= v0 + HALF_WIDTH - room / 2, ceiling, entry * changes[2 * i + 1], spare)


@computed("theorem-4.3", REFUTED, coq="theorem_4_3_stall")
def global_convergence() -> Finding:
    """Algorithm 4.1 converges to an optimal pair for every fixed γ in [0, 1] and ρ > 0, whichever T in 𝒯₁ it takes.

    Substance: At γ = 1 the gap never changes, by Theorem 4.2. It fails for every γ < 1 too, γ = 0 included, because 𝒯₁
    puts no bound on T. The counterexample chooses T against the algorithm.

    Left to Coq: The counterexample.

    Corrected by: theorem-4.3-bounded

    See: section-4.2-polynomial-bound
    """
    return contradicted_by("theorem-4.3-stall")


@proved_in_coq("theorem-4.3-bounded", "theorem_4_3_bounded bounded_run_exists")
def bounded_convergence() -> None:
    """Let γ < 1, and let each T² lie between XS⁻¹/κ and κXS⁻¹. If K iterations of Algorithm 4.1 leave a gap above ε,
    then K ≤ 8κnB² ln B / min(1, ρ(1 − γ))², where B = exp(1 + ψ(x⁰, s⁰))·((x⁰)ᵀs⁰/ε)^ρ. Such a bound also holds for
    𝒯₂(ξ), for the scaling `identity`, and if T and T⁻¹ are bounded on compact parts of the interior.

    Reading: This is not in the thesis. It is `bounded_statement` in proofs/coq/definitions/Potential.v, for ρ > 0 and
    ε > 0, which gives each κ. It does not say that the iterates have a limit. Nor does it say that each line search
    has a minimiser, which section-4.1-line-search refutes. For 0 < γ < 1, `bounded_run_statement` gives an endless
    run, with T² = XS⁻¹, in which each has one.
    """


@cited("section-4.2-polynomial-bound", "The thesis takes it from Tunçel (2001), in section 4.2.")
def second_order_convergence() -> None:
    """Algorithm 4.2, which keeps T in 𝒯₂(ξ) for a constant ξ, needs only a polynomial number of iterations.

    It is about another algorithm than Theorem 4.3, whose correction is theorem-4.3-bounded.
    """
