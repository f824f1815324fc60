"""The extracted checker accepts the basins that the auditor does, and names the check that the others fail."""

import random

import pytest

from tests.audit import basin_cases as cases
from tests.audit.documents import changed, refusal, sample
from tests.audit.test_basin import METHODS, NOT_WITNESSES
from tests.hardening.cross_check import CHECKER
from tests.hardening.test_cross_check_verdict import said

pytestmark = [pytest.mark.coq, pytest.mark.skipif(not CHECKER.exists(), reason="run `make checker` first")]

# For each of the auditor's names. What it calls format, shape or undefined has several names in Coq.
WORDS = {
    None: "PROVED",
    "limit": "UNDECIDED",
    "problem.step_fraction": "the step fraction is in (0, 1)",
    "conclusion.rate": "the stated gap is positive, and the stated factor is below 1",
    "form": "the method is a diagonal, its update",
    "basin.vertex": "the basis gives a nondegenerate optimum",
    "basin.apart": "q stays positive in the basin",
    "basin.diagonal": "a diagonal that is X S^-1 up to bounded factors",
    "basin.centring": "the centring term is bounded and not negative",
    "basin.coupling": "theta < 1",
    "basin.falls": "a step multiplies the gap by at most the stated factor",
    "basin.enters": "the stated iteration is in the basin",
}


def assert_agreement(checks, documents):
    for check, report in zip(checks, said(*documents), strict=True):
        assert WORDS.get(check, "INVALID") in report, check


def test_each_forgery_fails_the_same_check():
    forgeries = [
        *cases.FORGERIES,
        *((check, changed("basin-diagonal", changes)) for check, changes in NOT_WITNESSES),
        *((check, cases.with_method(method, **cases.LATE)) for check, method in METHODS),
    ]
    checks, documents = zip(*forgeries, strict=True)
    assert set(checks) >= set(WORDS)
    assert_agreement(checks, documents)


@pytest.mark.parametrize("seeds", [range(40), pytest.param(range(40, 1000), marks=pytest.mark.slow)], ids=len)
def test_the_least_factor_is_the_auditors(seeds):
    documents = [cases.fresh(random.Random(seed)) for seed in seeds]
    checks = list(map(refusal, documents))
    assert_agreement(checks, documents)
    edges = [document for document, check in zip(documents, checks, strict=True) if check is None]
    assert len(edges) > len(seeds) / 4
    beyond = [changed(document, {"conclusion.gap_factor": lambda a: a - cases.HAIR}) for document in edges]
    assert_agreement(["basin.falls"] * len(beyond), beyond)


def test_the_verdict_has_the_formula_and_the_rate():
    document = sample("basin-diagonal")
    [report] = said(document)
    assert "The scaling is this formula" in report
    assert "With that scaling and the step fraction 0.999, there is a run" in report
    assert (
        f"From iteration 5 on, the gap is at most {document['conclusion']['late_gap_upper_bound']}, "
        "and each step multiplies it by at most 0.08, which is below 1."
    ) in report
