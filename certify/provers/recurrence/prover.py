"""The general argument (docs/mathematics/recurrence.md): follow the run in four numbers until its steps contract."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from certify.arithmetic import Arithmetic, Scalar
from certify.audit.recurrence import MAX_WORK
from certify.certificate import Step
from certify.deadline import check_time
from certify.errors import TooFewBits, Undecided
from certify.progress import progress
from certify.provers.argument import Argument, narrow_ends, outward, require_all, rerun_step, rests_on
from certify.provers.first_direction import FirstDirection
from certify.provers.recurrence.lemma import direction_factors, direction_recurrence
from certify.rationals import magnitude, round_down, text_above, to_text

DEFAULT_DIGITS = 8
GUARD_DIGITS = 25


class State(NamedTuple):
    """The direction is (a·p, b·q). A step of x_room would bring x to its boundary, and one of s_room would bring s."""

    iteration: int
    a: Scalar
    b: Scalar
    x_room: Scalar
    s_room: Scalar
    gap: Scalar
    alpha: Scalar


def states(arithmetic: Arithmetic, first: FirstDirection, step_fraction: Fraction) -> Iterator[State]:
    """Algorithm 3.3 at iterations 1, 2, 3, …"""
    data = first.primal.fall, first.dual.fall, first.primal.end, first.dual.end, step_fraction, 1 - step_fraction
    P, Q, x_room, s_room, tau, rest = map(arithmetic.number, data)
    a = b = arithmetic.number(1)
    iteration = 1
    while True:
        gap, alpha = a * P + b * Q, tau * arithmetic.minimum([x_room, s_room])
        yield State(iteration, a, b, x_room, s_room, gap, alpha)
        x_factor, s_factor = direction_factors(alpha, b * Q / gap)
        iteration, a, b = iteration + 1, a * x_factor, b * s_factor
        # Each is room − α, written so that nothing cancels on the side that blocks.
        x_room, s_room = (
            arithmetic.larger(rest * x_room, x_room - tau * s_room) / x_factor,
            arithmetic.larger(rest * s_room, s_room - tau * x_room) / s_factor,
        )


def argue(arithmetic: Arithmetic, first: FirstDirection, step_fraction: Fraction, digits: int | None) -> Argument:
    """With no `digits` asked for, it aims at DEFAULT_DIGITS and settles for any positive bound."""
    require_all(direction_recurrence())
    aim = digits or DEFAULT_DIGITS
    most = MAX_WORK // max(aim + 4 * GUARD_DIGITS, 1000) ** 2
    # In the end each step is 1 − τ times the last, so those to come sum to about α/τ.
    threshold = arithmetic.number(step_fraction / (4 * 10**aim))
    expected = aim * math.log(10) / -math.log1p(-float(min(max(step_fraction, Fraction(1, most)), Fraction(999, 1000))))
    run = states(arithmetic, first, step_fraction)
    now = next(run)
    with progress("Following the steps", min(most, math.ceil(expected))) as advance:
        while True:
            check_time()
            if arithmetic.less(now.alpha, threshold):
                argument, shortfall = _conclude(arithmetic, first, step_fraction, now, aim)
                if shortfall <= 1:
                    return argument
                threshold = now.alpha / arithmetic.number(shortfall)
            try:
                if now.iteration >= most:
                    advice = "ask for fewer digits" if digits else "the ray route covers every step fraction"
                    raise Undecided(f"the steps had not shrunk enough at the limit of {most:,} iterations: {advice}")
                now = next(run)
            except Undecided as reason:
                # From α_max < 1/4 on, the steps to come sum to less than 1.
                settles = not digits and not isinstance(reason, TooFewBits)
                if settles and arithmetic.less(4 * now.alpha, arithmetic.number(step_fraction)):
                    return _conclude(arithmetic, first, step_fraction, now, aim)[0]
                raise
            advance()


def _conclude(
    arithmetic: Arithmetic, first: FirstDirection, step_fraction: Fraction, now: State, digits: int
) -> tuple[Argument, Fraction]:
    """The argument from this iteration, and how many times too wide its widest interval is."""
    with arithmetic.with_roots() as real:
        a, b, x_room, s_room, gap, alpha = map(real.adopt, now[1:])
        least_factor = real.bounds(real.number(1 - step_fraction) / ((1 - alpha) * (1 - alpha)))[1]
        contraction = 1 - round_down((1 - least_factor) * (1 - Fraction(1, 10**9)), 4)
        reach = alpha / real.number(1 - contraction)
        # Each limit lies between two values, and is measured against its starting value if it may be 0.
        spans = [(gap, gap - gap * reach, Fraction(1))]
        for ray, speed, room in ((first.primal, a, x_room), (first.dual, b, s_room)):
            t = real.number(ray.end) - speed * room
            for z, d in zip(ray.start, ray.direction, strict=True):
                check_time()
                value = real.number(z) + t * real.number(d)
                spans.append((value, value + speed * reach * real.number(d), z))

        limits, shortfall, finest = [], Fraction(), Fraction(1)
        for one_end, other_end, start in spans:
            low = min(real.bounds(one_end)[0], real.bounds(other_end)[0])
            tolerance = min(Fraction(1), low if low > 0 else start) / Fraction(10**digits)
            unit = Fraction(10) ** (magnitude(tolerance) - 1)
            ends = *narrow_ends(real, one_end, unit / 10**4), *narrow_ends(real, other_end, unit / 10**4)
            limits.append(outward(min(ends), max(ends), unit))
            shortfall = max(shortfall, 2 * (max(ends) - min(ends)) / tolerance)
            finest = min(finest, unit / max(start, *ends))
        step_text = text_above(real.bounds(alpha)[1], 3)

    k, basis = now.iteration, rests_on(real)
    witness = {"y": first.y, "iteration": k, "precision": GUARD_DIGITS - magnitude(finest), "contraction": contraction}
    steps = [
        Step("First direction", "done", "one linear solve", "exact"),
        Step("Each direction is the last, rescaled", "proved", "by factors in [(1 − α)², 1], for every n", "symbolic"),
        rerun_step(arithmetic, k),
        Step(f"Contraction at iteration {k}", "holds", f"α ≤ {step_text}, (1 − τ)/(1 − α)² < 1", basis),
        Step("Contraction, all later iterations", "proved", f"α⁺ ≤ {to_text(contraction)} α", "exact, induction"),
    ]
    return Argument(witness, limits, steps), shortfall
