"""`certify nonconvergence`."""

import argparse
import sys
from collections.abc import Sequence
from contextlib import redirect_stdout

from certify.arithmetic import NAMES
from certify.certificate import Certificate, Converges, Step
from certify.cli.common import (
    add_direction,
    add_output,
    certificate_path,
    load_direction,
    load_scaling,
    number,
    print_json,
    print_notes,
    printable,
    scaling_file,
)
from certify.cli.reading import add_problem, load_problem
from certify.provers.nonconvergence import ROUTES, OnlyIllustrated, prove_nonconvergence
from certify.rationals import to_text
from certify.wording import aligned

LONGEST_FORMULA = 12
OPTIONS = ("route", "step_fraction", "digits", "arithmetic", "max_precision", "phi", "radius", "separate_steps")


def configure(parser: argparse.ArgumentParser) -> None:
    add_problem(parser)
    add = parser.add_argument
    add(
        "--step-fraction",
        type=number,
        metavar="Q",
        help="the share of the longest step (default: the file's, or 0.999)",
    )
    add("--route", choices=ROUTES, help="contraction encloses the limit; ray covers every step rule (default: either)")
    add("--digits", type=int, metavar="N", help="narrow the limits of the gap, x and s to N digits")
    add("--arithmetic", choices=NAMES, default="ball", help="of the rerun; float never certifies (default: ball)")
    add("--precision", type=int, metavar="BITS", help="to start with (default: 128)")
    add("--max-precision", type=int, metavar="BITS", help="at which an undecided comparison ends the search")
    add("--scaling", metavar="NAME", help="in place of update (3.9): dfp, broyden, diagonal, or FILE.py:function")
    add_direction(parser)
    add("--phi", type=number, metavar="Q", help="the member of the Broyden class, as for run (default: 0.5)")
    add("--radius", type=number, metavar="R", help="cover every A whose entries are each within the share R of these")
    add_output(parser)


def main(args: argparse.Namespace) -> int:
    path = certificate_path(args, scaling_file(args.scaling), scaling_file(args.direction))
    problem, verdict = load_problem(args), "proved"
    try:
        # Whatever a user's scaling prints must not end up inside the JSON.
        with redirect_stdout(sys.stderr):
            certificate = prove_nonconvergence(
                problem,
                precision=min(128, args.max_precision or 128) if args.precision is None else args.precision,
                scaling=load_scaling(args.scaling),
                direction=load_direction(args.direction),
                **{name: getattr(args, name) for name in OPTIONS},
            )
    except Converges as refutation:
        certificate, verdict = refutation.certificate, "refuted"
    except OnlyIllustrated as run:
        if run.steps and not args.json:
            print_chain(run.steps)
        raise
    certificate.save(path)

    subject, *findings = certificate.verdict.statement
    if args.json:
        result = {"verdict": verdict, "route": certificate.kind, "embedded": problem.embedded, "certificate": path}
        floor = certificate.gap_lower_bound
        bounds = {"gap_lower_bound": None if floor is None else to_text(floor)}
        limit = {"gap_limit": list(map(to_text, certificate.gap_limit))} if certificate.gap_limit else {}
        if factor := getattr(certificate.verdict.conclusion, "gap_factor", None):
            bounds["gap_factor"] = to_text(factor)
        words = {"statement": [subject, *findings], "notes": problem.notes}
        print_json(result | bounds | limit | words | {"steps": [step._asdict() for step in certificate.steps]})
    else:
        print(f"{subject}\nRoute: {certificate.kind}\n")
        print_chain(certificate.steps)
        print()
        if certificate.kind in ("jamming", "basin"):
            print_formula(certificate)
        print_notes(certificate.notes)
        print(f"{verdict.upper()} and audited.", end=" ")
        print(*(findings[:1] if certificate.kind in ROUTES and not args.scaling else findings), sep="\n")
        print(f"Wrote the certificate to {printable(path)}")
    return 0 if verdict == "proved" else Converges.exit_code


def print_formula(certificate: Certificate) -> None:
    from certify.tracing.formula import Method
    from certify.tracing.notation import statements

    verdict = certificate.verdict
    first, later = (statements(part, verdict.problem.A.width) for part in Method.stated_in(verdict.conclusion).formulas)
    for when, lines in [("", later)] if first == later else [(" at the first call", first), (" after that", later)]:
        shown = lines if len(lines) <= LONGEST_FORMULA else [f"{len(lines)} lines, which `certify report` shows"]
        print(f"The traced formula{when}:", *shown, sep="\n  ")
    print()


def print_chain(steps: Sequence[Step]) -> None:
    rows = [step if step.rests_on else step[:3] for step in steps]
    print(*aligned([("Step", "Verdict", "Figures and margin", "Rests on"), *rows]), sep="\n")
