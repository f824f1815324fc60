"""The thesis's argument: find an iteration at which Conditions 1 and 2 hold, and apply Theorem 3.14."""

from fractions import Fraction
from itertools import islice

from certify.arithmetic import Arithmetic, Scalar
from certify.certificate import Ends, Step
from certify.deadline import check_time
from certify.errors import Undecided
from certify.problem import Problem
from certify.provers.argument import Argument, narrow_ends, outward, require_all, rerun_step, rests_on
from certify.provers.conditions import lemmas
from certify.provers.conditions.induction import GROWS, Factors, factors
from certify.provers.conditions.measurements import Comparison, Constants, Measurement, constants, measurements
from certify.provers.first_direction import FirstDirection
from certify.rationals import magnitude, round_down, round_up, text_above, text_below, to_text

MAX_VARIABLES, MAX_ITERATIONS = 20, 12
WITNESS_DIGITS, LIMIT_DIGITS = 6, 10
# Condition 2 must survive the rounding of its witnesses.
ROOM_FOR_ROUNDING = Fraction(1001, 1000)

CONDITIONS = {
    "α_max ≤ 1/2": "Condition 1: α_max ≤ 1/2",
    "(3.14)": "  (3.14) 2·(−d/z) of others < 1/α_max",
    "(3.15)": "Condition 2: (3.15) Up(H) ≤ λ_min/2",
    "(3.16)": "  (3.16) Up(d_s) ≤ min |d_s|/2",
    "(3.17)": "  (3.17) Up(d_x) ≤ min |d_x|/2",
}


def argue(arithmetic: Arithmetic, problem: Problem, step_fraction: Fraction, first: FirstDirection) -> Argument:
    induction = factors(step_fraction)
    if induction is None or not induction.closes():
        raise Undecided("Theorem 3.14's induction does not close for this step fraction")
    if problem.A.width > MAX_VARIABLES:
        raise Undecided(f"they are tried for at most {MAX_VARIABLES} variables")
    if not all(first.primal.direction + first.dual.direction):
        raise Undecided("an entry of the direction is zero, so Condition 2 never holds")

    with arithmetic.with_roots() as real:
        c = constants(real, problem)
        history = []
        for last in islice(measurements(arithmetic, real, problem, step_fraction, c), MAX_ITERATIONS):
            check_time()
            history.append(last)
            require_all({f"{name} at iteration {last.iteration}": it.holds for name, it in last.lemmas.items()})
            room = real.number(ROOM_FOR_ROUNDING)
            if not last.failed_conditions and all(real.less(a * room, b) for a, b, _ in last.conditions.values()):
                break
            if last.blocking >= problem.A.width and last.conditions["(3.15)"].holds:
                raise Undecided("the blocking variable is in s")
        else:
            raise Undecided(f"Conditions 1 and 2 hold at none of the first {MAX_ITERATIONS} iterations")

        require_all(algebra := lemmas.section_3_7())
        steps = [
            rerun_step(arithmetic, last.iteration + 1),
            *_lemma_steps(real, c, history, len(algebra)),
            *_condition_steps(real, history),
            *_induction_steps(induction),
        ]
        return Argument(_witness(real, c, last, induction), _limits(real, last, induction.step), steps)


def _witness(real: Arithmetic, c: Constants, at: Measurement, induction: Factors) -> dict[str, object]:
    def short(name: str, value: Scalar) -> Fraction:
        low, high = narrow_ends(real, value, real.midpoint(value) / 10 ** (WITNESS_DIGITS + 5))
        room = high / 10 ** (WITNESS_DIGITS + 3)
        if name.endswith("least"):
            return round_down(low - room, WITNESS_DIGITS)
        return round_up(high + room, WITNESS_DIGITS)

    exact = {name: getattr(c, name) for name in ("x_norm", "s_norm", "s_squared")}
    return {
        "iteration": at.iteration,
        "blocking_index": at.blocking,
        "precision": 10 * (at.iteration + 2),
        "null_vector": c.null_vector,
        "constants": exact | {name: short(name, getattr(c, name)) for name in ("A_norm", "b_norm", "AAT_least")},
        "bounds": {name: short(name, value) for name, value in at.bounds.items()},
        "factors": induction._asdict(),
    }


