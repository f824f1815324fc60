"""Arguments and output that several commands share."""

import argparse
import json
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from certify.errors import InputError
from certify.errors import printable as printable


def print_json(result: dict[str, Any]) -> None:
    print(json.dumps(result, indent=2, allow_nan=False))


def print_notes(notes: Sequence[str]) -> None:
    """The reader's choices, to stand beside a verdict."""
    for note in notes:
        print(f"Note: {printable(note)}")


def number(text: str) -> Fraction:
    """An argparse type for an exact number."""
    from certify.rationals import parse

    try:
        return parse(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def scaling_file(scaling: str | None) -> str | None:
    """The FILE of FILE.py:function, or None for a built-in scaling's name."""
    if scaling is None or not (":" in scaling or scaling.endswith(".py")):
        return None
    return scaling.rpartition(":")[0] or scaling


def load_scaling(scaling: str | None) -> Any:
    """A name as it is, and otherwise the user's function, for which their file is run."""
    if scaling is None or scaling_file(scaling) is None:
        return scaling
    from certify.runs.user_scaling import load_function

    return load_function(scaling)


def add_direction(parser: argparse.ArgumentParser, *, steps: bool = True) -> None:
    words = "a whole iteration of your own: a function of (x, s, newton) that returns (d_x, d_s)"
    parser.add_argument("--direction", metavar="FILE.py:FUNCTION", help=words)
    if steps:
        parser.add_argument("--separate-steps", action="store_true", help="with --direction: x and s each have a step")


def load_direction(reference: str | None) -> Any:
    """The user's function, for which their file is run. `scaling_file` gives that file's name."""
    if reference is None:
        return None
    from certify.runs.user_scaling import load_function

    return load_function(reference, "direction")


def add_output(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--output", metavar="FILE", help="where the certificate goes (default: PROBLEM.COMMAND.certificate.json)"
    )


def certificate_path(args: argparse.Namespace, *other_inputs: str | None) -> str:
    """Where this command's certificate goes, checked before the work starts."""
    from certify.files import check_writable
    from certify.formats.decoding import stem_and_ending

    stem = "thesis" if args.problem is None else stem_and_ending(args.problem)[0]
    path = f"{stem}.{args.command}.certificate.json" if args.output is None else str(args.output)
    check_writable(path, args.problem, *other_inputs)
    return path
