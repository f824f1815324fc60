"""What a run hands back."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

from certify.problem import Problem

Status = Literal[
    "reached", "stalled", "iteration-limit", "size-limit", "lost-precision", "scaling-outside-set", "invariant-broken"
]
Pair = tuple[tuple[Fraction, ...], tuple[Fraction, ...]]


class Stop(Exception):
    """Ends a run, which then reports what it has."""

    def __init__(self, status: Status, reason: str) -> None:
        super().__init__(reason)
        self.status: Status = status
        self.reason = reason


@dataclass(frozen=True, kw_only=True)
class Point:
    """An iterate, in float64: figures to read and to draw, not bounds. Iteration 1 is the start.

    `step` and `H` (the thesis's T²) belong to the step that leaves the point, so the last point has neither.
    With separate steps, `step` is that of x and `dual_step` that of s.
    A point on the boundary has no measures but its gap. `x`, `s` and `H` are kept for small problems only.
    """

    iteration: int
    gap: float
    step: float | None = None
    dual_step: float | None = None
    potential: float | None = None
    psi: float | None = None
    mu_mu_tilde: float | None = None
    beta_2: float | None = None
    beta_inf: float | None = None
    beta_inf_minus: float | None = None
    beta_mu_mu_tilde: float | None = None
    x: tuple[float, ...] | None = field(default=None, repr=False)
    s: tuple[float, ...] | None = field(default=None, repr=False)
    H: tuple[tuple[float, ...], ...] | None = field(default=None, repr=False)


@dataclass(frozen=True, kw_only=True)
class Run:
    """What `run` returns. One run never proves that a method converges, nor that it does not.

    status, reason: why it ended, such as "reached" or "stalled", and that in words.
    iterates: each point, with its `gap`, its `step` and its distances from the central path.
    problem, algorithm, settings: what was run, with the defaults filled in.
    verified: what was established for every step.
    witness: the exactly feasible (x, s) behind "reached". Balls and intervals give none, as they enclose one.
    notes: where your matrix was not symmetric or missed Hs = x, and was followed all the same.

    >>> result = certify.run(algorithm="3.3")
    >>> result.status, result.iterations, round(result.iterates[-1].gap, 6)
    ('stalled', 7, 0.490154)
    """

    problem: Problem = field(repr=False)
    algorithm: str
    settings: Mapping[str, str | int | Fraction]
    status: Status
    reason: str
    iterates: tuple[Point, ...] = field(repr=False)
    verified: tuple[str, ...] = field(default=(), repr=False)
    witness: Pair | None = field(default=None, repr=False)
    notes: tuple[str, ...] = field(default=(), repr=False)

    @property
    def iterations(self) -> int:
        """The number of steps taken."""
        return max(len(self.iterates) - 1, 0)

    @property
    def verdict(self) -> Literal["proved", "refuted", "undecided"]:
        """On the statement "this run reached a feasible pair with xᵀs ≤ ε", or against a scaling or an invariant."""
        if self.status == "reached":
            return "proved"
        return "refuted" if self.status in ("scaling-outside-set", "invariant-broken") else "undecided"
