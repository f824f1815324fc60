"""Basin certificates: once the gap is small, each step cuts it by a fixed factor (docs/mathematics/basin.md).

For a basis B with the other columns N, p = (x_N, s_B) and q = (x_B, s_N), both indexed by column. Feasibility says that
q = q* + Mp, where M is skew. So the gap is g = q*ᵀp.
"""

from fractions import Fraction
from types import SimpleNamespace

from .errors import Invalid
from .exact import sized, written
from .forms import Arithmetic
from .formula import defined, values
from .intervals import Interval, Matrix, Vector, dot, hull, largest, smallest
from .log import Check, Log
from .matrices import Newton, flat
from .method import CAVEAT, METHOD, PROBLEM, Method
from .orders import Number, within
from .problem import Start
from .reading import count, number

SCHEMA = {
    "problem": PROBLEM,
    "witness": {"iteration": count, "precision": count, "basis": [count]},
    "conclusion": {"gap_factor": number, "late_gap_upper_bound": number} | METHOD,
}


def audit(certificate: SimpleNamespace, log: Log) -> Start:
    witness, claimed = certificate.witness, certificate.conclusion
    method = Method(certificate, Arithmetic(witness.precision), log)
    k, factor, ceiling = witness.iteration, claimed.gap_factor, claimed.late_gap_upper_bound
    enclose, newton = method.arithmetic.precision, Newton(method.A, witness.basis)
    log.exactly(
        "conclusion.rate", "the stated gap is positive, and the stated factor is below 1", ceiling > 0 and factor < 1
    )

    # The basin is the set of positive feasible points whose gap is at most the ceiling.
    optimum, M = _vertex(method, newton)
    log.less("basin.vertex", "the basis gives a nondegenerate optimum, q* > 0", Fraction(), smallest(optimum))
    shifts = [hull([enclose(0), *(a / q_j for a, q_j in zip(row, optimum, strict=True))]) for row in M]
    q = [q_i + enclose(ceiling) * shift for q_i, shift in zip(optimum, shifts, strict=True)]
    log.less("basin.apart", "q stays positive in the basin", Fraction(), smallest(q))

    xi, gamma, update = _sizes(method, newton, q, ceiling, log)
    pulls = [
        largest([a, -a]) / (q_i * q_j) for q_i, row in zip(q, M, strict=True) for a, q_j in zip(row, q, strict=True)
    ]
    theta = xi * enclose(ceiling) * largest(pulls)
    log.less("basin.coupling", "θ < 1, so the changes of p hardly move q", theta, Fraction(1))
    fall = _fall_with_update(method, xi, theta, *update) if update else _fall_with_diagonal(method, xi, theta, gamma)
    log.at_most("basin.falls", "in the basin, a step multiplies xᵀs by at most the factor", enclose(1) - fall, factor)

    z = [entry.range for entry in flat(method.rerun(k).z)]
    log.at_most("basin.enters", f"iteration {k} is in the basin", dot(z[: method.n], z[method.n :]), ceiling)
    log.statement += [
        f"{method} converges to the optimal pair: from iteration {k} on, each step multiplies xᵀs by at most "
        f"{written(factor)}.",
        f"At iteration {k}, xᵀs ≤ {written(ceiling)}.",
        CAVEAT,
        "Nothing is claimed for another step fraction, start or problem.",
    ]
    log.trust("The distance from that optimum is at most a constant times xᵀs.", "vertex_error_bound")
    log.trust("In the basin, each step is defined, and cuts xᵀs.", "update_step" if update else "diagonal_step")
    log.trust("The run exists, and never leaves the basin, where its gap falls linearly.", "basin_theorem")
    return method.start


def _vertex(method: Method, newton: Newton) -> tuple[Vector, Matrix]:
    """q* and M. With W = A_B⁻¹A, x*_B = Wx⁰ and s* = s⁰ − Wᵀs⁰_B."""
    enclose, n, basis = method.arithmetic.precision, method.n, newton.basis
    x0, s0 = ([enclose(entry) for entry in v] for v in (method.start.x0, method.start.s0))
    W = {i: [entry.range for entry in row] for i, row in zip(basis, newton.W, strict=True)}
    optimum = [
        dot(W[j], x0) if j in W else s0[j] - dot([W[i][j] for i in basis], [s0[i] for i in basis]) for j in range(n)
    ]
    M = [[enclose(0) if (i in W) == (j in W) else -W[i][j] if i in W else W[j][i] for j in range(n)] for i in range(n)]
    return optimum, M


