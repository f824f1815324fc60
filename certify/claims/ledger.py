"""The list of claims. A decorator records the verdict that the project expects, and the check computes the verdict.

To add one, put its function in `thesis/`, under `@proved("id")` or `@refuted("id", values)`. The docstring's
first paragraph is the statement in words, and the others go by their headings:

    (none)                              a remark
    Reading:                            how the formal statement says what the words do
    Part:, Unchecked:                   what was checked and what is left, unless it is the whole
    Substance:, Slip:, Transcription:   the diagnosis of a refuted claim
    Left to Coq:                        what only the theorems in `coq=` check; if that is all, use `@proved_in_coq`
    Corrected by:, See:                 the id of a correction, or of a related claim

Name each fact that leads to the words with `p.grant(id)`. Unless it only translates notation, the claim is then checked
in part. Last, run `certify claims --errata > docs/mathematics/errata.md`.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from difflib import get_close_matches
from importlib import import_module
from inspect import cleandoc
from typing import Any, TypeVar

from certify.claims.logic.proof import Proof
from certify.claims.logic.statement import Statement
from certify.claims.sampling import Sampler, Values
from certify.claims.verdicts import (
    CITED,
    PROVED,
    REFUTED,
    UNDECIDED,
    WHOLE,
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
    "sharp_radius",
    "all_scalings",
)

# Released ids that called a different statement a correction.
FORMER_IDS = {
    "section-3.8-table-corrected": "section-3.8-conditions",
    "section-4.1-line-search-corrected": "section-4.1-optimal-end",
    "theorem-4.3-corrected": "section-4.2-polynomial-bound",
}
# The fact that stands for whatever is left to Coq.
COQ = "coq-proofs"
# The kinds of fault in a refuted statement.
SUBSTANCE, SLIP, TRANSCRIPTION = FAULTS = "substance", "slip", "transcription"

Function = TypeVar("Function", bound=Callable[..., object])


@dataclass(frozen=True)
class Claim:
    """The verdict is on `text`, or on the `part` of it that was checked. No check stands behind the other words."""

    id: str
    recorded: str
    check: Callable[[], Finding]
    topic: str
    text: str
    remark: str = ""  # Of a refuted claim: what to correct.
    fault: str = ""
    reading: str = ""  # How the formal statement says what the text does.
    part: str = ""
    unchecked: str = ""  # What is left beside that part.
    left_to_coq: str = ""  # What only its Coq theorems check.
    corrected_by: str = ""  # The id of its correction, unless that is its own with "-corrected".
    see: str = ""  # The id of a related claim that is no correction.
    coq: tuple[str, ...] = ()
    is_notation: bool = False  # Of a textbook fact: naming it leaves no step of an argument to the reader.

    @property
    def is_numbered(self) -> bool:
        """Whether it is one of the thesis's numbered results, as printed."""
        return bool(re.fullmatch(r"(theorem|lemma|corollary|proposition|fact)-\d+\.\d+", self.id))

    @property
    def correction(self) -> str | None:
        return corrected if (corrected := self.corrected_by or f"{self.id}-corrected") in all_claims() else None


_HEADINGS = "reading", "part", "unchecked", "left_to_coq", "corrected_by", "see"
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
    if not isinstance(claim_id, str):
        raise InputError(f"{claim_id!a} is not a claim's id")
    claim_id = FORMER_IDS.get(claim_id, claim_id)
    if claim_id not in all_claims():
        number = re.search(r"\d+\.\d+", claim_id)
        near = [other for other in _claims if number and other.endswith(f"-{number[0]}")]
        near = near or get_close_matches(claim_id.lower(), _claims, n=3)
        advice = f"did you mean {', '.join(dict.fromkeys(near))}?" if near else "`certify claims` lists them"
        raise InputError(f"no claim has the id {claim_id[:60]!a}: {advice}")
    return _claims[claim_id]


def finding(claim_id: str) -> Finding:
    """Each check runs once."""
    claim = lookup(claim_id)
    if claim.id not in _findings:
        _findings[claim.id] = _in_progress
        try:
            found = settle(lambda: _citing(claim.check(), COQ if claim.left_to_coq else ""), finding)
            _findings[claim.id] = replace(found, part=claim.part or _unnamed_part(found))
        finally:
            if _findings[claim.id] is _in_progress:
                del _findings[claim.id]
    return _findings[claim.id]


