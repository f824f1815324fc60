"""Convergence certificates: each step goes the same share of the way to an optimal pair.

See docs/mathematics/convergence.md.
"""

from types import SimpleNamespace

from .exact import combine, dot, sized, written
from .log import Log
from .problem import START, Start, read_start, state_first_scaling
from .reading import VECTOR, number

SCHEMA = {
    "problem": START | {"step_fraction": number},
    "witness": {"y": VECTOR},
    "conclusion": {"gap_factor": number, "x": [number], "s": [number]},
}


def audit(certificate: SimpleNamespace, log: Log) -> Start:
    tau, claimed = certificate.problem.step_fraction, certificate.conclusion
    start = read_start(certificate.problem, tau, log)
    A, x0, s0 = start.A, start.x0, start.s0
    x, s = sized(claimed.x, A.width), sized(claimed.s, A.width)
    log.exactly("problem.step_fraction", "the step fraction τ lies strictly between 0 and 1", 0 < tau < 1)

    # These three are system (3.1) for the first direction, (x* − x⁰, s* − s⁰).
    log.exactly("convergence.primal", "Ax* = Ax⁰", A.times(x) == A.times(x0))
    reached = combine((1, s0), (1, A.transposed_times(certificate.witness.y)))
    log.exactly("convergence.dual", "s* = s⁰ + Aᵀy", reached == s)
    says = "x* + H₁s* = x⁰, so a first step of length 1 would end at (x*, s*)"
    log.exactly("convergence.direction", says, combine((1, x), (1, start.first_scaling_times(s))) == x0)
    log.exactly("convergence.signs", "x* ≥ 0 and s* ≥ 0", all(entry.numerator >= 0 for entry in [*x, *s]))

    w = 1 - dot(x0, s) / dot(x0, s0)
    says = "the dual's share w of the gap's fall is 0, 1 or 1/(2 − τ), so no step changes it"
    log.exactly("convergence.balance", says, w in (0, 1) or w * (2 - tau) == 1)
    log.exactly("conclusion.factor", "the stated factor is 1 − τ", claimed.gap_factor == 1 - tau)

    state_first_scaling(start, log)
    log.statement += [
        f"Algorithm 3.3 with step fraction {written(tau)} converges to an optimal pair: each step multiplies xᵀs by "
        f"exactly {written(claimed.gap_factor)}.",
        "It multiplies x − x* and s − s* by the same factor, and the stated x* and s* are optimal.",
        "Nothing is claimed for another step fraction or another start.",
    ]
    log.trust("The iterates exist.", "iterates_exist")
    log.trust("Such a start goes straight to (x*, s*), which is feasible with x*ᵀs* = 0.", "known_cases_converge")
    log.trust("Weak duality: Fact 2.3.", "weak_duality")
    return start
