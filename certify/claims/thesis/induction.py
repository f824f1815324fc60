"""Section 3.8: Conditions 1 and 2 pass from one iteration to the next."""

from fractions import Fraction
from random import Random
from typing import NamedTuple

from certify.claims.ledger import proved
from certify.claims.logic.proof import Proof
from certify.claims.logic.terms import Relation, Term, named, norm, ones, size, total, whole
from certify.claims.sampling import Values, signed
from certify.claims.thesis import thesis_run
from certify.claims.thesis.notation import (
    NewtonStep,
    Pair,
    absolute,
    constraints,
    direction,
    interior_point,
    inverse,
    least_eigenvalue,
)
from certify.claims.thesis.step_bounds import (
    HALF,
    dual_bound,
    require_reachable,
    require_thesis_data,
    require_update,
    thesis_scaling_bound,
)
from certify.claims.thesis.tactics import raised
from certify.problem import THESIS_STEP_FRACTION as TAU

# The factors that the printed proof gives. The checker confirms each.
GROWTH = Fraction(3, 2)
STEP_FACTOR, SCALING_FACTOR = Fraction(2, 1000), Fraction(18, 1000)
EIGENVALUE_FACTOR, DUAL_FACTOR, PRIMAL_FACTOR = Fraction(491, 1000), Fraction(18, 491), Fraction(27, 491)


def _nearby_entries(rng: Random) -> Values:
    d = signed(rng)
    return {"d": d, "d_next": d * 9 / 8, "bound": abs(d) / 4, "v": 10, "t": "1/4", "t_next": "1/2000"}


def _require_nearby(p: Proof) -> tuple[Term, ...]:
    """d⁺ is within a bound of d, and the bound is at most |d|/2."""
    d, d_next, bound = p.scalars("d d_next bound")
    p.given(bound >= 0)
    return d, d_next, bound, *p.given(d_next >= d - bound, d_next <= d + bound, bound <= absolute(d) / 2)


@proved("aux-entry-keeps-size", _nearby_entries)
def entry_keeps_size(p: Proof) -> None:
    """If |d⁺ − d| ≤ |d|/2 then |d⁺| ≥ |d|/2."""
    d, d_next, bound, above, below, small = _require_nearby(p)
    of_negative, of_positive = p.use("aux-square-order", a=d_next, b=absolute(d_next))
    reach = absolute(d_next) + bound
    p.have(absolute(d) ** 2 <= reach**2, (of_positive + above) * (of_negative + below))
    p.conclude(absolute(d_next) >= absolute(d) / 2, p.use("aux-square-order", a=absolute(d), b=reach)[1], small)


@proved("aux-entry-stays-far", _nearby_entries)
def entry_stays_far(p: Proof) -> None:
    """An entry that does not block within twice the longest step does not do so at the next iteration either."""
    d, d_next, _, above, _, small = _require_nearby(p)
    v, t, t_next = p.scalars("v t t_next")
    _, _, _, far, shorter = p.given(v > 0, t > 0, t_next >= 0, v + 2 * t * d > 0, t_next <= STEP_FACTOR * t)
    rise, fall = p.use("aux-square-order", a=d, b=absolute(d))
    with p.contrary(v > t * fall) as blocked:
        p.have(t * fall > 0, blocked, v)
        p.have(rise == 0, (rise * fall) / fall)
        p.contradiction(blocked, far, -t * rise)
    spare = (1 - TAU / 2 - GROWTH * STEP_FACTOR) * t + GROWTH * shorter
    reasons = v - t * fall, 2 * t_next * (above + small), spare * fall, (TAU * t + t_next) * rise / 2
    p.conclude(v + TAU * t * d + 2 * t_next * d_next > 0, *reasons)


class Bounds(NamedTuple):
    """The three Up of section 3.7."""

    scaling: Term
    dual: Term
    primal: Term


