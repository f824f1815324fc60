"""Auditing files from a command line. No mathematics is here."""

import json
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from . import audit_bytes, read_bytes
from .digest import digests
from .errors import Invalid
from .log import Verdict
from .process import start_worker

Outcome = dict[str, Any]
MAX_WORKERS = 61  # Windows allows no more.
EXIT_CODES = {"valid": 0, "invalid": 1, "unreadable": 2, "undecided": 3}


def judge(path: str, audit: Callable[[bytes], Verdict] = audit_bytes) -> Outcome:
    try:
        verdict = audit(read_bytes(path))
        sha256 = digests(verdict)
    except OSError as error:
        return {"file": path, "verdict": "unreadable", "reason": error.strerror}
    except MemoryError:
        return {"file": path, "verdict": "undecided", "reason": "the memory ran out"}
    except Invalid as error:
        return {"file": path, "verdict": "invalid", "check": error.check, "reason": str(error)}
    found: Outcome = {"kind": verdict.kind, "statement": verdict.statement, "trusted": verdict.trusted}
    found |= {"sha256": sha256, "notes": list(verdict.notes)}
    return {"file": path, "verdict": "valid", **found}


def judge_all(judge_one: Callable[[str], Outcome], paths: list[str]) -> list[Outcome]:
    """The outcomes in order, on all the cores."""
    workers = min(len(paths), os.cpu_count() or 1, MAX_WORKERS)
    if workers == 1:
        return [judge_one(path) for path in paths]
    from concurrent.futures import BrokenExecutor, ProcessPoolExecutor

    outcomes: list[Outcome] = []
    with ProcessPoolExecutor(workers, initializer=start_worker) as pool, suppress(BrokenExecutor):
        for outcome in pool.map(judge_one, paths):
            outcomes.append(outcome)
    lost = {"verdict": "undecided", "reason": "a worker process was killed, perhaps for lack of memory"}
    return outcomes + [{"file": path, **lost} for path in paths[len(outcomes) :]]


def _safe(text: str) -> str:
    """A line break or an escape in a name could otherwise print a verdict of its own."""
    return text if text.isprintable() else ascii(text)


def show(outcomes: list[Outcome], as_json: bool, **more: Any) -> int:
    """Print the outcomes, and give the exit code: 0 only if every file is valid."""
    code = max(EXIT_CODES[outcome["verdict"]] for outcome in outcomes)
    if as_json:
        print(json.dumps({"verdict": "invalid" if code else "valid", "files": outcomes, **more}, indent=2))
    for outcome in outcomes:
        name = _safe(outcome["file"])
        if outcome["verdict"] == "unreadable":
            print(f"certify: error: cannot read {name}: {outcome['reason']}", file=sys.stderr)
        elif as_json:
            continue
        elif outcome["verdict"] != "valid":
            print(f"{name}: {outcome['verdict'].upper()}\n  {outcome['reason']}")
        else:
            print(f"{name}: VALID\nProved:", *outcome["statement"], sep="\n  ")
            for part, digest in outcome["sha256"].items():
                print(f"SHA-256 of the {part}: {digest}")
            for note in outcome["notes"]:
                print(f"Note in the file, not checked: {_safe(note)}")
            print("Trusted:", *outcome["trusted"], sep="\n  ")
    return code
