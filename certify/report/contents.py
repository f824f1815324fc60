"""From an audited certificate to the sections of its report."""

import shlex
from fractions import Fraction
from hashlib import sha256
from typing import Any, NamedTuple

from certify import __version__
from certify.audit import Verdict
from certify.audit.log import Check
from certify.audit.problem import is_thesis_example
from certify.certificate import Certificate, conflict_of
from certify.rationals import text_above, text_below, to_text
from certify.report import box, convergence, data_tables
from certify.report.chain import Stage, proof_steps
from certify.report.document import (
    Block,
    Commands,
    Document,
    Listing,
    Paragraph,
    Section,
    Subheading,
    Table,
    Text,
    label,
    paragraph,
)
from certify.report.enclosures import LONGEST_EXACT, margin, sides
from certify.report.layout import lay_out
from certify.wording import is_short

THESIS = (
    "Hua Wei, Convergence Analysis of Generalized Primal-Dual Interior-Point Algorithms for Linear Optimization, "
    "MMath thesis, University of Waterloo, 2002"
)
STATUS_TITLES = {
    "optimal": "The optimal value of a linear program",
    "infeasible": "A linear program is infeasible",
    "unbounded": "A linear program is unbounded",
}


class Source(NamedTuple):
    """A certificate and the name of its file. A proof made afresh has none."""

    certificate: Certificate
    file_name: str | None = None

    @property
    def digest(self) -> str:
        return sha256(bytes(self.certificate)).hexdigest()


def build(source: Source) -> Document:
    # The verdict has no names, as the auditor cannot vouch for them. Nothing else is read from the file.
    verdict, names = source.certificate.verdict, source.certificate.to_dict()["problem"]
    steps = proof_steps(verdict)
    sections = [
        Section("Statement", _statement(verdict, names)),
        *([Section("The conflict", data_tables.conflict(found))] if (found := conflict_of(source.certificate)) else []),
        Section("Proof chain", _chain(steps)),
        Section("Checks", _checks(steps, verdict)),
        Section("What is trusted", _trusted(verdict)),
    ]
    sections += [*_details(verdict, names), Section("Check it again", _instructions(source))]
    origin = f"Written by certify {__version__} from a certificate that passed all {len(verdict.checks)} of its checks."
    return Document(_title(verdict), origin, sections)


def _details(verdict: Verdict, names: dict[str, Any]) -> list[Section]:
    match verdict.kind:
        case "optimum":
            return [Section("Witness", data_tables.vectors(verdict, names))]
        case "box":
            return [Section("The box", box.cells(verdict))]
        case "convergence":
            return [Section("The limit", convergence.optimal_pair(verdict))]
        case "jamming" | "basin":
            from certify.report import method

            return method.sections(verdict)
    witness = Section("Witness", data_tables.witness_fields(verdict))
    if verdict.problem.phi:
        return [witness]  # The figures and the table follow update (3.9).
    table = [Section("The table of section 3.8", data_tables.thesis_table())] if _is_thesis_example(verdict) else []
    return [Section("Figures", _figures(verdict)), *table, witness]


def _is_thesis_example(verdict: Verdict) -> bool:
    return is_thesis_example(verdict.problem.A, verdict.problem.x0, verdict.problem.s0)


def _title(verdict: Verdict) -> str:
    if verdict.kind == "optimum":
        return STATUS_TITLES[verdict.conclusion.status]
    where = "on a self-dual embedding" if verdict.problem.embedding_of else "on this problem"
    if verdict.kind == "box":
        where = "on a box of problems"
    elif _is_thesis_example(verdict):
        where = "on the thesis's example"
    subject = "Algorithm 3.2 with this scaling" if _traced(verdict) or verdict.problem.phi else "Algorithm 3.3"
    if _traced(verdict) == "direction":
        subject = "The method with this direction"
    outcome = "converges" if verdict.kind in ("convergence", "basin") else "does not converge to an optimum"
    return f"{subject} {outcome} {where}"


def _traced(verdict: Verdict) -> str | None:
    """What the certificate's formula gives, if it has one."""
    return next((noun for noun in ("scaling", "direction") if getattr(verdict.conclusion, noun, None)), None)


def _headline(verdict: Verdict) -> str:
    def brief(value: Fraction) -> str:
        return to_text(value) if is_short(value, LONGEST_EXACT) else "stated below"

    start, claimed = verdict.problem, verdict.conclusion
    scope = "for any steps that keep x and s positive"
    if start.step_fraction is not None:
        scope = (
            f"with the traced {noun} and the step fraction" if (noun := _traced(verdict)) else "with the step fraction"
        )
        scope += f" {brief(start.step_fraction)}"
    if verdict.kind == "box":
        scope += f", and every matrix whose entries are each within the share {brief(claimed.radius)} of A's"
    if start.embedding_of:
        scope += ". This is about the self-dual embedding of the linear program, not about the program itself"
    if verdict.kind == "convergence":
        return f"Each step multiplies xᵀs by exactly the factor {brief(claimed.gap_factor)}, {scope}."
    if verdict.kind == "basin":
        factor, k = text_above(claimed.gap_factor), verdict.witness.iteration
        return f"From iteration {k} on, each step multiplies xᵀs by at most {factor}, {scope}."
    return f"At every iteration xᵀs ≥ {text_below(claimed.gap_lower_bound, 10)}, {scope}."


