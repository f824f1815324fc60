"""Counts of the verdicts, in figures and in words."""

from collections import Counter
from collections.abc import Sequence

from certify.claims.ledger import COQ, FAULTS, SLIP, SUBSTANCE, TRANSCRIPTION, Claim, finding, listed
from certify.claims.verdicts import CITED, PART, PROVED, REFUTED, Finding

FAULT_NAMES = {SUBSTANCE: "a failure of substance", SLIP: "a slip", TRANSCRIPTION: "likely the transcription's"}
_NOTES = {"in_part": "checked only in part", "in_coq": "by Coq, not rerun here"}
_EXTENTS = {PROVED: ", checked whole", REFUTED: ", with the refutation checked whole", CITED: ", not checked"}


def verdict_text(found: Finding) -> str:
    if found.checked == PART:
        return f"{found.verdict}, but checked only in part: {found.part}"
    in_coq = ", by Coq, which the ledger does not rerun" * cites_coq(found)
    return found.verdict + _EXTENTS.get(found.verdict, "") + in_coq


def cites_coq(found: Finding) -> bool:
    """Whether the verdict needs a Coq theorem."""
    return found.verdict in (PROVED, REFUTED) and COQ in found._granted


def cited_results(claim_id: str) -> list[str]:
    """The statements of the thesis that a claim rests on, however deep, and that nothing here checks."""
    return [source for source in finding(claim_id).trusted if not finding(source)._is_textbook]


def textbook_facts(claim_id: str) -> list[str]:
    return [source for source in finding(claim_id).trusted if finding(source)._is_textbook]


def counts(claims: Sequence[Claim]) -> dict[str, int]:
    found = [finding(claim.id) for claim in claims]
    verdicts = dict.fromkeys((PROVED, REFUTED, CITED), 0) | Counter(f.verdict for f in found)
    kinds = {}
    for verdict in PROVED, REFUTED:
        kinds[f"{verdict}_in_part"] = sum(f.verdict == verdict and f.checked == PART for f in found)
        kinds[f"{verdict}_in_coq"] = sum(f.verdict == verdict and cites_coq(f) for f in found)
    faults = Counter(claim.fault for claim, f in zip(claims, found, strict=True) if f.verdict == REFUTED)
    leaning = sum(f.verdict == PROVED and bool(cited_results(c.id)) for c, f in zip(claims, found, strict=True))
    return {"total": len(claims), **verdicts, **kinds, "proved_from_cited": leaning} | {f: faults[f] for f in FAULTS}


def numbered() -> list[Claim]:
    return [claim for claim in listed() if claim.is_numbered]


def counts_text(claims: Sequence[Claim]) -> str:
    verdicts, count = Counter(finding(claim.id).verdict for claim in claims), counts(claims)
    texts = []
    for verdict, number in verdicts.most_common():
        notes = [f"{some} {words}" for kind, words in _NOTES.items() if (some := count.get(f"{verdict}_{kind}"))]
        texts.append(f"{number} {verdict}" + f" ({', '.join(notes)})" * bool(notes))
    return ", ".join(texts)


def faults_text(claims: Sequence[Claim]) -> str:
    count = counts(claims)
    return (
        f"{count[SUBSTANCE]} of substance, {count[SLIP]} slips, and {count[TRANSCRIPTION]} likely the transcription's"
    )
