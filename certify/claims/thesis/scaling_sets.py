"""Section 4.3: the shifts E for which T² = XS⁻¹ + E gives a T in 𝒯₂(ξ).

A bound on all the eigenvalues of a matrix is written as a bound in the semidefinite order.
"""

# Ruff takes a matrix for a constant, and would turn its relations round.
# ruff: noqa: SIM300

from random import Random
from typing import NamedTuple

import numpy as np

from certify.claims.ledger import proved, refuted
from certify.claims.logic.evaluation import root
from certify.claims.logic.proof import Proof
from certify.claims.logic.terms import Operand, Relation, Term, diag, form, identity, named, sqrt
from certify.claims.sampling import Values, positive, signed
from certify.claims.thesis import instances
from certify.claims.thesis.notation import Pair, measured_point, scaling_limits


class Room(NamedTuple):
    """A point, ξδ_F, and the diagonals of −E̲ and Ē."""

    point: Pair
    reach: Term
    below: Term
    above: Term

    def kernel(self, M: Term, weights: Operand = 1) -> list[Relation]:
        return [M @ (weights * v) == 0 for v in (self.point.s, 1 / self.point.x)]

    def whole(self, E: Term) -> list[Relation]:
        """E is in ℰ."""
        return [-diag(self.below) <= E, E <= diag(self.above), *self.kernel(E)]

    def half(self, E: Term, sign: int) -> list[Relation]:
        """E is in ℰ⁺, or in ℰ⁻."""
        order = [E >= 0, E <= diag(self.above)] if sign > 0 else [E <= 0, -diag(self.below) <= E]
        return order + self.kernel(E)

    def root(self, sign: int) -> Term:
        """The diagonal of Ē^½, or of (−E̲)^½."""
        return sqrt(self.above if sign > 0 else self.below)


def require_room(p: Proof, definite_side: int = 1) -> Room:
    """Under the hypothesis Ē ≻ 0 for the side 1, E̲ ≺ 0 for −1, and neither for 0. Each implies the other."""
    point, (xi,) = measured_point(p), p.scalars("xi")
    p.given(xi > 0)
    (x, s), (lowest, highest) = point, scaling_limits(point, xi)
    room = Room(point, xi * point.delta, named("below", x / s - lowest), named("above", highest - x / s))
    if definite_side:
        known, other = (room.above, room.below)[::definite_side]
        p.given(known > 0)
        p.have(other > 0)
    return room


def _products_between(p: Proof, point: Pair) -> tuple[Term, Term]:
    """Any bounds on the products xᵢsᵢ, such as the least and the greatest."""
    least, greatest = p.scalars("least greatest")
    p.given(least > 0, greatest > 0, point.x * point.s >= least, point.x * point.s <= greatest)
    return least, greatest


def _shift(rng: Random) -> Values:
    values = instances.second_order_step(rng)
    x, s = values["x"], values["s"]
    shifts = {"E_plus": instances.shift(rng, x, s), "E_minus": instances.shift(rng, x, s)}
    return {**values, **shifts, "least": min(x * s), "greatest": max(x * s)}


@proved("section-4.3-shift", _shift)
def shifts_describe_scalings(p: Proof) -> None:
    """T is in 𝒯₂(ξ) exactly when E = T² − XS⁻¹ is in ℰ: Es = EX⁻¹e = 0 and E̲ ⪯ E ⪯ Ē."""
    room, (E,), (xi,) = require_room(p, 0), p.symmetric("E"), p.scalars("xi")
    (x, s), (lowest, highest) = room.point, scaling_limits(room.point, xi)
    H = named("H", diag(x / s) + E)
    p.grant("matrix-root")
    member = [diag(lowest) <= H, H <= diag(highest), H @ s == x, H @ (1 / x) == 1 / s]
    for name, known, goals in ("only if", member, room.whole(E)), ("if", room.whole(E), member):
        with p.part(name):
            p.given(*known)
            for goal in goals:
                p.conclude(goal)
            p.conclude(H > 0, H - diag(lowest), diag(lowest))


