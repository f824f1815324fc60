"""The exported file: the verified checker of one kind, the certificate's data, and a theorem about them."""

import textwrap
from collections.abc import Callable
from typing import Any, NamedTuple

from certify.audit import Verdict
from certify.audit.problem import Start
from certify.certificate import Certificate
from certify.errors import InputError
from certify.export.coq import contraction
from certify.export.coq.jamming import jamming_definitions
from certify.export.coq.library import Library
from certify.export.coq.method import counts, method
from certify.export.coq.terms import Terms, record, require_at_most

MAX_BOX = 10_000
FROM_IDENTITY = ("ray", "contraction", "box", "convergence")
FIRST_SCALING = "The first scaling is an update of I: the thesis's own T = I misses H s = x, as x0 is not s0."

FILE = """\
(* A certificate of certify, as a Coq proof of this theorem, which ends the file:

{heading}

{says}

To see what it says, read its data, which stand just before it, and these definitions, in the first modules:

{reading}

Coq checks the rest: run coqc on this file alone, and it prints that the theorem is closed under the global context.
It needs Coq 8.16, MathComp's algebra library and its algebra-tactics. *)
Set Warnings "-notation-overridden,-ambiguous-paths,-require-in-module,-abstract-large-number".

{library}
(* The certificate. a # b is the fraction a / b, and 0x starts a hexadecimal number. *)
From Coq Require Import ZArith QArith.
From mathcomp Require Import all_ssreflect ssralg ssrnum matrix.
Import {modules}.

Section Numbers.
Local Open Scope Q_scope.
Let over (denominator : positive) := map (fun a : Z => a # denominator).

{definitions}

End Numbers.
Local Open Scope ring_scope.

{heading}
Proof.
apply: ({lemma}).
all: vm_cast_no_check (erefl true).
Qed.

Print Assumptions {theorem}.
"""


class Export(NamedTuple):
    """`lemma` leaves runs of the checker to prove."""

    theorem: str
    says: str
    statement: str
    lemma: str
    modules: list[str]
    definitions: dict[str, str]
    field: str = "realFieldType"

    def text(self) -> str:
        modules = ["Data", "Statement", "Problems", *self.modules]
        definitions = "\n".join(
            f"Definition {name} := {value}.".replace(" \n", "\n") for name, value in self.definitions.items()
        )
        library = Library(modules)
        reading = library.definitions_behind(self.statement, data=self.definitions)
        # Those that define come last, so that no file of proofs can hide a name in the theorem.
        imports = [name for name in modules if name not in library.defining] + library.defining
        return FILE.format(
            heading=f"Theorem {self.theorem} (R : {self.field}) :\n  {self.statement}.",
            says=_paragraph(self.says),
            reading="\n".join(_paragraph(f"{name}: {', '.join(parts)}", "  ") for name, parts in reading.items()),
            library=library.text(),
            modules=" ".join(imports),
            definitions=definitions,
            lemma=self.lemma,
            theorem=self.theorem,
        )


def _paragraph(text: str, indent: str = "") -> str:
    return textwrap.fill(" ".join(text.split()), 116, initial_indent=indent, subsequent_indent=2 * indent)


class StartTerms(NamedTuple):
    """`arguments` are A, x0 and s0, and `meaning` proves that the checker works on those."""

    arguments: str
    meaning: str
    modules: list[str]
    definitions: dict[str, str]


def coq_export(certificate: Certificate) -> Export:
    if certificate.kind not in KINDS:
        raise InputError(f"the Coq export takes the kinds {', '.join(KINDS)}, and this one is {certificate.kind}")
    verdict = certificate.verdict
    if certificate.kind == "contraction" and verdict.witness.conditions:
        verdict = contraction.at_least_precision(certificate)
    export, start = KINDS[certificate.kind](verdict, Terms()), verdict.problem
    if certificate.kind in FROM_IDENTITY and start.x0 != start.s0:
        export = export._replace(says=f"{export.says} {FIRST_SCALING}")
    return export


def _start(start: Start, terms: Terms) -> StartTerms:
    if start.embedding_of is not None:
        return StartTerms(
            "(embedding (program_of R problem)) (const_mx 1) (const_mx 1)",
            "(embedding_built R problem)",
            ["Embedding"],
            {"problem": terms.program(start.embedding_of)},
        )
    m, n = start.A.height, start.A.width
    return StartTerms(
        f"(matrix_of R {m} {n} problem_A)\n    (column_of R {n} problem_x0) (column_of R {n} problem_s0)",
        f"(own_startP R {m} {n} problem_A problem_x0 problem_s0)",
        ["Start"],
        {
            "problem_A : sparse": "\n  " + terms.matrix(start.A),
            "problem_x0 : seq Q": terms.vector(start.x0),
            "problem_s0 : seq Q": terms.vector(start.s0),
        },
    )


