"""Identities for every dimension.

Vectors enter only through a few inner products, which are the variables here. A vector identity is checked as its
product with an arbitrary vector z, and a symmetric matrix identity as its quadratic form in z.
"""

from fractions import Fraction
from itertools import chain
from types import SimpleNamespace

from .algebra import ONE, TWO, ZERO, Polynomial, variables
from .errors import Invalid
from .exact import Vector, combine, dot, is_short, sized
from .intervals import Precision, pivot_above
from .log import Check, Log
from .reading import VECTOR, number

Pair = tuple[Polynomial, Polynomial]
PIVOTS = "A symmetric matrix with positive pivots is positive definite."

# One step. A pair stands for a combination of x and d_x, or of s and d_s. With g = xᵀs and xᵀd_s = −wg, the relations
# Hs = x, H d_s = −x − d_x and d_xᵀd_s = 0 fix every product, as H is symmetric.
alpha, g, w, zx, zd = variables("alpha g w zx zd")
c, x_ds, s_dx = ONE - alpha, -w * g, w * g - g
x_next = s_next = ONE, alpha


def inner(u: Pair, v: Pair) -> Polynomial:
    return u[0] * v[0] * g + u[0] * v[1] * x_ds + u[1] * v[0] * s_dx


def H(v: Pair) -> Pair:
    return v[0] - v[1], -v[1]


def along_z(u: Pair) -> Polynomial:
    return u[0] * zx + u[1] * zd


def identity(log: Log, name: str, says: str, *equations: Pair) -> None:
    log.require(all(not (left - right).terms for left, right in equations), Check(name, says, "symbolic"))


def audit_lemmas(log: Log) -> None:
    """The algebra inside Lemmas 3.8, 3.12 and 3.13 and Corollary 3.9."""
    new, old, N = along_z(x_next), along_z(H(s_next)), inner(H(s_next), s_next)
    identity(log, "algebra", "Theorem 3.2(1): x⁺ᵀs⁺ = (1 − α)xᵀs", (inner(x_next, s_next), c * g))
    identity(log, "algebra", "(3.13): Hs⁺ = (1 − α)x − αd_x", (old, c * zx - alpha * zd))
    three_terms = (
        zx * zx * (c * x_ds - s_dx)
        + N * (TWO * zx * zd + alpha * zd * zd)
        + c * g * ((TWO - alpha) * zx * zx + TWO * c * zx * zd - alpha * zd * zd)
    )
    split = new * new * N - old * old * c * g, alpha * three_terms
    identity(log, "algebra", "Lemma 3.8: H⁺ − H is α times its three terms", split)

    # Put 1 = 2(α + δ), with δ ≥ 0. An inequality holds on [0, 1/2] if its slack then has no negative coefficient.
    one = TWO * (alpha + variables("delta")[0])
    slacks = TWO * (one - alpha) - one, (one - alpha) - alpha, one - (one - alpha), one - TWO * alpha
    says = "Lemma 3.8: on [0, 1/2], 1/(1 − α) ≤ 2, α/(1 − α) ≤ 1, 1 − α ≤ 1 and 2α ≤ 1"
    log.require(all(min(slack.terms.values()) >= 0 for slack in slacks), Check("algebra", says, "symbolic"))

    # Below, a product of two vectors is their inner product, and no monomial has two matrices.
    x, s, x0, s0, b, B, C, y, y_next = variables("x s x0 s0 b B C y y_next")
    orthogonal = x * s0 + x0 * s, x0 * s0 + x * s - (x - x0) * (s - s0)
    identity(log, "algebra", "Corollary 3.9: xᵀs⁰ + x⁰ᵀs = x⁰ᵀs⁰ + xᵀs, as x − x⁰ ⊥ s − s⁰", orthogonal)
    resolvent = B * (y - y_next) - (C - B) * y_next, (B * y - b) - (C * y_next - b)
    identity(log, "algebra", "Lemma 3.12: B(y − y⁺) = (C − B)y⁺ when By = b = Cy⁺", resolvent)
    H_now, H_next, d_s, d_s_next = variables("H H_next d_s d_s_next")
    d_x = -x - H_now * d_s
    d_x_next = -(x + alpha * d_x) - H_next * d_s_next
    change = d_x - d_x_next, alpha * d_x + (H_next - H_now) * d_s_next + H_now * (d_s_next - d_s)
    identity(log, "algebra", "Lemma 3.13: d_x − d_x⁺ = αd_x + (H⁺ − H)d_s⁺ + H(d_s⁺ − d_s)", change)


