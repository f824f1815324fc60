"""A run as a table, as JSON and as CSV."""

import csv
import math
import sys
from fractions import Fraction
from typing import Any

from certify.errors import printable
from certify.rationals import to_text
from certify.runs.result import Run
from certify.runs.settings import PARAMETERS, SCALINGS, STEPS
from certify.wording import aligned

# Each field of a Point, with its heading and its format in the table.
COLUMNS = {
    "iteration": ("k", "d"),
    "gap": ("xᵀs", ".6e"),
    "step": ("α", ".4g"),
    "dual_step": ("α_s", ".4g"),
    "potential": ("φ_ρ", ".6g"),
    "psi": ("ψ", ".4g"),
    "mu_mu_tilde": ("μμ̃", ".4g"),
    "beta_2": ("β₂", ".3g"),
    "beta_inf": ("β∞", ".3g"),
    "beta_inf_minus": ("β∞⁻", ".3g"),
    "beta_mu_mu_tilde": ("β_μμ̃", ".3g"),
}
# A longer table shows only its two ends.
MAX_TABLE_ROWS = 200

_SYMBOLS = dict(zip(PARAMETERS, ("ε", "τ", "γ", "ρ", "ξ", "φ", "λ⁺", "λ⁻"), strict=True))
_EMBEDDING = (
    "The problem has no start, so this run is on its self-dual embedding, and every figure is the embedding's. "
    "`certify optimum` gives the problem's own optimum."
)
_ADVICE = {
    "reached": "This is a fact about one run, and no proof that the algorithm converges: it may stall below ε.",
    "stalled": "That is no proof that it fails to converge. `certify nonconvergence` looks for one.",
    "iteration-limit": "Raise it with --max-iterations.",
    "lost-precision": "Precision ran out. A larger --epsilon may help or, on a small problem, --arithmetic rounded "
    "with more --precision.",
}


def as_json(run: Run) -> dict[str, Any]:
    return {
        "verdict": run.verdict,
        "status": run.status,
        "reason": run.reason,
        "iterations": run.iterations,
        "algorithm": run.algorithm,
        "problem": run.problem.name,
        "embedded": run.problem.embedded,
        "notes": [*run.problem.notes, *run.notes],
        "variables": len(run.problem.x0),
        "settings": {name: _setting(value) for name, value in run.settings.items()},
        "verified": list(run.verified),
        "iterates": _figures(run),
    }


def print_csv(run: Run) -> None:
    """Numbers only, so no cell can be taken for a formula. The words go to standard error."""
    writer = csv.DictWriter(sys.stdout, _columns(run), lineterminator="\n")
    writer.writeheader()
    writer.writerows(_figures(run))
    print(*introduction(run), *conclusion(run), sep="\n", file=sys.stderr)


def print_table(run: Run) -> None:
    rows, more = list(map(_cells, _figures(run))), []
    if len(rows) > MAX_TABLE_ROWS:
        rows[MAX_TABLE_ROWS // 2 : -MAX_TABLE_ROWS // 2] = [["⋮"]]
        more = ["--csv and --json give every row"]
    table = aligned([[COLUMNS[name][0] for name in _columns(run)], *rows], ">" * len(COLUMNS))
    print(*introduction(run), "", *table, *more, "", *conclusion(run), sep="\n")


def description(run: Run) -> tuple[str, str]:
    """What was run, and how it steps."""
    step = str(run.settings["step"])
    if "direction" in run.settings:
        whose = "for x and for s separately" if step == "separate" else "for x and s together"
        return f"The direction {printable(str(run.settings['direction']))}", f"Step: min(1, τ α_max), {whose}."
    scaling = str(run.settings["scaling"])
    return f"Algorithm {run.algorithm}", f"T²: {SCALINGS.get(scaling, printable(scaling))}. Step: {STEPS[step]}."


def introduction(run: Run) -> list[str]:
    settings, (m, n) = run.settings, run.problem.A.shape
    subject, method = description(run)
    parameters = [f"{_SYMBOLS[name]} = {_setting(value)}" for name, value in settings.items() if name in _SYMBOLS]
    if "rho" not in settings:
        parameters.append("ρ = √n" if run.algorithm == "4.2" else f"ρ = {PARAMETERS['rho'].default} in the table")
    bits = f" at {settings['precision']} bits" if "precision" in settings else ""
    return [
        f"{subject} on {printable(run.problem.name) or 'the problem'}, with A of size {m} × {n}, "
        f"in {settings['arithmetic']} arithmetic{bits}.",
        f"{method} {', '.join(parameters)}.",
        *([_EMBEDDING] if run.problem.embedded else []),
    ]


def conclusion(run: Run) -> list[str]:
    steps = f"{run.iterations:,} iteration{'s' * (run.iterations != 1)}"
    opening = {"proved": "Done", "refuted": "Refuted", "undecided": "Undecided"}[run.verdict]
    verified = ["Verified for each step taken:", *(f"  - {statement}" for statement in run.verified)]
    return [
        *(verified if run.verified else []),
        *(f"Note: {printable(note)}" for note in (*run.problem.choices, *run.notes)),
        f"{opening} after {steps}: {run.reason}.",
        *([_ADVICE[run.status]] if run.status in _ADVICE else []),
    ]


def _setting(value: str | int | Fraction) -> str | int:
    return to_text(value) if isinstance(value, Fraction) else value


def _columns(run: Run) -> list[str]:
    return [name for name in COLUMNS if name != "dual_step" or run.settings["step"] == "separate"]


def _figures(run: Run) -> list[dict[str, float | None]]:
    rows = ({name: getattr(point, name) for name in _columns(run)} for point in run.iterates)
    return [{name: a if a is not None and math.isfinite(a) else None for name, a in row.items()} for row in rows]


def _cells(figures: dict[str, float | None]) -> list[str]:
    return ["" if value is None else format(value, COLUMNS[name][1]) for name, value in figures.items()]