def _ray(verdict: Verdict, terms: Terms) -> Export:
    start, w = _start(verdict.problem, terms), verdict.witness
    witness = {"ray_p": terms.witness_vector(w.p), "ray_y": terms.witness_vector(w.y)}
    definitions = start.definitions | {
        "gap_floor : Q": terms.number(verdict.conclusion.gap_lower_bound),
        "first_direction": record(witness | {"x_index": str(w.x_index), "s_index": str(w.s_index)}),
    }
    if not (phi := verdict.problem.phi):
        runs = "Algorithm 3.3"
        statement, sound = f"stalls {start.arguments}", "ray_certificate_sound"
    else:
        definitions["phi : Q"] = terms.number(phi)
        runs = "Algorithm 3.2 with the Broyden update phi"
        statement, sound = f"stalls_from {start.arguments} (of_Q phi)", "broyden_certificate_sound"
    return Export(
        "certificate_stalls",
        f"The floor is positive, and {runs} has a run for each step fraction. No iterate has a smaller gap, "
        "even with another step rule or, after the first scaling, another update in the ray theorem's class.",
        f"{statement} (of_Q gap_floor)",
        f"{sound} {start.meaning} (w := first_direction)",
        [*start.modules, "Broyden", "RayChecker"],
        definitions,
    )


def _contraction(verdict: Verdict, terms: Terms) -> Export:
    start, w = _start(verdict.problem, terms), verdict.witness
    if w.conditions:
        arguments = f"(conditions := Some conditions) (recurrence := {'Some recurrence' if w.recurrence else 'None'})"
        modules, lemma = (
            ["ConditionsChecker", "ContractionChecker"],
            f"contraction_sound {start.meaning}\n  {arguments}",
        )
    else:
        modules, lemma = [], f"recurrence_sound {start.meaning} (w := recurrence)"
    export = Export(
        "certificate_stalls",
        "The floor is positive. Algorithm 3.3 has a run with this step fraction, no iterate has a "
        "smaller gap, and from some iterate on the gap, x and s lie within their limits.",
        f"contracts {start.arguments} (of_Q step_fraction) conclusion",
        f"{lemma} (optimal_y := optimal_y)",
        [*start.modules, "Contraction", "RecurrenceChecker", *modules],
        start.definitions | contraction.definitions(verdict, terms),
        "rcfType" if w.conditions else "realFieldType",
    )
    if not w.theorem_4_1:
        return export
    return export._replace(
        says=f"{export.says} The thesis's Theorem 4.1 is false as printed, and true with the stated numerators.",
        statement=f"{export.statement} /\\\n  corrects_theorem_4_1 R correction",
        lemma=f"fun shrinks corrects => conj ({export.lemma} shrinks)\n  (theorem_4_1_sound R corrects)",
        modules=[*export.modules, "FirstOrder", "IdentitiesChecker"],
    )


def _box(verdict: Verdict, terms: Terms) -> Export:
    start, A, cells = _start(verdict.problem, terms), verdict.problem.A, verdict.witness.cells
    work = len(cells) * A.height * A.width * (A.height + A.width)
    require_at_most(work, MAX_BOX, "for the cells times rows × columns × (rows + columns)")

    def node(cell: Any) -> str:
        if isinstance(cell, str):
            return "EmptyCell"
        if isinstance(cell, list):
            return f"Halve {cell[0]} {cell[1]}"
        inverse, bounds = terms.listed(map(terms.vector, cell.inverse)), map(terms.vector, (cell.p_bound, cell.y_bound))
        return f"Enclose {inverse} ({terms.number(cell.shift)}) {' '.join(bounds)}"

    definitions = start.definitions | {
        "radius : Q": terms.number(verdict.conclusion.radius),
        "gap_floor : Q": terms.number(verdict.conclusion.gap_lower_bound),
        "cells": terms.listed(map(node, cells), "\n  "),
    }
    return Export(
        "certificate_stalls",
        "The floor is positive. It holds, as that of a ray certificate does, for every matrix "
        "whose entries are each within the share `radius` of the given ones.",
        f"box_stalls {start.arguments} (of_Q radius) (of_Q gap_floor)",
        f"box_certificate_sound {start.meaning} (nodes := cells)",
        [*start.modules, "BoxStatement", "BoxChecker"],
        definitions,
    )


