"""The problem file of a command, and the options for reading it."""

import argparse
import sys
import warnings
from typing import TYPE_CHECKING

import certify
from certify.errors import InputError, ReadingWarning

if TYPE_CHECKING:
    from certify.problem import Problem

# `read_problem` checks their values, so that a command with no file need not import it.
_CONVENTIONS = {
    "constant": ("{negated,as-written}", "how the objective's right-hand side gives its constant term"),
    "infinity": ("SIZE", "the size from which a bound is infinite, or `never` (default: stand-ins such as 1e30)"),
    "negative_upper": ("{keep,free}", "what a negative upper bound alone does to the lower bound 0"),
    "objective_row": ("NAME", "the N row that is the objective (default: the first)"),
    "rhs_set": ("NAME", "the RHS set to read, or `all` (default: the first)"),
    "ranges_set": ("NAME", "the same for RANGES"),
    "bounds_set": ("NAME", "the same for BOUNDS"),
    "written_by": ("TOOL", "whose conventions to follow, such as glpk, or `unknown` (default: what the file shows)"),
}


def add_problem(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "problem",
        nargs="?",
        metavar="PROBLEM",
        help="an MPS, LP, TOML or JSON file, or - (default: the thesis's example)",
    )
    add_conventions(parser)


def add_conventions(parser: argparse.ArgumentParser) -> None:
    """The options that say how a problem file is read."""
    group = parser.add_argument_group("reading the problem file")
    sense = group.add_mutually_exclusive_group()
    for verb in ("maximise", "minimise"):
        spellings, words = (f"--{verb}", f"--{verb[:-2]}ze"), f"{verb} the objective, whatever the file says"
        sense.add_argument(*spellings, dest="maximise", action="store_const", const=verb == "maximise", help=words)
    group.add_argument("--relax", action="store_true", help="drop integrality: the result is about the relaxation")
    for key, (metavar, words) in _CONVENTIONS.items():
        group.add_argument(f"--{key.replace('_', '-')}", metavar=metavar, help=words)


def refuse_conventions(args: argparse.Namespace) -> None:
    """For a command that was given no problem file."""
    given = [f"--{key.replace('_', '-')}" for key in _CONVENTIONS if getattr(args, key) is not None]
    given += [f"--{key}" for key in ("maximise", "relax") if getattr(args, key)]
    if given:
        raise InputError(f"{given[0]} says how to read a problem file, and none was given")


def load_problem(args: argparse.Namespace) -> "Problem":
    """The problem that the user named, with the reader's notes on standard error."""
    if args.problem is None:
        refuse_conventions(args)
        return certify.thesis_example()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ReadingWarning)
        options = {key: getattr(args, key) for key in ("maximise", "relax", *_CONVENTIONS)}
        problem = certify.read_problem(args.problem, **options)
    for note in problem.notes:
        print(f"certify: note: {note}", file=sys.stderr)
    return problem
