"""The conclusion and the witness of a contraction certificate, as Coq terms."""

import json
from contextlib import suppress
from types import SimpleNamespace

from certify.audit import Invalid, Verdict, audit_bytes
from certify.certificate import Certificate
from certify.export.coq.terms import Terms, record, require_at_most

MAX_RECURRENCE = 2_000_000
MAX_CONDITIONS = 1_000_000_000  # Enough for all that the prover writes.
LEAST_PRECISION, PRECISION_STEP = 20, 5
QUANTITIES = {"n": "Dimension", "mu": "Mu", "mu_tilde": "MuTilde", "sHs": "SHS", "sHt": "SHT", "tHt": "THT"}


def at_least_precision(certificate: Certificate) -> Verdict:
    """The time that coqc takes for `conditions` grows with the square of the precision, which is only advice."""
    w, document = certificate.verdict.witness.conditions, certificate.to_dict()
    m, n = certificate.verdict.problem.A.height, certificate.verdict.problem.A.width
    for precision in (*range(LEAST_PRECISION, w.precision, PRECISION_STEP), w.precision):
        work = (w.iteration + 1) * (m + 4) * n * (m + n) * precision**2
        require_at_most(work, MAX_CONDITIONS, "for the work of rerunning `conditions`")
        document["witness"]["conditions"]["precision"] = precision
        with suppress(Invalid):
            return audit_bytes(json.dumps(document).encode())
    return certificate.verdict


def definitions(verdict: Verdict, terms: Terms) -> dict[str, str]:
    w, claimed = verdict.witness, verdict.conclusion
    distance = optimal_y = "None"
    if best := claimed.optimum:
        margins = f"({terms.number(best.primal_excess)}) ({terms.number(best.dual_shortfall)})"
        distance = f"Some (DistanceClaim {terms.vector(best.x)} {terms.vector(best.s)} {margins})"
        optimal_y = f"Some {terms.witness_vector(w.optimal_y)}"
    conclusion = {
        "gap_lower_bound": terms.number(claimed.gap_lower_bound),
        "gap_limit": terms.pair(claimed.gap_limit),
        "x_limit": terms.listed(map(terms.pair, claimed.x_limit), "\n    "),
        "s_limit": terms.listed(map(terms.pair, claimed.s_limit), "\n    "),
        "distance": distance,
    }
    found = {"step_fraction : Q": terms.number(verdict.problem.step_fraction), "conclusion": record(conclusion)}
    if w.theorem_4_1:
        found["correction"] = _correction(w.theorem_4_1, terms)
    if w.conditions:
        found["conditions"] = _conditions(w.conditions, terms)
    if w.recurrence:
        found["recurrence"] = _recurrence(w.recurrence, terms)
    return found | {"optimal_y : option (seq Q)": optimal_y}


def _recurrence(w: SimpleNamespace, terms: Terms) -> str:
    work = w.iteration * max(w.precision, 40) ** 2
    require_at_most(work, MAX_RECURRENCE, "for the iteration times the square of the precision")
    return f"RecurrenceWitness {terms.witness_vector(w.y)} {w.iteration} {w.precision} ({terms.number(w.contraction)})"


def _conditions(w: SimpleNamespace, terms: Terms) -> str:
    def part(name: str) -> str:
        return " ".join([name.capitalize(), *(f"({terms.number(a)})" for a in vars(getattr(w, name)).values())])

    fields = {"conditions_iteration": str(w.iteration), "blocking_index": str(w.blocking_index)}
    fields |= {"conditions_precision": str(w.precision), "null_vector": terms.witness_vector(w.null_vector)}
    return record(fields | {f"conditions_{name}": part(name) for name in ("constants", "bounds", "factors")})


def _correction(w: SimpleNamespace, terms: Terms) -> str:
    def term(given: SimpleNamespace) -> str:
        return f"({terms.number(given.coefficient)}, {terms.listed(QUANTITIES[name] for name in given.variables)})"

    tops = {f"{name}_top": terms.listed(map(term, given)) for name, given in vars(w.numerators).items()}
    example = {"counter_x": terms.vector(w.counterexample.x), "counter_s": terms.vector(w.counterexample.s)}
    return record(
        example | {"counter_H": terms.listed(map(terms.vector, w.counterexample.H)), "corrected": record(tops)}
    )
