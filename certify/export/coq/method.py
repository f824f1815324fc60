"""A method that is given by formulas, as a Coq term."""

from collections.abc import Sequence
from fractions import Fraction
from types import SimpleNamespace

from certify.audit import Verdict
from certify.export.coq.terms import Terms, require_at_most

MAX_VARIABLES = 8
MAX_RERUN = 2_000_000
CONSTRUCTORS = {
    "x": "InputX",
    "s": "InputS",
    "gap": "InputGap",
    "previous": "InputPrevious",
    "+": "Plus",
    "-": "Minus",
    "*": "Times",
    "/": "Over",
    "max": "Larger",
    "min": "Smaller",
    "where": "Where",
    "sqrt": "Root",
    "transpose": "Transpose",
    "@": "MatrixProduct",
    "solve": "Solve",
    "newton": "Newton",
    "update": "Update",
}


def method(verdict: Verdict, terms: Terms) -> str:
    """Refuses a rerun that Coq would take too long over."""
    claimed, w, n = verdict.conclusion, verdict.witness, verdict.problem.A.width
    require_at_most(n, MAX_VARIABLES, "variables with a formula")
    work = w.iteration * n * n * max(w.precision, 40) ** 2
    require_at_most(work, MAX_RERUN, "for the iteration times the squares of the variables and the precision")

    def formula(lines: list[SimpleNamespace]) -> str:
        return terms.listed([_line(line, terms) for line in lines], "\n    ")

    if claimed.scaling:
        return f"ByScaling {formula(claimed.scaling.first)} {formula(claimed.scaling.later)}"
    return f"ByDirection {formula(claimed.direction.formula)} {str(claimed.direction.steps == 'separate').lower()}"


def rows(matrix: Sequence[Sequence[Fraction]], terms: Terms) -> str:
    return terms.listed(map(terms.vector, matrix))


def counts(items: Sequence[int], terms: Terms) -> str:
    return f"{terms.listed(map(str, items))}%num"


def _line(line: SimpleNamespace, terms: Terms) -> str:
    if line.op == "constant":
        return f"Constant {rows(line.rows, terms)}"
    if line.op == "pick":
        return f"Pick {counts(line.of or [], terms)} {terms.listed([counts(row, terms) for row in line.at])}"
    parameters = [f"({terms.number(a)})" for row in line.rows or [] for a in row]
    return " ".join([CONSTRUCTORS[line.op], *map(str, line.of or []), *parameters])
