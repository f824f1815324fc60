"""The thesis's argument: Conditions 1 and 2 at one iteration, and Theorem 3.14 for all the later ones."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import islice
from types import SimpleNamespace
from typing import NamedTuple

from . import exact, identities
from .errors import Invalid
from .intervals import (
    Interval,
    Matrix,
    Precision,
    Vector,
    dot,
    ends,
    largest,
    pivot_above,
    pivot_below,
    plus,
    smallest,
    solve,
    times,
)
from .log import Ends, Log
from .problem import Start
from .reading import VECTOR, count, number

SCHEMA = {
    "iteration": count,
    "blocking_index": count,
    "precision": count,
    "null_vector": VECTOR,
    "constants": dict.fromkeys(["x_norm", "s_norm", "s_squared", "A_norm", "b_norm", "AAT_least"], number),
    "bounds": dict.fromkeys(["H_least", "H_norm", "next_H_least", "d_x_norm", "d_s_norm", "next_d_s_norm"], number),
    "factors": dict.fromkeys(["step", "H_change", "H_least", "d_s_change", "d_x_change"], number),
}
MAX_WORK = 10**10  # Of (iteration + 1) × (the larger side of A)³ × max(precision, 100)².
HALF = Fraction(1, 2)


class Iterate(NamedTuple):
    x: Vector
    s: Vector
    H: Matrix
    d_x: Vector
    d_s: Vector
    rates: Vector  # −d/z for each entry z of x, then of s. The largest is 1/α_max.
    alpha: Interval


def iterates(start: Start, tau: Fraction, enclose: Precision) -> Iterator[Iterate]:
    """Algorithm 3.3, from iteration 1, which is the start."""
    n = start.A.width
    A = [[enclose(a) for a in row] for row in start.A.dense()]
    x, s, b = ([enclose(a) for a in v] for v in (start.x0, start.s0, exact.reduced(start.A.times(start.x0))))
    H = [[enclose(int(i == j)) for j in range(n)] for i in range(n)]
    while True:
        Hs = times(H, s)
        gap, sHs = dot(x, s), dot(s, Hs)
        H = [plus(plus(H[i], x[i] / gap, x), -Hs[i] / sHs, Hs) for i in range(n)]
        y = solve([times(A, times(H, row)) for row in A], b)
        d_s = [-entry for entry in times(list(zip(*A, strict=True)), y)]
        d_x = [-a - b for a, b in zip(x, times(H, d_s), strict=True)]
        rates = [-d / z for z, d in zip(x + s, d_x + d_s, strict=True)]
        alpha = enclose(tau) / largest(rates)
        yield Iterate(x, s, H, d_x, d_s, rates, alpha)
        x, s = plus(x, alpha, d_x), plus(s, alpha, d_s)


def audit(start: Start, tau: Fraction, witness: SimpleNamespace, log: Log) -> list[Ends]:
    """Enclosures of the limits of xᵀs, x and s."""
    k, size = witness.iteration, max(start.A.height, start.A.width)
    if k < 1 or (k + 1) * max(size, 10) ** 3 * max(witness.precision, 100) ** 2 > MAX_WORK:
        raise Invalid("limit", "conditions.iteration must be at least 1, and the rerun within the limit on work")
    blocking = exact.index(witness.blocking_index, start.A.width)
    enclose = Precision(witness.precision)
    _audit_constants(start, witness.constants, witness.null_vector, enclose, log)
    now, following = islice(iterates(start, tau, enclose), k - 1, k + 1)
    _audit_bounds(now, following, witness.bounds, log)

    rate, others = now.rates[blocking], now.rates[:blocking] + now.rates[blocking + 1 :]
    where = f"at iteration {k}, with i* = {blocking + 1},"
    log.at_most("condition-1", f"{where} 2 ≤ 1/α_max", Fraction(2), rate)
    log.less("condition-1", f"(3.14) {where} 2·(−d/z) < 1/α_max for all others", enclose(2) * largest(others), rate)
    _audit_condition_2(now, witness.constants, witness.bounds, enclose, log)

    identities.audit_lemmas(log)
    kappa = _audit_induction(tau, witness.factors, log)
    log.trust("Lemmas 3.8, 3.12, 3.13 and Corollary 3.9.", "lemma_3_8", "corollary_3_9", "lemma_3_12", "lemma_3_13")
    log.trust("Theorem 3.14, and the sum of the later steps.", "theorem_3_14", "contraction_limit")
    log.trust("The constants bound every iterate, and A.", "iterates_bounded", "norm_from_gram")
    log.trust("Condition 2 may be checked with bounds for the true values.", "condition_2_from_bounds")
    log.trust(identities.PIVOTS, "pivots_definite")

    # Later steps shrink by κ, and no entry of a direction grows by more than half, or changes sign.
    gap, reach = dot(now.x, now.s), now.alpha / enclose(1 - kappa * (1 + HALF))
    firsts = [gap, *now.x, *now.s]
    lasts = [gap - gap * now.alpha / enclose(1 - kappa), *plus(now.x + now.s, reach, now.d_x + now.d_s)]
    return [(ends(smallest(pair))[0], ends(largest(pair))[1]) for pair in zip(firsts, lasts, strict=True)]


def _audit_constants(start: Start, c: SimpleNamespace, z: exact.Vector, enclose: Precision, log: Log) -> None:
    """Bounds that hold at every iteration, for Corollary 3.9 and Lemma 3.12."""
    gap, b = exact.dot(start.x0, start.s0), start.A.times(start.x0)
    log.at_most("constants.x_norm", "‖x‖ ≤ 2x⁰ᵀs⁰/min s⁰ ≤ x_norm", 2 * gap / min(start.s0), c.x_norm)
    log.at_most("constants.s_norm", "‖s‖ ≤ 2x⁰ᵀs⁰/min x⁰ ≤ s_norm", 2 * gap / min(start.x0), c.s_norm)
    # Every dual feasible s has zᵀs = zᵀs⁰, so ‖s‖² ≥ (zᵀs⁰)²/zᵀz.
    log.exactly("constants.null_vector", "Az = 0", start.A.times(z).is_zero())
    least = exact.dot(z, start.s0) ** 2 / exact.dot(z, z) if any(z) else Fraction()
    log.at_most("constants.s_squared", "s_squared ≤ (zᵀs⁰)²/zᵀz ≤ ‖s‖²", c.s_squared, least)
    log.at_most("constants.b_norm", "‖b‖² ≤ b_norm²", exact.dot(b, b), c.b_norm**2)
    log.exactly("constants.positive", "each constant is positive", min(vars(c).values()) > 0)

    A = [[enclose(a) for a in row] for row in start.A.dense()]
    AAT = [times(A, row) for row in A]
    _audit_pivot("constants.A_norm", "‖A‖ < A_norm", pivot_below(AAT, c.A_norm**2), log)
    _audit_pivot("constants.AAT_least", "AAT_least < λ_min(AAᵀ)", pivot_above(AAT, c.AAT_least), log)


def _audit_pivot(name: str, says: str, pivot: Interval, log: Log) -> None:
    log.less(name, f"{says}, as the shifted matrix has a positive least pivot", Fraction(), pivot)


def _audit_bounds(now: Iterate, following: Iterate, bounds: SimpleNamespace, log: Log) -> None:
    log.exactly("bounds.positive", "each bound is positive", min(vars(bounds).values()) > 0)
    _audit_pivot("bounds.H_least", "H_least < λ_min(H)", pivot_above(now.H, bounds.H_least), log)
    _audit_pivot("bounds.H_norm", "‖H‖ < H_norm", pivot_below(now.H, bounds.H_norm), log)
    _audit_pivot("bounds.next_H_least", "next_H_least < λ_min(H⁺)", pivot_above(following.H, bounds.next_H_least), log)
    for name, says, d, norm in (
        ("bounds.d_x_norm", "‖d_x‖² ≤ d_x_norm²", now.d_x, bounds.d_x_norm),
        ("bounds.d_s_norm", "‖d_s‖² ≤ d_s_norm²", now.d_s, bounds.d_s_norm),
        ("bounds.next_d_s_norm", "‖d_s⁺‖² ≤ next_d_s_norm²", following.d_s, bounds.next_d_s_norm),
    ):
        log.at_most(name, says, dot(d, d), norm**2)


def _audit_condition_2(now: Iterate, c: SimpleNamespace, v: SimpleNamespace, enclose: Precision, log: Log) -> None:
    """Each Up grows when a true value gives way to its bound, so the thesis's Condition 2 follows from this one."""
    X, S, d_x, d_s = c.x_norm, c.s_norm, v.d_x_norm, v.d_s_norm
    gap, curvature = dot(now.x, now.s), enclose(c.s_squared) * enclose(v.H_least)
    up_H = now.alpha * (
        enclose(X**3 * d_s + 2 * X**2 * S * d_x) / (gap * curvature)
        + enclose(4 * X * d_x + d_x**2) / gap
        + enclose(2 * X**2 + 2 * X * d_x + d_x**2 / 2) / curvature
    )
    up_d_s = up_H * enclose(c.A_norm**3 * c.b_norm) / enclose(v.H_least * v.next_H_least * c.AAT_least**2)
    up_d_x = now.alpha * enclose(d_x) + up_H * enclose(v.next_d_s_norm) + enclose(v.H_norm) * up_d_s

    def half_of_least(d: Vector) -> Interval:
        return enclose(HALF) * smallest([largest([entry, -entry]) for entry in d])

    log.at_most("condition-2", "(3.15) Up(H) ≤ λ_min(H)/2", up_H, v.H_least * HALF)
    log.at_most("condition-2", "(3.16) Up(d_s) ≤ |d_s,i|/2 for every i", up_d_s, half_of_least(now.d_s))
    log.at_most("condition-2", "(3.17) Up(d_x) ≤ |d_x,i|/2 for every i", up_d_x, half_of_least(now.d_x))