class Sizes(NamedTuple):
    """What the bounds are made of, at one iteration."""

    alpha: Term
    gap: Term
    least: Term
    least_next: Term
    H: Term
    d_x: Term
    d_s: Term
    d_s_next: Term

    def bounds(self, A: Term, b: Term, mark: str = "") -> Bounds:
        scaling = named(f"Up_H{mark}", thesis_scaling_bound(self.alpha, self.gap, self.least, self.d_x, self.d_s))
        dual = named(f"Up_s{mark}", dual_bound(A, b, scaling, self.least, self.least_next))
        primal = named(f"Up_x{mark}", self.alpha * self.d_x + scaling * self.d_s_next + self.H * dual)
        return Bounds(scaling, dual, primal)


OLD_SIZES = "alpha gap least least_next H d_x d_s d_s_next"
NEW_SIZES = "alpha_next gap_next least_next least_last H_next d_x_next d_s_next d_s_last"


def _sizes(now: NewtonStep, then: NewtonStep, alpha: Term) -> Sizes:
    least = least_eigenvalue(now.H), least_eigenvalue(then.H)
    return Sizes(alpha, now.x @ now.s, *least, *map(norm, (now.H, now.d_x, now.d_s, then.d_s)))


def _condition_1(step: NewtonStep, star: Term, longest: Term) -> list[Relation]:
    """Only the index of x that `star` marks blocks at α_max, and no other blocks before 2α_max."""
    return [
        longest > 0,
        longest <= HALF,
        star * (step.x + longest * step.d_x) == 0,
        step.x + 2 * longest * ((1 - star) * step.d_x) > 0,
        step.s + 2 * longest * step.d_s > 0,
    ]


def _condition_2(step: NewtonStep, bounds: Bounds) -> list[Relation]:
    return [
        bounds.scaling <= least_eigenvalue(step.H) / 2,
        bounds.dual <= absolute(step.d_s) / 2,
        bounds.primal <= absolute(step.d_x) / 2,
    ]


def _iteration(p: Proof, point: Pair, suffix: str) -> NewtonStep:
    step = direction(p, point, suffix=suffix)
    inverse(p, step.A @ step.H @ step.A.T, f"G{suffix}")
    p.use("rayleigh", "definite", M=step.H)
    return step


def _first(p: Proof) -> tuple[NewtonStep, Term, Term]:
    """Any iteration on the thesis's data, with b and its y."""
    now, (b, y) = _iteration(p, interior_point(p), ""), p.vectors("b y", "m")
    require_thesis_data(p)
    p.given(now.A @ now.x == b, now.A @ ones(now.x) == b)
    require_reachable(p, now.point, y)
    p.use("rayleigh", "definite", M=now.A @ now.A.T)
    return now, b, y


def _advance(p: Proof, now: NewtonStep, alpha: Term, suffix: str) -> NewtonStep:
    (H,), mark = p.matrices(f"H{suffix}"), "⁺" * thesis_run.SUFFIXES.index(suffix)
    return _iteration(p, require_update(p, now, alpha, H, mark), suffix)


@proved("aux-bounds-hold", lambda rng: thesis_run.iterations(2, 2))
def bounds_hold(p: Proof) -> None:
    """On the thesis's data, with α ≤ 1/2, each Up bounds the change that it is named for."""
    (now, b, _), (alpha,) = _first(p), p.scalars("alpha")
    p.given(alpha >= 0, alpha <= HALF)
    then = _advance(p, now, alpha, "_next")
    sizes = _sizes(now, then, alpha)
    up = sizes.bounds(now.A, b)
    scaling = p.conclude(norm(then.H - now.H) <= up.scaling, *p.use("corollary-3.9-short-step"))
    through_scaling = dual_bound(now.A, b, scaling, sizes.least, sizes.least_next)
    dual = p.conclude(norm(then.d_s - now.d_s) <= up.dual, *p.use("lemma-3.12"), through_scaling)
    reasons = *p.use("lemma-3.13"), scaling * sizes.d_s_next, sizes.H * dual
    p.conclude(norm(then.d_x - now.d_x) <= up.primal, *reasons)


