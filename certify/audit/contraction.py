"""Contraction certificates: the steps shrink so fast that the iterates stop short (docs/mathematics/conditions.md)."""

from fractions import Fraction
from types import SimpleNamespace

from . import conditions, identities, recurrence
from .errors import Invalid
from .exact import Vector, combine, dot, sized, written
from .log import Ends, Log
from .problem import START, Start, is_thesis_example, read_start, state_first_scaling
from .reading import VECTOR, number, text

SCHEMA = {
    "problem": START | {"step_fraction": number},
    "witness": {
        "conditions?": conditions.SCHEMA,
        "recurrence?": recurrence.SCHEMA,
        "optimal_y?": VECTOR,
        "theorem_4_1?": identities.THEOREM_4_1,
    },
    "conclusion": {
        "gap_lower_bound": number,
        "gap_limit": [number],
        "x_limit": [[number]],
        "s_limit": [[number]],
        "optimum?": {"x": [number], "s": [number], "primal_excess": number, "dual_shortfall": number},
        "theorem_4_1?": text,
    },
}
THEOREM_4_1 = "false as printed, true as corrected"


def audit(certificate: SimpleNamespace, log: Log) -> Start:
    tau, witness, claimed = certificate.problem.step_fraction, certificate.witness, certificate.conclusion
    start = read_start(certificate.problem, tau, log)
    n = start.A.width
    if not witness.conditions and not witness.recurrence:
        raise Invalid("shape", "the witness needs conditions, a recurrence or both")
    if (witness.optimal_y is None) != (claimed.optimum is None):
        raise Invalid("shape", "witness.optimal_y and conclusion.optimum go together")
    if claimed.theorem_4_1 != (THEOREM_4_1 if witness.theorem_4_1 else None):
        raise Invalid("shape", f"witness.theorem_4_1 goes with the conclusion {THEOREM_4_1!r}")
    stated = [sized(pair, 2) for pair in (claimed.gap_limit, *sized(claimed.x_limit, n), *sized(claimed.s_limit, n))]
    log.exactly("problem.step_fraction", "the step fraction τ lies strictly between 0 and 1", 0 < tau < 1)

    # Each argument encloses the limits of xᵀs, x₁, …, xₙ, s₁, …, sₙ, none of which is negative.
    log.trust("The iterates exist, and a step multiplies the gap by 1 − α.", "iterates_exist", "gap_identity")
    found = [
        argument.audit(start, tau, part, log)
        for argument, part in ((conditions, witness.conditions), (recurrence, witness.recurrence))
        if part
    ]
    limits = [
        (max(Fraction(), *(low for low, _ in boxes)), min(high for _, high in boxes))
        for boxes in zip(*found, strict=True)
    ]
    log.trust("A bounded monotone sequence of real numbers has a limit.", key="monotone")
    contained = all(a <= low and high <= b for (a, b), (low, high) in zip(stated, limits, strict=True))
    log.exactly("conclusion.limits", "the stated intervals contain the limits of xᵀs, x and s", contained)

    # The gap only falls, so its limit bounds it at every iteration.
    floor = claimed.gap_lower_bound
    log.at_most("conclusion.floor", "the stated bound is at most the limit of xᵀs", floor, limits[0][0])
    log.less("conclusion.positive", "the stated bound is positive", Fraction(), floor)
    thesis = is_thesis_example(start.A, start.x0, start.s0) and tau == Fraction(999, 1000)
    state_first_scaling(start, log)
    log.statement += [
        f"Algorithm 3.3 with step fraction {written(tau)} does not converge to an optimal pair"
        f"{' (Theorem 3.3)' if thesis else ''}: xᵀs ≥ {written(floor)} at every iteration.",
        f"The limit of xᵀs lies in [{', '.join(map(written, stated[0]))}], and those of x and s as stated.",
    ]
    if claimed.optimum:
        _audit_optimum(start, claimed.optimum, witness.optimal_y, limits[1:], log)
    if witness.theorem_4_1:
        identities.audit_theorem_4_1(witness.theorem_4_1, log)
    return start


def _audit_optimum(start: Start, claimed: SimpleNamespace, y: Vector, limits: list[Ends], log: Log) -> None:
    """With an optimal pair, cᵀx exceeds the optimal value by xᵀs*, and bᵀy falls short of it by x*ᵀs."""
    A, n = start.A, start.A.width
    x, s = sized(claimed.x, n), sized(claimed.s, n)
    log.exactly("optimum.primal", "Ax* = b", A.times(x) == A.times(start.x0))
    log.exactly("optimum.dual", "Aᵀy* + s* = s⁰", combine((1, A.transposed_times(y)), (1, s)) == start.s0)
    log.exactly("optimum.signs", "x* ≥ 0 and s* ≥ 0", min(x + s) >= 0)
    log.exactly("optimum.complementary", "x*ᵀs* = 0", dot(x, s) == 0)
    lows = [low for low, _ in limits]
    excess, shortfall = claimed.primal_excess, claimed.dual_shortfall
    log.at_most("optimum.excess", "the stated excess is at most the limit of xᵀs*", excess, dot(lows[:n], s))
    log.at_most("optimum.shortfall", "the stated shortfall is at most the limit of x*ᵀs", shortfall, dot(x, lows[n:]))
    log.statement.append(
        f"The stated x*, s* are optimal. At every iteration the primal objective is at least {written(excess)} above "
        f"the optimal value, and the dual objective at least {written(shortfall)} below it."
    )
    log.trust("Neither objective ever gets worse: Theorem 3.2(2).", "objectives_monotone")
    log.trust("Weak duality: Fact 2.3.", "weak_duality")
