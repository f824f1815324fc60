"""The page docs/mathematics/errata.md."""

import re
from collections import defaultdict

from certify.claims.ledger import SLIP, SUBSTANCE, TRANSCRIPTION, Claim, finding, listed, lookup
from certify.claims.summary import cited_results, cites_coq, counts_text, faults_text, numbered, verdict_text
from certify.claims.verdicts import PART, PROVED, REFUTED, WHOLE

INTRODUCTION = """\
This page lists what fails in a transcription of Hua Wei, *Convergence Analysis of Generalized Primal-Dual
Interior-Point Algorithms for Linear Optimization*, Master's thesis, University of Waterloo, 2002. We have not seen the
original, so compare an entry with it before you quote the entry against the thesis. The main result, Theorem 3.3, is
{main}."""

GUIDE = """\
A verdict is on the whole statement beside it, unless it names a part. No check stands behind a diagnosis or a
remark, and the sorting into three kinds is model-labelled. `certify claims ID` prints a claim's evidence in full, and
[the ledger's page](../using/claims.md) explains the verdicts. H stands for T². This page is the output of
`certify claims --errata`."""

COUNT = """\
The thesis has {total} numbered results. As printed: {verdicts}. The faults in those refuted: {faults}. Outside their
own entries, (D) is read as a maximisation, logarithms as natural, and λₙ as the least eigenvalue."""

SECTIONS = {
    SUBSTANCE: (
        "Failure of substance",
        "It takes [a new hypothesis](additions.md#a-bound-on-t-mends-it) to mend this. Theorem 3.3 does not need it.",
    ),
    SLIP: (
        "Slips",
        "Slips of typing, wording or arithmetic, each with a small remedy. Some may be the transcription's too.",
    ),
    TRANSCRIPTION: (
        "Likely faults of the transcription",
        "Each is one small mark, and the text has or implies the right form nearby. The original may well be right.",
    ),
}


def page() -> str:
    results = numbered()
    refuted = [claim for claim in listed() if finding(claim.id).verdict == REFUTED]
    others = [claim for claim in listed() if claim not in refuted]
    blocks = [
        "# Errata",
        _paragraph(INTRODUCTION.format(main=finding("theorem-3.3").verdict)),
        _paragraph(GUIDE),
        "## The numbered results",
        _paragraph(COUNT.format(total=len(results), verdicts=counts_text(results), faults=faults_text(results))),
        _table(results),
    ]
    for fault, (title, meaning) in SECTIONS.items():
        blocks += [f"## {title}", meaning, *(b for claim in refuted if claim.fault == fault for b in _erratum(claim))]
    in_part = [claim for claim in others if finding(claim.id).checked == PART]
    unsettled = [claim for claim in others if finding(claim.id).verdict != PROVED]
    blocks += [
        "## Checked only in part",
        _items([f"**{c.id}.** Checked: {finding(c.id).part}. *Not checked.* {c.unchecked}" for c in in_part]),
        "## Not checked",
        _items([f"**{claim.id}** ({finding(claim.id).verdict}). {claim.text}" for claim in unsettled]),
        "## Remarks",
        "Nothing checks these. Most are on the printed proofs, and none changes a verdict.",
        _items([f"**{claim.id}.** {claim.remark}" for claim in others if claim.remark]),
    ]
    return "\n\n".join(blocks) + "\n"


def _table(results: list[Claim]) -> str:
    rows = defaultdict(list)
    for claim in sorted(results, key=lambda claim: [*map(int, re.findall(r"\d+", claim.id))]):
        found = finding(claim.id)
        is_leaning = found.verdict == PROVED and cited_results(claim.id)
        checked = f"{found.checked}, with Coq" if cites_coq(found) else found.checked
        rows[found.verdict, checked, "yes" if is_leaning else ""].append(claim.id.rpartition("-")[2])
    order = sorted(rows, key=lambda row: (row[0] != PROVED, row[0] != REFUTED, row[1] == PART, *row[1:]))
    lines = [f"| {' | '.join(row)} | {len(rows[row])} | {', '.join(rows[row])} |" for row in order]
    return "\n".join(["| Verdict | Checked | Rests on a cited result | Count | Results |", "|---" * 5 + "|", *lines])


def _erratum(claim: Claim) -> list[str]:
    found = finding(claim.id)
    items = [_verdict("Statement", claim), f"**Evidence.** {found.evidence[0]}"]
    items += [f"**Not checked.** {claim.unchecked}"] * bool(claim.unchecked)
    items.append(f"**Diagnosis** (not checked). {claim.remark}")
    if claim.correction:
        title = f"Correction, {claim.corrected_by}" if claim.corrected_by else "Correction"
        items.append(_verdict(title, lookup(claim.correction)))
    if claim.see:
        items.append(_verdict(f"A different statement, {claim.see}", lookup(claim.see)))
    return [f"### {claim.id}", _items(items)]


def _verdict(title: str, claim: Claim) -> str:
    cited = cited_results(claim.id)
    leaning = f"; rests on {', '.join(cited)}, cited" if cited else ""
    found = finding(claim.id)
    verdict = found.verdict if found.checked == WHOLE and not cites_coq(found) else verdict_text(found)
    return f"**{title}** ({verdict}{leaning}). {claim.text}"


def _items(items: list[str]) -> str:
    return "\n".join(_paragraph(f"- {item}") for item in items)


def _paragraph(text: str) -> str:
    """On one line, since a formula broken before > or + would start a quotation or a list. Nor is x* emphasis."""
    return re.sub(r"(?<=[^a-z][xs])\*|(?<=‖)_", r"\\\g<0>", " ".join(text.split()))
