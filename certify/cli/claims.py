"""`certify claims`: the verdict on each statement of the thesis."""

import argparse
import sys
from collections import Counter
from textwrap import TextWrapper
from typing import Any

from certify.claims import errata, ledger
from certify.claims.verdicts import PROVED, REFUTED, TESTED, UNDECIDED
from certify.cli.common import print_json
from certify.errors import InputError, InvalidCertificate, Undecided
from certify.progress import progress

STYLES = {PROVED: "green", REFUTED: "red", UNDECIDED: "yellow"}
WRAPPER = TextWrapper(120, "  ", "      ", break_on_hyphens=False)

Entry = dict[str, Any]


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("ids", nargs="*", metavar="ID", help="show these claims with their evidence, as in theorem-4.1")
    parser.add_argument("--errata", action="store_true", help="print the errata page, in Markdown")


def main(args: argparse.Namespace) -> int:
    if args.errata and (args.ids or args.json):
        raise InputError("--errata prints the whole page: it takes no ID and no --json")
    claims = [ledger.lookup(claim_id) for claim_id in dict.fromkeys(args.ids)] or ledger.listed()
    with progress("Checking the claims"):
        entries = [_entry(claim) for claim in claims]
    surprises = [entry for entry in entries if entry["verdict"] != entry["recorded"]]
    if args.json:
        verdicts = {entry["verdict"] for entry in entries}
        verdict = REFUTED if REFUTED in verdicts else PROVED if verdicts == {PROVED} else UNDECIDED
        print_json({"verdict": verdict, "as_recorded": not surprises, "claims": entries})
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


def _entry(claim: ledger.Claim) -> Entry:
    found, facts = ledger.finding(claim.id), ledger.textbook_facts(claim.id)
    corrected = f"{claim.id}-corrected"
    return {
        "id": claim.id,
        "verdict": found.verdict,
        "recorded": claim.recorded,
        "statement": claim.text,
        "remark": claim.remark,
        "formal_statement": found.statement,
        "reading": claim.reading,
        "evidence": found.evidence,
        "depends_on": [source for source in found.sources if source not in facts],
        "textbook_facts": {fact: ledger.lookup(fact).text for fact in facts},
        "coq": claim.coq,
        "correction": corrected if corrected in ledger.all_claims() else None,
    }


def _print_ledger(entries: list[Entry]) -> None:
    rows = [("claim", "verdict", "statement"), *((e["id"], e["verdict"], e["statement"]) for e in entries)]
    id_width, verdict_width = (max(len(row[column]) for row in rows) for column in (0, 1))
    cells = [
        (f"{name:{id_width}}  ", verdict, f"{' ' * (verdict_width - len(verdict))}  {text}")
        for name, verdict, text in rows
    ]
    if sys.stdout.isatty():
        _print_to_fit(cells)
    else:
        print(*map("".join, cells), sep="\n")
    counts = Counter(entry["verdict"] for entry in entries).most_common()
    print(f"\n{len(entries)} claims: {', '.join(f'{count} {verdict}' for verdict, count in counts)}.")
    print("`certify claims ID` shows one in full, with its evidence.")


def _print_to_fit(rows: list[tuple[str, str, str]]) -> None:
    """One line a claim, with its verdict in colour."""
    from rich.console import Console
    from rich.text import Text

    console = Console()
    console.width = max(console.width, 60)
    for name, verdict, statement in rows:
        line = Text.assemble(name, (verdict, STYLES.get(verdict, "")), statement)
        console.print(line, no_wrap=True, overflow="ellipsis")


def _print_details(entries: list[Entry]) -> None:
    for number, entry in enumerate(entries):
        coq = ", ".join(entry["coq"]) or "No Coq theorem stands behind this claim."
        sections = {
            "Statement": [entry["statement"]],
            "Remark": [entry["remark"]] if entry["remark"] else [],
            "Formal statement": entry["formal_statement"],
            "Reading": [entry["reading"]] if entry["reading"] else [],
            "Evidence": entry["evidence"],
            "Depends on": [", ".join(entry["depends_on"])] if entry["depends_on"] else [],
            "Textbook facts": [f"{fact}: {text}" for fact, text in entry["textbook_facts"].items()],
            "Coq": [coq],
            "Correction": [entry["correction"]] if entry["correction"] else [],
        }
        print("\n" * bool(number) + f"{entry['id']}: {entry['verdict']}")
        for title, lines in sections.items():
            if lines:
                print(f"\n{title}", *map(WRAPPER.fill, lines), sep="\n")
