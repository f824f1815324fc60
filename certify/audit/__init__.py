"""The auditor: all that must be believed, beside the general theorems that each verdict names.

It uses the standard library alone and shares no code with the prover. It trusts nothing that a certificate says.
docs/mathematics/certificate-format.md is its specification. Read the modules in this order:

    errors, log, reading         verdicts, and the file's syntax
    exact, intervals, algebra    three kinds of arithmetic
    problem                      the data, the embedding, the first scaling
    ray, contraction, optimum    one for each kind of certificate, as are box, convergence, jamming and basin
    conditions, recurrence       the two arguments that `contraction` may rest on
    identities                   what holds in every dimension
    ratios                       the arithmetic of `optimum`
    forms, orders, matrices      the arithmetic of `jamming` and `basin`
    formula, method              a user's method, and its rerun
    memory, words                for `jamming`, where a scaling reads the previous one
    digest                       a name for the data, on which no verdict rests
"""

import decimal
import os
from typing import Any

from .errors import Invalid
from .log import Log, Verdict
from .reading import FORMATS, MAX_BYTES, parse_json, read, text

__all__ = ["Invalid", "Verdict", "audit_bytes", "read_bytes"]

FIRST_KINDS = ("contraction", "ray", "optimum")
SECOND_KINDS = (*FIRST_KINDS, "jamming", "box", "convergence")
KINDS = (*SECOND_KINDS, "basin")
NEW_KEYS = {"notes?", "phi?"}  # Of the problem.


def audit_bytes(data: bytes) -> Verdict:
    """What the certificate proves. Raises Invalid at the first check that fails."""
    certificate, log = _read_certificate(data), Log()
    try:
        problem = _module(certificate.kind).audit(certificate, log)
    except decimal.Overflow:
        raise Invalid("limit", "an interval grew too large") from None
    if notes := tuple(certificate.problem.notes or ()):
        log.statement.append("The certificate carries notes on how its problem was read. They are unverified labels.")
    found = log.statement, log.checks, log.trusted, notes, tuple(log.citations)
    return Verdict(certificate.kind, problem, certificate.witness, certificate.conclusion, *found)


def _read_certificate(data: bytes) -> Any:
    raw = parse_json(data)
    if not isinstance(raw, dict) or raw.get("format") not in FORMATS:
        raise Invalid("format", f'this is not a certificate with a "format" from "{FORMATS[0]}" to "{FORMATS[-1]}"')
    version, kind = 1 + FORMATS.index(raw["format"]), raw.get("kind")
    kinds = (FIRST_KINDS, SECOND_KINDS, KINDS)[version - 1]
    if not isinstance(kind, str) or kind not in kinds:
        raise Invalid("format", f"in version {version}, the kind must be one of: {', '.join(kinds)}")
    schema = {"format": text, "kind": text, "problem": {}, **_module(kind).SCHEMA}
    problem = schema["problem"] | {"notes?": [text]}
    schema["problem"] = problem | (dict.fromkeys(problem.keys() & NEW_KEYS, _absent) if version == 1 else {})
    return read(schema, raw, version)


def _module(kind: str) -> Any:
    """Only the kind at hand is loaded, as loading them all would take longer than a small audit."""
    module: Any
    if kind == "contraction":
        from . import contraction as module
    elif kind == "ray":
        from . import ray as module
    elif kind == "optimum":
        from . import optimum as module
    elif kind == "jamming":
        from . import jamming as module
    elif kind == "basin":
        from . import basin as module
    elif kind == "box":
        from . import box as module
    else:
        from . import convergence as module
    return module


def _absent(value: Any) -> str:
    return "absent in version 1"


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    """The file, or enough of it to show that it is too large."""
    with open(path, "rb") as file:
        return file.read(MAX_BYTES + 1)
