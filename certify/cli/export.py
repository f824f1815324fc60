"""`certify export`."""

import argparse
import shlex
from typing import Any

from certify.certificate import Certificate, load_certificate
from certify.cli.common import print_json, print_notes, printable
from certify.files import check_writable, write_atomically
from certify.progress import progress
from certify.rationals import text_below, to_text

Written = tuple[str, dict[str, Any], list[str]]  # The file's text, the keys for --json, and the lines to print.


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("certificate", metavar="CERTIFICATE", help="a certificate, which is audited first")
    formats = parser.add_mutually_exclusive_group(required=True)
    formats.add_argument("--coq", action="store_true", help="write a Coq proof that coqc checks alone")
    formats.add_argument("--vipr", action="store_true", help="write an optimum or an infeasibility in VIPR's format")
    parser.add_argument("-o", "--output", metavar="FILE", required=True, help="where it goes, such as proof.v")


def main(args: argparse.Namespace) -> int:
    check_writable(args.output, args.certificate)
    with progress("Auditing"):
        certificate = load_certificate(args.certificate)
    text, result, lines = (_coq if args.coq else _vipr)(certificate, args.output)
    write_atomically(args.output, text)
    if args.json:
        print_json({"verdict": "valid", "file": args.output} | result)
    else:
        print(*map(printable, lines), sep="\n")
        print_notes(certificate.notes)
    return 0


def _vipr(certificate: Certificate, path: str) -> Written:
    from certify.export.vipr import vipr_text

    lines = [f"Audited. The status is {certificate.status}.", f"Wrote {path}, for a checker of VIPR's format."]
    return vipr_text(certificate), {"status": certificate.status}, lines


def _coq(certificate: Certificate, path: str) -> Written:
    from certify.export.coq.names import check_coq_name
    from certify.export.coq.proof import coq_export

    export = coq_export(certificate)
    check_coq_name(path)
    result: dict[str, Any] = {"theorem": export.theorem}
    if certificate.kind == "optimum":
        result["status"], says = certificate.status, f"the program is {certificate.status}"
        if certificate.objective is not None:
            result["objective"], says = to_text(certificate.objective), "the stated objective is the optimal value"
    else:
        embedded = certificate.verdict.problem.embedding_of is not None
        says = "the method converges linearly" if certificate.kind == "basin" else "Algorithm 3.3 converges"
        if (floor := certificate.gap_lower_bound) is not None:
            result["gap_lower_bound"], says = to_text(floor), f"xᵀs ≥ {text_below(floor, 10)} at every iteration"
        result["embedded"] = embedded
        says += " on the problem's self-dual embedding" if embedded else " on the problem"
        if certificate.kind in ("jamming", "basin"):
            given = "scaling" if certificate.verdict.conclusion.scaling else "direction"
            says += f", with the certificate's formula for the {given}"
        elif certificate.kind == "box":
            says += ", for every A within the stated radius"
        elif certificate.verdict.problem.phi:
            says += ", with the Broyden update that the stated φ gives"
    lines = [f"Audited. Theorem {export.theorem} says that {says}."]
    if certificate.kind == "contraction" and certificate.verdict.conclusion.theorem_4_1:
        lines.append("It also says that Theorem 4.1 is false as printed, and true as corrected.")
    return export.text(), result, [*lines, f"Wrote {path}. To have Coq check it, run: coqc {shlex.quote(path)}"]