@proved("aux-direction-stays-near", lambda rng: {"d": [4, -5], "d_next": [4 + signed(rng), -5], "bound": 2})
def direction_stays_near(p: Proof) -> None:
    """If ‖d⁺ − d‖ ≤ |dᵢ|/2 for all i, then no entry of d loses half its size, and ‖d‖ gains at most a half."""
    (d, d_next), (bound,) = p.vectors("d d_next"), p.scalars("bound")
    change = whole(d_next - d)
    near, small = p.given(norm(change) <= bound, bound <= absolute(d) / 2)
    p.conclude(bound >= 0, near, norm(change))
    above, below, _ = p.use("aux-entry-below-norm", v=change)
    p.conclude(d_next >= d - bound, above, near)
    p.conclude(d_next <= d + bound, below, near)
    p.use("aux-entry-keeps-size")
    p.conclude(absolute(d_next) >= absolute(d) / 2)
    room = p.have(bound * ones(d) <= norm(d) / 2, small, p.use("aux-entry-below-norm", v=d)[2] / 2)
    p.conclude(norm(d_next) <= GROWTH * norm(d), p.bound_norm(d + change)[1], near, total(room) / size(d))


def _blocked_pair(rng: Random) -> Values:
    d = signed(rng, 2) / 10 - 4
    x, star = [-d[0] / 4, 9], [1, 0]
    return {"x": x, "star": star, "d": d, "d_next": d, "bound": 1, "t": "1/4", "t_next": (1 - TAU) / 4}


@proved("aux-same-index-blocks", _blocked_pair)
def same_index_blocks(p: Proof) -> None:
    """The entry that blocked still falls at the next iteration, and reaches 0 within 2/1000 of the former α_max."""
    (x, star, d, d_next), (bound, t, t_next) = p.vectors("x star d d_next"), p.scalars("bound t t_next")
    p.given(x > 0, t > 0, star >= 0, total(star) == 1, star @ d < 0)
    blocked, below, small = p.given(star * (x + t * d) == 0, d_next <= d + bound, bound <= absolute(d) / 2)
    p.have(star * d <= 0, -blocked / t, star * x / t)
    _, is_fall = p.use("aux-square-order", a=star * absolute(d), b=-star * d)
    keeps_falling = p.have(star @ d_next <= star @ d / 2, total(star * below + star * small + is_fall / 2))
    p.conclude(star @ d_next < 0, keeps_falling, -(star @ d) / 2)
    with p.part("length"):
        (blocked_next,) = p.given(star * (x + TAU * t * d + t_next * d_next) == 0)
        speed, zero = -(star @ d_next), total(blocked_next - blocked)
        p.conclude(t_next > 0, (1 - TAU) * t * -(star @ d) / speed, -zero / speed)
        p.conclude(t_next <= STEP_FACTOR * t, STEP_FACTOR * t * keeps_falling / speed, zero / speed)