def _conclude_scaled(p: Proof, hypotheses: list[Relation], goals: list[Relation], factor: Term) -> None:
    """Each goal follows from its hypothesis, multiplied by Diag(factor) on the left and, if it can be, on the right."""
    for slack, goal in zip(p.given(*hypotheses), goals, strict=True):
        p.conclude(goal, form(slack, diag(factor)) if slack.is_square else factor * slack)


def _show_congruence(p: Proof, sign: int) -> None:
    """±E lies between 0 and R² exactly when ±R⁻¹ER⁻¹ lies between 0 and I, and the two have matching kernels."""
    room, (E,) = require_room(p, sign), p.symmetric("E")
    r = room.root(sign)
    M, unit = named("M", form(E, diag(1 / r))), identity(E)
    p.grant("rayleigh")
    plain, scaled = room.half(E, sign), [sign * M >= 0, sign * M <= unit, *room.kernel(M, r)]
    for name, known, goals, factor in ("only if", plain, scaled, 1 / r), ("if", scaled, plain, r):
        with p.part(name):
            _conclude_scaled(p, known, goals, factor)


@proved("lemma-4.4", _shift)
def upper_shifts(p: Proof) -> None:
    """For Ē ≻ 0, E is in ℰ⁺ exactly when M = Ē^(−½)EĒ^(−½) has its eigenvalues in [0, 1] and maps Ē^½s and Ē^½X⁻¹e
    to 0.
    """
    _show_congruence(p, 1)


def _zero_shift() -> Values:
    return {"x": [1, 1, 2], "s": [1, 1, 1], "xi": 2, "E": [[0] * 3] * 3, "least": 1, "greatest": 2}


@refuted("lemma-4.5", _zero_shift)
def lower_shifts_as_printed(p: Proof) -> None:
    """For E̲ ≺ 0, E is in ℰ⁻ exactly when (−E)^(−½)E(−E)^(−½) has its eigenvalues in [−1, 0] and the right kernel.

    Transcription: An underline is missing: the roots should be those of −E̲, as the proof implies. As it stands it has
    no meaning, since Es = 0 leaves −E with no inverse.

    Reading: The formula needs −E ≻ 0.
    """
    room, (E,) = require_room(p, -1), p.symmetric("E")
    p.given(*room.half(E, -1))
    p.conclude(-E > 0)


@proved("lemma-4.5-corrected", _shift)
def lower_shifts(p: Proof) -> None:
    """For E̲ ≺ 0, E is in ℰ⁻ exactly when M = (−E̲)^(−½)E(−E̲)^(−½) has its eigenvalues in [−1, 0] and maps (−E̲)^½s and
    (−E̲)^½X⁻¹e to 0.

    Reading: E̲ ≺ 0 and Ē ≻ 0 are the same condition: ξδ_F xᵢsᵢ > 1 for all i.
    """
    _show_congruence(p, -1)


@refuted("theorem-4.6", _zero_shift)
def eigenvalue_conditions_as_printed(p: Proof) -> None:
    """For E in ℰ it is necessary that Ē^(−½)EĒ^(−½) have its eigenvalues between 1/(ξδ_F min xᵢsᵢ) and 1, and the right
    kernel. With max for min, that is sufficient.

    Transcription: Both lower bounds lack a minus sign, which (4.8), (4.9) and the proof of Theorem 4.7 have.

    Reading: The counterexample is to the necessary condition, and its `least` is min xᵢsᵢ.
    """
    room, (E,) = require_room(p), p.symmetric("E")
    least, _ = _products_between(p, room.point)
    p.given(*room.whole(E))
    p.conclude(form(E, diag(1 / room.root(1))) >= identity(E) / (room.reach * least))