def _sizes(
    method: Method, newton: Newton, q: Vector, ceiling: Fraction, log: Log
) -> tuple[Interval, Interval, list[Fraction] | None]:
    """ξ, γ and the parameters of the update. In the basin, the diagonal is XS⁻¹ up to factors in [1/ξ, ξ].

    The right side of the Newton system is e − x, with e ≥ 0 and sᵀe ≤ γ·xᵀs.
    """
    arithmetic, n, enclose = method.arithmetic, method.n, method.arithmetic.precision
    diagonal, centring, update = _parts(method)
    # The gap is the share t_n of the ceiling, and xᵢsᵢ is the share tᵢ of the gap.
    gap, large = Number(arithmetic(ceiling), {n: Fraction(1)}), [within(q_i, arithmetic) for q_i in q]
    small = [gap * Number(arithmetic(1), {i: Fraction(1)}) / q_i for i, q_i in enumerate(large)]
    x, s = ([(large if (i in newton.basis) == is_x else small)[i] for i in range(n)] for is_x in (True, False))
    inputs = {"x": [[a] for a in x], "s": [[a] for a in s], "gap": [[gap]]}
    found = values(method.later[: max(diagonal, centring or 0) + 1], inputs, newton)

    N = defined(found[diagonal])
    is_diagonal = all(i == j or N[i][j].form.is_zero() for i in range(n) for j in range(n))
    c = [N[i][i] * s[i] / x[i] for i in range(n)]
    is_bounded = all(c_i.is_positive() and not c_i.powers for c_i in c)
    says = "in the basin, the scaling comes from a diagonal that is XS⁻¹ up to bounded factors"
    log.require(is_diagonal and is_bounded, Check("basin.diagonal", says, "enclosure"))
    xi = largest([enclose(1), *(c_i.range for c_i in c), *(c_i.reciprocal().range for c_i in c)])
    if centring is None:
        return xi, enclose(0), update
    shares = [(e_i * s_i / gap).range for [e_i], s_i in zip(sized(defined(found[centring]), n), s, strict=True)]
    log.at_most("basin.centring", "in the basin, the centring term is not negative", Fraction(), smallest(shares))
    return xi, sum(shares, enclose(0)), update


def _parts(method: Method) -> tuple[int, int | None, list[Fraction] | None]:
    """The lines of the diagonal and of the centring term e, and b and φ if the diagonal is updated."""
    formula, last = method.later, len(method.later) - 1
    line = formula[last]
    match method.steps, line.op, line.of, line.rows:
        case None, "update", [diagonal], [[b, phi]] if b > 0 and phi >= 0:
            return diagonal, None, [b, phi]
        case None, op, _, _ if op != "update":
            return last, None, None
        case str(), "newton", [diagonal, side], _:
            match formula[side].op, formula[side].of:
                case "-", [centring, x] if formula[x].op == "x":
                    return diagonal, centring, None
    raise Invalid("form", "the method must be a diagonal, its update with b > 0 ≤ φ, or newton(diagonal, e − x)")


def _fall_with_update(method: Method, xi: Interval, theta: Interval, b: Fraction, phi: Fraction) -> Interval:
    """A lower bound on the share of the gap that a step removes."""
    enclose = method.arithmetic.precision
    one = enclose(1)
    E = (one + xi / enclose(4 * b)) / enclose(2)
    L = one + xi * (enclose(1 / b) + enclose(1 + phi) * E)
    return enclose(method.tau / max(b, Fraction(1))) * (one - theta) / (xi * L)


def _fall_with_diagonal(method: Method, xi: Interval, theta: Interval, gamma: Interval) -> Interval:
    """The same for a diagonal scaling, with centring. Every step is at least α."""
    one = method.arithmetic.precision(1)
    drift = theta * (one + gamma) / (one - theta)
    alpha = method.arithmetic.precision(method.tau) / (xi * (one + drift))
    loss = xi * gamma + (one + xi) * drift
    return alpha / xi - loss if method.steps == "separate" else alpha * (one / xi - loss)