@proved("aux-bounds-shrink", lambda rng: _unchanged_sizes(thesis_run.data()))
def bounds_shrink(p: Proof) -> None:
    """When their ingredients change as the conditions allow, the three Up shrink by 18/1000, 18/491 and 27/491."""
    A, (b,) = constraints(p), p.vectors("b", "m")
    p.given(least_eigenvalue(A @ A.T) > 0)
    old, new = Sizes(*p.scalars(OLD_SIZES)), Sizes(*p.scalars(NEW_SIZES))
    p.given(*(divisor > 0 for divisor in (old.gap, old.least, new.gap, new.least)))
    p.given(*(value >= 0 for sizes in (old, new) for value in (sizes.alpha, sizes.H, sizes.d_x, sizes.d_s)))
    above = {new.alpha: STEP_FACTOR * old.alpha, new.d_x: GROWTH * old.d_x, new.d_s: GROWTH * old.d_s}
    below = {new.gap: old.gap / 2, new.least: old.least / 2}
    p.given(*(value <= limit for value, limit in above.items()), *(value >= limit for value, limit in below.items()))
    up, up_next = old.bounds(A, b), thesis_scaling_bound(new.alpha, new.gap, new.least, new.d_x, new.d_s)
    p.conclude(up_next <= SCALING_FACTOR * up.scaling, raised(up_next, above, below)[1])
    with p.part("dual"):
        p.given(new.least_next > 0, new.least_next >= EIGENVALUE_FACTOR * old.least)
        bound = dual_bound(A, b, up_next, new.least, new.least_next)
        _, gain = raised(bound, {up_next: SCALING_FACTOR * up.scaling}, {new.least_next: EIGENVALUE_FACTOR * old.least})
        p.conclude(bound <= DUAL_FACTOR * up.dual, gain)
    with p.part("primal"):
        p.given(new.least_next > 0, new.d_s_next >= 0)
        later = new.bounds(A, b)
        above |= {new.d_s_next: GROWTH * old.d_s_next, new.H: GROWTH * old.H, later.dual: DUAL_FACTOR * up.dual}
        p.given(*(value <= above[value] for value in (new.d_s_next, new.H, later.dual)))
        _, gain = raised(later.primal.args[0], above | {later.scaling: SCALING_FACTOR * up.scaling}, {})
        p.conclude(later.primal <= PRIMAL_FACTOR * up.primal, gain)


def _unchanged_sizes(data: Values) -> Values:
    return {**data, **dict.fromkeys(f"{OLD_SIZES} {NEW_SIZES}".split(), 1), "alpha": "1/4", "alpha_next": "1/4000"}