def _audit_induction(tau: Fraction, f: SimpleNamespace, log: Log) -> Fraction:
    """The factors by which one step changes each quantity under the conditions, which must restore the conditions."""
    grows, shrinks = 1 + HALF, 1 - HALF  # An entry of d or ‖H‖; an entry of d, x or s, the gap or λ_min.
    log.at_most("induction.step", "(3.22) α⁺/α ≤ (1 − τ)/(1/2) ≤ κ", (1 - tau) / shrinks, f.step)
    # No monomial of Up(H) exceeds α‖d‖²/(xᵀs λ_min) in the power of any quantity.
    log.at_most("induction.H_change", "(3.24) Up(H)⁺/Up(H) ≤ 9κ ≤ f_H", f.step * grows**2 / shrinks**2, f.H_change)
    log.at_most("induction.H_least", "f_λ ≤ 1/2 − f_H/2 ≤ λ_min(H⁺⁺)/λ_min(H)", f.H_least, shrinks - f.H_change * HALF)
    log.at_most("induction.d_s_change", "(3.26) f_H ≤ f_s·f_λ, for Up(d_s)", f.H_change, f.d_s_change * f.H_least)
    worst = grows * max(f.step, f.H_change, f.d_s_change)
    log.at_most("induction.d_x_change", "Up(d_x)⁺/Up(d_x) ≤ (3/2) max(κ, f_H, f_s) ≤ f_x", worst, f.d_x_change)
    log.less("induction.positive", "0 < f_λ", Fraction(), f.H_least)
    log.at_most("induction.closes", "κ ≤ 1/3, which restores Condition 1", f.step, shrinks / grows)
    change = max(f.H_change, f.d_s_change, f.d_x_change)
    log.at_most("induction.closes", "max(f_H, f_s, f_x) ≤ 1/2, which restores Condition 2", change, shrinks)
    return Fraction(f.step)
