"""`certify claims`: the verdict on each statement of the thesis."""

import argparse
import sys
from textwrap import TextWrapper
from typing import Any

from certify.claims import errata, ledger, summary
from certify.claims.verdicts import PART, PROVED, REFUTED, TESTED, UNDECIDED
from certify.cli.common import print_json
from certify.errors import InputError, InvalidCertificate, Undecided
from certify.progress import progress
from certify.wording import aligned

STYLES = {PROVED: "green", REFUTED: "red", UNDECIDED: "yellow", PART: "yellow"}
WRAPPER = TextWrapper(120, "  ", "      ", break_on_hyphens=False)

Entry = dict[str, Any]


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("ids", nargs="*", metavar="ID", help="show these claims with their evidence, as in theorem-4.1")
    parser.add_argument("--errata", action="store_true", help="print the errata page, in Markdown")


def main(args: argparse.Namespace) -> int:
    if args.errata and (args.ids or args.json):
        raise InputError("--errata prints the whole page: it takes no ID and no --json")
    # A program that reads the whole list still finds each released id in it.
    ids = args.ids or [*(claim.id for claim in ledger.listed()), *(ledger.FORMER_IDS if args.json else ())]
    claims = {claim_id: ledger.lookup(claim_id) for claim_id in ids}
    with progress("Checking the claims"):
        entries = [_entry(claim_id, claim) for claim_id, claim in claims.items()]
    surprises = [entry for entry in entries if entry["verdict"] != entry["recorded"]]
    if args.json:
        verdicts, extents = ({entry[key] for entry in entries} for key in ("verdict", "checked"))
        verdict = REFUTED if REFUTED in verdicts else PROVED if verdicts == {PROVED} else UNDECIDED
        result = {
            "verdict": verdict,
            "checked": PART if len(extents) > 1 else extents.pop(),
            "as_recorded": not surprises,
        }
        counts = {} if args.ids else {"numbered_results": summary.counts(summary.numbered())}
        print_json(result | counts | {"claims": entries})
    elif args.errata:
        print(errata.page(), end="")
    elif args.ids:
        _print_details(entries)
    else:
        _print_ledger(entries)
    for entry in surprises:
        print(f"certify: {entry['id']} is {entry['verdict']}, and is recorded as {entry['recorded']}", file=sys.stderr)
    if any(entry["verdict"] not in (TESTED, UNDECIDED) for entry in surprises):
        return InvalidCertificate.exit_code
    return Undecided.exit_code if surprises else 0


def _entry(asked_id: str, claim: ledger.Claim) -> Entry:
    found, facts = ledger.finding(claim.id), summary.textbook_facts(claim.id)
    return {
        "id": asked_id,
        "renamed_to": claim.id if claim.id != asked_id else None,
        "verdict": found.verdict,
        "checked": found.checked,
        "checked_part": found.part or None,
        "unchecked": claim.unchecked or None,
        "left_to_coq": claim.left_to_coq or None,
        "recorded": claim.recorded,
        "statement": claim.text,
        "numbered": claim.is_numbered,
        "fault": claim.fault or None,
        "remark": claim.remark,
        "formal_statement": found.statement,
        "reading": claim.reading,
        "evidence": found.evidence,
        "depends_on": [source for source in found.sources if source not in facts],
        "cited_results": summary.cited_results(claim.id),
        "textbook_facts": {fact: ledger.lookup(fact).text for fact in facts},
        "coq": claim.coq,
        "correction": claim.correction,
        "see_also": claim.see or None,
    }


def _print_ledger(entries: list[Entry]) -> None:
    rows = [("claim", "verdict", "checked", "statement")]
    for entry in entries:
        part = f"[Only: {entry['checked_part']}.] " if entry["checked"] == PART else ""
        in_coq = "[By Coq, not rerun here.] " if entry["left_to_coq"] else ""
        rows.append((entry["id"], entry["verdict"], entry["checked"], part + in_coq + entry["statement"]))
    if sys.stdout.isatty():
        _print_to_fit(aligned(rows))
    else:
        print(*aligned(rows), sep="\n")
    results = summary.numbered()
    print(f"\n{len(entries)} claims: {summary.counts_text(ledger.listed())}.")
    print(f"The thesis's {len(results)} numbered results, as printed: {summary.counts_text(results)}.")
    print(f"The faults in those refuted: {summary.faults_text(results)}.")
    print("`certify claims ID` shows one in full, with its evidence and what it rests on.")


def _print_to_fit(lines: list[str]) -> None:
    """One line a claim, with its verdict in colour."""
    from rich.console import Console
    from rich.text import Text

    console = Console()
    console.width = max(console.width, 60)
    for line in map(Text, lines):
        for word, style in STYLES.items():
            line.highlight_regex(rf"(?<=  ){word}(?=  )", style)
        console.print(line, no_wrap=True, overflow="ellipsis")


def _print_details(entries: list[Entry]) -> None:
    for number, entry in enumerate(entries):
        fault = f"Diagnosis (not checked): {summary.FAULT_NAMES[entry['fault']]}" if entry["fault"] else ""
        cited = [f"{source}: {ledger.lookup(source).text}" for source in entry["cited_results"]]
        sections = {
            "Now called": [entry["renamed_to"]],
            "Statement": [entry["statement"]],
            "Not checked": [entry["unchecked"]],
            "Left to Coq": [entry["left_to_coq"]],
            fault or "Remark (not checked)": [entry["remark"]],
            "Formal statement": entry["formal_statement"],
            "Reading": [entry["reading"]],
            "Evidence": entry["evidence"],
            "Depends on": [", ".join(entry["depends_on"])],
            "Cited results, taken on trust": cited,
            "Textbook facts": [f"{fact}: {text}" for fact, text in entry["textbook_facts"].items()],
            "Coq": [", ".join(entry["coq"]) or "No Coq theorem stands behind this claim."],
            "Correction": [entry["correction"]],
            "A different statement": [entry["see_also"]],
        }
        print("\n" * bool(number) + f"{entry['id']}: {summary.verdict_text(ledger.finding(entry['id']))}")
        for title, lines in sections.items():
            if any(lines):
                print(f"\n{title}", *map(WRAPPER.fill, lines), sep="\n")