@proved("theorem-3.14", lambda rng: thesis_run.fourth_iteration(), data=thesis_run.data, coq="theorem_3_14_printed")
def conditions_persist(p: Proof) -> None:
    """In Algorithm 3.3, if Conditions 1 and 2 hold at an iteration then they hold at the next, with the same index, and
    α_max shrinks to at most 2/1000 of its value.

    Reading: The unit vector `star` marks the index, and `longest` is α_max. The hypotheses other than the conditions
    say that these are three iterations of the algorithm. Condition 2 can hold only where no entry of d_x or d_s is 0.
    The whole is `theorem_3_14_statement` in proofs/coq/definitions/PrintedBounds.v.

    Left to Coq: That every iterate of the run is feasible, with a gap of at most 4 and its T in 𝒯₀.
    """
    (now, b, y), (star,), (t, t_next) = _first(p), p.vectors("star"), p.scalars("longest longest_next")
    p.grant("equation-3.9")
    p.given(star >= 0, star <= 1, star * star == star, total(star) == 1, star @ now.d_x < 0)
    _, short, blocked, *_ = p.given(*_condition_1(now, star, t))
    alpha, alpha_next = named("α", TAU * t), named("α⁺", TAU * t_next)
    then = _advance(p, now, alpha, "_next")
    old = _sizes(now, then, alpha)
    up = old.bounds(now.A, b)
    room = Bounds(*p.given(*_condition_2(now, up)))
    p.have(alpha <= HALF, short, (1 - TAU) * t)
    scaling_change, *_ = p.use("aux-bounds-hold", alpha=alpha)
    *_, primal_size, _ = p.use("aux-direction-stays-near", d=now.d_x, d_next=then.d_x, bound=up.primal)
    *_, dual_size, _ = p.use("aux-direction-stays-near", d=now.d_s, d_next=then.d_s, bound=up.dual)

    # Condition 1. Let t_next be the step at which the same entry reaches 0. No other does so soon, so it is α_max.
    entries = {"star": star, "d": now.d_x, "d_next": then.d_x, "bound": up.primal, "t": t}
    p.use("aux-same-index-blocks", **entries)
    p.conclude(star @ then.d_x < 0)
    p.given(star * (then.x + t_next * then.d_x) == 0)
    _, shorter = p.use("aux-same-index-blocks", "length", **entries, t_next=t_next)
    p.conclude(t_next <= STEP_FACTOR * t)
    p.have(t_next <= HALF, shorter, short, (1 - STEP_FACTOR) * t)
    other = 1 - star
    _, masked = p.use("aux-square-order", a=other * absolute(now.d_x), b=absolute(other * now.d_x))
    p.have(other * up.primal <= absolute(other * now.d_x) / 2, other * room.primal, masked / 2)
    steps = {"t": t, "t_next": t_next}
    p.use("aux-entry-stays-far", v=now.s, d=now.d_s, d_next=then.d_s, bound=up.dual, **steps)
    masks = {"d": other * now.d_x, "d_next": other * then.d_x, "bound": other * up.primal}
    (far,) = p.use("aux-entry-stays-far", v=now.x, **masks, **steps)
    at_star = TAU * (blocked + star * other * (alpha * now.d_x + 2 * t_next * then.d_x))
    p.have(then.x + 2 * t_next * (other * then.d_x) > 0, far * (1 - TAU + TAU * other), at_star)
    for relation in _condition_1(then, star, t_next):
        p.conclude(relation)

    # Condition 2.
    p.have(alpha_next <= HALF, HALF - t_next, (1 - TAU) * t_next)
    gap_falls = p.use("theorem-3.2", alpha=alpha)[0]
    p.have(then.x @ then.s <= size(star), -gap_falls, size(star) - old.gap, alpha * old.gap)
    p.have(then.x @ then.s >= old.gap / 2, gap_falls, (HALF - alpha) * old.gap)
    (weyl,) = p.use("corollary-3.7", M=then.H, N=now.H, k=size(star))
    keeps_half = p.have(old.least_next >= old.least / 2, weyl, scaling_change, room.scaling)
    last = _advance(p, then, alpha_next, "_last")
    new = _sizes(then, last, alpha_next)
    up_next = new.bounds(now.A, b, "⁺")
    sizes = dict(zip(f"{OLD_SIZES} {NEW_SIZES}".split(), old + new, strict=True))
    (shrinks,) = p.use("aux-bounds-shrink", **sizes)
    margin = shrinks + SCALING_FACTOR * room.scaling
    scaling, dual, primal = _condition_2(then, up_next)
    p.conclude(scaling, margin, keeps_half / 2)

    shifted = {f"{name}_next": term for name, term in last.variables().items() if name.startswith(("H", "d_"))}
    inverses = dict(zip(("G", "G_next"), p.matrices("G_next G_last", "m", "m"), strict=True))
    next_change, *_ = p.use(
        "aux-bounds-hold", **then.variables(), **shifted, **inverses, alpha=alpha_next, y=y + alpha * now.d_y
    )
    (weyl,) = p.use("corollary-3.7", M=last.H, N=then.H, k=size(star))
    p.have(new.least_next >= EIGENVALUE_FACTOR * old.least, weyl, next_change, margin, keeps_half)
    (shrinks,) = p.use("aux-bounds-shrink", "dual", **sizes)
    p.conclude(dual, shrinks, DUAL_FACTOR * room.dual, dual_size / 2)

    p.use("aux-direction-stays-near", d=then.d_s, d_next=last.d_s, bound=up_next.dual)
    _, triangle = p.bound_norm(now.H + whole(then.H - now.H))
    p.have(new.H <= GROWTH * old.H, triangle, scaling_change, room.scaling, p.use("symmetric-norm", M=now.H)[1] / 2)
    (shrinks,) = p.use("aux-bounds-shrink", "primal", **sizes)
    p.conclude(primal, shrinks, PRIMAL_FACTOR * room.primal, primal_size / 2)
