"""The list of claims. A decorator records the verdict that the project expects, and the check computes the verdict."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from difflib import get_close_matches
from importlib import import_module
from inspect import cleandoc
from typing import TypeVar

from certify.claims.logic.proof import Proof
from certify.claims.sampling import Sampler, Values
from certify.claims.verdicts import (
    CITED,
    PROVED,
    REFUTED,
    UNDECIDED,
    Finding,
    Script,
    premise,
    settle,
    try_counterexample,
    try_proof,
    written,
)
from certify.errors import InputError

# The modules of what proofs use, which is not listed, and those of the thesis's statements in their order.
SUPPORT = "textbook", "auxiliary"
TOPICS = (
    "duality",
    "centrality",
    "zeroth_order",
    "matrix_bounds",
    "step_bounds",
    "induction",
    "example",
    "first_order",
    "stalling",
    "second_order",
    "scaling_sets",
    "proximity",
)

Function = TypeVar("Function", bound=Callable[..., object])


@dataclass(frozen=True)
class Claim:
    """`text` is the statement in words. `remark` says what to correct, and `reading` explains the formal one."""

    id: str
    text: str
    remark: str
    reading: str
    recorded: str
    check: Callable[[], Finding]
    coq: tuple[str, ...] = ()
    topic: str = ""


_claims: dict[str, Claim] = {}
_findings: dict[str, Finding] = {}
_in_progress = Finding(UNDECIDED, ("It is part of its own proof.",))


def all_claims() -> dict[str, Claim]:
    """The listed claims, and the textbook facts and auxiliary lemmas too."""
    for topic in SUPPORT + TOPICS:
        import_module(f"certify.claims.thesis.{topic}")
    return _claims


def listed() -> list[Claim]:
    claims = all_claims().values()
    return [claim for topic in TOPICS for claim in claims if claim.topic == topic and not claim.id.startswith("aux-")]


def lookup(claim_id: str) -> Claim:
    if claim_id not in all_claims():
        number = re.search(r"\d+\.\d+", claim_id)
        near = [other for other in _claims if number and other.endswith(f"-{number[0]}")]
        near = near or get_close_matches(claim_id.lower(), _claims, n=3)
        advice = f"did you mean {', '.join(dict.fromkeys(near))}?" if near else "`certify claims` lists them"
        raise InputError(f"no claim has the id {claim_id[:60]!r}: {advice}")
    return _claims[claim_id]


def finding(claim_id: str) -> Finding:
    """Each check runs once."""
    if claim_id not in _findings:
        claim = lookup(claim_id)
        _findings[claim_id] = _in_progress
        try:
            _findings[claim_id] = settle(claim.check)
        finally:
            if _findings[claim_id] is _in_progress:
                del _findings[claim_id]
    return _findings[claim_id]


def textbook_facts(claim_id: str) -> list[str]:
    """The textbook facts under a claim, however deep."""
    sources = finding(claim_id).sources
    return sorted({f for s in sources for f in ([s] if finding(s)._is_textbook else textbook_facts(s))})


def _record(claim_id: str, function: Function, recorded: str, check: Callable[[], Finding], coq: str = "") -> Function:
    """The docstring's first paragraph is the text. The rest is the remark, up to any paragraph headed "Reading:"."""
    if claim_id in _claims:
        raise ValueError(f"two claims have the id {claim_id}")
    words, _, reading = cleandoc(function.__doc__ or "").partition("\n\nReading:")
    text, _, remark = words.partition("\n\n")
    text, remark, reading = (" ".join(part.split()) for part in (text, remark, reading))
    topic = function.__module__.rpartition(".")[2]
    _claims[claim_id] = Claim(claim_id, text, remark, reading, recorded, check, tuple(coq.split()), topic)
    return function


def proved(
    claim_id: str, sampler: Sampler | None = None, *, data: Callable[[], Values] | None = None, coq: str = ""
) -> Callable[[Script], Script]:
    """A claim whose function states and proves it."""
    return lambda script: _record(
        claim_id, script, PROVED, lambda: try_proof(script, finding, sampler, data() if data else None), coq
    )


def refuted(claim_id: str, counterexample: Callable[[], Values]) -> Callable[[Script], Script]:
    """A claim whose function states it, with values at which it fails."""
    return lambda script: _record(
        claim_id, script, REFUTED, lambda: try_counterexample(written(script, finding), counterexample())
    )


def computed(claim_id: str, recorded: str, coq: str = "") -> Callable[[Callable[[], Finding]], Callable[[], Finding]]:
    """A claim about particular numbers, which its function settles in exact or ball arithmetic."""

    def record(function: Callable[[], Finding]) -> Callable[[], Finding]:
        def check() -> Finding:
            found = function()
            for source in found.sources:
                premise(finding, source)
            return found

        return _record(claim_id, function, recorded, check, coq)

    return record


def contradicted_by(source: str) -> Finding:
    """The finding on a claim of which `source` is the denial."""
    premise(finding, source)
    return Finding(REFUTED, (f"Counterexample ({source}, proved): {lookup(source).text}",), (source,))


def cited(claim_id: str, where: str) -> Callable[[Callable[[], None]], Callable[[], None]]:
    """A result from the literature. No proof may use it."""
    found = Finding(CITED, (f"Not checked here. {where}",))
    return lambda function: _record(claim_id, function, CITED, lambda: found)


def textbook(fact_id: str, *, in_words: bool = False) -> Callable[[Callable[[Proof], None]], Callable[[Proof], None]]:
    """A fact that proofs may use unproved. One `in_words` has no formal statement, and can only be granted."""

    def record(script: Callable[[Proof], None]) -> Callable[[Proof], None]:
        def check() -> Finding:
            found = Finding(CITED, ("A textbook fact, taken on trust.",), _is_textbook=True)
            return found if in_words else replace(found, _statement=written(script, finding))

        return _record(fact_id, script, CITED, check)

    return record
