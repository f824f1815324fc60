"""The conclusion and the witness of a jamming certificate, as Coq terms."""

from collections.abc import Sequence
from fractions import Fraction
from types import SimpleNamespace

from certify.audit import Verdict
from certify.export.coq.terms import Terms, record, require_at_most

MAX_VARIABLES = 8
MAX_RERUN = 2_000_000
CONSTRUCTORS = {
    "x": "InputX",
    "s": "InputS",
    "previous": "InputPrevious",
    "+": "Plus",
    "-": "Minus",
    "*": "Times",
    "/": "Over",
    "sqrt": "Root",
    "transpose": "Transpose",
    "@": "MatrixProduct",
    "solve": "Solve",
}


def jamming_definitions(verdict: Verdict, terms: Terms) -> dict[str, str]:
    claimed, w, n = verdict.conclusion, verdict.witness, verdict.problem.A.width
    require_at_most(n, MAX_VARIABLES, "variables with a formula")
    work = w.iteration * n * n * max(w.precision, 40) ** 2
    require_at_most(work, MAX_RERUN, "for the iteration times the squares of the variables and the precision")

    def rows(matrix: Sequence[Sequence[Fraction]]) -> str:
        return terms.listed(map(terms.vector, matrix))

    def counts(items: Sequence[int]) -> str:
        return f"{terms.listed(map(str, items))}%num"

    def line(given: SimpleNamespace) -> str:
        if given.op == "constant":
            return f"Constant {rows(given.rows)}"
        if given.op == "pick":
            return f"Pick {counts(given.of or [])} {terms.listed(map(counts, given.at))}"
        return " ".join([CONSTRUCTORS[given.op], *map(str, given.of or [])])

    memory = "None"
    if w.memory:
        parts = {f"memory_{key}": rows(getattr(w.memory, key)) for key in ("centre", "radii", "basis", "inverse")}
        memory = "Some " + record(parts | {"memory_negligible": terms.number(w.memory.negligible)})
    conclusion = {
        "jam_floor": terms.number(claimed.gap_lower_bound),
        "jam_ceiling": terms.number(claimed.late_gap_upper_bound),
        "jam_iteration": str(w.iteration),
        "first_formula": terms.listed(map(line, claimed.scaling.first), "\n    "),
        "later_formula": terms.listed(map(line, claimed.scaling.later), "\n    "),
    }
    witness = {
        "jamming_precision": str(w.precision),
        "jamming_blocking": str(w.blocking),
        "jamming_low": terms.vector(w.low),
        "jamming_high": terms.vector(w.high),
        "jamming_memory": memory,
    }
    return {"conclusion": record(conclusion), "trap_witness": record(witness)}
