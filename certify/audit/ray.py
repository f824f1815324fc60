"""Ray certificates: a floor under the gap for every step rule (docs/mathematics/ray.md)."""

from fractions import Fraction
from types import SimpleNamespace

from .exact import Scaled, afford, combine, dot, index, root_above, scaled, written
from .log import Log
from .problem import START, Start, is_thesis_example, read_start, state_first_scaling
from .reading import VECTOR, count, number

SCHEMA = {
    "problem": START | {"phi?": number},
    "witness": {"p": VECTOR, "y": VECTOR, "x_index": count, "s_index": count},
    "conclusion": {"gap_lower_bound": number},
}


def audit(certificate: SimpleNamespace, log: Log) -> Start:
    start = read_start(certificate.problem, None, log)
    witness, claimed = certificate.witness, certificate.conclusion.gap_lower_bound
    A, x, s = start.A, scaled(start.x0), scaled(start.s0)
    i, j = index(witness.x_index, A.width), index(witness.s_index, A.width)
    gap, zero = dot(x, s), Fraction()
    if certificate.problem.phi is not None:
        start = start._replace(phi=certificate.problem.phi)
        log.at_most("ray.phi", "φ ≥ 0, so the first scaling is positive definite", zero, start.phi)

    # p and q approximate the first direction. By Cauchy–Schwarz, entry i of the true d_x is within
    # √(error·(H₁)ᵢᵢ) of pᵢ, and so on.
    p, q = scaled(witness.p), A.transposed_times(witness.y)
    log.exactly("ray.null", "Ap = 0", A.times(p).is_zero())
    error, H_ii, inverse_jj = _forms(start, p, q, i, j)
    d_x, d_s = p[i] + root_above(error * H_ii), q[j] + root_above(error * inverse_jj)
    log.less("ray.x_blocks", f"entry {i + 1} of the first d_x is negative", d_x, zero)
    log.less("ray.s_blocks", f"entry {j + 1} of the first d_s is negative", d_s, zero)

    slack = root_above(error * gap)
    floor = gap - x[i] / -d_x * (slack - dot(s, p)) - s[j] / -d_s * (slack - dot(x, q))
    log.at_most("conclusion.floor", "the stated bound is at most the gap at the ends of the two rays", claimed, floor)
    log.less("conclusion.positive", "the stated bound is positive", zero, claimed)

    update = f"the Broyden update with φ = {written(start.phi)}" if start.phi else "update (3.9)"
    algorithm = f"Algorithm 3.2, scaled at each iteration by {update}," if start.phi else "Algorithm 3.3"
    state_first_scaling(start, log, "the Broyden update" if start.phi else update)
    log.statement += [
        f"{algorithm} does not converge to an optimal pair: xᵀs ≥ {written(claimed)} at every iteration.",
        "This holds for any step lengths that keep x and s positive, even different ones for x and s.",
        f"After the first scaling, {update} of I, it also holds for any symmetric positive definite H with Hs = x "
        "such that H − θH₋ has its range in span{x, H₋s} for some θ > 0, as in DFP and the Broyden class.",
    ]
    if is_thesis_example(A, x, s) and not start.phi:
        log.statement.append("That includes the thesis's Theorem 3.3.")
    if start.phi:
        log.trust("The iterates exist.", "broyden_iterates_exist")
        log.trust("The Broyden class is of that kind.", "broyden_run_in_class", "broyden_in_class")
    else:
        log.trust("The iterates exist.", "iterates_exist")
        log.trust("Update (3.9) and the Broyden class are of that kind.", "algorithm_in_class", "broyden_in_class")
    log.trust("The ray theorem: the direction never turns, so the gap has a floor.", "ray_theorem", "ray_floor")
    inverse = ["first_scaling_inverse", "first_broyden_inverse"] if start.phi else ["first_scaling_inverse"]
    log.trust("The residual of a witness bounds its distance from the first direction.", "ray_witness_bound", *inverse)
    return start


def _forms(start: Start, p: Scaled, q: Scaled, i: int, j: int) -> tuple[Fraction, Fraction, Fraction]:
    """The sum of the squared errors of p and q, which is rᵀH₁⁻¹r for r = x⁰ + p + H₁q, then (H₁)ᵢᵢ and (H₁⁻¹)ⱼⱼ."""
    x, s = scaled(start.x0), scaled(start.s0)
    bits = max(p.bits, q.bits) + 4 * (x.bits + s.bits + scaled([start.phi]).bits)
    afford(10, bits, bits)  # The few scalars from here on are several times as long as the data.
    gap, ss = dot(x, s), dot(s, s)
    r = combine((1, x), (1, p), (1, start.first_scaling_times(q)))
    error, H_ii = Fraction(), 1 + x[i] ** 2 / gap - s[i] ** 2 / ss
    inverse_jj = 1 - 2 * x[j] * s[j] / gap + s[j] ** 2 * (dot(x, x) + gap) / gap**2
    if start.phi:
        # H₁ gains more·vvᵀ. By Sherman and Morrison's formula, its inverse loses less·wwᵀ.
        v = combine((1 / gap, x), (-1 / ss, s))
        w, more = combine((1, v), (-dot(x, v) / gap, s)), start.phi * ss
        r, less = combine((1, r), (more * dot(v, q), v)), more / (1 + more * dot(v, v))
        error, H_ii, inverse_jj = -less * dot(w, r) ** 2, H_ii + more * v[i] ** 2, inverse_jj - less * w[j] ** 2
    sr = dot(s, r)
    across = combine((1, r), (-sr / gap, x))
    return error + dot(across, across) + sr**2 / gap, H_ii, inverse_jj
