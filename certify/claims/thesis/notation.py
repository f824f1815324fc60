"""The thesis's quantities as terms, and its standing hypotheses."""

# Ruff takes a matrix for a constant, and would turn its relations round.
# ruff: noqa: SIM300

from collections.abc import Callable
from typing import NamedTuple

from certify.claims.logic.proof import Proof
from certify.claims.logic.terms import (
    Operand,
    Term,
    diag,
    eigenvalue,
    form,
    identity,
    log,
    named,
    size,
    sqrt,
    total,
)


class Pair(NamedTuple):
    x: Term
    s: Term

    @property
    def mu(self) -> Term:
        return named("μ", self.x @ self.s / size(self.x))

    @property
    def shadow_mu(self) -> Term:
        return named("μ̃", total(1 / (self.x * self.s)) / size(self.x))

    @property
    def delta(self) -> Term:
        return named("δ_F", (size(self.x) * (self.mu * self.shadow_mu - 1) + 1) / self.mu)

    @property
    def psi(self) -> Term:
        """(2.4), with natural logarithms."""
        return size(self.x) * log(self.x @ self.s / size(self.x)) - total(log(self.x)) - total(log(self.s))

    def potential(self, rho: Operand) -> Term:
        """Definition 2.11, with natural logarithms."""
        return (size(self.x) + rho) * log(self.x @ self.s) - total(log(self.x)) - total(log(self.s))


class NewtonStep(NamedTuple):
    """A point, a scaling and the direction with d_x + H d_s = target."""

    A: Term
    x: Term
    s: Term
    H: Term
    d_x: Term
    d_s: Term
    d_y: Term
    target: Term

    @property
    def point(self) -> Pair:
        return Pair(self.x, self.s)

    def variables(self) -> dict[str, Term]:
        """What stands for each variable of a claim about one step."""
        return {name: term for name, term in self._asdict().items() if name != "target"}

    def after(self, alpha: Term, mark: str = "⁺") -> Pair:
        return Pair(named(f"x{mark}", self.x + alpha * self.d_x), named(f"s{mark}", self.s + alpha * self.d_s))


def interior_point(p: Proof, names: str = "x s") -> Pair:
    x, s = p.vectors(names)
    p.given(x > 0, s > 0)
    return Pair(x, s)


def measured_point(p: Proof) -> Pair:
    """An interior point, with δ_F > 0 shown."""
    point = interior_point(p)
    p.use("section-4.2-delta")
    return point


def constraints(p: Proof) -> Term:
    return p.matrices("A", "m", "n")[0]


def definite(p: Proof, name: str = "H") -> Term:
    (H,) = p.symmetric(name)
    p.given(H > 0)
    return H


def inverse(p: Proof, M: Term, name: str = "G") -> Term:
    """The inverse of a positive definite matrix, as a variable of its own."""
    (G,) = p.symmetric(name, M.shape[0])
    p.given(M @ G == identity(M))
    p.grant("definite-inverse")
    return G


def projector(p: Proof, A: Term) -> tuple[Term, Term]:
    """P_A of (2.1), and (AAᵀ)⁻¹."""
    G = inverse(p, A @ A.T)
    return named("P", identity(A.T) - A.T @ G @ A), G


def least_eigenvalue(M: Term) -> Term:
    return eigenvalue(M, size(M))


def absolute(term: Term) -> Term:
    return sqrt(term**2)


def affine_target(point: Pair) -> Term:
    """T times the right side of (3.1)."""
    return -point.x


def centring_target(gamma: Operand) -> Callable[[Pair], Term]:
    """T times the right side of (4.1)."""
    return lambda point: gamma * point.mu / point.s - point.x


def potential_slope(point: Pair) -> Term:
    """The q with ũ = Tq."""
    n = size(point.x)
    return 1 / point.x - (n + sqrt(n)) / (n * point.mu) * point.s


def second_order_target(point: Pair) -> Term:
    """T times the right side of (4.3)."""
    return potential_slope(Pair(point.s, point.x)) / sqrt(point.delta)


def direction(p: Proof, point: Pair, target: Callable[[Pair], Term] = affine_target, suffix: str = "") -> NewtonStep:
    """Any T in 𝒯₀, and its direction."""
    A, H = constraints(p), definite(p, f"H{suffix}")
    d_x, d_s = p.vectors(f"d_x{suffix} d_s{suffix}")
    (d_y,) = p.vectors(f"d_y{suffix}", "m")
    p.grant("equation-3.1")
    step = NewtonStep(A, *point, H, d_x, d_s, d_y, target(point))
    p.given(H @ point.s == point.x, A @ d_x == 0, A.T @ d_y == d_s, H @ d_s == step.target - d_x)
    return step


def first_order_direction(p: Proof, point: Pair, target: Callable[[Pair], Term]) -> NewtonStep:
    """Any T in 𝒯₁, and its direction."""
    step = direction(p, point, target)
    p.given(step.H @ (1 / point.x) == 1 / point.s)
    return step


def scaling_limits(point: Pair, xi: Term) -> tuple[Term, Term]:
    """The diagonals of the matrices between which (4.2) keeps H."""
    return 1 / (xi * point.delta * point.s**2), xi * point.delta * point.x**2


def second_order_direction(p: Proof) -> tuple[NewtonStep, Term]:
    """Any T in 𝒯₂(ξ), its direction, and ξ."""
    step = first_order_direction(p, measured_point(p), second_order_target)
    (xi,) = p.scalars("xi")
    p.grant("section-4.2-norm")
    p.given(xi > 0)
    lowest, highest = scaling_limits(step.point, xi)
    p.given(diag(lowest) <= step.H, step.H <= diag(highest))
    return step, xi


def show_inner_products(p: Proof, step: NewtonStep, *pairs: tuple[Term, Term]) -> None:
    """d_xᵀd_s = 0, and uᵀd_x + (Hu)ᵀd_s = uᵀtarget for (u, Hu) = (s, x) and for each further pair."""
    A, x, s, H, d_x, d_s, d_y, target = step
    p.have(d_x @ d_s == 0, d_y @ (A @ d_x), d_x @ (d_s - A.T @ d_y))
    for u, image in (s, x), *pairs:
        p.have(
            u @ d_x == u @ target - image @ d_s,
            u @ (H @ d_s + d_x - target),
            d_s @ (image - H @ u),
            u @ (H.T - H) @ d_s,
        )


def bfgs_update(H: Term, point: Pair) -> Term:
    """(3.9)."""
    x, s = point
    return H + x @ x.T / (x @ s) - (H @ s) @ (H @ s).T / form(H, s)


def require_blocked(p: Proof, slack: Term) -> None:
    """Some entry of a nonnegative vector is 0. The weights `blocking` point to it."""
    (blocking,) = p.vectors("blocking")
    p.given(blocking >= 0, total(blocking) == 1, blocking @ slack == 0)