def audit_recurrence(log: Log) -> None:
    """The next direction is ((c²/E) d_x, (cD/E) d_s), and both factors lie in [c², 1] when α and w lie in [0, 1]."""
    D = ONE - w + w * c * c
    E = w * D + c * (ONE - w)
    d_s, Hs = (ZERO, ONE), H(s_next)
    # This is gcD·H⁺d_s, by (3.9), as x⁺ᵀs⁺ = cg and s⁺ᵀHs⁺ = Dg.
    image = g * c * D * along_z(H(d_s)) + D * along_z(x_next) * inner(x_next, d_s) - c * along_z(Hs) * inner(Hs, d_s)
    identity(
        log,
        "recurrence.algebra",
        "the rescaled direction solves system (3.1) at the next iterate",
        (inner(x_next, s_next), c * g),
        (inner(Hs, s_next), D * g),
        (g * c * c * zd + image, -g * E * along_z(x_next)),
    )
    identity(
        log,
        "recurrence.algebra",
        "1 − E, E − c², E − cD and D − cE are sums of products of α, 1 − α, w and 1 − w",
        (ONE - E, alpha * (ONE - w + (ONE + c) * w * w)),
        (E - c * c, alpha * (ONE - w) * (c + (ONE + c) * w)),
        (E - c * D, alpha * w * (D + c * (ONE - w) * (ONE + c))),
        (D - c * E, alpha * (w * D + (ONE - w) * (ONE - w) * (ONE + c))),
    )


COEFFICIENTS = ["a1", "a1_tilde", "a2", "g1", "g1_tilde", "g2"]
SCALARS = "n mu mu_tilde sHs sHt tHt"


def scalar(value: object) -> str | None:
    """A numerator may name nothing else: with the variables of z in it, false coefficients could pass."""
    return None if value in SCALARS.split() else f"one of: {SCALARS}"


THEOREM_4_1 = {
    "counterexample": {"x": VECTOR, "s": VECTOR, "H": [VECTOR]},
    "numerators": {name: [{"coefficient": number, "variables": [scalar]}] for name in COEFFICIENTS},
}
MAX_SIZE = 8  # Of the counterexample's dimension, of a numerator's terms, and of a term's degree.


def audit_theorem_4_1(witness: SimpleNamespace, log: Log) -> None:
    _audit_counterexample(witness.counterexample, log)
    numerators = [getattr(witness.numerators, name) for name in COEFFICIENTS]
    for terms in numerators:
        if len(terms) > MAX_SIZE or any(len(t.variables) > MAX_SIZE or not is_short(t.coefficient) for t in terms):
            raise Invalid("limit", f"a numerator may have {MAX_SIZE} terms, of degree {MAX_SIZE}, with short numbers")
    _audit_coefficients([Polynomial((t.variables, _plain(t.coefficient)) for t in terms) for terms in numerators], log)
    log.statement.append(
        "Theorem 4.1 is false as printed. With the certificate's coefficients T² is symmetric positive definite, "
        "T²s = x and T²s̃ = x̃, in every dimension, off the central path."
    )
    log.trust(PIVOTS, "pivots_definite")
    log.trust("Theorem 4.1's denominators are positive, and the corrected T² is definite.", "theorem_4_1_corrected")


def _plain(value: Fraction) -> Fraction | int:
    """Integers are far quicker."""
    return value.numerator if value.denominator == 1 else value


