"""From a claim's function to its verdict."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import islice
from random import Random
from typing import Any

from certify.arithmetic.ball import Ball
from certify.claims.logic.evaluation import Instance, Undefined
from certify.claims.logic.proof import STOPS, Proof
from certify.claims.logic.statement import Implication, Statement
from certify.claims.logic.terms import Relation, subterms
from certify.claims.logic.text import Notation
from certify.claims.logic.vacuity import is_vacuous
from certify.claims.sampling import Sampler, Values, draw, solved, values_text
from certify.errors import InvalidCertificate, Undecided

PROVED, REFUTED, TESTED, CITED, UNDECIDED = "proved", "refuted", "tested", "cited", "undecided"
WHOLE, PART, NONE = "whole", "part", "none"

BITS = 256
GUARDS, TRIALS = 3, 100  # Instances for each implication, beside a proof and in place of one.
DRAWS_PER_INSTANCE = 30

Script = Callable[[Proof], object]
Library = Callable[[str], "Finding"]

_WARNINGS = {
    True: "but the hypotheses contradict each other, so anything follows from them",
    None: "but no values are known to meet the hypotheses: check that they can hold",
}
_VACUITY = {
    True: "The proof is vacuous. No instance meets the hypotheses: check that they can hold.",
    None: "The proof may be vacuous. No instance certainly met the hypotheses: check that they can hold.",
}


@dataclass(frozen=True)
class Finding:
    """What `check` found: a `verdict` on the `statement`, with its `evidence`.

    `sources` are the ids of the claims and textbook facts that it rests on.

    >>> found = certify.claims.check("theorem-4.1")
    >>> found.verdict, found.checked
    ('refuted', 'whole')
    """

    verdict: str
    evidence: tuple[str, ...]
    sources: tuple[str, ...] = ()
    _statement: Statement = field(default=Statement(()), repr=False)
    _is_textbook: bool = field(default=False, repr=False)
    _granted: tuple[str, ...] = field(default=(), repr=False)
    trusted: tuple[str, ...] = ()  # The textbook facts and cited results under it, however deep.
    part: str = ""  # What was checked, if that is not the whole statement.
    vacuous: bool | None = False  # Of a proof's hypotheses. None if they are known neither to hold nor to clash.

    @property
    def checked(self) -> str:
        """How much of the statement the verdict is about."""
        return NONE if self.verdict not in (PROVED, REFUTED) else PART if self.part else WHOLE

    @property
    def statement(self) -> tuple[str, ...]:
        """The formal statement that was checked, line by line. A computation has none."""
        lines = self._statement.lines if self._statement.implications else ()
        return lines if self.vacuous is False else (*lines, _WARNINGS[self.vacuous])


def settle(check: Callable[[], Finding], library: Library) -> Finding:
    """The finding, with all that it takes on trust. A check that cannot finish is undecided."""
    try:
        found = check()
        trusted = {source for source in found.sources if library(source).verdict == CITED}
        return replace(found, trusted=tuple(sorted(trusted.union(*(library(s).trusted for s in found.sources)))))
    except (Undecided, InvalidCertificate) as reason:
        return Finding(UNDECIDED, (f"The check stopped: {reason}.",))
    except RecursionError:
        return Finding(UNDECIDED, ("The check stopped: its terms nest too deeply.",))


def premise(library: Library, source: str) -> Statement:
    """A statement that a proof may rest on."""
    finding = library(source)
    if finding.verdict != PROVED and not finding._is_textbook:
        raise Undecided(f"a proof cannot rest on {source}, which is {finding.verdict}")
    return finding._statement


def written(script: Script, library: Library) -> Statement:
    """The script's statement, with no step checked."""
    return _unchecked(script, library).statement()


def _unchecked(script: Script, library: Library) -> Proof:
    proof = Proof(lambda source: library(source)._statement, checking=False)
    script(proof)
    return proof


def try_proof(
    script: Script,
    library: Library,
    sampler: Sampler | None = None,
    data: Values | None = None,
    example: Values | None = None,
) -> Finding:
    """Proved, if every step checks. Otherwise what seeded instances say.

    A claim about particular `data` is proved for all data that meet its hypotheses, and those are then checked.
    """
    proof = Proof(lambda source: premise(library, source), checking=True)
    try:
        script(proof)
        statement = proof.statement()
    except STOPS as stop:
        reason = "its terms nest too deeply, or rewrite without end" if isinstance(stop, RecursionError) else stop
        finding = try_instances(written(script, library), sampler, TRIALS)
        return replace(finding, evidence=(f"No proof: {reason}.", *finding.evidence))
    is_scalar = all(variable.is_scalar for variable in statement.variables().values())
    scope = "all values of its variables" if is_scalar else "every dimension"
    evidence = [f"Every step of the proof checks ({proof.steps} in all), for {scope}."]
    if data is not None:
        evidence.append(f"The {count_met(statement, data)} hypotheses on the data hold at {values_text(data)}.")
    guard = try_instances(statement, sampler, GUARDS, is_guard=True)
    if guard.verdict == REFUTED:
        return guard
    sources, granted = (tuple(dict.fromkeys(ids)) for ids in (proof.sources, proof.granted))
    if (vacuous := _vacuity(statement, sampler, example)) is not False:
        evidence.append(_VACUITY[vacuous])
    else:
        evidence += guard.evidence if guard.verdict == TESTED else ["The example meets the hypotheses."]
    return Finding(PROVED, tuple(evidence), sources, statement, _granted=granted, vacuous=vacuous)