def _unnamed_part(found: Finding) -> str:
    """A claim that leans on words is never checked whole, even if its docstring forgets to say so."""
    in_words = [s for s in found._granted if finding(s).checked != WHOLE and not lookup(s).is_notation]
    return f"all but the use of {', '.join(in_words)}" if in_words else ""


def _record(claim_id: str, function: Function, recorded: str, check: Callable[[], Finding], **more: Any) -> Function:
    """The docstring's first paragraph is the text. Any other is a remark, or is headed by the name of its field."""
    if claim_id in _claims:
        raise ValueError(f"two claims have the id {claim_id}")
    text, *paragraphs = (" ".join(words.split()) for words in cleandoc(function.__doc__ or "").split("\n\n"))
    for paragraph in paragraphs:
        heading, _, words = paragraph.partition(": ")
        if (name := heading.lower().replace(" ", "_")) in FAULTS:
            more |= {"fault": name, "remark": words}
        else:
            more |= {name: words} if name in _HEADINGS else {"remark": paragraph}
    more["coq"] = tuple(more.get("coq", "").split())
    _claims[claim_id] = Claim(claim_id, recorded, check, function.__module__.rpartition(".")[2], text, **more)
    return function


def _citing(found: Finding, cited_id: str) -> Finding:
    if not cited_id:
        return found
    return replace(found, sources=(*found.sources, cited_id), _granted=(*found._granted, cited_id))


def proved(
    claim_id: str,
    sampler: Sampler | None = None,
    *,
    data: Callable[[], Values] | None = None,
    coq: str = "",
    citing: str = "",
) -> Callable[[Script], Script]:
    """A claim whose function states and proves it. Its text, but not its formal statement, may need a cited result."""

    def record(script: Script) -> Script:
        def check() -> Finding:
            return _citing(try_proof(script, finding, sampler, data() if data else None), citing)

        return _record(claim_id, script, PROVED, check, coq=coq)

    return record


def refuted(claim_id: str, counterexample: Callable[[], Values]) -> Callable[[Script], Script]:
    """A claim whose function states it, with values at which it fails."""
    return lambda script: _record(
        claim_id, script, REFUTED, lambda: try_counterexample(script, finding, counterexample())
    )


def computed(claim_id: str, recorded: str, coq: str = "") -> Callable[[Callable[[], Finding]], Callable[[], Finding]]:
    """A claim about particular numbers, which its function settles in exact or ball arithmetic."""

    def record(function: Callable[[], Finding]) -> Callable[[], Finding]:
        def check() -> Finding:
            found = function()
            for source in found.sources:
                premise(finding, source)
            return replace(found, _granted=found.sources)

        return _record(claim_id, function, recorded, check, coq=coq)

    return record


def proved_in_coq(claim_id: str, coq: str) -> Callable[[Callable[[], None]], Callable[[], None]]:
    """A claim of which nothing is checked here."""
    found = Finding(PROVED, (f"Proved in Coq as {', '.join(coq.split())}. Nothing was checked in this run.",))
    return lambda function: _record(claim_id, function, PROVED, lambda: found, coq=coq, left_to_coq="The whole proof.")


def contradicted_by(source: str) -> Finding:
    """The finding on a claim of which `source` is the denial."""
    premise(finding, source)
    return Finding(REFUTED, (f"Counterexample ({source}): {lookup(source).text}",), (source,))


def cited(claim_id: str, where: str) -> Callable[[Callable[[], None]], Callable[[], None]]:
    """A result from the literature. A proof may use it only as a textbook fact that cites it."""
    found = Finding(CITED, (f"Not checked here. {where}",))
    return lambda function: _record(claim_id, function, CITED, lambda: found)


def textbook(
    fact_id: str, *, in_words: bool = False, is_notation: bool = False, citing: str = "", witness: str = ""
) -> Callable[[Callable[[Proof], None]], Callable[[Proof], None]]:
    """A fact that proofs may use unproved. One `in_words` has no formal statement, and can only be granted.

    `citing` is the thesis's name for it. What it concludes of the variable `witness` holds for some value.
    """

    def record(script: Callable[[Proof], None]) -> Callable[[Proof], None]:
        def check() -> Finding:
            stated = () if in_words else written(script, finding).implications
            statement = Statement(tuple(i._replace(witness=witness) if witness in i.variables() else i for i in stated))
            found = Finding(CITED, ("A textbook fact, taken on trust.",), (), statement, _is_textbook=True)
            return replace(found, sources=tuple(citing.split()))

        return _record(fact_id, script, CITED, check, is_notation=is_notation)

    return record