def _audit_counterexample(example: SimpleNamespace, log: Log) -> None:
    n = len(example.x)
    if not 1 <= n <= MAX_SIZE or not all(map(is_short, chain(example.x, example.s, *example.H))):
        raise Invalid("limit", f"the counterexample must have from 1 to {MAX_SIZE} variables, and short numbers")
    x, s, H = example.x, sized(example.s, n), [sized(row, n) for row in sized(example.H, n)]
    enclose = Precision(100)
    log.exactly(
        "theorem-4.1.hypotheses",
        "in the counterexample x and s are positive and not central, and H is symmetric positive definite",
        min(x + s) > 0
        and len({a * b for a, b in zip(x, s, strict=True)}) > 1
        and all(H[i][j] == H[j][i] for i in range(n) for j in range(i))
        and pivot_above([[enclose(a) for a in row] for row in H], Fraction()).low > 0,
    )
    log.exactly("theorem-4.1.printed", "the printed coefficients give T²s ≠ x there", _printed_image(x, s, H) != x)


def _printed_image(x: Vector, s: Vector, H: list[Vector]) -> Vector:
    """T²s, with the coefficients as the thesis prints them."""
    n, x_tilde, s_tilde = len(x), [1 / a for a in s], [1 / a for a in x]
    mu, mu_tilde = dot(x, s) / n, dot(x_tilde, s_tilde) / n
    Hs, Ht = ([dot(row, v) for row in H] for v in (s, s_tilde))
    sHs, sHt, tHt = dot(s, Hs), dot(s, Ht), dot(s_tilde, Ht)
    a1, a1_tilde, a2 = (top / (n * (mu * mu_tilde - 1)) for top in (mu_tilde, mu, 1))
    g1, g1_tilde, g2 = (-top / (sHs * tHt - sHt**2) for top in (tHt, sHs, sHt))
    return combine(
        (1 + g1 * sHs + g2 * sHt, Hs),
        (g1_tilde * sHt + g2 * sHs, Ht),
        (a1 * dot(x, s) + a2 * dot(x_tilde, s), x),
        (a1_tilde * dot(x_tilde, s) + a2 * dot(x, s), x_tilde),
    )


def _audit_coefficients(numerators: list[Polynomial], log: Log) -> None:
    """Here t is s̃. A vector u is given by (xᵀu, x̃ᵀu, sᵀHu, s̃ᵀHu)."""
    a1, a1_tilde, a2, g1, g1_tilde, g2 = numerators
    n, mu, mu_tilde, sHs, sHt, tHt, uHz, zHz = variables(f"{SCALARS} uHz zHz")
    under_a, under_g = n * (mu * mu_tilde - ONE), sHs * tHt - sHt * sHt
    s, t = [n * mu, n, sHs, sHt], [n, n * mu_tilde, sHt, tHt]
    u, z = variables("xu x_tilde_u sHu tHu"), variables("xz x_tilde_z sHz tHz")

    def form(u: list[Polynomial], v: list[Polynomial], uHv: Polynomial) -> Polynomial:
        """uᵀT²v, times both denominators."""
        a_part = a1 * u[0] * v[0] + a1_tilde * u[1] * v[1] + a2 * (u[0] * v[1] + u[1] * v[0])
        g_part = g1 * u[2] * v[2] + g1_tilde * u[3] * v[3] + g2 * (u[2] * v[3] + u[3] * v[2])
        return under_a * under_g * uHv + under_g * a_part + under_a * g_part

    name, both = "theorem-4.1.corrected", under_a * under_g
    identity(log, name, "T²s = x", (form(z, s, z[2]), both * z[0]))
    identity(log, name, "T²s̃ = x̃", (form(z, t, z[3]), both * z[1]))
    identity(log, name, "T² is symmetric", (form(u, z, uHz), form(z, u, uHz)))
    # r = z − (k₁s + k₂s̃)/under_g is z less its H-projection on s and s̃. This is under_g²·rᵀHr.
    k1, k2 = tHt * z[2] - sHt * z[3], sHs * z[3] - sHt * z[2]
    rHr = under_g * (under_g * zHz - TWO * (k1 * z[2] + k2 * z[3])) + k1 * (k1 * sHs + TWO * k2 * sHt) + k2 * k2 * tHt
    squares = (mu * mu_tilde - ONE) * z[0] * z[0] + (mu * z[1] - z[0]) * (mu * z[1] - z[0])
    decomposition = mu * under_g * form(z, z, zHz), mu * under_a * rHr + under_g * under_g * squares
    identity(log, name, "zᵀT²z = rᵀHr + (xᵀz)²/(nμ) + (μx̃ᵀz − xᵀz)²/(nμ(μμ̃ − 1))", decomposition)