def _statement(verdict: Verdict, names: dict[str, Any]) -> list[Block]:
    blocks: list[Block] = [] if verdict.kind == "optimum" else [Paragraph([Text(_headline(verdict))], prominent=True)]
    blocks += [paragraph("Proved, in the auditor's words:"), Listing("", list(map(Text, verdict.statement)))]
    if verdict.kind == "contraction":
        blocks += data_tables.limits(verdict)
    if name := names.get("name"):
        warning = "The statement is about the data, whatever they are called. The file's unverified label for them is"
        blocks.append(Paragraph([Text(warning), label(name)]))
    if verdict.notes:
        blocks.append(paragraph("The file records these choices, made in reading the problem. They are not checked:"))
        blocks.append(Listing("N", [label(note) for note in verdict.notes]))
    if verdict.kind != "optimum":
        numbering = f"Algorithms, theorems and equations are numbered as in {THESIS}."
        blocks.append(paragraph(f"{numbering} Here H is its T², and iteration 1 is the start."))
    return blocks


def _chain(steps: list[Stage]) -> list[Block]:
    key = (
        "An arrow leads from a step to one that needs it. Each step's checks are listed in the next section. "
        "The marks T1, T2, … name what a step takes on trust, from the list after that."
    )
    return [paragraph(key), lay_out(steps)]


def _checks(steps: list[Stage], verdict: Verdict) -> list[Block]:
    rows: list[list[Text] | Subheading] = []
    for step in steps[:-1]:
        uses = [f"step {number}" for number in step.needs] + [f"T{k}" for k in step.trusts]
        note = Text(f"uses {', '.join(uses)}") if uses else None if step.checks else Text("taken as given")
        rows.append(Subheading(Text(f"{step.number}. {step.title}", note=note), f"step-{step.number}"))
        rows += map(_check_row, step.checks)
    key = (
        "The auditor made each check in exact rationals, with interval enclosures, or symbolically. Where it compared "
        "two numbers, both are shown: exactly, or as an interval rounded outward. The margin is the larger less the "
        "smaller, rounded down. A side may be a safe bound on the quantity named, not that quantity itself. "
        "In a chain of inequalities, the other link is a general fact."
    )
    if verdict.kind == "optimum":
        key += " The objective is compared without its constant, and with its sign changed if it is maximised."
    headings = ["Check", "Smaller side", "Larger side", "Margin"]
    return [paragraph(key), Table(headings, [0.4, 0.2, 0.2, 0.2], rows, stacks_when_narrow=True)]


def _check_row(check: Check) -> list[Text]:
    claim = Text(check.says, note=Text(f"{check.name}, {check.rests_on}", "code"))
    if check.left is None or check.right is None:
        return [claim, Text("holds")]
    return [claim, *map(Text, sides(check.left, check.right)), margin(check.left, check.right)]


def _trusted(verdict: Verdict) -> list[Block]:
    cited = {citation.line: Text(citation.fact, note=Text(citation.proofs, "code")) for citation in verdict.citations}
    items = [cited.get(line, Text(line)) for line in verdict.trusted]
    key = (
        "The statement rests on the checks and on this list. It does not rest on the program that found the "
        "certificate, nor on floating point. "
        "The Coq theorems come with the source of certify: an audit does not run them."
    )
    return [paragraph(key), Listing("T", items)]


def _figures(verdict: Verdict) -> list[Block]:
    from certify.report.figures.selection import figures_for

    figures = figures_for(verdict)
    if not figures:
        return [paragraph("Nothing is drawn: floating point cannot follow this problem.")]
    return [paragraph("The figures are drawn in floating point. They illustrate, and prove nothing."), *figures]


def _instructions(source: Source) -> list[Block]:
    name = source.file_name or "certificate.json"
    file = label(shlex.quote(f"./{name}" if name.startswith("-") else name)).words
    making = [] if source.file_name else [f"certify nonconvergence -o {file}"]
    scaling = f" --{noun} FILE.py:FUNCTION" if (noun := _traced(source.certificate.verdict)) else ""
    return [
        paragraph("This report is only a description. The proof is the certificate, whose SHA-256 digest is"),
        Commands([source.digest]),
        paragraph(f"To {'write it again, ' if making else ''}compare the digest and audit it:"),
        Commands([*making, f"sha256sum {file}", f"certify audit {file}"]),
        paragraph("The auditor needs only Python's standard library. In a copy of the source, with nothing installed:"),
        Commands([f"python -S -m certify.audit {file}"]),
        paragraph("To confirm also that it is about the data in a problem file of your own:"),
        Commands([f"certify audit {file} --problem PROBLEM{scaling}"]),
    ]
