"""The gap, the potential, and the distances from the central path of Chapters 2 and 5."""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np

from certify.arithmetic import Arithmetic, Vector
from certify.arithmetic.guesses import as_floats, centre, logarithms
from certify.methods.centring import mean_product
from certify.methods.loop import Iterate
from certify.runs.result import Point

MAX_KEPT_VARIABLES = 40


def locate(arithmetic: Arithmetic, iteration: int, x: Vector, s: Vector) -> Point:
    """The point with its gap alone, which is all that one on the boundary has."""
    point = Point(iteration=iteration, gap=max(float(centre(arithmetic, x @ s)), 0.0))
    if len(x) > MAX_KEPT_VARIABLES:
        return point
    return replace(point, x=_plain(arithmetic, x), s=_plain(arithmetic, s))


def with_measures(arithmetic: Arithmetic, point: Point, x: Vector, s: Vector, rho: Fraction | None) -> Point:
    """Each β is the least with which its neighbourhood holds the point. A ρ of None stands for √n."""
    n = len(x)
    ratios = x * s / mean_product(x, s)
    excess = as_floats(arithmetic, ratios - 1)
    log_gap = float(logarithms(arithmetic, arithmetic.pack([x @ s]))[0])
    with np.errstate(all="ignore"):
        # As Σ excess = 0, ψ and μμ̃ − 1 are sums of terms that are not negative, and nothing cancels near the path.
        psi = float(np.maximum(excess - logarithms(arithmetic, ratios), 0).sum())
        spread = float(np.mean(excess * excess / as_floats(arithmetic, ratios)))
    return replace(
        point,
        potential=psi + (math.sqrt(n) if rho is None else float(rho)) * log_gap + n * math.log(n),
        psi=psi,
        mu_mu_tilde=1 + spread,
        beta_2=float(np.linalg.norm(excess)),
        beta_inf=float(np.abs(excess).max()),
        beta_inf_minus=max(0.0, -float(excess.min())),
        beta_mu_mu_tilde=spread / (1 + spread) if math.isfinite(spread) else 1.0,
    )


def with_step(arithmetic: Arithmetic, point: Point, iterate: Iterate, separate: bool) -> Point:
    point = replace(point, step=float(centre(arithmetic, iterate.alpha)))
    if separate:
        point = replace(point, dual_step=float(centre(arithmetic, iterate.alpha_s)))
    if point.x is None or iterate.H is None:
        return point
    rows = iterate.H.toarray() if hasattr(iterate.H, "toarray") else iterate.H
    return replace(point, H=tuple(_plain(arithmetic, row) for row in rows))


def _plain(arithmetic: Arithmetic, v: Vector) -> tuple[float, ...]:
    return tuple(as_floats(arithmetic, v).tolist())
