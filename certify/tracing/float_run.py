"""The user's own function, run in float64. It shares nothing with the tracer, and must bear out each conclusion."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import islice
from typing import Any

import numpy as np

from certify.arithmetic.floating import Float
from certify.deadline import check_time
from certify.errors import InputError, TooFewBits, Undecided
from certify.methods.float_directions import dense_split
from certify.runs.membership import Array
from certify.tracing.calls import UserFunction

# Besides the plain run, others are shaken at each step by far more than rounding would. float64 can tell the gap for
# as long as they stay this close to it, and to within some times their distance.
_SHAKEN_RUNS, _SHAKE, _CLOSE, _ALLOWANCE = 3, 1e-13, 1e-3, 10
_LEAST_STEP, _LEAST_SHARE = 1e-13, 1e-100


def borne_out(
    user: UserFunction,
    start: Any,
    step_fraction: Fraction,
    steps: str | None,
    iteration: int,
    bounds: tuple[Fraction | None, Fraction, Fraction | None],
) -> str:
    """The gap is never below the floor. From `iteration` on it is at most the ceiling, and falls by the factor."""
    floor, ceiling, factor = bounds
    runs = [_gaps(user, start, float(step_fraction), steps, seed) for seed in range(1 + _SHAKEN_RUNS)]
    told, most = 0, ceiling
    for gap, *others in islice(zip(*runs, strict=False), 2 * iteration + 50):
        if (spread := max(abs(other / gap - 1) for other in others)) > _CLOSE:
            break
        told, doubt = told + 1, _ALLOWANCE * spread + 1e-9
        low, high = Fraction(gap * (1 - doubt)), Fraction(gap * (1 + doubt))
        if (floor and high < floor) or (told >= iteration and low > most):
            side = "below the floor" if floor and high < floor else "above the bound"
            raise Undecided(
                f"your {user.noun}, run in float64, has a gap of {gap:.10g} at iteration {told}, which is {side} that "
                "was proved for its formula. Either rounding changes its course, or the formula is not the function's"
            )
        if factor and told >= iteration:
            most = factor * min(most, high)
    if told < 2:
        raise Undecided(f"your {user.noun} cannot be run in float64 for a single step, to bear out the proof")
    return f"it bears this out for {told:,} iterations, to a gap of {float(high):.3g}"


def _gaps(user: UserFunction, start: Any, tau: float, steps: str | None, seed: int) -> Iterator[float]:
    """Until the steps or the gap have died away, or float64 fails."""
    A, x, s = (np.array(part, dtype=float) for part in (start.A.dense(), start.x0, start.s0))
    H, generator, least = None, np.random.default_rng(seed), _LEAST_SHARE * (x @ s)

    def shaken(v: Array) -> Array:
        return v * (1 + _SHAKE * generator.normal(size=v.shape)) if seed else v

    def solve(A: Array, H: Array, r: Array) -> tuple[Array, Array]:
        return dense_split(Float(), A, shaken(H), shaken(r))

    primal = dual = 1.0
    with suppress(InputError, TooFewBits):
        while min(x.min(), s.min()) > 0 and least < x @ s < np.inf:
            yield float(x @ s)
            if max(primal, dual) < _LEAST_STEP:
                return
            check_time()
            with np.errstate(all="ignore"):
                if steps:
                    d_x, d_s = np.split(user.at(x, s, None, solve)[:, 0], 2)
                else:
                    H = shaken(user.at(x, s, H))
                    d_x, d_s = solve(A, H, -x)
                rates = np.array([np.max(-d_x / x), np.max(-d_s / s)])
                rates[:] = rates if steps == "separate" else rates.max()
                primal, dual = tau / (np.maximum(rates, tau) if steps else rates)
                x, s = shaken(x + primal * d_x), shaken(s + dual * d_s)
