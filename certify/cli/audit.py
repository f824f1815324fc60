"""`certify audit`."""

import argparse
import sys
from collections.abc import Callable
from contextlib import redirect_stdout
from functools import partial
from typing import TYPE_CHECKING, Any

from certify.audit import Invalid, Verdict, audit_bytes
from certify.audit.command import judge, judge_all, show
from certify.cli.common import load_direction, load_scaling, printable
from certify.cli.reading import add_conventions, load_problem, refuse_conventions
from certify.errors import InputError
from certify.progress import progress

if TYPE_CHECKING:
    from certify.problem import Problem


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="a certificate; several are audited on all the cores")
    parser.add_argument("--problem", metavar="PROBLEM", help="also require each to be about this problem file")
    parser.add_argument("--scaling", metavar="FILE.py:FUNCTION", help="and to be about this scaling, which is run")
    parser.add_argument("--direction", metavar="FILE.py:FUNCTION", help="or about this whole iteration, which is run")
    add_conventions(parser)


def main(args: argparse.Namespace) -> int:
    if args.problem is None:
        refuse_conventions(args)
    problem = None if args.problem is None else load_problem(args)
    audit = audit_bytes if problem is None else partial(audit_about, problem)
    if args.scaling is not None and args.direction is not None:
        raise InputError("a certificate is about a scaling or about a direction: give one of the two")
    if args.scaling is not None or args.direction is not None:
        # Whatever a user's function prints must not end up inside the JSON.
        with redirect_stdout(sys.stderr):
            if args.direction is None:
                audit = partial(audit_with_function, "scaling", load_scaling(args.scaling), audit)
            else:
                audit = partial(audit_with_function, "direction", load_direction(args.direction), audit)
            outcomes = [judge(path, audit) for path in args.files]
    elif len(args.files) > 1:
        # The bar's thread must not be running when the workers fork.
        outcomes = judge_all(partial(judge, audit=audit), args.files)
    else:
        with progress("Auditing"):
            outcomes = [judge(args.files[0], audit)]
    return show(outcomes, args.json, notes=problem.notes if problem else ())


def audit_with_function(noun: str, function: Any, audit: Callable[[bytes], Verdict], data: bytes) -> Verdict:
    from certify.provers.following import difference

    verdict = audit(data)
    if reason := difference(verdict, function, is_direction=noun == "direction"):
        raise Invalid(noun, f"the certificate is not about this {noun}: {printable(reason)}")
    verdict.statement.append(f"The {noun} given traces to that formula, and agrees with it on the run.")
    verdict.trusted.append(f"For the comparison with the {noun} only: certify's tracer.")
    return verdict


def audit_about(problem: "Problem", data: bytes) -> Verdict:
    from certify.matching import difference

    verdict = audit_bytes(data)
    if part := difference(verdict, problem):
        raise Invalid("problem", f"the certificate is about another problem: they differ in {part}")
    verdict.statement.append("These are the data of the problem file given.")
    verdict.trusted.append("For the comparison with the problem file only: certify's readers.")
    return verdict
