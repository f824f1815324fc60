"""The command line. Each command is a module here with `configure(parser)` and `main(args)`, imported when it runs."""

import argparse
import gc
import io
import os
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from importlib import import_module

from certify import __version__
from certify.audit.process import (
    INTERRUPTED,
    Failure,
    Parser,
    conclude,
    fail,
    parsed,
    prepare_process,
    prepare_streams,
    wants_json,
)
from certify.deadline import checked_seconds, within
from certify.errors import CertifyError, InputError, Undecided

COMMANDS = {
    "nonconvergence": "prove that Algorithm 3.3 or your own method stalls, or that it converges",
    "audit": "check certificates, and state what each one proves",
    "identities": "check the coefficients of Theorem 4.1, as printed and as corrected",
    "table": "recompute the table of section 3.8 beside the printed one",
    "run": "run one of the thesis's algorithms or your own, and show its iterates",
    "optimum": "certify the exact optimum, or that there is none",
    "verify": "judge another solver's answer against the certified optimum",
    "claims": "check the thesis's statements, all or some",
    "export": "write a certificate for another checker: Coq or VIPR",
    "report": "write a certificate's proof for a reader, as HTML or LaTeX",
}

EXIT_CODES = "exit codes: 0 proved, valid or done; 1 refuted or invalid; 2 wrong usage or input; 3 undecided"


def parse(argv: Sequence[str]) -> argparse.Namespace:
    parser = Parser("certify", description="Machine-checked proofs about interior-point methods.", epilog=EXIT_CODES)
    parser.add_argument("--version", action="version", version=f"certify {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    chosen = argv[0] if argv and argv[0] in COMMANDS else None
    for name in [chosen] if chosen else COMMANDS:
        summary = COMMANDS[name]
        description = f"{summary[0].upper()}{summary[1:]}."
        command = commands.add_parser(name, help=summary, description=description, epilog=EXIT_CODES)
        if chosen:
            module = import_module(f"certify.cli.{name}")
            module.configure(command)
            command.add_argument("--json", action="store_true", help="print the result as one JSON object")
            with suppress(argparse.ArgumentError):  # A command may have its own, with a default.
                command.add_argument("--time-limit", type=float, metavar="SECONDS", help="then it ends, undecided")
            command.set_defaults(main=module.main)
    if not argv:
        parser.exit(InputError.exit_code, parser.format_help())
    return parsed(parser, argv)


def _command(args: argparse.Namespace, stop_clock: Callable[[], None]) -> int:
    def work() -> int:
        try:
            with within(args.time_limit):
                return int(args.main(args))
        except CertifyError as error:
            raise Failure(error.exit_code, str(error)) from None
        finally:
            stop_clock()

    return conclude(work, args.json)


def _supervised(args: argparse.Namespace) -> int:
    from certify.cli.supervisor import supervise

    if isinstance(sys.stdout, io.TextIOWrapper) and (args.json or getattr(args, "csv", False)):
        # A library or a user's function may write to the descriptor itself, and would spoil the result.
        sys.stdout = io.TextIOWrapper(io.BufferedWriter(io.FileIO(os.dup(1), "w")), sys.stdout.encoding)
        os.dup2(2, 1)
    return supervise(partial(_command, args), None if args.time_limit is None else checked_seconds(args.time_limit))


def main(argv: Sequence[str] | None = None, *, supervised: bool = False) -> int:
    """The exit code. Python's own for a crash is 1, which here would say "invalid" or "refuted", so none gets out."""
    argv = sys.argv[1:] if argv is None else argv
    prepare_streams()
    try:
        args = parse(argv)
        return _supervised(args) if supervised else _command(args, lambda: None)
    except KeyboardInterrupt:
        failure = Failure(INTERRUPTED, "interrupted")
    except CertifyError as error:
        failure = Failure(error.exit_code, str(error))
    except Exception as error:  # Such as a dependency that is missing, or a fork that is refused.
        failure = Failure(Undecided.exit_code, f"certify could not start: {error!r}")
    return fail(failure, wants_json(argv))


def launch() -> None:
    """Run as a process of its own."""
    # Threads do not pay on sparse or small matrices, and could change the last bits of a guess.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    # A large problem makes millions of exact numbers and few cycles, so collecting often would waste time.
    gc.set_threshold(200_000)
    prepare_process()
    sys.exit(main(supervised=hasattr(os, "fork")))
