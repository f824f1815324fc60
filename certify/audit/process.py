"""How a command ends. Exit 1 says "invalid" or "refuted", so no accident may cause it. No mathematics is here."""

import argparse
import io
import json
import os
import signal
import sys
from collections.abc import Callable, Sequence
from contextlib import redirect_stdout, suppress
from typing import NoReturn

UNUSABLE, UNDECIDED, INTERRUPTED, BROKEN_PIPE = 2, 3, 130, 141


class _Forgiving(io.TextIOWrapper):
    """A message that cannot be written is lost, and changes no verdict."""

    def write(self, text: str) -> int:
        with suppress(OSError, ValueError):
            super().write(text)
        return len(text)


def prepare_process() -> None:
    """Undo what a caller may have left: closed descriptors, a broken standard error, and an ignored SIGCHLD."""
    # Otherwise the next file to be opened would become standard output or error.
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
        pass
    os.close(descriptor)
    if sys.stderr is not None:
        unbuffered = getattr(sys.stderr.buffer, "raw", sys.stderr.buffer)
        sys.stderr = _Forgiving(unbuffered, sys.stderr.encoding, write_through=True)
    if hasattr(signal, "SIGCHLD"):
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)


def prepare_streams() -> None:
    """Files and pipes get UTF-8 whatever the locale, unless PYTHONIOENCODING says otherwise. No sign can crash."""
    for name in ("stdout", "stderr"):
        if (stream := getattr(sys, name)) is None:
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            keep = stream.isatty() or os.environ.get("PYTHONIOENCODING")
            stream.reconfigure(encoding=None if keep else "utf-8", errors="backslashreplace")


def start_worker() -> None:
    """A worker of a pool ends at Ctrl-C without a traceback of its own, and does not outlive its parent."""
    from multiprocessing import parent_process
    from threading import Thread

    def end_with_parent() -> None:
        if parent := parent_process():
            parent.join()
            signal.raise_signal(signal.SIGTERM)

    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    Thread(target=end_with_parent, daemon=True).start()


class Failure(Exception):
    """A command has no result to print."""

    def __init__(self, exit_code: int, reason: str) -> None:
        super().__init__(reason)
        self.exit_code = exit_code


def wants_json(argv: Sequence[str]) -> bool:
    """Even where the arguments cannot be parsed. argparse takes any beginning of an option's name."""
    words = argv[: argv.index("--")] if "--" in argv else argv
    return any(len(word) > 2 and "--json".startswith(word) for word in words)


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.print_usage(sys.stderr)
        raise Failure(UNUSABLE, message if message.isprintable() else ascii(message)[1:-1])


def parsed(parser: Parser, argv: Sequence[str]) -> argparse.Namespace:
    """The arguments. Wrong ones, --help and --version raise SystemExit, as in argparse."""
    try:
        with redirect_stdout(held := _Held()):
            return parser.parse_args(argv)
    except Failure as failure:
        sys.exit(fail(failure, wants_json(argv)))
    except SystemExit:
        sys.exit(deliver(held.getvalue(), 0))


class _Held(io.StringIO):
    def __init__(self) -> None:
        super().__init__()
        self._is_terminal = sys.stdout.isatty()

    def isatty(self) -> bool:
        return self._is_terminal


def conclude(work: Callable[[], int], as_json: bool) -> int:
    """Do the work, then print all that it printed, and give the exit code. With `as_json` that is one object."""
    held = _Held()
    try:
        with redirect_stdout(held):
            code = work()
    except Failure as failure:
        return fail(failure, as_json, held.getvalue())
    except MemoryError:
        return fail(Failure(UNDECIDED, "the memory ran out"), as_json)
    except OSError as error:
        return fail(Failure(UNUSABLE, str(error)), as_json)
    except Exception as error:
        sys.excepthook(type(error), error, error.__traceback__)
        return fail(Failure(UNDECIDED, "certify failed, through a fault of its own"), as_json)
    return deliver(held.getvalue(), code)


def fail(failure: Failure, as_json: bool, printed: str = "") -> int:
    verdict = {1: "invalid", UNUSABLE: "error"}.get(failure.exit_code, "undecided")
    result = json.dumps({"verdict": verdict, "reason": str(failure)}, indent=2) + "\n"
    code = deliver(result if as_json else printed, failure.exit_code)
    print("certify:", *([] if failure.exit_code == INTERRUPTED else [f"{verdict}:"]), failure, file=sys.stderr)
    return code


def deliver(text: str, code: int) -> int:
    """Print the text. The exit code is no verdict's if that fails."""
    try:
        if text:
            sys.stdout.write(text)
        sys.stdout.flush()
    except OSError as error:
        # Python would otherwise fail again as it flushes on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return BROKEN_PIPE
        print(f"certify: error: cannot write the result: {error.strerror}", file=sys.stderr)
        return UNUSABLE
    return code
