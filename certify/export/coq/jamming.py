"""The conclusion and the witness of a jamming certificate, as Coq terms."""

from certify.audit import Verdict
from certify.export.coq.method import counts, method, rows
from certify.export.coq.terms import Terms, record


def jamming_definitions(verdict: Verdict, terms: Terms) -> dict[str, str]:
    claimed, w = verdict.conclusion, verdict.witness
    conclusion = {
        "jam_floor": terms.number(claimed.gap_lower_bound),
        "jam_ceiling": terms.number(claimed.late_gap_upper_bound),
        "jam_iteration": str(w.iteration),
        "jam_method": method(verdict, terms),
    }
    previous = "AnyPrevious"
    if w.memory:
        keys = "centre", "radii", "basis", "inverse"
        parts = {f"memory_{key}": rows(getattr(w.memory, key), terms) for key in keys}
        previous = "Damped " + record(parts | {"memory_negligible": terms.number(w.memory.negligible)})
    if w.drift:
        corners = {"drift_low": terms.vector(w.drift.low), "drift_high": terms.vector(w.drift.high)}
        previous = "Drifting " + record(corners)
    witness = {
        "jamming_precision": str(w.precision),
        "jamming_blocking": str(w.blocking),
        "jamming_dual_blocking": "None" if w.dual_blocking is None else f"Some {w.dual_blocking}%num",
        "jamming_roots": "None" if w.roots is None else f"Some {w.roots}%num",
        "jamming_basis": "None" if w.basis is None else f"Some {counts(w.basis, terms)}",
        "jamming_low": terms.vector(w.low),
        "jamming_high": terms.vector(w.high),
        "jamming_previous": previous,
    }
    return {"conclusion": record(conclusion), "trap_witness": record(witness)}
