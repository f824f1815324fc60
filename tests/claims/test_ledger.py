import re
from pathlib import Path

import pytest

from certify.claims import errata, ledger, verdicts
from certify.claims.logic.evaluation import diagonal
from certify.claims.sampling import positive
from certify.claims.thesis import instances, thesis_run
from certify.errors import Undecided

ROOT = Path(__file__).parents[2]
CLAIMS = ledger.all_claims()

NUMBERED = {
    "lemma": "2.1 2.9 2.10 3.1 3.8 3.10 3.11 3.12 3.13 4.4 4.5 5.2 5.3 5.4 5.5",
    "theorem": "2.2 2.4 2.5 2.6 2.7 2.12 3.2 3.3 3.4 3.14 4.1 4.2 4.3 4.6 4.7 5.1 5.6",
    "corollary": "3.5 3.6 3.7 3.9",
    "proposition": "2.8",
    "fact": "2.3",
}


@pytest.mark.parametrize("claim", CLAIMS.values(), ids=CLAIMS)
def test_each_check_comes_out_as_recorded(claim):
    found = ledger.finding(claim.id)
    assert found.verdict == claim.recorded, found.evidence
    assert claim.text and found.evidence
    assert found.vacuous is False, "no instance certainly meets the hypotheses"
    assert found.part == claim.part, "it leans on words: give it the paragraphs Part and Unchecked"
    assert bool(claim.part) == bool(claim.unchecked)
    assert not any(line.count('"') for line in found.statement), "a name looks like a symbol"


def test_every_numbered_statement_is_listed():
    numbered = {f"{kind}-{number}" for kind, numbers in NUMBERED.items() for number in numbers.split()}
    assert numbered == {claim.id for claim in ledger.listed() if claim.is_numbered}


def test_every_refuted_statement_has_a_kind_of_fault_and_leads_to_another():
    for claim in ledger.listed():
        assert (claim.recorded == "refuted") == bool(claim.fault) == ((claim.correction or claim.see) in CLAIMS)


def test_every_auxiliary_lemma_and_textbook_fact_is_used():
    used = {source for claim_id in CLAIMS for source in ledger.finding(claim_id).sources}
    kept_for_released_programs = {"taylor", "line-minimum"}
    assert set(CLAIMS) - {claim.id for claim in ledger.listed()} - used == kept_for_released_programs


FORMAL_FACTS = [c.id for c in CLAIMS.values() if c.topic == "textbook" and ledger.finding(c.id).statement]


@pytest.mark.parametrize("fact", FORMAL_FACTS)
def test_no_instance_breaks_a_textbook_fact(fact):
    def equal_matrices(rng):
        return dict.fromkeys("MN", ((rng.randint(-9, 9), 1, 2), (3, rng.randint(-9, 9), 4)))

    def eigenspaces(rng):
        """Q is the witness: it projects onto the eigenvectors of the k greatest eigenvalues."""
        k, spectrum = rng.randint(-1, 9) / 2, sorted((rng.randint(-3, 3) for _ in range(3)), reverse=True)
        turn = 2 * instances.complement(positive(rng, 3)) - diagonal([1] * 3)
        M, Q = (turn @ diagonal(v) @ turn for v in (spectrum, [int(i <= max(k, 1)) for i in (1, 2, 3)]))
        return {"M": M, "Q": Q, "P": instances.complement(*positive(rng, rng.randint(1, 2), 3)), "k": k}

    sampler = {"equal-norms": equal_matrices, "min-max": eigenspaces}.get(fact)
    assert verdicts.try_instances(ledger.finding(fact)._statement, sampler, 15, is_guard=True).verdict == "tested"


def test_each_named_coq_theorem_exists():
    sources = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "proofs" / "coq").glob("*/*.v"))
    named = {name for claim in CLAIMS.values() for name in claim.coq}
    assert named and named <= set(re.findall(r"^Theorem (\w+)", sources, re.MULTILINE))


def test_the_errata_page_is_current():
    page = (ROOT / "docs/mathematics/errata.md").read_text(encoding="utf-8")
    assert page == errata.page(), "run: certify claims --errata > docs/mathematics/errata.md"


def test_the_manual_s_examples_print_what_it_says(capsys):
    manual = (ROOT / "docs/using/claims.md").read_text(encoding="utf-8")
    examples, scope = re.findall(r"```python\n(.*?)```\s*```text\n(.*?)```", manual, re.DOTALL), {}
    assert len(examples) == manual.count("```python") > 0
    for code, output in examples:
        exec(code, scope)
        assert capsys.readouterr().out == output


def test_the_conditions_fail_at_another_index():
    theorem = verdicts.premise(ledger.finding, "theorem-3.14")
    with pytest.raises(Undecided, match="do not meet"):
        verdicts.require_instance(theorem, {**thesis_run.fourth_iteration(), "star": [0, 0, 1, 0]})