def _vacuity(statement: Statement, sampler: Sampler | None, example: Values | None) -> bool | None:
    """False only if each implication has values that certainly meet its hypotheses."""
    samples = _Samples(sampler) if sampler else None
    with Ball(BITS):
        unmet = [
            implication
            for implication in statement.implications
            if example is None or not _meets(Instance(implication.variables(), example), implication)
            if next(_instances(implication, samples, GUARDS, is_guard=False), None) is None
        ]
    return any(map(is_vacuous, unmet)) or (None if unmet else False)


def try_counterexample(script: Script, library: Library, values: Values) -> Finding:
    """Refuted, if all the hypotheses of an implication certainly hold, and a conclusion certainly fails."""
    proof = _unchecked(script, library)
    statement, granted = proof.statement(), tuple(dict.fromkeys(proof.granted))
    for source in granted:
        premise(library, source)
    with Ball(BITS):
        for implication in statement.implications:
            instance = Instance(implication.variables(), values)
            if _meets(instance, implication) and (failure := _failure(instance, implication, statement.notation)):
                found = _refutation(statement, implication, instance, failure)
                return replace(found, sources=granted, _granted=granted)
    return Finding(UNDECIDED, ("The values given are no counterexample.",), (), statement)


def try_instances(statement: Statement, sampler: Sampler | None, count: int, *, is_guard: bool = False) -> Finding:
    """Tested, if each implication certainly held somewhere and failed nowhere.

    A ball never shows that an equation holds. So a guard, which supports no verdict, counts what might hold.
    """
    counts = []
    samples = _Samples(sampler) if sampler else None
    with Ball(BITS):
        for implication in statement.implications:
            counts.append(0)
            for instance in islice(_instances(implication, samples, count, is_guard), count):
                if failure := _failure(instance, implication, statement.notation):
                    if _meets(instance, implication):
                        return _refutation(statement, implication, instance, failure)
                    raise Undecided(f"{failure}, at values that appear to meet the hypotheses")
                counts[-1] += is_guard or all(_holds(instance, goal) for goal in implication.conclusions)
    if not all(counts):
        note = "No seeded instance both met the hypotheses and settled the conclusion: check that they can hold."
        return Finding(UNDECIDED, (note,), (), statement)
    lead = "As a guard on the statement, no" if is_guard else "No"
    instances = f"{sum(counts)} seeded instance{'s' * (sum(counts) > 1)}"
    return Finding(TESTED, (f"{lead} counterexample was found in {instances}.",), (), statement)


class _Samples:
    """A sampler's values, drawn once for all the implications of a statement."""

    def __init__(self, sampler: Sampler) -> None:
        self._sampler, self._rng = sampler, Random(1)
        self._drawn: list[Values] = []

    def __getitem__(self, index: int) -> Values:
        while len(self._drawn) <= index:
            self._drawn.append(self._sampler(self._rng))
        return self._drawn[index]


def _instances(implication: Implication, samples: _Samples | None, count: int, is_guard: bool) -> Iterator[Instance]:
    """Distinct ones. A sampler that repeats itself has no more to give."""
    rng, variables = Random(0), implication.variables()
    accepted = (True, None) if is_guard else (True,)
    seen: set[str] = set()
    draws = count * DRAWS_PER_INSTANCE
    for index in range(draws):
        values = draw(rng, variables, samples[index] if samples else {}, widely=index >= draws / 2)
        instance = Instance(variables, values) if samples else solved(Instance(variables, values), implication)
        # The last hypotheses are the narrowest, so most draws fail there.
        if all(_holds(instance, hypothesis) in accepted for hypothesis in reversed(implication.hypotheses)):
            if (key := str([value.tolist() for value in instance.values.values()])) not in seen:
                seen.add(key)
                yield instance
            elif samples:
                return


def _meets(instance: Instance, implication: Implication) -> bool:
    return all(_holds(instance, hypothesis) for hypothesis in implication.hypotheses)


def _holds(instance: Instance, relation: Relation) -> bool | None:
    try:
        return instance.holds(relation)
    except Undefined:
        return False


def _failure(instance: Instance, implication: Implication, notation: Notation) -> str | None:
    for goal in implication.conclusions:
        try:
            if instance.holds(goal) is False:
                sides = {"the left side": instance.value(goal.left), "the right side": instance.value(goal.right)}
                return f"{notation.relation(goal)} fails, with {values_text(sides)}"
        except Undefined as reason:
            return f"{notation.term(reason.args[0])} has no value"
    return None


def _refutation(statement: Statement, implication: Implication, instance: Instance, failure: str) -> Finding:
    values = {statement.notation.variable(name): value for name, value in instance.values.items()}
    evidence = (
        f"Counterexample: {values_text(values)}." if values else "The statement has no variables.",
        f"Every hypothesis holds there ({len(implication.hypotheses)} in all), and {failure}.",
    )
    return Finding(REFUTED, evidence, (), statement)


def require_instance(statement: Statement, values: Values) -> None:
    """Every hypothesis and every conclusion certainly holds at these values."""
    with Ball(BITS):
        for implication in statement.implications:
            instance = Instance(implication.variables(), values)
            for relation in implication.hypotheses + implication.conclusions:
                if not _holds(instance, relation):
                    raise Undecided(f"the data do not meet {relation}")


def count_met(statement: Statement, data: Mapping[str, Any]) -> int:
    """The number of hypotheses that speak of the data alone. All of them must hold."""
    variables = {name: term for name, term in statement.variables().items() if name in data}
    on_data = [
        hypothesis
        for hypothesis in dict.fromkeys(h for implication in statement.implications for h in implication.hypotheses)
        if all(term.label in data for term in subterms([hypothesis.slack]) if term.op == "variable")
    ]
    with Ball(BITS):
        instance = Instance(variables, data)
        for hypothesis in on_data:
            if not _holds(instance, hypothesis):
                raise Undecided(f"the data do not meet {hypothesis}")
    return len(on_data)