@proved("theorem-4.6-corrected", _shift)
def eigenvalue_conditions(p: Proof) -> None:
    """Theorem 4.6 holds with the lower bounds −1/(ξδ_F min xᵢsᵢ), which is necessary, and −1/(ξδ_F max xᵢsᵢ), which is
    sufficient.
    """
    room, (E,) = require_room(p), p.symmetric("E")
    (least, greatest), r = _products_between(p, room.point), room.root(1)
    M, unit = named("M", form(E, diag(1 / r))), identity(E)
    p.grant("rayleigh")

    def scaled(product: Term) -> list[Relation]:
        return [-unit / (room.reach * product) <= M, M <= unit, *room.kernel(M, r)]

    parts = ("necessary", room.whole(E), scaled(least), 1 / r), ("sufficient", scaled(greatest), room.whole(E), r)
    for name, known, goals, factor in parts:
        with p.part(name):
            _conclude_scaled(p, known, goals, factor)


@proved("equation-4.8", _shift)
def ratio_of_bounds(p: Proof) -> None:
    """Ē^(−½)E̲Ē^(−½) is diagonal with the entries −1/(ξδ_F xᵢsᵢ).

    Its greatest and least entries are (4.8) and (4.9), which print {xᵢ, sᵢ} for {xᵢsᵢ}.
    """
    room = require_room(p)
    p.conclude(form(-diag(room.below), diag(1 / room.root(1))) == diag(-1 / (room.reach * room.point.x * room.point.s)))


def _split_shift(rng: Random) -> Values:
    """An E with an eigenvalue of each sign, scaled in both ways, with the projectors onto its positive part."""
    x, s, xi = positive(rng, 4), positive(rng, 4), 2
    reach, (u, v) = xi * instances.delta(x, s), signed(rng, 2, 4)
    values = {"x": x, "s": s, "xi": xi, "least": min(x * s), "greatest": max(x * s)}
    if rng.random() < 1 / 3:
        # The roots below are not exact, so only this instance certainly meets the equations.
        return values | dict.fromkeys(("E_plus", "E_minus", "M_up", "M_down", "P_up", "P_down"), ((0,) * 4,) * 4)
    for name, room in ("up", reach * x * x - x / s), ("down", x / s - 1 / (reach * s * s)):
        r = np.array([*map(root, room)])
        # These are orthogonal to each other, and to Rs and RX⁻¹e.
        z = instances.complement(s, 1 / x) @ u
        w = instances.complement(s, 1 / x, z / room) @ v
        rising, falling = (np.outer(y / r, y / r) / (y @ (y / room)) for y in (z, w))
        values |= {f"M_{name}": (rising - falling) / 1000, f"P_{name}": rising}
    return values | {"E_plus": instances.shift(rng, x, s), "E_minus": instances.shift(rng, x, s)}


@proved("theorem-4.7", _split_shift, coq="spectral_projector")
def sums_of_shifts(p: Proof) -> None:
    """For ξ ≥ 4/3, ℰ contains ℰ⁺ + ℰ⁻. It lies in κℰ⁺ + ℰ⁻ and in ℰ⁺ + κℰ⁻, for κ = max xᵢsᵢ / min xᵢsᵢ, which is 1 on
    the central path.

    The range of ξ is the one set for section 4.3. In the printed proof, Λ⁺ holds the eigenvalues of the scaled E⁺, not
    of the scaled E.

    Reading: The proof needs only Ē ≻ 0, which section-4.2-affine-scaling gives for every ξ ≥ 4/3. It writes ±E = RMR,
    with R = Ē^½ or (−E̲)^½, and P projects onto the positive part of M.

    Left to Coq: That the projector P exists, which is the spectral theorem.
    """
    room = require_room(p)
    with p.part("sum"):
        E_plus, E_minus = p.symmetric("E_plus E_minus")
        rising, under, _, _ = p.given(*room.half(E_plus, 1))
        falling, over, _, _ = p.given(*room.half(E_minus, -1))
        for goal, *reasons in zip(room.whole(E_plus + E_minus), [rising, under], [over, falling], strict=False):
            p.conclude(goal, *reasons)
        for goal in room.kernel(E_plus + E_minus):
            p.conclude(goal)
    least, greatest = _products_between(p, room.point)
    p.grant("spectral-projector", "section-4.2-affine-scaling")
    for name, sign in ("up", 1), ("down", -1):
        with p.part(name):
            _show_split(p, room, name, sign, least, greatest)