def _convergence(verdict: Verdict, terms: Terms) -> Export:
    start, claimed = _start(verdict.problem, terms), verdict.conclusion
    return Export(
        "certificate_converges",
        "Algorithm 3.3 has a run with this step fraction. Each step multiplies the gap, "
        "and the distance from the stated optimal pair, by the stated factor.",
        "of_Q gap_factor = 1 - of_Q step_fraction :> R /\\\n"
        f"  converges {start.arguments} (of_Q step_fraction)\n    (column_of R _ best_x) (column_of R _ best_s)",
        f"convergence_sound {start.meaning} (y := witness_y)",
        [*start.modules, "ConvergenceStatement", "ConvergenceChecker"],
        start.definitions
        | {
            "step_fraction : Q": terms.number(verdict.problem.step_fraction),
            "gap_factor : Q": terms.number(claimed.gap_factor),
            "best_x : seq Q": terms.vector(claimed.x),
            "best_s : seq Q": terms.vector(claimed.s),
            "witness_y": terms.witness_vector(verdict.witness.y),
        },
    )


def _jamming(verdict: Verdict, terms: Terms) -> Export:
    start = _start(verdict.problem, terms)
    tau = {"step_fraction : Q": terms.number(verdict.problem.step_fraction)}
    return Export(
        "certificate_jams",
        "The floor is positive. The method with this formula for its scaling, or its direction, has a run, no iterate "
        "has a smaller gap, and from the stated iteration on the gap is at most the ceiling.",
        f"jams {start.arguments} (of_Q step_fraction) conclusion",
        f"jamming_sound {start.meaning} (w := trap_witness)",
        [*start.modules, "Formula", "Method", "Jams", "Memory", "Drift", "Rates", "JammingChecker"],
        start.definitions | tau | jamming_definitions(verdict, terms),
        field="rcfType",
    )


def _basin(verdict: Verdict, terms: Terms) -> Export:
    start, claimed, w = _start(verdict.problem, terms), verdict.conclusion, verdict.witness
    conclusion = {
        "basin_factor": terms.number(claimed.gap_factor),
        "basin_ceiling": terms.number(claimed.late_gap_upper_bound),
        "basin_iteration": str(w.iteration),
        "basin_method": method(verdict, terms),
    }
    definitions = start.definitions | {
        "step_fraction : Q": terms.number(verdict.problem.step_fraction),
        "conclusion": record(conclusion),
        "vertex_witness": record({"basin_precision": str(w.precision), "basin_basis": counts(w.basis, terms)}),
    }
    return Export(
        "certificate_converges",
        "The method with this formula for its scaling, or its direction, has a run, which stays feasible. From the "
        "stated iteration on, the gap is at most the ceiling, and each step multiplies it by at most the factor, which "
        "is below 1. There is one optimal pair, and the distance from it is at most a constant times the gap.",
        f"converges_linearly {start.arguments} (of_Q step_fraction) conclusion",
        f"basin_sound {start.meaning} (w := vertex_witness)",
        [*start.modules, "Formula", "Method", "LinearRate", "BasinChecker"],
        definitions,
        field="rcfType",
    )


def _optimum(verdict: Verdict, terms: Terms) -> Export:
    status, definitions = verdict.conclusion.status, {"problem": terms.program(verdict.problem)}
    says, statement = {
        "optimal": ("The objective is attained, and no feasible point is better.", "has_optimum {} (of_Q objective)"),
        "infeasible": ("No point meets all the rows and bounds.", "is_infeasible {}"),
        "unbounded": ("Every value is bettered at some feasible point.", "is_unbounded {}"),
    }[status]
    if status == "optimal":
        definitions["objective : Q"] = terms.number(verdict.conclusion.objective)
    vectors = {name: v for name in ("x", "y", "ray") if (v := getattr(verdict.witness, name)) is not None}
    definitions |= {f"witness_{name}": terms.witness_vector(v) for name, v in vectors.items()}
    arguments = f"R problem {'objective ' * (status == 'optimal')}{' '.join(f'witness_{name}' for name in vectors)}"
    return Export(
        f"certificate_{status}",
        says,
        statement.format("(program_of R problem)"),
        f"@{status}_certificate_sound {arguments}",
        ["OptimumChecker"],
        definitions,
    )


KINDS: dict[str, Callable[[Verdict, Terms], Export]] = {
    "ray": _ray,
    "contraction": _contraction,
    "optimum": _optimum,
    "box": _box,
    "convergence": _convergence,
    "jamming": _jamming,
    "basin": _basin,
}
