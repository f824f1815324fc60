"""Auditing files from a command line. No mathematics is here."""

import json
import os
import signal
import sys
from collections.abc import Callable
from typing import Any

from . import audit_bytes, read_bytes
from .errors import Invalid
from .log import Verdict

Outcome = dict[str, Any]
EXIT_CODES = {"valid": 0, "invalid": 1, "unreadable": 2}


def judge(path: str, audit: Callable[[bytes], Verdict] = audit_bytes) -> Outcome:
    try:
        verdict = audit(read_bytes(path))
    except OSError as error:
        return {"file": path, "verdict": "unreadable", "reason": error.strerror}
    except Invalid as error:
        return {"file": path, "verdict": "invalid", "check": error.check, "reason": str(error)}
    found = {"kind": verdict.kind, "statement": verdict.statement, "trusted": verdict.trusted}
    return {"file": path, "verdict": "valid", **found}


def judge_all(judge_one: Callable[[str], Outcome], paths: list[str]) -> list[Outcome]:
    """The outcomes in order, on all the cores."""
    workers = min(len(paths), os.cpu_count() or 1)
    if workers == 1:
        return [judge_one(path) for path in paths]
    from concurrent.futures import ProcessPoolExecutor

    # Ctrl-C then ends a worker at once, without a traceback of its own.
    with ProcessPoolExecutor(workers, initializer=signal.signal, initargs=(signal.SIGINT, signal.SIG_DFL)) as pool:
        return list(pool.map(judge_one, paths))


def show(outcomes: list[Outcome], as_json: bool) -> int:
    """Print the outcomes, and give the exit code: 0 only if every file is valid."""
    code = max(EXIT_CODES[outcome["verdict"]] for outcome in outcomes)
    if as_json:
        print(json.dumps({"verdict": "invalid" if code else "valid", "files": outcomes}, indent=2))
    for outcome in outcomes:
        if outcome["verdict"] == "unreadable":
            print(f"certify: error: cannot read {outcome['file']}: {outcome['reason']}", file=sys.stderr)
        elif as_json:
            continue
        elif outcome["verdict"] == "invalid":
            print(f"{outcome['file']}: INVALID\n  {outcome['reason']}")
        else:
            print(f"{outcome['file']}: VALID\nProved:", *outcome["statement"], sep="\n  ")
            print("Trusted:", *outcome["trusted"], sep="\n  ")
    return code