def _show_split(p: Proof, room: Room, name: str, sign: int, least: Term, greatest: Term) -> None:
    """E is the sum of a part in the half of ℰ that `sign` names, and of κ times a part in the other half."""
    M, P = p.symmetric(f"M_{name} P_{name}")
    r, unit = room.root(sign), identity(M)
    R, R_inverse, rest = diag(r), diag(1 / r), unit - P
    E = named(f"E_{name}", sign * form(M, R))
    p.given(P @ P == P, P @ M == M @ P)
    rising, falling = p.given(form(M, P) >= 0, form(M, rest) <= 0)
    lower, upper, *kernel = p.given(*room.whole(E))
    near, far = (upper, lower) if sign > 0 else (lower, upper)
    # The other bound on E is R² times a diagonal, whose entries lie between these two.
    smallest, largest = room.reach * least, room.reach * greatest
    smallest, largest = (smallest, largest) if sign < 0 else (1 / largest, 1 / smallest)
    ceiling = p.have(M <= unit, form(near, R_inverse))
    floor = p.have(M >= -largest * unit, form(far, R_inverse))

    own, other = sign * (R @ P @ M @ R), sign * least / greatest * (R @ rest @ M @ R)
    p.conclude(E == own + greatest / least * other)
    own_reasons = form(rising, R), form(form(ceiling, P) + form(unit, rest), R)
    other_reasons = least / greatest * form(falling, R), form(form(floor, rest) / largest + form(unit, P), R) * smallest
    own_zeros = (R @ P @ R_inverse @ zero for zero in kernel)
    other_zeros = (least / greatest * (R @ rest @ R_inverse @ zero) for zero in kernel)
    goals = room.half(own, sign) + room.half(other, -sign)
    for goal, reason in zip(goals, [*own_reasons, *own_zeros, *other_reasons, *other_zeros], strict=True):
        p.conclude(goal, reason)


def _construction(p: Proof) -> tuple[Room, Term, Term, list[Relation]]:
    """K = UΛUᵀ, the diagonal of Ē^½, and what the construction asks of K."""
    room, (K,) = require_room(p), p.symmetric("K")
    return room, K, room.root(1), [K >= 0, K <= identity(K), *room.kernel(K, room.root(1))]


def _two_by_two() -> Values:
    return {"x": [1, 2], "s": [1, "1/2"], "xi": 2, "K": [["1/2", "-1/2"], ["-1/2", "1/2"]]}


@refuted("section-4.3-construction", _two_by_two)
def construction_as_printed(p: Proof) -> None:
    """If K = UΛUᵀ lies between 0 and I and maps Ē^½s and Ē^½X⁻¹e to 0, then Ē^(−½)KĒ^½ is in ℰ⁺.

    Slip: That matrix need not be symmetric. Both factors should be Ē^½.
    """
    _, K, r, conditions = _construction(p)
    p.given(*conditions)
    E = named("E⁺", diag(1 / r) @ K @ diag(r))
    p.conclude(E.T == E)


@proved("section-4.3-construction-corrected", lambda rng: _two_by_two())
def construction(p: Proof) -> None:
    """If K lies between 0 and I and maps Ē^½s and Ē^½X⁻¹e to 0, then Ē^½KĒ^½ is in ℰ⁺.

    Off the central path the two vectors are independent, so Λ needs two zeros. XS⁻¹ + E⁺ + E⁻ is T², not T.
    """
    room, K, r, conditions = _construction(p)
    _conclude_scaled(p, conditions, room.half(named("E⁺", form(K, diag(r))), 1), r)