def _limits(real: Arithmetic, at: Measurement, contraction: Fraction) -> list[Ends]:
    """The later steps sum to at most α/(1 − κ), and each direction keeps its signs and grows by at most 3/2."""
    x, s, _, d_x, d_s, alpha, _ = at.iterate
    gap, reach = x @ s, alpha / real.number(1 - contraction * GROWS)
    lasts = [gap - gap * alpha / real.number(1 - contraction), *(x + reach * d_x), *(s + reach * d_s)]
    limits = []
    for first, last in zip([gap, *x, *s], lasts, strict=True):
        unit = Fraction(10) ** (magnitude(max(real.bounds(first)[1], real.bounds(last)[1])) + 1 - LIMIT_DIGITS)
        ends = *narrow_ends(real, first, unit / 10**5), *narrow_ends(real, last, unit / 10**5)
        limits.append(outward(min(ends), max(ends), unit))
    return limits


def _margin(real: Arithmetic, comparison: Comparison) -> Fraction:
    """A lower bound on how many times the left side fits into the right."""
    return real.bounds(comparison.right)[0] / real.bounds(comparison.left)[1]


def _lemma_steps(real: Arithmetic, c: Constants, history: list[Measurement], statements: int) -> list[Step]:
    last, basis = history[-1], rests_on(real)
    norms = f"‖x‖ ≤ {text_above(c.x_norm)}, ‖s‖ ≤ {text_above(c.s_norm)}, ‖s‖² ≥ {to_text(c.s_squared)}"
    least = f"λ_min(H) ≥ {text_below(real.bounds(last.bounds['H_least'])[0])}"
    spectra = f"{least}, λ_min(AAᵀ) ≥ {text_below(real.bounds(c.AAT_least)[0])}"
    steps = [
        Step("Norms of all iterates", "proved", norms, "exact, Cauchy–Schwarz"),
        Step(f"Eigenvalues at iteration {last.iteration}", "proved", spectra, f"{basis}, Rayleigh"),
        Step("Section 3.7's algebra, for every n", "proved", f"{statements} identities and inequalities", "symbolic"),
        Step("  and textbook facts", "trusted", "triangle inequality, Cauchy–Schwarz, Rayleigh", "named facts"),
    ]
    for name in ("Lemma 3.8", "Corollary 3.9", "Lemma 3.12", "Lemma 3.13"):
        checked = [it for it in history if name in it.lemmas]
        margin = text_below(min(_margin(real, it.lemmas[name]) for it in checked), 3)
        detail = f"bound ≥ {margin} × change at iterations {','.join(str(it.iteration) for it in checked)}"
        steps.append(Step(name, "holds", detail, basis))
    return steps


def _condition_steps(real: Arithmetic, history: list[Measurement]) -> list[Step]:
    *earlier, last = history
    steps = [
        Step(f"Conditions at iteration {it.iteration}", "fail", ", ".join(it.failed_conditions), rests_on(real))
        for it in earlier
        if it.failed_conditions
    ]
    steps.append(Step(f"Conditions at iteration {last.iteration}", "hold", f"i* = {last.blocking + 1}", rests_on(real)))
    for name, comparison in last.conditions.items():
        left, right = real.bounds(comparison.left)[1], real.bounds(comparison.right)[0]
        margin = f"margin ×{text_below(right / left, 3)}" if left > 0 else "no other entry falls"
        detail = f"{text_above(left, 5)} < {text_below(right, 5)}, {margin}"
        steps.append(Step(CONDITIONS[name], "holds", detail, rests_on(real)))
    return steps


def _induction_steps(f: Factors) -> list[Step]:
    changes = f"Up(H) ×{to_text(f.H_change)}, Up(d_s) ×{to_text(f.d_s_change)}, Up(d_x) ×{to_text(f.d_x_change)}"
    return [
        Step("Theorem 3.14, all later iterations", "proved", f"α⁺ ≤ {to_text(f.step)} α", "exact, induction"),
        Step("  the conditions return: each ≤ 1/2", "proved", changes, "exact, Weyl"),
    ]
