"""The command line. Each command is a module here with `configure(parser)` and `main(args)`, imported when it runs."""

import argparse
import gc
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from certify import __version__
from certify.cli.common import print_json
from certify.errors import CertifyError, InputError, InvalidCertificate, Undecided

COMMANDS = {
    "nonconvergence": "prove that Algorithm 3.3 does not converge, and write the certificate",
    "audit": "check certificates, and state what each one proves",
    "identities": "check the coefficients of Theorem 4.1, as printed and as corrected",
    "table": "recompute the table of section 3.8 beside the printed one",
    "run": "run one of the thesis's algorithms, and show its iterates",
    "optimum": "certify the exact optimum, or that there is none",
    "claims": "check the thesis's statements, all or some",
    "export": "write a ray certificate as a Coq proof",
    "report": "write a certificate's proof for a reader, as HTML or LaTeX",
}

EXIT_CODES = "exit codes: 0 proved, valid or done; 1 refuted or invalid; 2 wrong usage or input; 3 undecided"
INTERRUPTED, BROKEN_PIPE = 130, 141


def _formatter(prog: str) -> argparse.HelpFormatter:
    """With no width given, argparse imports shutil and every compression module, even when it prints no help."""
    return argparse.HelpFormatter(prog, width=(os.get_terminal_size().columns or 80) - 2 if os.isatty(1) else 100)


def parse(argv: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="certify",
        formatter_class=_formatter,
        description="Machine-checked proofs about interior-point methods.",
        epilog=EXIT_CODES,
    )
    parser.add_argument("--version", action="version", version=f"certify {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    chosen = argv[0] if argv and argv[0] in COMMANDS else None
    for name in [chosen] if chosen else COMMANDS:
        summary = COMMANDS[name]
        description = f"{summary[0].upper()}{summary[1:]}."
        command = commands.add_parser(
            name, help=summary, description=description, epilog=EXIT_CODES, formatter_class=_formatter
        )
        if chosen:
            module = import_module(f"certify.cli.{name}")
            module.configure(command)
            command.add_argument("--json", action="store_true", help="print the result as one JSON object")
            command.set_defaults(main=module.main)
    if not argv:
        parser.exit(InputError.exit_code, parser.format_help())
    return parser.parse_args(argv)


def run_command(args: argparse.Namespace) -> int:
    try:
        return int(args.main(args))
    except CertifyError as error:
        verdict = {Undecided.exit_code: "undecided", InvalidCertificate.exit_code: "invalid"}.get(error.exit_code)
        if args.json and verdict:
            print_json({"verdict": verdict, "reason": str(error)})
        print(f"certify: {verdict or 'error'}: {error}", file=sys.stderr)
        return error.exit_code


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        code = run_command(parse(sys.argv[1:] if argv is None else argv))
        sys.stdout.flush()
    except KeyboardInterrupt:
        print("certify: interrupted", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:
        # Python would otherwise complain again as it flushes on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return BROKEN_PIPE
    return code


def launch() -> None:
    """Run as a process of its own."""
    # Threads do not pay on sparse or small matrices, and could change the last bits of a guess.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    # Exact numbers make many objects and few cycles, so collecting mostly wastes time, on the way out too.
    gc.set_threshold(200_000)
    code = main()
    gc.freeze()
    sys.exit(code)
