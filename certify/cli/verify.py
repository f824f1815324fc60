"""`certify verify`."""

import argparse

from certify.cli.common import number, print_json, print_notes, printable
from certify.cli.reading import add_conventions, load_problem
from certify.deadline import DEFAULT_SECONDS
from certify.errors import InputError
from certify.files import check_writable
from certify.formats.solutions.layouts import SOLVERS
from certify.provers.verification import DEFAULT_TOLERANCE, Verification, verify_solution
from certify.rationals import to_text
from certify.wording import shown

WORDS = ("verdict", "claim", "status", "reason", "violated", "duals", "duals_reason")
FIGURES = ("largest_violation", "objective", "objective_error", "optimum")


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("problem", metavar="PROBLEM", help="the problem file that the solver was given")
    add("solution", metavar="SOLUTION", help=f"as written by {SOLVERS}")
    add("--duals", action="store_true", help="the duals must be right too (default: they are only reported on)")
    add("--tolerance", type=number, default=DEFAULT_TOLERANCE, metavar="T", help="relative above 1 (default: 1e-6)")
    add("-o", "--output", metavar="FILE", help="also write the certificate of the true optimum")
    add("--time-limit", type=float, default=DEFAULT_SECONDS, metavar="SECONDS", help="(default: %(default)s)")
    add_conventions(parser)


def main(args: argparse.Namespace) -> int:
    if args.problem == args.solution == "-":
        raise InputError("only one of the two files can be standard input")
    if args.output is not None:
        check_writable(args.output, args.problem, args.solution)
    problem = load_problem(args)
    found = verify_solution(problem, args.solution, tolerance=args.tolerance, duals=args.duals)
    if args.output is not None:
        found.certificate.save(args.output)
    if args.json:
        words = {name: getattr(found, name) for name in WORDS}
        figures = {name: None if (value := getattr(found, name)) is None else to_text(value) for name in FIGURES}
        remarks = [note for note in problem.notes if note not in problem.choices]
        notes = [*found.certificate.notes, *remarks, *found.notes]
        print_json(words | figures | {"tolerance": to_text(args.tolerance), "certificate": args.output, "notes": notes})
    else:
        print_figures(found)
        print_notes([*found.certificate.notes, *found.notes])
        if found.duals == "refuted" and found.verdict == "proved":
            print("Note: the duals are WRONG, which only --duals counts against the answer")
        print(f"{found.verdict.upper()}. {printable(found.reason)}")
        if args.output is not None:
            print(f"Wrote the certificate of the program's status to {printable(args.output)}")
    return 0 if found.verdict == "proved" else 1


def print_figures(found: Verification) -> None:
    print(f"The answer's claim:  {found.claim}\nCertified status:    {found.status}")
    where = f", in {printable(found.violated)}" if found.violated else ""
    for label, value, remark in (
        ("Certified optimum:", found.optimum, ""),
        ("Point's objective:", found.objective, ""),
        ("Objective error:", found.objective_error, ""),
        ("Largest violation:", found.largest_violation, where),
    ):
        if value is not None:
            print(f"{label:21}{shown(value, 22, 15)}{remark}")
    if found.duals is not None:
        print(f"{'Duals:':21}{'right' if found.duals == 'proved' else 'wrong'}. {printable(found.duals_reason)}")
    elif found.duals_reason:
        print(f"{'Duals:':21}not judged")
    print(
        "\nThis rests on an audited certificate of the status, certify's readers, and exact arithmetic on the answer."
    )
