"""The checks behind --verify. Every equality is tested in exact rationals, and logarithms are Arb's enclosures."""

from flint import arb, ctx, fmpq

from certify.arithmetic import Vector
from certify.arithmetic.exact import to_fmpq
from certify.errors import TooFewBits
from certify.methods.loop import Iterate
from certify.runs.feasible import FeasibleSet
from certify.runs.membership import ScalingSet, as_array
from certify.runs.result import Stop
from certify.runs.settings import Settings

_GAP_IDENTITIES = (
    "x(α)ᵀs(α) = (1 − α)xᵀs",
    "x(α)ᵀs(α) = (1 − α(1 − γ))xᵀs",
    "x(α)ᵀs(α) = (1 − α/(μ√(nδ_F)))xᵀs",
)
# Two roots of `precision` bits enter the second-order step, and their error is less than 2^(this − precision).
_ROOT_ERROR_BITS = 3


class Invariants:
    def __init__(self, settings: Settings, feasible: FeasibleSet, precision: int) -> None:
        self._settings, self._feasible, self._precision = settings, feasible, precision
        self._scaling_set = ScalingSet(settings.order, settings.parameters.get("xi"))

    def statements(self) -> tuple[str, ...]:
        """What `check` establishes of a step."""
        accuracy = "exactly"
        if self._settings.order == 2:
            accuracy = f"with the decrease within a relative 2^{_ROOT_ERROR_BITS - self._precision}: roots are rounded"
        statements = ["each point is feasible, exactly, and strictly so unless its gap is 0"]
        if self._settings.direction is None:
            statements.append(f"T lies in {self._scaling_set}, exactly")
            statements.append(f"{_GAP_IDENTITIES[self._settings.order]}, {accuracy}")
        if self._settings.step == "potential":
            statements.append("the potential falls from each point to the next")
        if self._settings.arithmetic == "rounded":
            statements.append(f"the next point is within a relative 2^-{self._precision} of x(α), s(α) in each entry")
        return tuple(statements)

    def check(self, iterate: Iterate, next_x: Vector, next_s: Vector) -> None:
        if broken := self._broken(iterate, next_x, next_s):
            raise Stop("invariant-broken", f"the step breaks the invariant {broken}")
        if self._settings.step == "potential" and next_x @ next_s > 0:
            self._check_descent(iterate.x, iterate.s, next_x, next_s)

    def _broken(self, iterate: Iterate, next_x: Vector, next_s: Vector) -> str | None:
        x, s, (x_alpha, s_alpha) = iterate.x, iterate.s, iterate.end
        for u, v in ((x, s), (x_alpha, s_alpha), (next_x, next_s)):
            if broken := self._feasible.broken_condition(u, v, strictly=u @ v != 0):
                return broken
        if self._settings.direction is None:
            if broken := self._scaling_set.broken_condition(as_array(x), as_array(s), as_array(iterate.H)):
                return f"{broken} of {self._scaling_set}"
            if not self._gap_identity_holds(x, s, iterate.alpha, 1 - x_alpha @ s_alpha / (x @ s)):
                return _GAP_IDENTITIES[self._settings.order]
        pairs = zip((*next_x, *next_s), (*x_alpha, *s_alpha), strict=True)
        if any(abs(new - old) * 2**self._precision > old for new, old in pairs):
            return "that the next point lies beside x(α), s(α)"
        return None

    def _gap_identity_holds(self, x: Vector, s: Vector, alpha: fmpq, decrease: fmpq) -> bool:
        """Theorem 3.2, Theorem 4.2, or (5.6) with μ outside the root."""
        if self._settings.order < 2:
            return bool(decrease == alpha * (1 - to_fmpq(self._settings.parameters.get("gamma", 0))))
        n = len(x)
        mu, mu_tilde = x @ s / n, (1 / x) @ (1 / s) / n
        delta_F = (n * (mu * mu_tilde - 1) + 1) / mu
        # Squared, the identity has no root. A ratio is nearer to 1 than its square is.
        error = abs((decrease * mu) ** 2 * n * delta_F - alpha**2)
        return bool(decrease * alpha >= 0 and error <= alpha**2 * fmpq(2) ** (_ROOT_ERROR_BITS - self._precision))

    def _check_descent(self, x: Vector, s: Vector, next_x: Vector, next_s: Vector) -> None:
        n, rho = len(x), self._settings.rho
        with ctx.workprec(2 * self._precision + 64):
            weight = n + (arb(n).sqrt() if rho is None else arb(to_fmpq(rho)))
            ratios = (*(next_x / x), *(next_s / s))
            change = weight * arb(next_x @ next_s / (x @ s)).log() - sum(arb(ratio).log() for ratio in ratios)
            if not change < 0:
                raise TooFewBits("the potential could not be shown to fall")
